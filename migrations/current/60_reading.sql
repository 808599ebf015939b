-- What users read.

create or replace view takt.instances as select id, name, problem, body, digest, jobs, unit, origin, created_at from takt_private.instances;
comment on view takt.instances is 'Every instance, stored once and never changed. digest is the SHA-256 of body as text.';

create or replace view takt.solves as
select s.id, s.instance_id, s.name, i.problem, s.state, s.stop_reason, coalesce(s.objective = s.bound, false) as optimal, s.objective, s.bound,
  case when s.objective = s.bound then 0 else (s.objective - s.bound) / greatest(abs(s.objective), abs(s.bound)) end::double precision as gap,
  s.seconds, s.submitted_by, s.submitted_at, s.finished_at, s.error, i.unit, i.jobs, s.algorithm, s.priority, s.seed, s.threads,
  s.time_limit, s.gap_limit, s.stall, s.work_limit, s.start_from, s.key, s.work, s.last_seq,
  case when s.state = 'running' then s.worker end as worker, case when s.state = 'queued' then s.queued_at end as queued_at
from takt_private.solves s join takt_private.instances i on i.id = s.instance_id;
comment on view takt.solves is 'Every solve, with its best objective and bound so far. optimal is true only where the two are equal.';

create or replace view takt.history as
select solve_id, seq, at, seconds, kind, objective, bound, algorithm, worker, actor, detail from takt_private.history;
comment on view takt.history is 'Every event of every solve, with the best objective and bound at that point. Rows are never changed.';

create or replace view takt.daemons as
select worker, version, slots, started_at, seen_at from takt_private.daemons
where greatest(seen_at, pg_postmaster_start_time()) > clock_timestamp() - interval '6 seconds' and seen_at > clock_timestamp() - interval '1 minute';
comment on view takt.daemons is 'The daemons that are running now.';

create or replace view takt.purges as select id, at, actor, before, solves, events, instances from takt_private.purges;
comment on view takt.purges is 'Every call of takt.purge, with the ids of the solves it deleted.';

-- A solve's best schedule: now, or as the history had it at a time or a seq.
create or replace function takt_private.best(solve bigint, as_of timestamptz, up_to bigint) returns setof takt_private.timetable
language plpgsql stable security definer set search_path = pg_catalog, pg_temp as $$
begin
  if not exists (select from takt_private.solves where id = solve) then
    perform takt_private.no_such_solve(solve);
  end if;
  if as_of is null and up_to is null then
    return query select (d.timetable).* from takt_private.drafts d where d.solve_id = solve;
  end if;
  if not found then
    return query select (t.timetable).* from takt_private.schedules t where t.solve_id = solve and t.seq = (
      select c.seq from takt_private.schedules c where c.solve_id = solve and c.seq <= coalesce(up_to, 9223372036854775807)
        and (as_of is null or (select h.at from takt_private.history h where h.solve_id = solve and h.seq = c.seq) <= as_of)
      order by c.seq desc limit 1);
  end if;
end $$;

create or replace function takt.schedule(solve bigint, as_of timestamptz default null, seq bigint default null)
returns table (job text, machine text, stage int, start numeric, finish numeric, due numeric, tardiness numeric,
  start_at timestamptz, finish_at timestamptz, due_at timestamptz, figures jsonb, fields jsonb)
language plpgsql stable security definer set search_path = pg_catalog, pg_temp set jit = off set plan_cache_mode = force_generic_plan as $$
declare
  t takt_private.timetable;
  i record;
  tick numeric;
begin
  select * into t from takt_private.best(solve, as_of, seq);
  select n.body -> 'jobs' as jobs, n.body -> 'due' as due, n.origin, coalesce(n.body ->> 'timezone', 'UTC') as zone,
    coalesce(takt_private.unit_seconds(n.body ->> 'unit'), 1) as stated, coalesce(takt_private.unit_seconds(n.unit), 1) as unit
  into i from takt_private.instances n join takt_private.solves s on s.instance_id = n.id where s.id = solve;
  tick := t.factor * 10::numeric ^ -t.places;
  return query
  select coalesce(o.item ->> 'id', (o.job + 1)::text), o.machine, o.stage, o.start, o.finish, o.due,
    case when o.due is not null then trim_scale(greatest(o.finish - o.due, 0)) end,
    i.origin + make_interval(secs => o.start * i.unit), i.origin + make_interval(secs => o.finish * i.unit), i.origin + make_interval(secs => o.due * i.unit),
    case when t.figures is not null then
      (select jsonb_object_agg(t.figures -> c ->> 'name', t.figures #> array[c::text, 'values', o.job::text])
       from generate_series(0, jsonb_array_length(t.figures) - 1) c) end,
    o.item
  from (
    select r.job, r.machine, r.stage, r.item, trim_scale(r.start * tick) as start, trim_scale(r.finish * tick) as finish,
      trim_scale(round(coalesce(
        takt_private.amount(r.item -> 'due', 'deadline', i.stated, i.zone, i.origin, null),
        -takt_private.amount(r.item -> 'tail', 'duration', i.stated, i.zone, i.origin, null),
        takt_private.amount(i.due, 'deadline', i.stated, i.zone, i.origin, null)) * 1000000 / i.unit) * 0.000001) as due
    from (select u.job, u.start, u.finish, u.machine, u.stage, i.jobs -> u.job as item
          from unnest(t.jobs, t.starts, t.finishes,
            array(select l.machine from unnest(t.machines, t.sizes) l(machine, size), generate_series(1, l.size)),
            array(select l.stage from unnest(t.stages, t.sizes) l(stage, size), generate_series(1, l.size))) u(job, start, finish, machine, stage)
          offset 0) r
    offset 0) o;
end $$;
comment on function takt.schedule is
  'The best schedule so far, or as it stood at a time or a seq, by stage, machine and position. fields is the job as it was submitted.';

