-- Publications: how a schedule is put in force, how that is read, and what keeps the record honest.

-- As in the history, each row's seal is a hash of the row and of the seal before it.
create or replace function takt_private.publication_seal(previous bytea, plan text, p takt_private.publications)
returns bytea language sql stable as $$
  select sha256(coalesce(previous, '') || convert_to(jsonb_build_array(plan, p.number, p.solve_id, p.seq, p.digest,
    extract(epoch from p.published_at), p.published_by, p.author, p.note, p.objective, p.jobs, p.late)::text, 'UTF8'))
$$;

create or replace trigger keep before update or delete or truncate on takt_private.publications
execute function takt_private.keep_unchanged();

create or replace function takt_private.check_signature(note text, author text) returns void language sql as $$
  select takt_private.require(coalesce(length(note) <= 2000, true), 'note', 'at most 2000 characters long');
  select takt_private.require(coalesce(length(author) <= 200, true), 'author', 'at most 200 characters long')
$$;

-- Appends a publication of the schedule in a row of a solve's history, and returns its number.
-- The caller has locked the solve.
create or replace function takt_private.put_in_force(plan takt_private.plans, solve bigint, schedule_seq bigint,
  publisher text, note text, author text) returns bigint language plpgsql as $$
declare
  previous takt_private.publications;
  added takt_private.publications;
begin
  select h.objective, h.detail ->> 'digest' into added.objective, added.digest
  from takt_private.history h where h.solve_id = solve and h.seq = schedule_seq;
  -- A job with a tail has no due date of its own, and so is never late.
  select count(distinct o.job collate "C"),
    sum((o.tardiness > 0)::int) filter (where o.fields ->> 'tail' is null or o.fields ->> 'due' is not null)
  into added.jobs, added.late from takt.schedule(solve, seq => schedule_seq) o;

  update takt_private.in_force set number = number + 1, solve_id = solve where plan_id = plan.id
  returning number into added.number;
  select * into previous from takt_private.publications where plan_id = plan.id and number = added.number - 1;
  added.plan_id := plan.id;
  added.solve_id := solve;
  added.seq := schedule_seq;
  added.published_at := greatest(clock_timestamp(), previous.published_at);
  added.published_by := publisher;
  added.author := author;
  added.note := note;
  added.seal := takt_private.publication_seal(previous.seal, plan.name, added);
  insert into takt_private.publications values (added.*);
  perform pg_notify('takt_published', plan.name);
  return added.number;
end $$;

create or replace function takt.publish(plan text, solve bigint, seq bigint default null, note text default null,
  author text default null)
returns bigint language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  locked takt_private.plans;
begin
  perform takt_private.require_level('submit');
  perform takt_private.check_signature(note, author);
  locked := takt_private.lock_plan(plan);
  perform from takt_private.solves where id = solve for update;
  if seq is null then -- the best schedule may still be waiting for room in the history
    perform takt_private.record_draft(solve, in_any_case => true);
  end if;
  return takt_private.put_in_force(locked, solve, takt_private.schedule_at(solve, seq), takt_private.actor(),
    note, author);
end $$;
comment on function takt.publish is
  'Puts a solve''s schedule in force for a plan, as it stands now or at a seq. Returns the publication''s number.';

-- Publishes a solve that was submitted to be, in the transaction that finishes it: no crash can come between the two.
create or replace function takt_private.publish_finished() returns trigger language plpgsql as $$
declare
  wish takt_private.plan_solves;
  plan takt_private.plans;
  standing record;
  newest bigint;
  schedule_seq bigint;
  obstacle text;
  number bigint;
begin
  select * into wish from takt_private.plan_solves where solve_id = new.id and publish;
  if not found then
    return null;
  end if;
  select * into plan from takt_private.plans where id = wish.plan_id;
  perform from takt_private.in_force where plan_id = plan.id for update;
  select p.solve_id, p.seq into standing from takt.plans p where p.plan = plan.name;
  select max(p.solve_id) into newest from takt_private.publications p where p.plan_id = plan.id;
  schedule_seq := takt_private.schedule_at(new.id, null);
  obstacle := case
    when newest > new.id then format('the later solve %s has been published', newest)
    when newest = new.id and standing.solve_id <> new.id then
      format('the plan has gone back from it to solve %s', standing.solve_id)
    when standing.solve_id = new.id and standing.seq = schedule_seq then 'its schedule is in force already'
    when not takt_private.is_among(new.submitted_by, plan.members || plan.owner) then
      'the plan is no longer shared with the role that submitted it'
  end;
  if obstacle is not null then
    perform takt_private.record(new.id, 'withheld', jsonb_build_object('plan', plan.name, 'message', obstacle));
    return null;
  end if;
  number := takt_private.put_in_force(plan, new.id, schedule_seq, new.submitted_by, wish.note, wish.author);
  perform takt_private.record(new.id, 'published', jsonb_build_object('plan', plan.name, 'number', number,
    'message', format('as number %s of the plan %s', number, takt_private.quote(plan.name))));
  return null;
end $$;
create or replace trigger publish after update of state on takt_private.solves for each row
when (new.state = 'finished' and old.state <> 'finished' and new.objective is not null)
execute function takt_private.publish_finished();

create or replace view takt.publications as
select n.name as plan, p.solve_id, p.seq, p.published_at, p.published_by, p.author, p.note, p.objective, p.jobs, p.late,
  p.number
from takt_private.publications p join takt_private.plans n on n.id = p.plan_id;
comment on view takt.publications is 'Every schedule that was put in force, by whom and why. Rows are never changed.';

create or replace view takt.plans as
select n.name as plan, p.solve_id, p.seq, p.published_at, p.published_by, p.author, p.note, p.objective, p.jobs, p.late,
  p.number, s.id as newest_solve_id, s.state as newest_state, s.stop_reason as newest_stop_reason, n.owner, n.members,
  s.finished_at as newest_finished_at
from takt_private.plans n
join takt_private.in_force f on f.plan_id = n.id
left join takt_private.publications p on p.plan_id = n.id and p.number = f.number
left join takt_private.solves s on s.id = greatest(
  (select max(m.solve_id) from takt_private.plan_solves m where m.plan_id = n.id), f.solve_id);
comment on view takt.plans is 'Every plan, with the publication in force, if any, and the state of its newest solve.';

-- The publication that is in force, or was at a time. It raises TK003 unless its schedule can be read.
create or replace function takt_private.publication_at(plan text, as_of timestamptz,
  out solve_id bigint, out seq bigint, out number bigint)
language plpgsql stable security definer set search_path = pg_catalog, pg_temp as $$
declare
  wanted constant takt_private.plans := takt_private.find_plan(plan);
begin
  select p.solve_id, p.seq, p.number into solve_id, seq, number from takt_private.publications p
  where p.plan_id = wanted.id and p.published_at <= coalesce(as_of, 'infinity') order by p.number desc limit 1;
  if not found then
    raise exception 'nothing % been published for the plan %', case when as_of is null then 'has' else 'had' end,
      takt_private.quote(plan) || coalesce(' by ' || as_of, '')
      using errcode = 'TK003', hint = 'takt publish, or takt.publish, puts a schedule in force';
  elsif not exists (select from takt_private.solves s where s.id = solve_id) then
    raise exception 'solve % was in force for the plan % then, and has been purged', solve_id, takt_private.quote(plan)
      using errcode = 'TK003', hint = 'takt.publications still has its figures';
  end if;
end $$;

create or replace function takt.plan_operations(plan text, as_of timestamptz default null)
returns table (job text, step text, stage int, machine text, setup numeric, start numeric, finish numeric, wait numeric,
  due numeric, tardiness numeric, start_at timestamptz, finish_at timestamptz, due_at timestamptz, fields jsonb,
  job_fields jsonb)
language plpgsql stable security definer set search_path = pg_catalog, pg_temp as $$
declare
  standing constant record := takt_private.publication_at(plan, as_of);
begin
  return query select * from takt.operations(standing.solve_id, seq => standing.seq);
  if not found then -- a write-back would take that for an empty plant
    raise exception 'the schedule in force for the plan % has no operations', takt_private.quote(plan)
      using errcode = 'TK003', hint = 'takt verify says whether it was damaged';
  end if;
end $$;
comment on function takt.plan_operations is
  'The schedule in force for a plan, now or at a time, as takt.operations gives it. With none, it raises TK003.';

-- The solves that were in force at a time, or have been since.
create or replace function takt_private.in_force_since(since timestamptz) returns setof bigint language sql stable as $$
  select p.solve_id from takt_private.publications p
  left join takt_private.publications later on later.plan_id = p.plan_id and later.number = p.number + 1
  where later.number is null or later.published_at > since
$$;

-- What is wrong with the publications of the plans that a solve was published for.
create or replace function takt_private.audit_publications(solve bigint) returns setof text language sql stable as $$
  with plans as (
    select n.id, n.name, f.number as newest, f.solve_id as in_force
    from takt_private.plans n join takt_private.in_force f on f.plan_id = n.id
    where f.solve_id = solve or n.id in (select plan_id from takt_private.publications where solve_id = solve)),
  chained as (
    select n.name, p.number, p.solve_id, p.seq, p.digest, p.objective, lag(p.number, 1, 0::bigint) over w as before,
      p.seal = takt_private.publication_seal(lag(p.seal) over w, n.name, p) as sealed
    from plans n join takt_private.publications p on p.plan_id = n.id window w as (partition by n.id order by p.number))
  select format('publication %s of the plan %s: %s', p.number, takt_private.quote(p.name), f.finding)
  from chained p
  left join takt_private.history h on h.solve_id = p.solve_id and h.seq = p.seq,
  lateral (values
    (p.number <> p.before + 1, 'publications before this one are missing'),
    (not p.sealed, 'it was changed after it was written'),
    (h.detail ->> 'digest' <> p.digest or h.objective <> p.objective, 'its solve now has another schedule there'),
    (h.seq is null and not exists (select from takt_private.purges where p.solve_id = any (solves)),
      'its schedule is gone, and no purge took it')
  ) f(wrong, finding) where f.wrong
  union all
  select format('the newest publication of the plan %s is missing, or is not the one in force',
    takt_private.quote(n.name))
  from plans n left join lateral (
    select * from takt_private.publications where plan_id = n.id order by number desc limit 1) p on true
  where (p.number, p.solve_id) is distinct from (n.newest, n.in_force)
$$;
