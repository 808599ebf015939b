-- What holds solves up. A worker tells of its own stalls while it can write; the others show without its help.

create or replace function takt_private.publish_stalls(reporter text, stalls jsonb) returns void
language sql security definer set search_path = pg_catalog, pg_temp as $$
  select takt_private.require_level('work');
  delete from takt_private.stalls where worker = reporter or seen_at < now() - interval '1 hour';
  insert into takt_private.stalls select reporter, s.solve, now() - make_interval(secs => s.seconds), s.cause, now()
  from jsonb_to_recordset(stalls) s(solve bigint, seconds double precision, cause text)
$$;

create or replace view takt.stalls as
select solve_id, worker, since, cause from takt_private.stalls where seen_at > now() - interval '10 seconds'
union all
select id, worker, beat_at, 'no heartbeat of its worker has been stored; the worker''s log says why, unless it has died'
from takt_private.solves where state = 'running' and beat_at < now() - interval '8 seconds'
union all
select null, null, paused_at, 'the queue is paused in takt_river.river_queue' from takt_river.river_queue where paused_at is not null
union all
select null, null, null, 'the database is read-only' from pg_settings
where name = 'default_transaction_read_only' and setting = 'on' and source in ('database', 'configuration file');
comment on view takt.stalls is 'What holds up a solve now, or, where solve_id is null, a worker or all of them.';
