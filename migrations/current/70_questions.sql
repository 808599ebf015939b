-- What only takt's Go code can work out, such as the difference between two schedules. SQL leaves a question in a
-- table, a daemon answers it, and so both the command line and SQL give the same answer. Package questions says how
-- to add one.

create or replace function takt.ask(question text, arguments jsonb) returns bigint
language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
declare
  most_waiting constant int := 5000;
  asker constant text := takt_private.actor();
  may_submit constant boolean := has_function_privilege(asker, 'takt.submit'::regproc, 'execute');
  asked bigint;
begin
  perform takt_private.require_level('read');
  perform takt_private.require(question is not null and jsonb_typeof(arguments) = 'object', 'arguments', 'a JSON object, beside the question''s name');
  perform takt_private.require(octet_length(question) <= 100, 'question', 'the name of one, such as diff');
  if not may_submit then -- as text, since a value from a table may be compressed
    perform takt_private.require(octet_length(arguments::text) <= 4096, 'arguments', 'at most 4 kB, for a role that may not submit');
  end if;
  if (select count(*) from takt_private.questions where asked_by = asker and reply is null) >= most_waiting then
    raise exception 'the role % has % questions that wait for an answer, which is the limit', takt_private.quote(asker), most_waiting
      using errcode = 'TK005', hint = 'commit, and ask again when a daemon has answered some';
  end if;
  insert into takt_private.questions (asked_by, kind, arguments, allowance)
  values (asker, question, arguments, case when may_submit then interval '5 minutes' else '1 minute' end) returning id into asked;
  if takt_private.question_room(asker) > 0 then
    perform takt_private.enqueue_question(asked);
  end if;
  return asked;
end $$;
comment on function takt.ask is 'Leaves a question, such as diff or why, for a daemon, and returns its number. Commit, then call takt.answer.';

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
      raise exception 'no daemon is running to answer' using errcode = 'TK005',
        hint = format('start takt-daemon and wait again with takt.answer(%s), or use the command line, which needs none', question);
    elsif clock_timestamp() >= began + timeout then
      raise exception 'no answer has come yet' using errcode = 'TK005', hint = format('wait again with takt.answer(%s)', question);
    end if;
    perform pg_sleep(0.02);
  end loop;
  if q.reply ? 'hint' then
    raise exception using message = q.reply ->> 'error', errcode = q.reply ->> 'code', hint = q.reply ->> 'hint';
  elsif q.reply ? 'error' then
    raise exception using message = q.reply ->> 'error', errcode = q.reply ->> 'code';
  end if;
  delete from takt_private.questions where id = question;
  return q.reply -> 'answer';
end $$;
comment on function takt.answer is 'Waits for the answer to a question of the caller''s, and returns it once.';

-- Asks, commits, and waits for the answer. It and the procedures below run with the caller's rights.
create or replace procedure takt_private.consult(question text, arguments jsonb, inout answer jsonb) language plpgsql as $$
declare
  may_commit boolean;
  asked bigint;
begin
  call takt_private.check_commit(may_commit);
  if not may_commit then
    raise exception 'takt.% has to commit, which it cannot do inside a transaction or a function', question
      using errcode = 'invalid_transaction_termination',
      hint = format('call it with autocommit on; or select takt.ask(%L, arguments), commit, and select takt.answer(its number)', question);
  end if;
  asked := takt.ask(question, arguments);
  commit;
  set transaction isolation level read committed; -- a stricter default would never see the answer
  answer := takt.answer(asked);
end $$;

create or replace procedure takt.diff(a bigint, b bigint, a_seq bigint default null, b_seq bigint default null, inout diff jsonb default null)
language plpgsql as $$
begin
  call takt_private.consult('diff', jsonb_build_object('a', a || coalesce('@' || a_seq, ''), 'b', b || coalesce('@' || b_seq, '')), diff);
end $$;
comment on procedure takt.diff is 'What changed from one solve to another, each as it is now or at a row of its history.';

create or replace procedure takt.why(solve bigint, job text default null, seq bigint default null, inout why jsonb default null) language plpgsql as $$
begin
  call takt_private.consult('why', jsonb_build_object('solve', solve || coalesce('@' || seq, ''), 'job', job), why);
end $$;
comment on procedure takt.why is 'Why a job is finished when it is; without a job, which machines hold the plan up.';

create or replace procedure takt.replan(instance jsonb, start_from bigint, frozen interval, time_limit interval default '1 minute', inout solve bigint default null)
language plpgsql as $$
declare
  seconds constant numeric := trim_scale(extract(epoch from frozen));
  began constant timestamptz := clock_timestamp();
  replanned jsonb;
begin
  call takt_private.consult('replan', jsonb_build_object('instance', instance, 'solve', start_from,
    'time_limit', extract(epoch from time_limit),
    'freeze', div(seconds, 86400) || 'd' || seconds % 86400 || 's', 'freeze_without_unit', seconds), replanned);
  solve := takt.submit(replanned, time_limit, start_from => start_from);
  perform takt_private.charge(solve, clock_timestamp() - began);
  if seconds > 0 and (select s.unit is null from takt.solves s where s.id = solve) then
    raise notice 'the instance has no unit, so frozen was read as the number %', seconds;
  end if;
end $$;
comment on procedure takt.replan is
  'Submits an instance in which what another solve began before its start plus an interval is frozen. Where times have no unit, ''8'' is 8 of them.';

create or replace procedure takt.promise(start_from bigint, orders jsonb, time_limit interval default '10 seconds', inout solve bigint default null)
language plpgsql as $$
declare
  promised jsonb;
begin
  call takt_private.consult('promise', jsonb_build_object('orders', orders, 'solve', start_from), promised);
  solve := takt.submit(promised, time_limit, start_from => start_from);
end $$;
comment on procedure takt.promise is 'Submits a solve for how soon more orders can be finished, without making a job of another solve late, or later.';
