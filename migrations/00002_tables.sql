-- The tables. Nobody but their owner touches them: users have the views and functions of schema takt.

-- +goose Up
create schema takt;
comment on schema takt is 'Machine scheduling: submit an instance, and read the best schedule so far.';
comment on schema takt_private is 'The inside of takt. It may change in any release; use schema takt.';

create table takt_private.problems (
  name       text primary key,
  algorithms text[] not null,
  spec       jsonb not null -- the JSON form of model.Spec
);

-- pg_timezone_names reads every zone's file, which is too slow to do for each instance.
create table takt_private.zones (name text primary key);
insert into takt_private.zones select name from pg_timezone_names;

create table takt_private.instances (
  id         bigint generated always as identity primary key,
  digest     text not null unique,
  name       text,
  problem    text not null references takt_private.problems,
  body       jsonb not null,
  jobs       int not null,
  unit       text,        -- of the times in results; null for plain numbers
  origin     timestamptz, -- time 0; null without dates
  created_at timestamptz not null default now()
);

create table takt_private.solves (
  id           bigint generated always as identity primary key,
  instance_id  bigint not null references takt_private.instances,
  name         text,
  key          text unique,
  submitted_by text not null,
  submitted_at timestamptz not null default now(),

  algorithm  text not null,
  seed       bigint not null,
  threads    int,
  priority   int not null,
  time_limit interval,
  gap_limit  numeric not null,
  stall      interval,
  work_limit bigint,
  start_from bigint,

  state          text not null default 'queued' check (state in ('queued', 'running', 'finished', 'cancelled', 'failed')),
  stop_reason    text check (stop_reason in
    ('optimal', 'gap', 'time_limit', 'stall', 'work_limit', 'exhausted', 'infeasible', 'cancelled', 'error')),
  error          text,
  objective      numeric,
  bound          numeric,
  seconds        double precision not null default 0,
  work           bigint not null default 0,
  finished_at    timestamptz,
  last_seq       bigint not null default 0,
  schedule_bytes bigint not null default 0, -- what its schedules have taken of the history's allowance

  -- The lease. job_id is the one River job that may write; it has no foreign key, as River cleans its table.
  job_id      bigint,
  queued_at   timestamptz,
  queued_xact xid8,
  promised_at timestamptz, -- when a running solve last agreed to make way for this one
  worker      text,
  beat_at     timestamptz,
  reports     int not null default 0, -- of this run, so that one sent twice counts once
  crashes     int not null default 0, -- since the last checkpoint

  check (bound <= objective),
  check ((state in ('queued', 'running')) = (stop_reason is null)),
  check (stop_reason <> 'optimal' or bound is not distinct from objective and bound is not null)
) with (fillfactor = 70);
create index on takt_private.solves (instance_id);
create index on takt_private.solves (priority, queued_at) where state = 'queued';
create index on takt_private.solves (id) where state = 'running';

create table takt_private.history (
  solve_id  bigint not null references takt_private.solves on delete cascade,
  seq       bigint not null,
  at        timestamptz not null,
  seconds   double precision not null,
  kind      text not null,
  objective numeric,
  bound     numeric,
  algorithm text,
  worker    text,
  actor     text not null,
  detail    jsonb not null,
  seal      bytea not null, -- see takt_private.seal
  primary key (solve_id, seq),
  check (bound <= objective)
);

-- A schedule's operations lie in three arrays, machine after machine.
create type takt_private.timetable as (
  factor   bigint, -- a tick is factor × 10^-places
  places   int,
  machines text[],
  stages   int[],
  sizes    int[],  -- how many operations each machine has
  jobs     int[],  -- positions in the instance, from 0
  starts   bigint[],
  finishes bigint[],
  figures  jsonb   -- the problem's own columns, by job
);

create table takt_private.schedules (
  solve_id  bigint not null,
  seq       bigint not null,
  timetable takt_private.timetable not null,
  primary key (solve_id, seq),
  foreign key (solve_id, seq) references takt_private.history on delete cascade
);

-- A solve's best schedule, while the history's allowance has no room for it.
create table takt_private.drafts (
  solve_id  bigint primary key references takt_private.solves on delete cascade,
  algorithm text,
  detail    jsonb not null,
  bytes     bigint not null,
  timetable takt_private.timetable not null
);

create table takt_private.checkpoints (
  solve_id bigint primary key references takt_private.solves on delete cascade,
  saved_at timestamptz not null,
  data     bytea not null
) with (toast.autovacuum_vacuum_scale_factor = 0, toast.autovacuum_vacuum_cost_delay = 0);
alter table takt_private.checkpoints alter data set storage external; -- hashes do not compress
create index on takt_private.checkpoints (saved_at);

create table takt_private.daemons (
  worker     text primary key,
  version    text not null,
  slots      int not null,
  started_at timestamptz not null default now(),
  seen_at    timestamptz not null
);

create table takt_private.purges (
  id        bigint generated always as identity primary key,
  at        timestamptz not null default now(),
  actor     text not null,
  before    timestamptz not null,
  solves    bigint[] not null,
  events    bigint not null,
  instances bigint not null
);

-- +goose Down
drop table takt_private.purges, takt_private.daemons, takt_private.checkpoints, takt_private.drafts,
  takt_private.schedules, takt_private.history, takt_private.solves, takt_private.instances, takt_private.zones, takt_private.problems;
drop type takt_private.timetable;
drop schema takt;
