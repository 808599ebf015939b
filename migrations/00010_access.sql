-- Who may do what. A later migration that adds a function must revoke it from public; a test checks that.

-- +goose Up
-- +goose StatementBegin
create function takt.revoke_access(role regrole) returns void language plpgsql set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require(role <> (select nspowner from pg_namespace where nspname = 'takt'), 'role', 'another than the owner of takt');
  execute format('revoke all on all tables in schema takt, takt_private, river from %s', role);
  execute format('revoke all on all sequences in schema takt_private, river from %s', role);
  execute format('revoke all on all routines in schema takt, takt_private, river from %s', role);
  execute format('revoke all on schema takt, takt_private, river from %s', role);
end $$;
comment on function takt.revoke_access is 'Takes back all that takt.grant_access gave a role. For the owner only.';

create function takt.grant_access(role regrole, level text) returns void language plpgsql set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require(level in ('read', 'submit', 'work'), 'level', 'read, submit or work');
  perform takt_private.require(role <> 0, 'role', 'a role');
  execute format('grant usage on schema takt, takt_private to %s', role);
  execute format('grant select on takt.solves, takt.history, takt.instances, takt.daemons, takt.purges, takt_private.migrations to %s', role);
  execute format('grant execute on routine takt.schedule, takt.wait, takt_private.best, takt_private.audit to %s', role);
  if level = 'submit' then
    execute format('grant execute on function takt.submit, takt.instance, takt.cancel, takt.resume to %s', role);
  elsif level = 'work' then
    execute format('grant execute on function takt_private.claim, takt_private.take, takt_private.beat, takt_private.report, '
      'takt_private.reap, takt_private.announce to %s', role);
    execute format('grant select on takt_private.checkpoints to %s', role);
    execute format('grant usage on schema river to %s', role);
    execute format('grant execute on all functions in schema river to %s', role);
    execute format('grant select, update, delete on river.river_job to %s', role);
    execute format('grant select, insert, update, delete on river.river_leader, river.river_queue to %s', role);
  end if;
end $$;
comment on function takt.grant_access is
  'Lets a role read; or submit, and cancel and resume its own solves; or work, as a daemon does. Each includes read. For the owner only.';
-- +goose StatementEnd

revoke all on all routines in schema takt, takt_private, river from public;
revoke all on all tables in schema takt, takt_private, river from public;
revoke all on schema takt, takt_private, river from public;

-- +goose Down
drop function takt.grant_access, takt.revoke_access;
