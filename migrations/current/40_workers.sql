-- The queue and the lease: what a worker calls. River has no heartbeat and no fencing, so each run of a solve is a new
-- River job, and only the job that the solve names may write. Each call is one statement, so that a frozen worker never
-- holds a lock.

create or replace function takt_private.close_job(job bigint, outcome takt_river.river_job_state) returns void language plpgsql as $$
begin -- unlike an SQL function, this keeps its plan
  update takt_river.river_job set state = outcome, finalized_at = clock_timestamp() where id = job and finalized_at is null;
end $$;

-- Queues the solve's next run. Within a priority River takes the earliest scheduled_at first, so a head start jumps the queue.
create or replace function takt_private.enqueue(solve bigint, head_start interval) returns void language plpgsql as $$
declare
  job bigint;
begin
  insert into takt_river.river_job (kind, args, priority, scheduled_at)
  select 'solve', jsonb_build_object('solve', id), priority, clock_timestamp() - head_start from takt_private.solves where id = solve
  returning id into job;
  update takt_private.solves set state = 'queued', stop_reason = null, error = null, finished_at = null, job_id = job, reports = 0,
    queued_at = clock_timestamp(), queued_xact = pg_current_xact_id(), promised_at = null, worker = null, beat_at = null
  where id = solve;
  perform pg_notify('takt_river.river_insert', '{"queue":"default"}');
end $$;

create or replace function takt_private.stop(solve bigint, reason text, message text default null, worker text default null) returns void
language plpgsql as $$
declare
  outcome constant text := case reason when 'cancelled' then 'cancelled' when 'error' then 'failed' else 'finished' end;
  job bigint;
begin
  perform takt_private.record_draft(solve, in_any_case => true);
  update takt_private.solves set state = outcome, stop_reason = reason, error = message, finished_at = clock_timestamp()
  where id = solve returning job_id into job;
  perform takt_private.close_job(job, (case outcome when 'finished' then 'completed' when 'failed' then 'discarded' else outcome end)::takt_river.river_job_state);
  perform takt_private.record(solve, outcome, jsonb_build_object('stop_reason', reason, 'message', message), worker);
  if reason in ('optimal', 'infeasible', 'exhausted') then
    delete from takt_private.checkpoints where solve_id = solve;
  end if;
end $$;

-- Begins a run, and returns the solve; or nothing, if the job is not the solve's current one. It may be called twice.
create or replace function takt_private.claim(solve bigint, job bigint, claimant text, detail jsonb) returns setof takt_private.solves
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  s takt_private.solves;
begin
  perform takt_private.require_level('work');
  select * into s from takt_private.solves where id = solve and job_id = job and (state = 'queued' or state = 'running' and worker = claimant) for update;
  if not found then
    return;
  end if;
  -- Solves that died together run apart, so that the one that kills workers does not take the others with it.
  if s.crashes >= 2 and s.state = 'queued' then
    perform pg_advisory_xact_lock(hashtext('takt'), hashtext(claimant));
    if exists (select from takt_private.solves where state = 'running' and worker = claimant and crashes >= 2) then
      perform takt_private.close_job(job, 'completed');
      perform takt_private.enqueue(solve, '-2 seconds');
      return;
    end if;
  end if;
  update takt_private.solves set state = 'running', worker = claimant, beat_at = clock_timestamp() where id = solve;
  if s.state = 'queued' then
    perform takt_private.record(solve, 'started', detail || jsonb_build_object('seed', s.seed, 'time_limit', extract(epoch from s.time_limit),
      'gap', s.gap_limit, 'stall', extract(epoch from s.stall), 'work_limit', s.work_limit,
      'from_checkpoint', exists (select from takt_private.checkpoints where solve_id = solve)), claimant, s.algorithm);
  end if;
  return next s;
end $$;

-- Fails a solve that a worker has the job for, but cannot claim.
create or replace function takt_private.abandon(solve bigint, job bigint, claimant text, message text) returns void language sql
security definer set search_path = pg_catalog, pg_temp as $$
  select takt_private.require_level('work');
  select takt_private.stop(id, 'error', message, claimant)
  from (select id from takt_private.solves where id = solve and job_id = job and stop_reason is null for update) held
$$;

-- Takes a queued solve's job out of River's queue, for a command that runs it itself. Null if it is not there to take.
create or replace function takt_private.take(solve bigint, taker text) returns bigint language sql
security definer set search_path = pg_catalog, pg_temp as $$
  select takt_private.require_level('work');
  update takt_river.river_job j set state = 'running', attempt = attempt + 1, attempted_at = clock_timestamp(), attempted_by = array[taker]
  from takt_private.solves s where s.id = solve and j.id = s.job_id and j.state = 'available' returning j.id
$$;

-- Renews the lease, and says what to do: 'go', 'yield' or 'stop'. Turn is how long the run has searched, or null if it
-- never yields. It makes way after 3 s for a solve that is more urgent or has not begun, and after 10 s for an equal.
-- Each turn costs a checkpoint, so an equal waits as long as it has searched, up to half an hour.
create or replace function takt_private.beat(solve bigint, job bigint, spent double precision, turn double precision) returns text
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  own int;
begin
  perform takt_private.require_level('work');
  update takt_private.solves set beat_at = clock_timestamp(), seconds = greatest(seconds, spent)
  where id = solve and job_id = job and state = 'running' returning priority into own;
  if not found then
    return 'stop';
  end if;
  perform takt_private.record_draft(solve, in_any_case => false);
  -- A solve that has waited a second has found no free worker. One run makes way for it, not all.
  update takt_private.solves set promised_at = clock_timestamp() where turn >= 3 and id = (
    select id from takt_private.solves where state = 'queued' and priority <= own and queued_at < now() - interval '1 second'
      and (promised_at is null or promised_at < now() - interval '4 seconds')
      and (priority < own or seconds = 0 or crashes = 1 or turn >= greatest(10, least(seconds, spent, 1800)))
    order by priority, queued_at limit 1 for update skip locked);
  return case when found then 'yield' else 'go' end;
end $$;

-- Stores a run's news, and perhaps a checkpoint and its end. It returns false if the run has lost its lease.
-- The arrays hold the operations of all the events' schedules, one after another.
create or replace function takt_private.report(solve bigint, job bigint, report jsonb, jobs int[], starts bigint[], finishes bigint[], checkpoint bytea,
  route_stages int[] default null, sources int[] default null, setups bigint[] default null, waits bigint[] default null)
returns boolean language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  s takt_private.solves;
  e record;
  done int := 0;
  last int;
begin
  perform takt_private.require_level('work');
  select * into s from takt_private.solves where id = solve and job_id = job and state = 'running' for update;
  if not found or s.reports >= (report -> 'number')::int then
    return found;
  end if;
  update takt_private.solves set reports = (report -> 'number')::int, seconds = greatest(seconds, (report -> 'seconds')::double precision),
    work = (report -> 'work')::bigint, crashes = case when checkpoint is null then crashes else 0 end where id = solve;
  for e in select * from jsonb_to_recordset(report -> 'events') as e(kind text, seconds double precision, algorithm text, value numeric, worker text,
      detail jsonb, factor bigint, places int, machines text[], stages int[], sizes int[], figures jsonb,
      setup_starts bigint[], setup_finishes bigint[], loads int[], job_rows int[], use_operations int[], use_needs int[],
      use_resources text[], use_amounts numeric[], use_parts text[], use_starts bigint[], use_finishes bigint[]) loop
    if e.kind = 'schedule' then
      last := done + (select sum(size) from unnest(e.sizes) size);
      perform takt_private.publish(solve, e.value, e.algorithm, e.detail || jsonb_build_object('worker', e.worker), (e.factor, e.places, e.machines, e.stages, e.sizes,
        jobs[done + 1:last], starts[done + 1:last], finishes[done + 1:last], e.figures,
        route_stages[done + 1:last], sources[done + 1:last], setups[done + 1:last], waits[done + 1:last],
        e.setup_starts, e.setup_finishes, e.loads, e.job_rows, e.use_operations, e.use_needs,
        e.use_resources, e.use_amounts, e.use_parts, e.use_starts, e.use_finishes), e.seconds);
      done := last;
    elsif e.kind = 'bound' then
      update takt_private.solves set bound = e.value where id = solve and (bound is null or bound < e.value);
      if found then
        perform takt_private.record(solve, 'bound', e.detail, coalesce(e.worker, s.worker), e.algorithm, bound => e.value, seconds => e.seconds);
      end if;
    elsif e.kind in ('note', 'restarted') then
      perform takt_private.record(solve, e.kind, e.detail, s.worker, e.algorithm, seconds => e.seconds);
    end if;
  end loop;
  if report ? 'certificate' then
    insert into takt_private.certificates as c values (solve, (report #>> '{certificate,rank}')::bigint, (report #>> '{certificate,body}')::json)
    on conflict (solve_id) do update set rank = excluded.rank, body = excluded.body where c.rank < excluded.rank;
  end if;
  if checkpoint is not null then
    insert into takt_private.checkpoints values (solve, now(), checkpoint)
    on conflict (solve_id) do update set saved_at = excluded.saved_at, data = excluded.data;
  end if;
  if report ->> 'stop_reason' is not null then
    perform takt_private.stop(solve, report ->> 'stop_reason', report ->> 'message', s.worker);
  elsif report ? 'yield' then
    perform takt_private.record(solve, 'yielded', jsonb_build_object('message', report ->> 'yield'), s.worker);
    perform takt_private.close_job(job, 'completed');
    perform takt_private.enqueue(solve, '0');
  else
    update takt_private.solves set beat_at = clock_timestamp() where id = solve;
  end if;
  return true;
end $$;

-- Queues again each solve whose worker has been silent for 8 s, or whose River job is gone. It returns how many.
-- After a restart of the server, workers have those 8 s to come back. Alive is the jobs that the caller itself is running.
create or replace function takt_private.reap(alive bigint[] default '{}') returns int
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  most_crashes constant int := 5;
  lost record;
  recovered int := 0;
begin
  perform takt_private.require_level('work');
  for lost in
    select s.id, s.job_id, s.state, s.worker, s.crashes, j.state as job_state from takt_private.solves s
    left join takt_river.river_job j on j.id = s.job_id
    where s.id = any (array(
        select id from takt_private.solves where state = 'running'
        union all select (args ->> 'solve')::bigint from takt_river.river_job where state = 'running' and kind = 'solve'
        union all (select id from takt_private.solves where state = 'queued' order by priority, queued_at limit 100)))
      and s.job_id <> all (alive) and (s.state = 'running' or s.state = 'queued' and j.state is distinct from 'available')
      and greatest(s.beat_at, s.queued_at, j.attempted_at, pg_postmaster_start_time()) < clock_timestamp() - interval '8 seconds'
    for update of s skip locked
  loop
    if lost.job_state = 'cancelled' then
      perform takt_private.stop(lost.id, 'cancelled', 'its job was cancelled in River');
    elsif lost.state = 'running' and lost.crashes + 1 >= most_crashes then
      perform takt_private.stop(lost.id, 'error', format('its worker died %s times in a row before it could save a checkpoint', most_crashes));
    else
      perform takt_private.close_job(lost.job_id, 'cancelled');
      if lost.state = 'running' then
        update takt_private.solves set crashes = crashes + 1 where id = lost.id;
        perform takt_private.record(lost.id, 'recovered', jsonb_build_object('message', 'its worker fell silent', 'lost_worker', lost.worker));
        recovered := recovered + 1;
      end if;
      perform takt_private.enqueue(lost.id, '2 hours');
    end if;
  end loop;
  delete from takt_private.checkpoints where solve_id in (select c.solve_id from takt_private.checkpoints c
    join takt_private.solves s on s.id = c.solve_id
    where c.saved_at < now() - interval '30 days' and s.finished_at < now() - interval '30 days' for update of s skip locked);
  perform takt_private.reap_questions(alive);
  perform takt_private.reap_helpers(alive);
  return recovered;
end $$;

-- A daemon says that it is there, or with no slots that it is leaving.
create or replace function takt_private.announce(daemon text, version text, slots int) returns void language sql
security definer set search_path = pg_catalog, pg_temp as $$
  select takt_private.require_level('work');
  delete from takt_private.daemons where worker in (select worker from takt_private.daemons
    where case when worker = daemon then announce.slots = 0 else seen_at < now() - interval '1 hour' end for update skip locked);
  insert into takt_private.daemons (worker, version, slots, seen_at) select daemon, version, slots, now() where slots > 0
  on conflict (worker) do update set seen_at = excluded.seen_at
$$;

