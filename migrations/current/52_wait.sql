-- Waiting for a solve. A statement holds its snapshot until it ends, which keeps vacuum from the whole database; a
-- procedure can let go of it by committing, but only if it has neither a definer's rights nor settings of its own.

create or replace function takt_private.queued_here(solve bigint) returns boolean language sql stable
security definer set search_path = pg_catalog, pg_temp
  return exists (select from takt_private.solves where id = solve and queued_xact = pg_current_xact_id_if_assigned());

-- Whether the calling procedure could commit. PostgreSQL does not say, but words its refusal differently if only the
-- enclosing block stands in the way. The words depend on the language, so they are compared with those for a forbidden one.
create or replace procedure takt_private.check_commit(inout allowed boolean) language plpgsql as $$
declare
  refusal text;
begin
  begin
    execute 'do ''begin commit; end''';
  exception when invalid_transaction_termination then
    refusal := sqlerrm;
  end;
  begin
    commit;
  exception when invalid_transaction_termination then
    allowed := sqlerrm <> refusal;
  end;
end $$;

create or replace procedure takt.wait(solve bigint, timeout interval default null) language plpgsql as $$
declare
  began constant timestamptz := clock_timestamp();
  stopped boolean;
  callers text;
  may_commit boolean;
  blind boolean;
begin
  loop
    select s.stop_reason is not null into stopped from takt.solves s where s.id = solve;
    if not found then
      raise exception 'there is no solve %', solve using errcode = 'TK003', hint = 'takt list, or the view takt.solves, shows the solves';
    end if;
    exit when stopped or clock_timestamp() >= began + timeout;
    if may_commit is null then
      call takt_private.check_commit(may_commit);
      -- A caller's own work, locks and local settings are not ours to commit.
      get diagnostics callers = pg_context;
      may_commit := may_commit and strpos(callers, chr(10)) = 0 and pg_current_xact_id_if_assigned() is null;
      blind := not may_commit and current_setting('transaction_isolation') not like 'read %';
      if not blind and pg_current_xact_id_if_assigned() is not null then
        blind := takt_private.queued_here(solve);
      end if;
      if blind then
        raise exception 'this transaction could never see solve % stop', solve
          using errcode = 'TK005', hint = 'commit first, then wait outside a transaction, or in a read committed one';
      end if;
    end if;
    perform pg_sleep(least(0.005 + extract(epoch from clock_timestamp() - began) / 10, 0.2));
    if may_commit then
      commit;
    end if;
  end loop;
end $$;
comment on procedure takt.wait is
  'Returns when the solve has stopped, or the timeout has passed. Commit the submit first. Called outside a transaction, it holds no snapshot for long.';
