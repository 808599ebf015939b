-- What a plan's next solve takes over from the schedule in force: where each operation was, and what is frozen.

-- A count of pieces, or null. It refuses nothing, as the instance is yet to be checked.
create or replace function takt_private.pieces(value jsonb) returns numeric language sql immutable
  return substring(value #>> '{}' from '^ *([0-9]{1,30}(?:\.[0-9]{1,30})?) *$')::numeric;

-- The rows of a table, numbered; none for what is not one.
create or replace function takt_private.rows_of(listed jsonb) returns table (fields jsonb, number bigint)
language sql immutable as $$
  select * from jsonb_array_elements(case jsonb_typeof(listed) when 'array' then listed end) with ordinality
$$;

-- How many operations each of a shop's jobs has left, where its route has no steps and so a row for each.
create or replace function takt_private.open_stages(instance jsonb) returns table (job text, stages bigint)
language sql immutable as $$
  with jobs as materialized (
    select coalesce(fields ->> 'id', number::text) as id, fields ->> 'item' as item,
      coalesce(takt_private.pieces(fields -> 'quantity'), 1) as quantity
    from takt_private.rows_of(takt_private.job_rows(instance))),
  operations as materialized (
    select number, nullif(fields ->> 'job', '') as job, fields ->> 'item' as item,
      takt_private.pieces(fields -> 'done_quantity') as done, fields ->> 'running_on' <> '' as running
    from takt_private.rows_of(instance -> 'operations') where nullif(fields ->> 'step', '') is null),
  routes as (
    select j.id, o.number, o.running, coalesce(o.done >= j.quantity, false) as finished
    from jobs j join operations o on o.job = j.id
    union all
    select j.id, o.number, o.running, coalesce(o.done >= j.quantity, false)
    from jobs j join operations o on o.item = j.item and o.job is null
    where not exists (select from operations own where own.job = j.id))
  select id, count(*) filter (where not finished and number >= coalesce(first_running, 0))
  from (select *, min(number) filter (where running and not finished) over (partition by id) as first_running from routes) r
  group by id
$$;

-- A shop whose moves have a cost, with a schedule as its table former, unless it has one. As in model.Match, a route
-- with no steps that has become shorter is taken to have lost its beginning.
create or replace function takt_private.with_former(instance jsonb, solve bigint, up_to bigint) returns jsonb
language plpgsql stable as $$
declare
  former jsonb;
begin
  if solve is null or instance -> 'problem' is distinct from '"shop"' or instance ->> 'move_cost' is null
      or instance ->> 'former' is not null then
    return instance;
  end if;
  with scheduled as (
    select o.ordinality, o.job, o.step, o.machine,
      o.stage - greatest(count(*) over (partition by o.job) - n.stages, 0) as stage
    from takt.operations(solve, seq => up_to) with ordinality o left join takt_private.open_stages(instance) n using (job))
  select jsonb_agg(jsonb_strip_nulls(jsonb_build_object('job', job, 'step', step,
    'stage', case when step is null then stage end, 'machine', machine)) order by ordinality)
  into former from scheduled where step is not null or stage > 0;
  return instance || jsonb_strip_nulls(jsonb_build_object('former', former));
end $$;

-- It runs with the caller's rights, as takt.replan does.
create or replace procedure takt.revise_plan(plan text, instance jsonb, frozen interval,
  time_limit interval default '1 minute', publish boolean default false, note text default null,
  author text default null, inout solve bigint default null)
language plpgsql as $$
declare
  seconds constant numeric := trim_scale(extract(epoch from frozen));
  may_commit boolean;
  standing record;
  revised jsonb;
  began constant timestamptz := clock_timestamp();
begin
  if (seconds >= 0) is not true then
    raise exception 'frozen must be an interval from 0' using errcode = 'TK002';
  end if;
  call takt_private.check_commit(may_commit);
  if not may_commit then
    raise exception 'takt.revise_plan has to commit, which it cannot do inside a transaction or a function'
      using errcode = 'invalid_transaction_termination',
      hint = 'call it with autocommit on; or use takt.submit_plan, with a move_cost in place of frozen work';
  end if;
  commit; -- the rollback below must take back nothing of the caller's
  loop
    select p.solve_id, p.seq, p.number into standing from takt.plans p where p.plan = revise_plan.plan;
    revised := instance;
    if standing.number is not null then
      call takt_private.consult('replan', jsonb_build_object('instance', instance,
        'solve', standing.solve_id || '@' || standing.seq, 'time_limit', extract(epoch from time_limit),
        'freeze', div(seconds, 86400) || 'd' || seconds % 86400 || 's', 'freeze_without_unit', seconds), revised);
    end if;
    solve := takt.submit_plan(plan, revised, time_limit, publish, name => instance ->> 'name',
      note => note, author => author);
    -- The plan is locked by now. If another schedule came into force meanwhile, that is the one to freeze.
    exit when standing.number is not distinct from (select p.number from takt.plans p where p.plan = revise_plan.plan);
    rollback;
  end loop;
  perform takt_private.charge(solve, clock_timestamp() - began);
end $$;
comment on procedure takt.revise_plan is
  'As takt.submit_plan, with what the schedule in force began before the instance''s start plus an interval frozen.';
