-- One solve on several daemons, which must all read its dates alike.

-- +goose Up
alter table takt_private.solves add daemons int not null default 1; -- how many may work on it, its leader among them
alter table takt_private.solves add prepared double precision not null default 0; -- see takt_private.charge

-- A daemon's stay with a solve that another leads. It is kept until the solve stops.
create table takt_private.helpers (
  job_id     bigint primary key, -- the River job
  solve_id   bigint not null,
  lead_job   bigint not null,    -- the run of the solve that it helps
  worker     text not null,
  seat       int not null,       -- from 1
  invited_at timestamptz not null,
  beat_at    timestamptz,        -- null until it has come
  left_at    timestamptz,
  outcome    text check (outcome in ('ended', 'failed', 'dismissed', 'silent')),
  check ((left_at is null) = (outcome is null))
) with (fillfactor = 50);
create index on takt_private.helpers (solve_id);

-- What the daemons of a solve have for each other. It is written often and costs nothing to lose, so it stays out of
-- the WAL. With no foreign key, a posting never waits for the solve's row.
create unlogged table takt_private.postings (
  solve_id  bigint not null,
  worker    text not null,
  kind      text not null check (kind in ('schedule', 'bound', 'member')),
  slot      int not null, -- a newer posting takes the place of an older
  build     text not null,
  posted_at timestamptz not null,
  method    text not null,
  value     numeric,
  body      bytea not null,
  primary key (solve_id, worker, kind, slot)
) with (toast.autovacuum_vacuum_scale_factor = 0, toast.autovacuum_vacuum_cost_delay = 0);
alter table takt_private.postings alter body set storage external; -- to compress it would cost the server more than it saves

-- The rules of a solve's time zone, as its first worker had them. Solves in UTC have none, nor have earlier releases'.
create table takt_private.zone_offsets (
  solve_id bigint primary key references takt_private.solves on delete cascade,
  origin   timestamptz not null, -- time 0 by these rules; the instance's is by PostgreSQL's own
  offsets  jsonb not null        -- the JSON form of calendar.Offsets
);

-- Prices hardly compress, and to try took a twelfth of the server's time for a small solve.
alter table takt_private.certificates alter body set storage external;

-- +goose Down
alter table takt_private.certificates alter body set storage extended;
delete from takt_river.river_job where kind = 'help';
update takt_private.installed set fingerprint = '';
drop view if exists takt.helpers;
drop function if exists takt.spread;
drop table takt_private.zone_offsets, takt_private.postings, takt_private.helpers cascade;
alter table takt_private.solves drop daemons, drop prepared;
