-- Plans: whose they are, and how a solve is submitted for one. 81_publications.sql puts schedules in force.
--
-- Locks are taken in one order, so that callers and workers cannot deadlock: the plan, its unfinished solves, and its
-- row of in_force. A worker that finishes a solve takes only the last two. A plan's solves get their ids under its
-- lock, so the later solve always has the greater id.

create or replace function takt_private.find_plan(plan text) returns takt_private.plans language plpgsql stable as $$
declare
  found_plan takt_private.plans;
begin
  select * into found_plan from takt_private.plans where name = plan;
  if not found then
    raise exception 'there is no plan %', takt_private.quote(plan)
      using errcode = 'TK003', hint = 'takt plans, or the view takt.plans, shows the plans';
  end if;
  return found_plan;
end $$;

-- Whether a role is one of some others, a member of one, or the owner of takt.
create or replace function takt_private.is_among(who text, roles text[]) returns boolean language sql stable as $$
  select exists (select from pg_roles asking, pg_roles named
    where asking.rolname = who and (named.rolname = any (roles) or named.oid = takt_private.owner())
      and pg_has_role(asking.oid, named.oid, 'member'))
$$;

-- Locks a plan that the caller may change, and its unfinished solves. A new name begins a plan.
create or replace function takt_private.lock_plan(plan text) returns takt_private.plans language plpgsql as $$
declare
  locked takt_private.plans;
begin
  perform takt_private.require(length(plan) between 1 and 200 and plan !~ '[\x01-\x1f\x7f]|^ | $', 'plan',
    'a name of 1 to 200 characters, with no control characters, and no space at either end');
  perform takt_private.require(plan !~ '^([+-]?[0-9]+(@.*)?|\.\.?)$', 'plan',
    'a name that cannot be taken for a solve''s id or a folder, such as plant-1');
  if not exists (select from takt_private.plans where name = plan) then
    with begun as (
      insert into takt_private.plans (name, owner) values (plan, takt_private.actor())
      on conflict do nothing returning id)
    insert into takt_private.in_force (plan_id) select id from begun;
  end if;
  -- An update, not a bare lock: a repeatable read transaction that cannot see our work must then fail, not go on.
  update takt_private.plans set owner = owner where name = plan returning * into locked;
  if not takt_private.is_among(takt_private.actor(), locked.members || locked.owner) then
    raise exception 'the plan % belongs to %', takt_private.quote(plan), takt_private.quote(locked.owner)
      using errcode = 'insufficient_privilege',
        hint = 'that role, or the owner of takt, can share it with takt.share_plan';
  end if;
  perform from takt_private.solves where id in (select takt_private.unfinished(locked.id)) order by id for update;
  return locked;
end $$;

create or replace function takt_private.unfinished(plan bigint) returns setof bigint language sql stable as $$
  select s.id from takt_private.solves s join takt_private.plan_solves m on m.solve_id = s.id
  where m.plan_id = plan and (s.state = 'queued' or s.state = 'running')
$$;

-- Cancels the plan's unfinished solves that are older than one.
create or replace function takt_private.supersede(plan bigint, newest bigint) returns void language plpgsql as $$
declare
  older record;
begin
  for older in
    select id, job_id from takt_private.solves
    where id in (select takt_private.unfinished(plan)) and id < newest and stop_reason is null order by id for update
  loop
    perform takt_private.stop(older.id, 'cancelled', format('superseded by solve %s', newest));
    update takt_private.plan_solves set superseded_by = newest where solve_id = older.id;
    perform takt_private.interrupt(older.job_id);
  end loop;
end $$;

create or replace function takt.submit_plan(plan text, instance jsonb, time_limit interval default '1 minute',
  publish boolean default false, gap numeric default 0, stall interval default null, algorithm text default 'auto',
  priority int default 2, seed bigint default 1, key text default null, start_from bigint default null,
  work_limit bigint default null, threads int default null, name text default null, start_seq bigint default null,
  note text default null, author text default null)
returns bigint language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  locked takt_private.plans;
  asked bytea;
  earlier record;
  solve bigint;
begin
  perform takt_private.require_level('submit');
  perform takt_private.require(publish is not null, 'publish', 'true or false');
  perform takt_private.require(publish or note is null and author is null, 'publish', 'true, with a note or an author');
  perform takt_private.check_signature(note, author);
  locked := takt_private.lock_plan(plan);

  -- By the time of a retry another schedule may be in force. So what follows from that is no part of the request.
  if key is not null and jsonb_typeof(instance) = 'object' then
    asked := sha256(convert_to(jsonb_build_array(plan, instance - '{name,cautions,frozen,former}'::text[], publish,
      trim_scale(gap), extract(epoch from time_limit), extract(epoch from stall), algorithm, priority, seed,
      work_limit, threads, case when start_seq is null then start_from end)::text, 'UTF8'));
    select s.id, m.request into earlier
    from takt_private.solves s left join takt_private.plan_solves m on m.solve_id = s.id where s.key = submit_plan.key;
    if earlier.request = asked then
      return earlier.id;
    elsif found then
      perform takt_private.key_is_taken(key, earlier.id);
    end if;
  end if;

  if start_from is null and start_seq is null then
    select p.solve_id, p.seq into start_from, start_seq from takt.plans p where p.plan = submit_plan.plan;
    perform from takt_private.solves where id = submit_plan.start_from for key share; -- against a purge
  end if;
  instance := takt_private.with_former(instance, start_from, start_seq);
  solve := takt_private.queue_solve(instance, time_limit, gap, stall, algorithm, priority, seed, key, start_from,
    work_limit, threads, coalesce(name, instance ->> 'name', plan), start_seq,
    jsonb_build_object('plan', plan, 'publish', publish));
  insert into takt_private.plan_solves (solve_id, plan_id, request, publish, note, author)
  values (solve, locked.id, asked, publish, note, author);
  perform takt_private.supersede(locked.id, solve);
  return solve;
end $$;
comment on function takt.submit_plan is
  'As takt.submit, for a plan: it starts from the schedule in force, and cancels the plan''s older unfinished solves.';

create or replace function takt_private.set_member(plan text, role regrole, admitted boolean) returns void
language plpgsql as $$
declare
  shared constant takt_private.plans := takt_private.find_plan(plan);
  member constant text := pg_get_userbyid(role);
begin
  perform takt_private.require(role <> 0, 'role', 'a role');
  if not takt_private.is_among(takt_private.actor(), array[shared.owner]) then
    raise exception 'the plan % belongs to %', takt_private.quote(plan), takt_private.quote(shared.owner)
      using errcode = 'insufficient_privilege', hint = 'only that role, or the owner of takt, says who else may use it';
  end if;
  update takt_private.plans set members = array_remove(members, member) || array(select member where admitted)
  where id = shared.id;
end $$;

create or replace function takt.share_plan(plan text, role regrole) returns void language sql
security definer set search_path = pg_catalog, pg_temp as $$
  select takt_private.require_level('submit');
  select takt_private.set_member(plan, role, admitted => true)
$$;
comment on function takt.share_plan is 'Lets another role with the level submit solve and publish for a plan.';

create or replace function takt.unshare_plan(plan text, role regrole) returns void language sql
security definer set search_path = pg_catalog, pg_temp as $$
  select takt_private.require_level('submit');
  select takt_private.set_member(plan, role, admitted => false)
$$;
comment on function takt.unshare_plan is 'Takes back what takt.share_plan gave a role.';

create or replace function takt.purge_plan(plan text) returns void language plpgsql
set search_path = pg_catalog, pg_temp as $$
declare
  gone constant takt_private.plans := takt_private.find_plan(plan);
begin
  perform takt_private.lock_plan(plan);
  insert into takt_private.purges (actor, before, solves, events, instances)
  select takt_private.actor(), now(), '{}', count(*), 0 from takt_private.publications where plan_id = gone.id;
  perform set_config('takt.purging', 'on', true);
  delete from takt_private.plans where id = gone.id;
  perform set_config('takt.purging', 'off', true);
end $$;
comment on function takt.purge_plan is
  'Deletes a plan and its publications, but not its solves. For the owner only. Recorded in takt.purges.';

create or replace view takt.plan_solves as
select p.name as plan, m.solve_id, m.publish, m.superseded_by
from takt_private.plan_solves m join takt_private.plans p on p.id = m.plan_id;
comment on view takt.plan_solves is 'The solves that were submitted for each plan.';
