-- What users call to start and stop solves.

create or replace function takt_private.require(holds boolean, setting text, what text) returns void language plpgsql as $$
begin
  if holds is not true then
    raise exception '% must be %', setting, what using errcode = 'TK002';
  end if;
end $$;

create or replace function takt_private.no_such_solve(solve bigint) returns void language plpgsql as $$
begin
  raise exception 'there is no solve %', solve using errcode = 'TK003', hint = 'takt list, or the view takt.solves, shows the solves';
end $$;

-- Checks and stores an instance, unless it is stored already.
create or replace function takt_private.store_instance(instance jsonb) returns table (id bigint, digest text) language plpgsql as $$
declare
  body constant jsonb := case when jsonb_typeof(instance) = 'object' and instance ? 'name' then instance - 'name' else instance end;
  checked constant record := takt_private.check_instance(instance);
  hash constant text := encode(sha256(convert_to(body::text, 'UTF8')), 'hex');
  todays constant int := (select p.spec -> 'rules' from takt_private.problems p where p.name = instance ->> 'problem');
  twin xid8 := '0';
begin
  if getdatabaseencoding() <> 'UTF8' then -- only the first release installed itself in such a database
    if instance::text ~ '[^\x01-\x7f]' then
      perform takt_private.refuse(null, null, format('text beyond ASCII would be garbled, as this database''s encoding is %s', getdatabaseencoding()),
        'write names in ASCII, or install takt in a database whose encoding is UTF8');
    end if;
  end if;
  loop -- a purge may take it between the two statements
    return query select i.id, i.digest from takt_private.instances i where i.digest = hash and i.rules = todays
      order by i.twin limit 1 for key share;
    exit when found;
    begin
      insert into takt_private.instances (digest, name, problem, body, jobs, unit, origin, twin, rules)
      values (hash, instance ->> 'name', body ->> 'problem', body, checked.jobs, checked.unit, checked.origin, twin, todays)
      on conflict do nothing;
    exception when serialization_failure then
      -- Under repeatable read, a row that was stored since the snapshot can be neither seen nor referred to.
      if twin <> '0' then
        raise;
      end if;
      twin := pg_current_xact_id();
    end;
  end loop;
end $$;

-- The row of a solve's history that holds the schedule that stood at a seq, or for null, its latest.
create or replace function takt_private.schedule_at(solve bigint, up_to bigint) returns bigint
language plpgsql stable as $$
declare
  last bigint;
  found_seq bigint;
begin
  select last_seq into last from takt_private.solves where id = solve;
  if not found then
    perform takt_private.no_such_solve(solve);
  elsif up_to not between 1 and last then
    raise exception 'the history of solve % has no row %', solve, up_to
      using errcode = 'TK003', hint = format('its rows go from 1 to %s', last);
  end if;
  select max(seq) into found_seq from takt_private.schedules where solve_id = solve and seq <= coalesce(up_to, last);
  if found_seq is null then
    raise exception 'solve % has no schedule', solve || coalesce('@' || up_to, '')
      using errcode = 'TK005', hint = format('takt history %s shows when it has one', solve);
  end if;
  return found_seq;
end $$;

create or replace function takt_private.key_is_taken(key text, solve bigint) returns void language plpgsql as $$
begin
  raise exception 'the key % was used for another request, solve %', takt_private.quote(key), solve
    using errcode = 'TK004', hint = 'use a new key, or send the same instance and settings';
end $$;

-- The work of takt.submit. Start_seq picks a row of start_from's history, and purpose is recorded with the request.
create or replace function takt_private.queue_solve(instance jsonb, time_limit interval, gap numeric, stall interval,
  algorithm text, priority int, seed bigint, key text, start_from bigint, work_limit bigint, threads int, name text,
  start_seq bigint, purpose jsonb)
returns bigint language plpgsql as $$
declare
  stored record;
  algorithms text[];
  request jsonb;
  solve bigint;
begin
  perform takt_private.require(start_seq is null or start_from is not null, 'start_from', 'given with start_seq');
  perform takt_private.require(coalesce(time_limit > '0' and time_limit <= '100 years', true), 'time_limit', 'above 0 and at most 100 years, or null for none');
  perform takt_private.require(coalesce(stall > '0' and stall <= '100 years', true), 'stall', 'above 0 and at most 100 years, or null for none');
  perform takt_private.require(gap between 0 and 1, 'gap', 'a fraction from 0 to 1, such as 0.01 for 1%');
  perform takt_private.require(priority between 1 and 4, 'priority', 'from 1 (first) to 4 (last)');
  perform takt_private.require(seed is not null, 'seed', 'a whole number');
  perform takt_private.require(coalesce(work_limit > 0, true), 'work_limit', 'above 0, or null for none');
  perform takt_private.require(coalesce(threads between 1 and 1024, true), 'threads', 'from 1 to 1024, or null for as many as are free');
  perform takt_private.require(coalesce(octet_length(key) between 1 and 1000, true), 'key', 'from 1 to 1000 bytes long');
  if jsonb_typeof(instance) = 'object' then
    instance := instance || '{}'; -- one read from a table would be unpacked again at each look
  end if;
  select * into stored from takt_private.store_instance(instance);
  select p.algorithms into algorithms from takt_private.problems p where p.name = instance ->> 'problem';
  perform takt_private.require(algorithm = any (algorithms), 'algorithm', array_to_string(algorithms, ' or ') || ' for ' || (instance ->> 'problem'));
  if start_seq is not null then
    start_seq := takt_private.schedule_at(start_from, start_seq);
  elsif start_from is not null then -- one that is still going gives the best that it has when the new solve begins
    select (select max(t.seq) from takt_private.schedules t where t.solve_id = s.id and s.stop_reason is not null)
    into start_seq from takt_private.solves s where s.id = queue_solve.start_from;
    if not found then
      perform takt_private.no_such_solve(start_from);
    end if;
  end if;

  request := jsonb_strip_nulls(jsonb_build_object('instance', stored.digest, 'time_limit', extract(epoch from time_limit), 'gap', gap,
    'stall', extract(epoch from stall), 'algorithm', algorithm, 'priority', priority, 'seed', seed, 'start_from', start_from,
    'work_limit', work_limit, 'threads', threads)) || purpose;
  insert into takt_private.solves (instance_id, name, key, submitted_by, algorithm, seed, threads, priority, time_limit, gap_limit, stall, work_limit, start_from)
  values (stored.id, coalesce(name, instance ->> 'name'), key, takt_private.actor(), algorithm, seed, threads, priority, time_limit, gap, stall, work_limit, start_from)
  on conflict do nothing returning id into solve;
  if found then
    perform takt_private.record(solve, 'submitted', request || jsonb_build_object('start_seq', start_seq,
      'frozen', case when jsonb_typeof(instance -> 'frozen') = 'array' and instance -> 'problem' = '"shop"'
        then jsonb_array_length(instance -> 'frozen') end));
    perform takt_private.enqueue(solve, '1 hour'); -- ahead of solves that have had a turn
    return solve;
  end if;
  select s.id into solve from takt_private.solves s where s.key = queue_solve.key;
  -- Cautions are no part of a request: a later release may have more to say of the same file.
  if request - 'instance' <> (select detail - '{instance,start_seq,frozen}'::text[]
        from takt_private.history where solve_id = solve and seq = 1)
      or instance - '{name,cautions}'::text[] <> (select i.body - 'cautions' from takt_private.instances i
        join takt_private.solves s on s.instance_id = i.id where s.id = solve) then
    perform takt_private.key_is_taken(key, solve);
  end if;
  return solve;
end $$;

create or replace function takt.submit(instance jsonb, time_limit interval default '1 minute', gap numeric default 0, stall interval default null,
  algorithm text default 'auto', priority int default 2, seed bigint default 1, key text default null, start_from bigint default null,
  work_limit bigint default null, threads int default null, name text default null)
returns bigint language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require_level('submit');
  return takt_private.queue_solve(instance, time_limit, gap, stall, algorithm, priority, seed, key, start_from,
    work_limit, threads, name, null, '{}');
end $$;
comment on function takt.submit is
  'Checks an instance, queues a solve of it in the caller''s transaction, and returns the solve''s id. The same key and request return the first id.';

-- takt.submit from a row of another solve's history, for the command line. A released function gains no argument.
create or replace function takt_private.submit_from(instance jsonb, time_limit interval, gap numeric, stall interval,
  algorithm text, priority int, seed bigint, key text, start_from bigint, work_limit bigint, threads int, name text,
  start_seq bigint)
returns bigint language sql security definer set search_path = pg_catalog, pg_temp as $$
  select takt_private.require_level('submit');
  select takt_private.queue_solve(instance, time_limit, gap, stall, algorithm, priority, seed, key, start_from,
    work_limit, threads, name, start_seq, '{}')
$$;

-- Counts the time that it took to read and freeze a new solve's instance toward its limit. The search keeps at least half.
create or replace function takt_private.charge(solve bigint, took interval) returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require_level('submit');
  update takt_private.solves set prepared = extract(epoch from greatest(least(took, time_limit / 2, '1 hour'), '0'))
  where id = solve and queued_xact = pg_current_xact_id() and seconds = 0;
end $$;

-- This only hurries the worker of a cancelled solve: it has lost its lease, and would find out at its next heartbeat.
create or replace function takt_private.interrupt(job bigint) returns void language sql as $$
  select pg_notify('takt_river.river_control',
    jsonb_build_object('action', 'cancel', 'job_id', job, 'queue', 'default')::text)
$$;

-- Locks a solve that the caller may change: their own, or any if they own takt.
create or replace function takt_private.lock_own(solve bigint) returns takt_private.solves language plpgsql as $$
declare
  s takt_private.solves;
begin
  perform takt_private.require_level('submit');
  select * into s from takt_private.solves where id = solve for update;
  if not found then
    perform takt_private.no_such_solve(solve);
  elsif s.submitted_by <> takt_private.actor() and not pg_has_role(takt_private.actor(), current_user, 'member') then
    raise exception 'solve % was submitted by %', solve, takt_private.quote(s.submitted_by)
      using errcode = 'insufficient_privilege', hint = 'only that role, or the owner of takt, can cancel or resume it';
  end if;
  return s;
end $$;

create or replace function takt.cancel(solve bigint) returns boolean language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  s constant takt_private.solves := takt_private.lock_own(solve);
begin
  if s.stop_reason is not null then
    return false;
  end if;
  perform takt_private.stop(solve, 'cancelled');
  perform takt_private.interrupt(s.job_id);
  return true;
end $$;
comment on function takt.cancel is 'Stops a solve at once, and keeps its best schedule. Returns false if it had stopped already.';

create or replace function takt.resume(solve bigint, more interval) returns void language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  s constant takt_private.solves := takt_private.lock_own(solve);
begin
  perform takt_private.require(more > '0' and more <= '100 years', 'more', 'above 0 and at most 100 years');
  if s.stop_reason is null then
    raise exception 'solve % is still %', solve, s.state using errcode = 'TK005', hint = 'wait for it to stop, or cancel it first';
  elsif s.stop_reason in ('optimal', 'infeasible', 'exhausted') then
    raise exception 'solve % has nothing left to do: it ended as %', solve, s.stop_reason
      using errcode = 'TK005', hint = 'to try other settings, submit it again with start_from';
  end if;
  -- The limit that stopped it would stop it again at once.
  update takt_private.solves set time_limit = make_interval(secs => seconds) + more, crashes = 0,
    gap_limit = case stop_reason when 'gap' then 0 else gap_limit end,
    stall = case stop_reason when 'stall' then null else stall end,
    work_limit = case stop_reason when 'work_limit' then null else work_limit end
  where id = solve;
  perform takt_private.record(solve, 'resumed', jsonb_build_object('more', extract(epoch from more)));
  perform takt_private.enqueue(solve, '0');
end $$;
comment on function takt.resume is
  'Gives a stopped solve more time, from its checkpoint. A gap, stall or work limit that stopped it is lifted.';
