-- The planner's own plans and moves. A daemon works the schedule out, and it is stored as a solve with no search.

-- Attaches a schedule to a solve that this transaction has submitted, and returns the solve. The search begins at it,
-- or with search false there is none. A solve that a key gave back must have the same one already.
create or replace function takt_private.give(solve bigint, schedule jsonb, search boolean) returns bigint
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  s takt_private.solves;
begin
  perform takt_private.require_level('submit');
  if exists (select from takt_private.given_schedules where solve_id = solve and body = schedule) then
    return solve;
  end if;
  s := takt_private.lock_own(solve);
  perform takt_private.require(jsonb_typeof(schedule) = 'object' and search is not null, 'schedule', 'a JSON object');
  if s.last_seq > 1 or not takt_private.queued_here(solve)
      or exists (select from takt_private.given_schedules where solve_id = solve) then
    perform takt_private.key_is_taken(coalesce(s.key, ''), solve);
  end if;
  insert into takt_private.given_schedules values (solve, schedule);
  update takt_private.solves set algorithm = 'given' where id = solve and not search;
  return solve;
end $$;

-- Stores the instance and the schedule of an answer, and waits until a daemon has checked them.
create or replace procedure takt_private.store_given(answer jsonb, start_from bigint, inout solve bigint)
language plpgsql as $$
begin
  solve := takt.submit(answer -> 'instance', priority => 1, start_from => start_from, name => answer ->> 'name');
  perform takt_private.give(solve, answer -> 'given', search => false);
  commit;
  call takt_private.await(array[solve]);
end $$;

-- takt.wait for several solves, inside a procedure that may commit.
create or replace procedure takt_private.await(awaited bigint[]) language plpgsql as $$
begin
  while exists (select from takt.solves where id = any (awaited) and stop_reason is null) loop
    perform pg_sleep(0.05);
    commit;
  end loop;
end $$;

create or replace procedure takt.score(instance jsonb, plan jsonb, mend boolean default false,
  inout solve bigint default null) language plpgsql as $$
declare
  answer jsonb;
begin
  call takt_private.consult('score', jsonb_build_object('instance', instance, 'plan', plan, 'mend', mend), answer);
  call takt_private.store_given(answer, null, solve);
end $$;
comment on procedure takt.score is
  'Stores a plan of your own as a solve with no search. The plan is a list of rows with job, step, machine and perhaps start.';

create or replace procedure takt.move(start_from bigint, job text, step text default null, machine text default null,
  before text default null, first boolean default false, last boolean default false, inout solve bigint default null)
language plpgsql as $$
declare
  answer jsonb;
begin
  call takt_private.consult('move', jsonb_build_object('solve', start_from, 'job', job, 'step', step,
    'machine', machine, 'before', before, 'first', first, 'last', last), answer);
  call takt_private.store_given(answer, start_from, solve);
end $$;
comment on procedure takt.move is 'Stores a solve''s schedule with one operation moved, and no other that is not forced.';
