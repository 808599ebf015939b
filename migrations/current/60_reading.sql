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

-- The version of the rules by which a solve's instance is read.
create or replace function takt_private.rules(solve bigint) returns int language sql stable security definer set search_path = pg_catalog, pg_temp as $$
  select i.rules from takt_private.instances i join takt_private.solves s on s.instance_id = i.id where s.id = solve
$$;
