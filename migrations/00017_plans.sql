-- Named plans, and which schedule was in force for each at any time. current/80_plans.sql has the rules.

-- +goose Up
create table takt_private.plans (
  id         bigint generated always as identity primary key,
  name       text not null unique,
  owner      text not null,                -- the role that began it
  members    text[] not null default '{}', -- the roles that it is shared with
  created_at timestamptz not null default now()
);

-- The solves that were submitted for a plan.
create table takt_private.plan_solves (
  solve_id      bigint primary key references takt_private.solves on delete cascade,
  plan_id       bigint not null references takt_private.plans on delete cascade,
  request       bytea,            -- a hash of what the caller sent, if it came with a key
  publish       boolean not null, -- when it finishes, with this note and author
  note          text,
  author        text,
  superseded_by bigint
);
create index on takt_private.plan_solves (plan_id, solve_id);

-- A publication outlives a purge of its solve, so solve_id has no foreign key.
create table takt_private.publications (
  plan_id      bigint not null references takt_private.plans on delete cascade,
  number       bigint not null,
  solve_id     bigint not null,
  seq          bigint not null, -- the schedule's row in the solve's history
  digest       text not null,   -- of the schedule
  published_at timestamptz not null,
  published_by text not null,
  author       text,
  note         text,
  objective    numeric not null,
  jobs         int not null,
  late         int,             -- null where no job has a due date
  seal         bytea not null,  -- see takt_private.publication_seal
  primary key (plan_id, number)
);
create index on takt_private.publications (solve_id);

-- Each plan's newest publication. Publishers lock this row, and its foreign key keeps the solve from being deleted.
create table takt_private.in_force (
  plan_id  bigint primary key references takt_private.plans on delete cascade,
  number   bigint not null default 0,
  solve_id bigint references takt_private.solves
);
create index on takt_private.in_force (solve_id);

-- +goose Down
-- +goose StatementBegin
do $$
begin
  if exists (select from takt_private.publications) then
    raise exception 'earlier versions cannot hold plans; back them up, and remove each with takt.purge_plan first';
  end if;
end $$;
-- +goose StatementEnd
drop view if exists takt.plans, takt.publications, takt.plan_solves;
drop function if exists takt.submit_plan, takt.publish, takt.plan_operations, takt.share_plan, takt.unshare_plan,
  takt.purge_plan;
drop procedure if exists takt.revise_plan;
drop function if exists takt_private.publish_finished cascade; -- with its trigger
drop table takt_private.in_force, takt_private.publications, takt_private.plan_solves, takt_private.plans cascade;
update takt_private.installed set fingerprint = '';
