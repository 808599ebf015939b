-- What a shop's schedule says of each operation, and the questions that SQL puts to a daemon.

-- +goose Up
-- They lie beside jobs, starts and finishes, and are null where jobs have no routes.
alter type takt_private.timetable
  add attribute route_stages int[], -- the place in the job's route, from 1
  add attribute sources int[],      -- the row of the instance's operations, from 0; -1 for the job's own
  add attribute setups bigint[],
  add attribute waits bigint[];

-- A row lives until its answer is read, or for an hour.
create table takt_private.questions (
  id        bigint generated always as identity primary key,
  asked_by  text not null,
  asked_at  timestamptz not null default now(),
  xact      xid8 not null default pg_current_xact_id(),
  taken     boolean not null default false, -- by a daemon
  kind      text not null,
  arguments jsonb not null,
  reply     jsonb -- {"answer": …}, or {"code": …, "error": …}
);

-- +goose Down
-- +goose StatementBegin
do $$
begin
  if exists (select from takt_private.instances where body -> 'problem' = '"shop"') then
    raise exception 'earlier versions cannot hold the solves of shops; back them up, and remove them with takt.purge first';
  end if;
end $$;
-- +goose StatementEnd
drop table takt_private.questions;
drop function if exists takt_private.digest;
update takt_private.installed set fingerprint = '';
alter type takt_private.timetable drop attribute route_stages, drop attribute sources, drop attribute setups, drop attribute waits;
