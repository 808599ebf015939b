-- What only takt's Go code can work out, such as the difference between two schedules. SQL leaves a question in a
-- table, a daemon answers it, and so both the command line and SQL give the same answer.

create or replace function takt.ask(question text, arguments jsonb) returns bigint language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  asked bigint;
begin
  perform takt_private.require_level('read');
  perform takt_private.require(question is not null and jsonb_typeof(arguments) = 'object', 'arguments', 'a JSON object, beside the question''s name');
  perform takt_private.require(pg_column_size(arguments) <= 4096 or has_function_privilege(takt_private.actor(), 'takt.submit'::regproc, 'execute'),
    'arguments', 'at most 4 kB, for a role that may not submit');
  delete from takt_private.questions where id in (select id from takt_private.questions where asked_at < now() - interval '1 hour' for update skip locked);
  insert into takt_private.questions (asked_by, kind, arguments) values (takt_private.actor(), question, arguments) returning id into asked;
  return asked;
end $$;
comment on function takt.ask is 'Leaves a question (diff, why, replan or promise) for a daemon, and returns its number. Commit, then call takt.answer.';

create or replace function takt.answer(question bigint, timeout interval default '1 minute') returns jsonb
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  began constant timestamptz := clock_timestamp();
  q record;
begin
  perform takt_private.require_level('read');
  loop
    select xact, reply into q from takt_private.questions where id = question and asked_by = takt_private.actor();
    if not found then
      raise exception 'you have no question %', question using errcode = 'TK003', hint = 'an answer can be read once, within an hour';
    end if;
    exit when q.reply is not null;
    if q.xact = pg_current_xact_id_if_assigned() or current_setting('transaction_isolation') <> 'read committed' then
      raise exception 'this transaction could never see the answer' using errcode = 'TK005', hint = 'commit first, then wait in a read committed transaction';
    elsif not exists (select from takt.daemons) then
      raise exception 'no daemon is running to answer' using errcode = 'TK005', hint = 'start takt-daemon, or use the command line, which needs none';
    elsif clock_timestamp() >= began + timeout then
      raise exception 'no answer has come yet' using errcode = 'TK005', hint = format('wait again with takt.answer(%s)', question);
    end if;
    perform pg_sleep(0.02);
  end loop;
  if q.reply ? 'error' then
    raise exception using message = q.reply ->> 'error', errcode = q.reply ->> 'code';
  end if;
  delete from takt_private.questions where id = question;
  return q.reply -> 'answer';
end $$;
comment on function takt.answer is 'Waits for the answer to a question of the caller''s, and returns it once.';

-- A question is taken once, so one that kills its daemon does not go on to the next.
create or replace function takt_private.take_question() returns table (id bigint, kind text, arguments text)
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require_level('work');
  return query update takt_private.questions q set taken = true
  where q.id = (select o.id from takt_private.questions o where not o.taken order by o.id limit 1 for update skip locked)
  returning q.id, q.kind, q.arguments::text;
end $$;

create or replace function takt_private.reply(question bigint, given jsonb) returns void language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
begin
  perform takt_private.require_level('work');
  update takt_private.questions set reply = given, arguments = '{}' where id = question;
end $$;

-- These commit, so they cannot be called inside a transaction block. They run with the caller's rights.

create or replace procedure takt.diff(a bigint, b bigint, a_seq bigint default null, b_seq bigint default null, inout diff jsonb default null)
language plpgsql as $$
declare
  question constant bigint := takt.ask('diff', jsonb_build_object('a', a || coalesce('@' || a_seq, ''), 'b', b || coalesce('@' || b_seq, '')));
begin
  commit;
  diff := takt.answer(question);
end $$;
comment on procedure takt.diff is 'What changed from one solve to another, each as it is now or at a row of its history.';

create or replace procedure takt.why(solve bigint, job text default null, seq bigint default null, inout why jsonb default null) language plpgsql as $$
declare
  question constant bigint := takt.ask('why', jsonb_build_object('solve', solve || coalesce('@' || seq, ''), 'job', job));
begin
  commit;
  why := takt.answer(question);
end $$;
comment on procedure takt.why is 'Why a job is finished when it is; without a job, which machines hold the plan up.';

create or replace procedure takt.replan(instance jsonb, start_from bigint, frozen interval, time_limit interval default '1 minute', inout solve bigint default null)
language plpgsql as $$
declare
  question constant bigint := takt.ask('replan', jsonb_build_object('instance', instance, 'solve', start_from,
    'freeze', div(extract(epoch from frozen), 86400) || 'd' || extract(epoch from frozen) % 86400 || 's'));
begin
  commit;
  solve := takt.submit(takt.answer(question), time_limit, start_from => start_from);
end $$;
comment on procedure takt.replan is 'Submits an instance in which what another solve began before its start plus an interval is frozen.';

create or replace procedure takt.promise(start_from bigint, orders jsonb, time_limit interval default '10 seconds', inout solve bigint default null)
language plpgsql as $$
declare
  question constant bigint := takt.ask('promise', jsonb_build_object('orders', orders, 'solve', start_from));
begin
  commit;
  solve := takt.submit(takt.answer(question), time_limit, start_from => start_from);
end $$;
comment on procedure takt.promise is 'Submits a solve for how soon more orders can be finished, without making a job of another solve late, or later.';
