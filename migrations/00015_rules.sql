-- The version of the rules by which an instance is read, and the rest of a shop's plan.

-- +goose Up
-- It stands beside the body and outside its digest. One body may be stored under several versions.
alter table takt_private.instances add rules int not null default 1,
  drop constraint instances_digest_key, add constraint instances_digest_key unique (digest, twin, rules);

-- Each is null where it would say nothing, as in all that earlier releases stored.
alter type takt_private.timetable
  add attribute setup_starts bigint[], -- beside jobs; 0 in both where an operation has no setup
  add attribute setup_finishes bigint[],
  add attribute loads int[], -- beside jobs; 0 where an operation is in no load
  add attribute job_rows int[], -- by job, where finished ones are left out: its row in the instance, from 0
  add attribute use_operations int[], -- this and the rest are by use: its operation's place in jobs, from 0
  add attribute use_needs int[], -- from 0
  add attribute use_resources text[],
  add attribute use_amounts numeric[],
  add attribute use_parts text[],
  add attribute use_starts bigint[],
  add attribute use_finishes bigint[];

-- +goose Down
-- +goose StatementBegin
do $$
begin
  if exists (select from takt_private.instances where rules > 1)
      or exists (select from takt_private.schedules s where (s.timetable).setup_starts is not null)
      or exists (select from takt_private.drafts d where (d.timetable).setup_starts is not null) then
    raise exception 'earlier versions cannot hold the solves of shops that this one made; back them up, and remove them with takt.purge first';
  end if;
end $$;
-- +goose StatementEnd
drop function if exists takt_private.digest;
update takt_private.installed set fingerprint = '';
alter type takt_private.timetable drop attribute setup_starts, drop attribute setup_finishes,
  drop attribute loads, drop attribute job_rows, drop attribute use_operations, drop attribute use_needs, drop attribute use_resources,
  drop attribute use_amounts, drop attribute use_parts, drop attribute use_starts, drop attribute use_finishes;
alter table takt_private.instances drop constraint instances_digest_key, drop rules,
  add constraint instances_digest_key unique (digest, twin);
