-- How River carries a question to a daemon. As with a solve, each try is a new job, and only the job that the question
-- names may reply.

-- How many of one role's questions may be with River at once. A daemon answers four at a time, so one place on each
-- is left for other roles. The rest of the role's questions wait in the table.
create or replace function takt_private.question_share() returns bigint language plpgsql as $$
begin
  return 3 * greatest((select count(*) from takt.daemons), 1);
end $$;

-- How much of its share a role is not using.
create or replace function takt_private.question_room(asker text) returns bigint language plpgsql as $$
begin
  return greatest(0, takt_private.question_share()
    - (select count(*) from takt_private.questions where asked_by = asker and reply is null and job_id is not null));
end $$;

create or replace function takt_private.enqueue_question(question bigint) returns void language plpgsql as $$
declare
  job bigint;
begin
  insert into takt_river.river_job (kind, queue, args)
  values ('question', 'questions', jsonb_build_object('question', question)) returning id into job;
  update takt_private.questions set job_id = job, taken_at = null where id = question;
  perform pg_notify('takt_river.river_insert', '{"queue":"questions"}');
end $$;

-- Gives River the role's oldest waiting questions, as far as its share goes.
create or replace function takt_private.enqueue_questions(asker text) returns void language plpgsql as $$
declare
  room constant bigint := takt_private.question_room(asker);
begin
  perform takt_private.enqueue_question(id) from (
    select id from takt_private.questions where asked_by = asker and reply is null and job_id is null
    order by id limit room for update skip locked) oldest;
end $$;

-- Begins to answer, and returns the question; or nothing, if the job may not. It may be called twice.
create or replace function takt_private.take_question(question bigint, job bigint)
returns table (kind text, arguments text, seconds double precision)
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  asker text;
begin
  perform takt_private.require_level('work');
  select asked_by into asker from takt_private.questions where id = question and job_id = job and reply is null for update;
  if not found then
    return;
  end if;
  -- Transactions that ask at the same time do not see each other, and so may have overdrawn the share.
  perform pg_advisory_xact_lock(hashtext('takt questions'), hashtext(asker));
  if takt_private.question_share() <= (select count(*) from takt_private.questions
      where asked_by = asker and reply is null and job_id is not null and taken_at is not null and id <> question) then
    update takt_private.questions set job_id = null, taken_at = null where id = question;
    return;
  end if;
  return query update takt_private.questions q set taken_at = clock_timestamp() where q.id = question
    returning q.kind, q.arguments::text, extract(epoch from q.allowance)::double precision;
end $$;

-- Stores a question's reply. With none, the question goes back to the queue.
create or replace function takt_private.reply(question bigint, job bigint, given jsonb) returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  asker text;
begin
  perform takt_private.require_level('work');
  select asked_by into asker from takt_private.questions where id = question and job_id = job and reply is null for update;
  if not found then
    return;
  end if;
  perform takt_private.close_job(job, 'completed');
  if given is null then
    perform takt_private.enqueue_question(question);
  else
    update takt_private.questions set reply = given, bytes = pg_column_size(given), arguments = '{}' where id = question;
    perform takt_private.enqueue_questions(asker);
  end if;
end $$;

-- Queues again the questions whose daemon has been silent for 8 s, and forgets old ones. Alive is as for reap.
create or replace function takt_private.reap_questions(alive bigint[]) returns void language plpgsql as $$
declare
  lapse constant timestamptz := clock_timestamp() - interval '8 seconds';
  lost record;
begin
  for lost in
    select q.id, q.job_id, q.losses + (q.taken_at is not null)::int as losses from takt_private.questions q
    left join takt_river.river_job j on j.id = q.job_id
    left join takt_private.daemons d on d.worker = j.attempted_by[1]
    where q.reply is null and q.job_id is not null and q.job_id <> all (alive) and j.state is distinct from 'available'
      -- The daemon's heartbeat stands for a question that it has taken, for as long as it may work on it.
      and greatest(q.asked_at, j.attempted_at, pg_postmaster_start_time(), case when j.state = 'running' and q.taken_at is not null
        then least(coalesce(d.seen_at, q.taken_at), q.taken_at + 2 * q.allowance) end) < lapse
    for update of q skip locked
  loop
    perform takt_private.close_job(lost.job_id, 'cancelled');
    update takt_private.questions set losses = lost.losses where id = lost.id;
    if lost.losses < 2 then
      perform takt_private.enqueue_question(lost.id);
    else -- it may be what kills them
      perform takt_private.reply(lost.id, lost.job_id,
        '{"code": "TK005", "error": "two daemons fell silent while they answered this question", "hint": "their logs may say why"}');
    end if;
  end loop;

  -- A role keeps its newest 5,000 unread replies, up to 256 MiB before the last.
  delete from takt_private.questions where id = any (array(
    select id from takt_private.questions where id = any (array(
      select id from takt_private.questions where asked_at < now() - interval '1 hour'
      union all
      select id from (
        select id, count(*) over newer as replies, sum(bytes) over newer - bytes as bytes from takt_private.questions
        where reply is not null window newer as (partition by asked_by order by id desc)) unread
      where replies > 5000 or bytes > 256 * 1024 * 1024))
    for update skip locked));

  perform takt_private.enqueue_questions(asked_by)
  from (select distinct asked_by from takt_private.questions where reply is null and job_id is null) waiting;
end $$;
