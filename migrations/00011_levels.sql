-- What it takes to live in another's database: a record of what is installed, of each role's level, and of stalls.

-- +goose Up
create table takt_private.installed (
  one          boolean primary key default true check (one),
  fingerprint  text not null default '',      -- of the functions, views and specs that were last applied
  former_river boolean not null default false -- its jobs were in schema river up to version 10
);
insert into takt_private.installed default values;

-- The name outlasts a dump, and the oid a renaming.
create table takt_private.levels (
  role_name name not null,
  role_oid  oid not null,
  level     text not null check (level in ('read', 'submit', 'work')),
  primary key (role_name, level)
);

-- Until now only the grants told of a role's level.
with granted as (
  select a.grantee, replace(n.nspname, 'takt_river', 'river') as object from pg_namespace n, aclexplode(n.nspacl) a
  where a.grantee <> n.nspowner and a.privilege_type = 'USAGE'
  union all
  select a.grantee, p.pronamespace::regnamespace || '.' || p.proname from pg_proc p, aclexplode(p.proacl) a
  where p.pronamespace in ('takt'::regnamespace, 'takt_private'::regnamespace))
insert into takt_private.levels
select r.rolname, r.oid, l.level from pg_roles r, (values
  ('read', '{}'::text[]), ('submit', '{takt.submit, takt.instance, takt.cancel, takt.resume}'), ('work', '{takt_private.claim, river}')) l(level, signs)
where l.signs || '{takt, takt_private, takt.schedule}' <@ array(select object from granted where grantee = r.oid);

create table takt_private.stalls (
  worker   text not null,
  solve_id bigint,
  since    timestamptz not null,
  cause    text not null,
  seen_at  timestamptz not null
);

-- See takt_private.store_instance. This outlives a step down, as solves refer to the twins.
alter table takt_private.instances add if not exists twin xid8 not null default '0',
  drop constraint instances_digest_key, add constraint instances_digest_key unique (digest, twin);

-- +goose Down
drop table takt_private.stalls, takt_private.levels, takt_private.installed;
