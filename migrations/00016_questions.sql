-- River carries the questions from SQL, and stalls can be told in a database that publishes all its tables.

-- +goose Up
alter table takt_private.questions
  drop taken,
  add allowance interval not null default '1 minute', -- how long a daemon may work on it
  add job_id    bigint,                    -- the one River job that may answer; null while its role's share is in use
  add taken_at  timestamptz,               -- when that job began to
  add losses    int not null default 0,    -- of daemons that fell silent over it
  add bytes     bigint not null default 0; -- of the reply
create index on takt_private.questions (asked_by, id) where reply is null;
create index on takt_private.questions (asked_by) where reply is null and job_id is not null;

-- It has no key, and a published table with no identity refuses every delete.
alter table takt_private.stalls replica identity full;

-- +goose Down
alter table takt_private.stalls replica identity default;
delete from takt_river.river_job where kind = 'question';
drop index takt_private.questions_asked_by_id_idx;
alter table takt_private.questions
  drop allowance, drop job_id, drop taken_at, drop losses, drop bytes,
  add taken boolean not null default false;
