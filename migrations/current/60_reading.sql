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

-- What a solve's instance is read by: the version of the rules, and the offsets of its time zone if it has kept them.
create or replace function takt_private.meaning(solve bigint, out rules int, out offsets jsonb)
language plpgsql stable security definer set search_path = pg_catalog, pg_temp as $$
begin
  select i.rules, z.offsets into rules, offsets from takt_private.instances i
  join takt_private.solves s on s.instance_id = i.id
  left join takt_private.zone_offsets z on z.solve_id = s.id where s.id = solve;
end $$;

-- Keeps a worker's offsets for a solve that has none, and no result that could rest on others. It returns those that stand.
create or replace function takt_private.keep_offsets(solve bigint, origin timestamptz, offsets jsonb) returns jsonb
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require_level('work');
  insert into takt_private.zone_offsets select s.id, keep_offsets.origin, keep_offsets.offsets from takt_private.solves s
  where s.id = solve and s.state = 'running' and s.objective is null and s.bound is null
  on conflict do nothing;
  return (select z.offsets from takt_private.zone_offsets z where z.solve_id = solve);
end $$;
