-- What more capacity would buy. Package advice describes the steps; the solves are submitted with the caller's rights.

-- Solves the trials side by side, has a daemon judge them, and stores the plans that need less than they were offered.
create or replace procedure takt_private.try_out(start_from bigint, trials jsonb, time_limit interval, inout advice jsonb)
language plpgsql as $$
declare
  unchanged bigint;
  changed bigint[] := '{}';
  item jsonb;
  judged jsonb;
  stored bigint;
begin
  if time_limit is null then
    raise exception 'time_limit must be given, as the trials are compared after equally long' using errcode = 'TK002';
  end if;
  if trials ? 'unchanged' then
    unchanged := takt.submit(trials -> 'unchanged', time_limit, start_from => start_from, threads => 1, name => 'unchanged');
  end if;
  for item in select * from jsonb_array_elements(trials -> 'changed') loop
    changed := changed || takt.submit(item -> 'instance', time_limit, start_from => start_from, threads => 1,
      name => item ->> 'change');
  end loop;
  commit;
  call takt_private.await(changed || unchanged);
  call takt_private.consult('judge', jsonb_build_object('solve', start_from, 'unchanged', unchanged, 'changed', changed), judged);
  advice := judged -> 'advice';
  for item in select * from jsonb_array_elements(judged -> 'trimmed') loop
    call takt_private.store_given(item, (item -> 'searched')::bigint, stored);
    advice := jsonb_set(advice, array(select jsonb_array_elements_text(item -> 'path')), to_jsonb(stored));
  end loop;
end $$;

create or replace procedure takt.whatif(start_from bigint, added jsonb, time_limit interval default '10 seconds',
  inout whatif jsonb default null) language plpgsql as $$
declare
  trials jsonb;
  advice jsonb;
begin
  call takt_private.consult('whatif', jsonb_build_object('solve', start_from, 'add', added), trials);
  call takt_private.try_out(start_from, trials, time_limit, advice);
  whatif := coalesce(advice #> '{options,0}', advice #> '{no_gain,0}') || jsonb_build_object('baseline', advice -> 'baseline');
end $$;
comment on procedure takt.whatif is
  'Solves a solve''s shop again with rows added to its tables, such as {"shifts": [...]}, waits, and says what that gains.';

create or replace procedure takt.advise(start_from bigint, time_limit interval default '3 seconds',
  inout advice jsonb default null) language plpgsql as $$
declare
  trials jsonb;
begin
  call takt_private.consult('advise', jsonb_build_object('solve', start_from), trials);
  call takt_private.try_out(start_from, trials, time_limit, advice);
end $$;
comment on procedure takt.advise is
  'Tries the machines, people, shifts and materials that promise most, each as a solve of its own, and lists them by gain.';
