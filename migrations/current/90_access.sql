-- Who may do what. The table takt_private.levels holds each role's levels, rights() says what a level may do, and
-- settle_access() makes PostgreSQL's grants agree with both. A routine that rights() leaves out is the owner's alone.

create or replace function takt_private.rights() returns table (level text, privileges text, objects text) language sql immutable as $$
  values
    ('read', 'usage', 'schema takt, takt_private'),
    ('read', 'select', 'takt.solves, takt.history, takt.instances, takt.daemons, takt.purges, takt.stalls'),
    ('read', 'select', 'takt_private.migrations, takt_private.installed'),
    ('read', 'execute', 'routine takt_private.meaning'),
    ('read', 'execute', 'routine takt.schedule, takt.operations, takt.cautions, takt.wait, takt_private.best, takt_private.audit, takt_private.certificate'),
    ('submit', 'execute', 'routine takt.submit, takt.instance, takt.shop, takt.cancel, takt.resume'),
    ('read', 'execute', 'routine takt.uses'),
    ('submit', 'execute', 'routine takt.with_table, takt_private.check_table, takt_private.session_zone, takt_private.count_machines'),
    ('read', 'execute', 'routine takt_private.queued_here, takt_private.check_commit, takt_private.consult'),
    ('work', 'execute', 'routine takt_private.abandon, takt_private.publish_stalls'),
    ('work', 'execute', 'routine takt_private.claim, takt_private.take, takt_private.beat, takt_private.report, takt_private.reap, takt_private.announce'),
    ('read', 'execute', 'routine takt.ask, takt.answer, takt.diff, takt.why'),
    ('submit', 'execute', 'routine takt.replan, takt.promise, takt.revise_plan'),
    ('work', 'execute', 'routine takt_private.take_question, takt_private.reply'),
    ('read', 'select', 'takt.plans, takt.publications, takt.plan_solves'),
    ('read', 'execute', 'routine takt.plan_operations, takt_private.publication_at'),
    ('submit', 'execute', 'routine takt.submit_plan, takt.publish, takt.share_plan, takt.unshare_plan, takt_private.submit_from'),
    ('read', 'select', 'takt.helpers'),
    ('submit', 'execute', 'routine takt.spread, takt_private.charge'),
    ('work', 'execute', 'routine takt_private.fill_seats, takt_private.attend, takt_private.leave, takt_private.trade'),
    ('work', 'execute', 'routine takt_private.former_proof, takt_private.keep_offsets'),
    ('submit', 'execute', 'routine takt.score, takt.move, takt.whatif, takt.advise'),
    ('submit', 'execute', 'routine takt_private.give, takt_private.store_given, takt_private.await, takt_private.try_out'),
    ('work', 'select', 'takt_private.checkpoints, takt_private.given_schedules'),
    ('work', 'usage', 'schema takt_river'),
    ('work', 'execute', 'all functions in schema takt_river'),
    ('work', 'select, update, delete', 'takt_river.river_job'),
    ('work', 'select, insert, update, delete', 'takt_river.river_leader, takt_river.river_queue')
$$;

create or replace function takt_private.owner() returns regrole language sql stable
  return (select nspowner from pg_namespace where nspname = 'takt_private');

-- Whether takt made a view or routine. Users' own land in schema takt too, when their role is named takt.
create or replace function takt_private.made(namespace regnamespace, name name) returns boolean language sql stable as $$
  select namespace <> 'takt'::regnamespace or name in ('purge', 'purge_plan', 'grant_access', 'revoke_access')
    or exists (select from takt_private.rights() where 'takt.' || name = any (regexp_split_to_array(objects, '[, ]+')))
$$;

-- The roles that were given takt's routines wholesale: by default privileges, by a grant on all routines, or, for
-- PUBLIC (0), by a restore without ACLs. Nobody has another reason to hold a trigger's function.
create or replace function takt_private.wholesale() returns oid[] language plpgsql stable as $$
begin
  return array(select a.grantee from pg_proc p, aclexplode(coalesce(p.proacl, acldefault('f', p.proowner))) a
    where p.oid = 'takt_private.keep_unchanged'::regproc and a.grantee <> p.proowner);
end $$;

-- Every routine that writes with the owner's rights calls this first. While the grants are not to be trusted, the levels decide.
create or replace function takt_private.require_level(wanted text) returns void language plpgsql stable as $$
begin
  if takt_private.wholesale() = '{}' then
    return;
  elsif not pg_has_role(takt_private.actor(), takt_private.owner(), 'member') and not exists (select from takt_private.levels l
      join pg_roles r on r.rolname = l.role_name where l.level = wanted and pg_has_role(takt_private.actor(), r.oid, 'usage')) then
    raise exception 'the role % does not have the level %', takt_private.quote(takt_private.actor()), wanted
      using errcode = 'insufficient_privilege', hint = 'the owner of takt can give it with takt.grant_access';
  end if;
end $$;

-- Only takt's own routines, which run as the owner, write to its tables, whatever has been granted on them.
create or replace function takt_private.keep_to_owner() returns trigger language plpgsql set search_path = pg_catalog, pg_temp as $$
begin
  if not pg_has_role((select relowner from pg_class where oid = tg_relid), 'usage') then
    raise exception 'only the functions of takt write to %', tg_table_name using errcode = 'insufficient_privilege';
  end if;
  return null;
end $$;

do $$
declare
  name regclass;
begin
  for name in select oid from pg_class where relnamespace = 'takt_private'::regnamespace and relkind = 'r' loop
    execute format('create or replace trigger guard before insert or update or delete or truncate on %s '
      'when (current_user <> %L) execute function takt_private.keep_to_owner()', name, pg_get_userbyid(takt_private.owner()));
  end loop;
end $$;

-- Takes back what no level gives, and grants what the levels do. What the owner has granted by hand stays if it is to
-- read, or to call a routine of schema takt that is among the earlier ones (null: all are).
create or replace function takt_private.settle_access(earlier oid[] default null) returns void language plpgsql set search_path = pg_catalog, pg_temp as $$
declare
  schemas constant oid[] := array['takt'::regnamespace, 'takt_private'::regnamespace, 'takt_river'::regnamespace];
  admitted constant oid[] := array(select a.grantee from pg_namespace n, aclexplode(n.nspacl) a where n.nspname = 'takt');
  wholesale constant oid[] := takt_private.wholesale();
  command text;
begin
  lock table takt_private.levels in exclusive mode; -- two grants on one object at once would fail
  if wholesale = '{}' then -- follow the roles that were renamed, and forget those that were dropped or shut out by hand
    update takt_private.levels l set role_name = r.rolname from pg_roles r
    where r.oid = l.role_oid and r.oid = any (admitted) and not exists (select from pg_roles o where o.rolname = l.role_name)
      and not exists (select from takt_private.levels o where o.role_name = r.rolname);
    delete from takt_private.levels l where not exists (select from pg_roles r where r.rolname = l.role_name and r.oid = any (admitted));
  end if;
  update takt_private.levels l set role_oid = r.oid from pg_roles r where r.rolname = l.role_name and r.oid <> l.role_oid;
  for command in
    select format('revoke %s on %s from %s cascade', privilege_type, object, case grantee when 0 then 'public' else grantee::regrole::text end) from (
      select a.*, 'routine ' || p.oid::regprocedure as object from pg_proc p, aclexplode(coalesce(p.proacl, acldefault('f', p.proowner))) a
      where p.pronamespace = any (schemas) and takt_private.made(p.pronamespace, p.proname)
        and (p.pronamespace <> schemas[1] or p.oid <> all (coalesce(earlier, array[p.oid]))
        or a.grantee = any (wholesale) and (a.grantee = 0 or a.grantee <> all (admitted) or a.grantee in (select role_oid from takt_private.levels)))
      union all
      select a.*, 'table ' || c.oid::regclass from pg_class c, aclexplode(c.relacl) a
      where c.relnamespace = any (schemas) and takt_private.made(c.relnamespace, c.relname) and a.privilege_type <> 'SELECT'
      union all
      select a.*, 'schema ' || n.nspname from pg_namespace n, aclexplode(n.nspacl) a where n.oid = any (schemas) and a.privilege_type = 'CREATE'
    ) held where grantee <> takt_private.owner()
  loop
    execute command;
  end loop;
  for command in
    select format('grant %s on %s to %s', r.privileges, r.objects, string_agg(quote_ident(l.role_name), ', '))
    from takt_private.rights() r join takt_private.levels l on l.level = r.level join pg_roles o on o.rolname = l.role_name group by r.privileges, r.objects
  loop
    execute command;
  end loop;
end $$;

create or replace function takt.revoke_access(role regrole) returns void language plpgsql set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require(role <> takt_private.owner(), 'role', 'another than the owner of takt');
  perform takt_private.settle_access();
  delete from takt_private.levels where role_oid = role;
  execute format('revoke all on all tables in schema takt, takt_private, takt_river from %s', role);
  execute format('revoke all on all sequences in schema takt_private, takt_river from %s', role);
  execute format('revoke all on all routines in schema takt, takt_private, takt_river from %s', role);
  execute format('revoke all on schema takt, takt_private, takt_river from %s', role);
end $$;
comment on function takt.revoke_access is 'Takes back all that takt.grant_access gave a role. For the owner only.';

create or replace function takt.grant_access(role regrole, level text) returns void language plpgsql set search_path = pg_catalog, pg_temp as $$
declare
  above record;
begin
  perform takt_private.require(level in ('read', 'submit', 'work'), 'level', 'read, submit or work');
  perform takt_private.require(role <> 0, 'role', 'a role');
  if role = takt_private.owner() then
    return;
  elsif level = 'read' then
    perform takt_private.settle_access();
    delete from takt_private.levels where role_oid = role;
    for above in select * from takt_private.rights() r where r.level <> 'read' loop
      execute format('revoke %s on %s from %s', above.privileges, above.objects, role);
    end loop;
  end if;
  insert into takt_private.levels select pg_get_userbyid(role), role, l from unnest(array['read', level]) l on conflict do nothing;
  execute format('grant usage on schema takt to %s', role);
  perform takt_private.settle_access();
end $$;
comment on function takt.grant_access is
  'Lets a role read, and no more; or also submit, and cancel and resume its own solves; or also work, as a daemon does. For the owner only.';
