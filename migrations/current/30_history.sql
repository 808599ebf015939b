-- The history: how it grows, what keeps it honest, and how it is checked and purged.

-- Who is calling, even inside a definer function.
create or replace function takt_private.actor() returns text language sql stable
  return coalesce(nullif(current_setting('role'), 'none'), session_user);

-- Each row's seal is a hash of the row and of the seal before it, so that an edit behind takt's back shows.
create or replace function takt_private.seal(previous bytea, h takt_private.history) returns bytea language sql stable
  return sha256(coalesce(previous, '') || float8send(h.seconds) || convert_to(jsonb_build_array(
    h.solve_id, h.seq, extract(epoch from h.at), h.kind, h.objective, h.bound, h.algorithm, h.worker, h.actor, h.detail)::text, 'UTF8'));

-- Arrays that came with a later release have a coalesce of their own, so that older schedules keep their digests.
create or replace function takt_private.digest(t takt_private.timetable) returns text language sql stable
  return encode(sha256(convert_to(jsonb_build_array(t.factor, t.places, t.machines, t.stages, t.sizes, t.figures)::text, 'UTF8')
    || array_send(t.jobs) || array_send(t.starts) || array_send(t.finishes)
    || coalesce(array_send(t.route_stages) || array_send(t.sources) || array_send(t.setups) || array_send(t.waits), '')
    || coalesce(array_send(t.setup_starts) || array_send(t.setup_finishes), '')
    || coalesce('loads' || array_send(t.loads), '') || coalesce('rows' || array_send(t.job_rows), '')
    || coalesce(array_send(t.use_operations) || array_send(t.use_needs) || array_send(t.use_amounts) || array_send(t.use_starts)
      || array_send(t.use_finishes) || convert_to(jsonb_build_array(t.use_resources, t.use_parts)::text, 'UTF8'), '')), 'hex');

-- Fills in a new row from the one before it, and refuses one that would make the answer worse.
create or replace function takt_private.admit_event() returns trigger language plpgsql as $$
declare
  previous takt_private.history;
begin
  select * into previous from takt_private.history where solve_id = new.solve_id order by seq desc limit 1;
  if new.objective > previous.objective or new.bound < previous.bound or new.seq <> coalesce(previous.seq, 0) + 1 then
    raise exception 'within a solve, objectives never rise, bounds never fall, and seq counts up' using errcode = 'TK006';
  end if;
  new.objective := coalesce(new.objective, previous.objective);
  new.bound := coalesce(new.bound, previous.bound);
  new.at := greatest(new.at, previous.at);
  new.seconds := greatest(new.seconds, previous.seconds);
  new.seal := takt_private.seal(previous.seal, new);
  return new;
end $$;
create or replace trigger admit before insert on takt_private.history for each row execute function takt_private.admit_event();

create or replace function takt_private.keep_unchanged() returns trigger language plpgsql as $$
begin
  if tg_op = 'DELETE' and tg_table_name <> 'purges' and current_setting('takt.purging', true) = 'on' then
    return null;
  end if;
  raise exception '% cannot be changed or deleted', tg_table_name using errcode = 'TK006', hint = 'takt.purge removes old solves whole';
end $$;
create or replace trigger keep before update or delete or truncate on takt_private.history execute function takt_private.keep_unchanged();
create or replace trigger keep before update or delete or truncate on takt_private.schedules execute function takt_private.keep_unchanged();
create or replace trigger keep before update or delete or truncate on takt_private.instances execute function takt_private.keep_unchanged();
create or replace trigger keep before update or delete or truncate on takt_private.purges execute function takt_private.keep_unchanged();

-- Appends a row, and returns its seq. A null objective or bound stays as it was. The caller has locked the solve.
create or replace function takt_private.record(solve bigint, kind text, detail jsonb default '{}', worker text default null,
  algorithm text default null, objective numeric default null, bound numeric default null, seconds double precision default null)
returns bigint language plpgsql as $$
declare
  s record;
begin
  update takt_private.solves t set last_seq = t.last_seq + 1 where t.id = solve returning t.last_seq, t.seconds into s;
  insert into takt_private.history values (solve, s.last_seq, clock_timestamp(), coalesce(seconds, s.seconds), kind, objective, bound,
    algorithm, worker, takt_private.actor(), jsonb_strip_nulls(detail), '');
  perform pg_notify('takt_progress', solve::text);
  return s.last_seq;
end $$;

-- Whether the history has room for another schedule: a solve may use 64 MiB, and 2 KiB more for each second of solving.
create or replace function takt_private.has_room(s takt_private.solves, bytes bigint) returns boolean language sql immutable
  return s.schedule_bytes = 0 or s.schedule_bytes + bytes <= 64 * 1024 * 1024 + 2048 * s.seconds;

-- The detail's 'worker' names the helper that found the schedule, if one did.
create or replace function takt_private.record_schedule(s takt_private.solves, algorithm text, detail jsonb, bytes bigint,
  timetable takt_private.timetable, seconds double precision default null) returns void language plpgsql as $$
declare
  seq constant bigint := takt_private.record(s.id, 'schedule',
    detail - 'worker' || jsonb_build_object('digest', takt_private.digest(timetable)),
    coalesce(detail ->> 'worker', s.worker), algorithm, objective => s.objective, seconds => seconds);
begin
  insert into takt_private.schedules values (s.id, seq, timetable);
  update takt_private.solves set schedule_bytes = schedule_bytes + bytes where id = s.id;
end $$;

-- Makes a schedule the solve's best, unless it is worse: one of equal cost may be better in another way, such as ending
-- sooner. Without room in the history it waits as the draft, which is readable at once.
create or replace function takt_private.publish(solve bigint, better numeric, algorithm text, detail jsonb,
  timetable takt_private.timetable, seconds double precision) returns void language plpgsql as $$
declare
  bytes constant bigint := 20 * cardinality(timetable.jobs) + coalesce(24 * cardinality(timetable.setups), 0)
    + coalesce(16 * cardinality(timetable.setup_starts), 0) + coalesce(60 * cardinality(timetable.use_needs), 0)
    + coalesce(pg_column_size(timetable.figures), 0) + pg_column_size(timetable.machines);
  s takt_private.solves;
  replaced jsonb;
begin
  update takt_private.solves set objective = better where id = solve and (objective is null or objective >= better) returning * into s;
  if not found then
    return;
  end if;
  delete from takt_private.drafts d where d.solve_id = solve returning d.detail into replaced;
  if found then
    detail := detail || jsonb_build_object('merged', 1 + coalesce((detail -> 'merged')::bigint, 0) + coalesce((replaced -> 'merged')::bigint, 0));
  end if;
  if takt_private.has_room(s, bytes) then
    perform takt_private.record_schedule(s, algorithm, detail, bytes, timetable, seconds);
  else
    insert into takt_private.drafts values (solve, algorithm, detail, bytes, timetable);
    perform pg_notify('takt_progress', solve::text);
  end if;
end $$;

-- Moves the draft, if there is one, to the history: when there is room, or in any case.
create or replace function takt_private.record_draft(solve bigint, in_any_case boolean) returns void language plpgsql as $$
declare
  s takt_private.solves;
  draft takt_private.drafts;
begin
  select * into s from takt_private.solves where id = solve;
  delete from takt_private.drafts d where d.solve_id = solve and (in_any_case or takt_private.has_room(s, d.bytes)) returning * into draft;
  if found then
    perform takt_private.record_schedule(s, draft.algorithm, draft.detail, draft.bytes, draft.timetable);
  end if;
end $$;

-- What is wrong with a solve's stored history, short of working its schedules out again. takt verify does both.
create or replace function takt_private.audit(solve bigint) returns table (seq bigint, finding text) language sql stable
security definer set search_path = pg_catalog, pg_temp as $$
  with events as (
    select h.seq, h.kind, h.objective, h.bound, h.detail, lag(h.seq, 1, 0::bigint) over w as seq_before, lag(h.objective) over w as objective_before,
      lag(h.bound) over w as bound_before, h.seal = takt_private.seal(lag(h.seal) over w, h) as sealed, lead(h.seq) over w is null as is_last
    from takt_private.history h where h.solve_id = solve window w as (order by h.seq))
  select e.seq, f.finding from events e
  join takt_private.solves s on s.id = solve
  left join takt_private.schedules t on t.solve_id = solve and t.seq = e.seq,
  lateral (values
    (e.seq <> e.seq_before + 1, 'rows before this one are missing'),
    (not e.sealed, 'the row was changed after it was written'),
    (e.objective > e.objective_before, 'the objective rises'),
    (e.bound < e.bound_before, 'the bound falls'),
    (e.bound > e.objective, 'the bound is above the objective'),
    (e.kind <> 'schedule' and e.objective is distinct from e.objective_before, 'the objective changes without a schedule'),
    (e.kind = 'schedule' and takt_private.digest(t.timetable) is distinct from e.detail ->> 'digest', 'its schedule is missing, or was changed'),
    (e.is_last and e.seq <> s.last_seq, 'rows after this one are missing'),
    (e.is_last and (e.bound is distinct from s.bound or e.objective is distinct from s.objective
      and not exists (select from takt_private.drafts d where d.solve_id = solve)), 'the solve does not show what its history ends with')
  ) f(wrong, finding) where f.wrong
  union all
  select 1, 'the history is missing, or is not of this instance' from takt_private.solves s
  join takt_private.instances i on i.id = s.instance_id
  left join takt_private.history h on h.solve_id = s.id and h.seq = 1
  where s.id = solve and h.detail ->> 'instance' is distinct from encode(sha256(convert_to(i.body::text, 'UTF8')), 'hex')
  union all
  select s.last_seq, finding from takt_private.solves s, takt_private.audit_publications(solve) finding where s.id = solve
  order by 1
$$;

create or replace function takt.purge(before timestamptz) returns bigint language plpgsql set search_path = pg_catalog, pg_temp as $$
declare
  gone bigint[];
  events bigint;
  instances bigint;
begin
  perform set_config('takt.purging', 'on', true);
  -- Whoever is publishing one of them finishes first, so that the next statement sees it in force.
  perform from takt_private.solves where finished_at < before order by id for update;
  with deleted as (
    delete from takt_private.solves s where s.finished_at < before and s.id not in
      (select start_from from takt_private.solves where state in ('queued', 'running') and start_from is not null)
      and s.id not in (select takt_private.in_force_since(before))
    returning s.id, s.last_seq)
  select coalesce(array_agg(id order by id), '{}'), coalesce(sum(last_seq), 0) into gone, events from deleted;
  delete from takt_private.instances where id in (select i.id from takt_private.instances i
    where not exists (select from takt_private.solves s where s.instance_id = i.id) for update skip locked);
  get diagnostics instances = row_count;
  insert into takt_private.purges (actor, before, solves, events, instances) values (takt_private.actor(), before, gone, events, instances);
  perform set_config('takt.purging', 'off', true);
  return cardinality(gone);
end $$;
comment on function takt.purge is
  'Deletes the solves that stopped before a time, with their history and unused instances; returns how many. It keeps what has been in force since. For the owner only. Recorded in takt.purges.';

