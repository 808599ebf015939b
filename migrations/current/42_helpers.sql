-- One solve on several daemons. The daemon with the lease leads: at each heartbeat it invites idle daemons to help.
-- An invitation is a River job in the invited daemon's own queue. So no daemon gets two seats, and no solve ever waits
-- for a helper's place: the helper leaves when its daemon has more to do than it has slots.

create or replace function takt.spread(solve bigint, daemons int) returns boolean
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  s constant takt_private.solves := takt_private.lock_own(solve);
begin
  perform takt_private.require(daemons between 1 and 64, 'daemons', 'from 1 to 64');
  perform takt_private.require(daemons = 1 or s.work_limit is null,
    'daemons', '1 for a solve with a work limit, which is there to make its result repeatable');
  perform takt_private.require(daemons = 1 or s.algorithm = 'auto',
    'daemons', '1 for a published method, which would do the same on each');
  if s.stop_reason is null and s.daemons <> daemons then
    update takt_private.solves set daemons = spread.daemons where id = solve;
    perform takt_private.record(solve, 'spread', jsonb_build_object('daemons', daemons,
      'message', format('up to %s may work on it', case daemons when 1 then 'one daemon' else daemons || ' daemons' end)));
    perform takt_private.interrupt(s.job_id);
  end if;
  return s.stop_reason is null;
end $$;
comment on function takt.spread is 'Lets so many daemons work on a solve that is queued or running. Returns false if it has stopped.';

create or replace view takt.helpers as
select h.solve_id, h.worker, h.invited_at as since, h.beat_at as seen_at
from takt_private.helpers h join takt_private.solves s on s.id = h.solve_id
where h.left_at is null and h.beat_at is not null and s.job_id = h.lead_job and s.state = 'running';
comment on view takt.helpers is 'The daemons that are helping with a solve now, beside the one that takt.solves names.';

-- The helpers, come or only invited, whose seat still stands.
create or replace function takt_private.seated() returns setof takt_private.helpers language sql stable as $$
  select h.* from takt_private.helpers h join takt_private.solves s on s.id = h.solve_id
  where h.left_at is null and s.job_id = h.lead_job and s.state = 'running' and h.seat < s.daemons
$$;

-- How many slots a daemon has left, after its solves and the seats that it was offered up to some job.
create or replace function takt_private.free_slots(daemon text, last_job bigint default null) returns bigint
language plpgsql stable as $$
begin
  return (select slots from takt_private.daemons where worker = daemon)
    - (select count(*) from takt_private.solves where state = 'running' and worker = daemon)
    - (select count(*) from takt_private.seated() where worker = daemon and job_id <= coalesce(last_job, job_id));
end $$;

-- Fills a running solve's empty seats, the idlest daemons first. The caller has locked the solve.
create or replace function takt_private.invite(solve bigint) returns void language plpgsql as $$
declare
  s takt_private.solves;
  empty int[];
  guest record;
  job bigint;
begin
  select * into s from takt_private.solves where id = solve;
  empty := array(select generate_series(1, s.daemons - 1) except select seat from takt_private.seated() where solve_id = solve order by 1);
  -- The solve may be what kills its helpers, and their other solves with them. Each loss doubles the wait for the next.
  if empty = '{}' or (select max(left_at) + interval '1 second' * 2 ^ least(count(distinct date_bin('10 seconds', left_at, 'epoch')), 10) > now()
      from takt_private.helpers where solve_id = solve and outcome = 'silent' and left_at > now() - interval '1 hour') then
    return;
  end if;
  for guest in
    select d.worker, 'help_' || left(encode(sha256(convert_to(d.worker, 'UTF8')), 'hex'), 16) as queue,
      row_number() over (order by free.slots::float8 / d.slots desc, d.worker) as place
    from takt_private.daemons d, takt_private.free_slots(d.worker) free(slots)
    where d.seen_at > now() - interval '3 seconds' and d.worker <> s.worker and free.slots > 0
      -- A daemon that has ended its search, or failed at it, would do so again.
      and not exists (select from takt_private.helpers h where h.solve_id = solve and h.worker = d.worker and h.lead_job = s.job_id
        and (h.left_at is null or h.left_at > now() - interval '3 seconds' or h.outcome in ('ended', 'failed')))
    order by place limit cardinality(empty)
  loop
    insert into takt_river.river_job (kind, queue, args) values ('help', guest.queue, jsonb_build_object('solve', solve))
    returning id into job;
    insert into takt_private.helpers values (job, solve, s.job_id, guest.worker, empty[guest.place], clock_timestamp());
    perform pg_notify('takt_river.river_insert', jsonb_build_object('queue', guest.queue)::text);
  end loop;
end $$;

-- Follows a leader's heartbeat. It returns the seats that are taken or offered.
create or replace function takt_private.fill_seats(solve bigint, job bigint) returns int[]
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require_level('work');
  perform from takt_private.solves where id = solve and job_id = job and state = 'running' and daemons > 1 for no key update;
  if not found then
    return '{}';
  end if;
  perform takt_private.invite(solve);
  return array(select seat from takt_private.seated() where solve_id = solve);
end $$;

-- A helper's heartbeat. It returns the solve, with its clock as it stands now; or nothing, if the helper is to leave.
create or replace function takt_private.attend(job bigint)
returns table (seat int, seed bigint, threads int, time_limit interval, seconds double precision, start_from bigint,
  partners int[])
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require_level('work');
  return query update takt_private.helpers h set beat_at = clock_timestamp() from takt_private.solves s
    where h.job_id = job and s.id = h.solve_id and h.left_at is null
      and job in (select job_id from takt_private.seated()) and takt_private.free_slots(h.worker, job) >= 0
    returning h.seat, s.seed, s.threads, s.time_limit,
      s.seconds + extract(epoch from clock_timestamp() - s.beat_at)::double precision, s.start_from,
      0 || array(select o.seat from takt_private.seated() o where o.solve_id = s.id and o.job_id <> job);
end $$;

create or replace function takt_private.leave(job bigint, why text) returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require_level('work');
  update takt_private.helpers set left_at = clock_timestamp(), outcome = why where job_id = job and left_at is null;
  perform takt_private.close_job(job, case why when 'silent' then 'cancelled' else 'completed' end::takt_river.river_job_state);
end $$;

-- Stores a daemon's postings, and returns what it lacks of the others': the best schedule and the best bound, if they
-- beat its own, and the newest members, as far as its room goes. Bounds cannot be checked, and only their maker's build
-- can read members, so both stay within a build. A job that has no part in the solve gets one row of the kind 'closed'.
create or replace function takt_private.trade(solve bigint, job bigint, trader text, own_build text,
  kinds text[], slots int[], methods text[], amounts text[], bodies bytea[],
  own_objective numeric, own_bound numeric, members_since timestamptz, member_room int, distrusted text[])
returns table (kind text, worker text, method text, value numeric, body bytea, posted_at timestamptz)
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
#variable_conflict use_column
begin
  perform takt_private.require_level('work');
  if not exists (select from takt_private.solves where id = solve and job_id = job and state = 'running'
      union all select from takt_private.seated() where solve_id = solve and job_id = job) then
    return query select 'closed', '', '', null::numeric, ''::bytea, now();
    return;
  end if;
  insert into takt_private.postings
  select solve, trader, p.kind, p.slot, own_build, clock_timestamp(), p.method, nullif(p.amount, '')::numeric, coalesce(p.body, '')
  from unnest(kinds, slots, methods, amounts, bodies) p(kind, slot, method, amount, body)
  on conflict (solve_id, worker, kind, slot) do update set build = excluded.build, posted_at = excluded.posted_at,
    method = excluded.method, value = excluded.value, body = excluded.body;

  return query
  with others as not materialized (
    select * from takt_private.postings where solve_id = solve and worker <> trader and worker <> all (distrusted))
  (select kind, worker, method, value, body, posted_at from others
    where kind = 'schedule' and value < own_objective order by value, posted_at limit 1)
  union all
  (select kind, worker, method, value, body, posted_at from others
    where kind = 'bound' and build = own_build and value > own_bound order by value desc, posted_at limit 1)
  union all
  select kind, worker, method, value, body, posted_at from (
    select *, sum(octet_length(body)) over (order by posted_at desc rows unbounded preceding) - octet_length(body) as newer_bytes
    from others where kind = 'member' and build = own_build and posted_at > members_since) members
  where newer_bytes < member_room;
end $$;

-- Frees the seats of helpers that have been silent for 8 s, and clears up after solves. Alive is as for reap.
create or replace function takt_private.reap_helpers(alive bigint[]) returns void language plpgsql as $$
begin
  perform takt_private.leave(job_id, 'silent') from (
    select job_id from takt_private.helpers where left_at is null and job_id <> all (alive)
      and greatest(beat_at, invited_at, pg_postmaster_start_time()) < clock_timestamp() - interval '8 seconds'
    for update skip locked) silent;
  delete from takt_private.helpers where job_id = any (array(
    select h.job_id from takt_private.helpers h left join takt_private.solves s on s.id = h.solve_id and s.stop_reason is null
    where h.left_at is not null and (s.id is null or h.outcome in ('dismissed', 'silent') and h.left_at < now() - interval '1 hour')
    for update of h skip locked));
  delete from takt_private.postings where ctid = any (array(
    select p.ctid from takt_private.postings p left join takt_private.solves s on s.id = p.solve_id and s.stop_reason is null
    where s.id is null or p.posted_at < now() - interval '1 hour'
    for update of p skip locked));
end $$;
