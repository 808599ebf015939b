-- Instances from the caller's own tables.

create or replace function takt.instance(problem text, jobs text, machines text default null, start anycompatible default null,
  due anyelement default null::text, unit text default null, timezone text default null, objective text default null, name text default null)
returns jsonb language plpgsql stable set intervalstyle = postgres as $$
declare
  as_json constant text := E'select coalesce(pg_catalog.jsonb_agg(takt_row.*), ''[]'') from (select * from (%s\n) takt_query limit 1000001) takt_row';
  listed jsonb;
  body jsonb := jsonb_strip_nulls(jsonb_build_object('problem', problem, 'start', start, 'due', due, 'unit', unit,
    'timezone', timezone, 'objective', objective, 'name', name));
begin
  if machines ~ '^\s*[0-9]+\s*$' then
    body := body || jsonb_build_object('machines', machines::numeric);
  elsif machines is not null then
    execute format(as_json, rtrim(machines, E'; \n\r\t')) into listed;
    body := body || jsonb_build_object('machines', listed);
  end if;
  execute format(as_json, rtrim(jobs, E'; \n\r\t')) into listed;
  body := body || jsonb_build_object('jobs', listed);
  if timezone is null and (body @@ '$.start like_regex "^[0-9]{4}-"' or body @@ '$.*[*].release like_regex "^[0-9]{4}-"'
      or body @@ '$.machines[*].start like_regex "^[0-9]{4}-"') then
    body := body || jsonb_build_object('timezone', regexp_replace(current_setting('timezone'), '^GMT$', 'UTC'));
  end if;
  return body;
end $$;
comment on function takt.instance is
  'Builds an instance from a query for its jobs, and a query or a count for its machines. The queries run with the caller''s rights.';
