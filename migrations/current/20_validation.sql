-- Whether an instance's tables, and the names in them, are valid.
--
-- An instance may be tens of megabytes. PostgreSQL takes a value apart to build another around it, or to take a key
-- out of it, at several times its size; so the checks only ever look into it.

-- A table's rows, numbered from 1. Unlike jsonb_array_elements it does not first hold them all. Give it a variable:
-- an expression would be worked out again for each row.
create or replace function takt_private.numbered(items jsonb) returns table (item jsonb, number bigint) language sql immutable as $$
  select items -> (n - 1), n::bigint from (select generate_series(1, jsonb_array_length(items)) as n) numbers offset 0
$$;

-- A problem's tables.
create or replace function takt_private.sections(spec jsonb) returns text[] language plpgsql immutable as $$
begin
  return '{top,jobs,machines}'::text[] || array(select jsonb_object_keys(spec - '{name,rules,goals,park,reserved,top,jobs,machines}'::text[]));
end $$;

-- The top-level names that are not fields of a spec.
create or replace function takt_private.frame_names(spec jsonb) returns text[] language sql immutable
  return '{problem,name,objective,unit,timezone,columns}'::text[] || (takt_private.sections(spec))[2:];

create or replace function takt_private.row_limit(section text) returns int language sql immutable
  return case section when 'machines' then 10000 when 'resources' then 10000 when 'setups' then 4000000 else 1000000 end;

-- Checks the objective, or picks the first whose need is met.
create or replace function takt_private.check_goal(spec jsonb, objective jsonb, jobs jsonb) returns jsonb language plpgsql stable as $$
declare
  goal jsonb;
  met boolean;
begin
  for goal in select jsonb_array_elements(spec -> 'goals') loop
    continue when goal ->> 'name' <> objective #>> '{}';
    met := not goal ? 'needs' or jobs @? format('$[*].%s ? (@ != null)', goal -> 'needs')::jsonpath;
    if met or objective <> 'null' and goal ? 'sums' then
      return goal;
    elsif objective <> 'null' then
      perform takt_private.refuse('field "objective"', objective, 'needs a job with a ' || (goal -> 'needs')::text, 'give one, or choose another objective');
    end if;
  end loop;
  perform takt_private.refuse('field "objective"', objective, 'is not an objective of ' || (spec ->> 'name'),
    'use ' || (select string_agg(g ->> 'name', ' or ') from jsonb_array_elements(spec -> 'goals') g));
end $$;

-- Checks that a table is a list, and not too long.
create or replace function takt_private.check_list(section text, items jsonb) returns void language plpgsql stable as $$
declare
  place constant text := 'field ' || takt_private.quote(section);
begin
  if section in ('jobs', 'machines') and (jsonb_typeof(items) is distinct from 'array' or items = '[]') then
    perform takt_private.refuse(place, null, 'must list at least one object', 'check that the query returns rows');
  elsif jsonb_typeof(items) <> 'array' then
    perform takt_private.refuse(place, items, 'is not a list of rows', 'write [{"field": value, …}, …]');
  elsif jsonb_array_length(items) > takt_private.row_limit(section) then
    perform takt_private.refuse(place, null,
      format('is over the limit of %s %s', takt_private.row_limit(section), case when section in ('jobs', 'machines', 'resources') then section else 'rows' end));
  end if;
end $$;

-- A table's rows, given the two that check_frame has worked out.
create or replace function takt_private.section_rows(section text, body jsonb, top jsonb, jobs jsonb) returns jsonb language sql immutable
  return case
    when section = 'top' then top
    when section = 'jobs' then jobs
    when jsonb_typeof(body -> section) = 'array' then body -> section
    else '[]'
  end;

-- A spec without the newer tables and fields that an instance does not have, or has only as notes of the same name.
-- Twin of internal/model/parse/misfits.go.
create or replace function takt_private.fit_spec(spec jsonb, body jsonb) returns jsonb language plpgsql stable as $$
declare
  crewed constant boolean := body @? '$.resources[*] ? (@.type() == "object")' or body @? '$.needs[*] ? (@.type() == "object")';
  section text;
  items jsonb;
begin
  foreach section in array takt_private.sections(spec) loop
    items := case section when 'top' then jsonb_build_array(body - takt_private.frame_names(spec)) else body -> section end;
    if spec -> section -> 0 ? 'since' then -- a newer table
      if jsonb_typeof(items) is distinct from 'array' or items @? 'strict $[*] ? (@.type() != "object")' or exists (
          select from jsonb_array_elements(spec -> section) f where f ?| '{required,or}' and not items @? takt_private.present(f)
            and not (f ? 'or' and items @? takt_private.present(jsonb_build_object('name', f -> 'or')))) then
        spec := spec - section;
      end if;
    elsif jsonb_typeof(items) = 'array' then
      spec := jsonb_set(spec, array[section], (select coalesce(jsonb_agg(f), '[]') from jsonb_array_elements(spec -> section) f where case
        when not f ? 'since' or f ->> 'name' = 'release' then true -- which was never a note
        when f ->> 'name' in ('resource', 'count') and not crewed or not items @? takt_private.present(f) then false
        else not exists (select from takt_private.cells(items, f) c where case f ->> 'kind'
          when 'quantity' then takt_private.form(c.value) <> 'plain'
          when 'duration' then takt_private.form(c.value) <> 'plain' and takt_private.span(btrim(c.value #>> '{}')) is null
          else takt_private.word_fault(c.value, f ->> 'kind') is not null end)
        end));
    end if;
  end loop;
  return spec;
end $$;

-- Checks what stands around the rows. It returns the problem's spec and goal, the jobs, and the top-level fields as one row.
create or replace function takt_private.check_frame(body jsonb, out spec jsonb, out goal jsonb, out top jsonb, out jobs jsonb, out machine_count int)
language plpgsql stable as $$
declare
  machines constant jsonb := nullif(body -> 'machines', 'null');
  listed int; -- how many times the first job has that lists one for each machine
begin
  if jsonb_typeof(body) is distinct from 'object' then
    perform takt_private.refuse(null, null, 'an instance is a JSON object', 'write {"problem": …, "jobs": […]}');
  end if;
  select p.spec into spec from takt_private.problems p where p.name = body ->> 'problem';
  if spec is null then
    perform takt_private.refuse('field "problem"', body -> 'problem', 'is not a problem that takt knows',
      'use one of ' || (select string_agg(name, ', ' order by name) from takt_private.problems));
  end if;
  if jsonb_typeof(body -> 'name') not in ('string', 'null') then
    perform takt_private.refuse('field "name"', body -> 'name', 'is not text', 'put it in quotes');
  elsif body ->> 'unit' is not null and takt_private.unit_seconds(body ->> 'unit') is null then
    perform takt_private.refuse('field "unit"', body -> 'unit', 'is not a unit of time', 'use second, minute, hour or day');
  elsif jsonb_path_exists(body, 'strict $.**{32} ? (@.type() == "object" || @.type() == "array")') then
    perform takt_private.refuse(null, null, 'nesting is over the limit of 32 levels');
  end if;
  -- pg_timezone_names is slow, and is read only for a name that was not known when takt was installed.
  if coalesce(body ->> 'timezone', 'UTC') <> 'UTC' and (body ->> 'timezone' !~ '^[A-Z][A-Za-z]+(/[A-Za-z0-9_+-]+)+$'
      or not exists (select from takt_private.zones z where z.name = body ->> 'timezone'
                     union all select from pg_timezone_names z where z.name = body ->> 'timezone')) then
    perform takt_private.refuse('field "timezone"', body -> 'timezone', 'is not a time zone', 'use a name such as Europe/Berlin, or UTC');
  end if;

  if (spec -> 'rules')::int > 1 then
    spec := takt_private.fit_spec(spec, body);
  end if;
  perform takt_private.check_list(s, nullif(body -> s, 'null')) from unnest((takt_private.sections(spec))[4:]) s;
  jobs := case when spec ? 'operations' then takt_private.job_rows(body) else body -> 'jobs' end;
  perform takt_private.check_list('jobs', jobs);
  goal := takt_private.check_goal(spec, body -> 'objective', jobs);
  select jsonb_array_length(jsonb_path_query_first(jobs, format('strict $[*].%s ? (@.type() == "array")', f -> 'name')::jsonpath, silent => true))
  into listed from jsonb_array_elements(spec -> 'jobs') f where f ->> 'kind' = 'durations';
  if (case jsonb_typeof(machines) when 'number' then machines::numeric end) > takt_private.row_limit('machines') then
    perform takt_private.refuse('field "machines"', null, 'is over the limit of 10000 machines');
  end if;
  perform takt_private.check_list('machines', machines) where jsonb_typeof(machines) = 'array';
  machine_count := case
    when jsonb_typeof(machines) = 'array' then jsonb_array_length(machines)
    when jsonb_typeof(machines) = 'number' then case when machines::numeric >= 1 and machines::numeric % 1 = 0 then machines::numeric end
    when machines is not null or spec ->> 'park' = 'required' then null
    when spec ->> 'park' = 'per-job' then coalesce(greatest(listed, sign(listed + 1)), jsonb_array_length(jobs))
    else 1
  end;
  if machine_count is null then
    perform takt_private.refuse('field "machines"', machines,
      case when machines is null then 'is missing' else 'is not a count of machines' end, 'give a whole number from 1, or a list');
  elsif machine_count > 1 and spec ->> 'park' = 'one' then
    perform takt_private.refuse('field "machines"', null, (spec ->> 'name') || ' has one machine',
      (select 'use the problem ' || string_agg(p.name, ' or ' order by p.name desc) || ', or remove it' from takt_private.problems p where p.spec ->> 'park' in ('optional', 'named')));
  elsif listed is not null and (machine_count > 10000 or machine_count::bigint * jsonb_array_length(jobs) > 4000000) then
    perform takt_private.refuse('field "jobs"', null, 'is over the limit of 2000 × 2000 times, or of 10000 machines');
  end if;
  top := jsonb_build_array(body - takt_private.frame_names(spec));
end $$;

-- Checks a section's ids and field names, and returns the names that are kept but not used.
create or replace function takt_private.check_names(spec jsonb, section text, items jsonb) returns text[] language plpgsql stable as $$
declare
  identified constant boolean := section in ('jobs', 'machines', 'resources');
  own constant text[] := array(select f ->> 'name' from jsonb_array_elements(spec -> section) f)
    || case when section = 'top' then takt_private.frame_names(spec) when identified then '{id}' end;
  bad record;
  extras text[];
begin
  select e.* into bad from takt_private.numbered(items) e where jsonb_typeof(e.item) <> 'object'
    or identified and (jsonb_typeof(e.item -> 'id') not in ('string', 'number', 'null') or e.item ->> 'id' = '') limit 1;
  if found then
    perform takt_private.refuse(takt_private.place(section, bad.number, null, case when bad.item ? 'id' then 'id' end),
      coalesce(bad.item -> 'id', bad.item), case when bad.item ? 'id' then 'is not an id' else 'is not an object' end,
      'write {"id": "A", "field": value, …}');
  end if;
  if identified and items @? '$[*].id' then
    select coalesce(e.item ->> 'id', e.number::text) collate "C" as id, max(e.number) as number, count(*) > 1 as repeated into bad
    from takt_private.numbered(items) e group by 1
    having count(*) > 1 or section = 'machines' and spec -> 'reserved' ? (coalesce(e.item ->> 'id', e.number::text) collate "C") order by 2 limit 1;
    if found then
      perform takt_private.refuse(takt_private.place(section, bad.number, null, 'id'), to_jsonb(bad.id),
        case when bad.repeated then 'is the id of an earlier one too' else 'is the name of a stage' end, 'give each its own');
    end if;
  end if;
  for bad in select f.key, min(e.number) as number
    from (select i.item - own as rest, i.number from takt_private.numbered(items) i where i.item - own <> '{}') e,
      jsonb_each(e.rest) f where f.value <> 'null' group by 1 order by 2, 1
  loop
    if lower(bad.key) = any (own) then
      perform takt_private.refuse(takt_private.place(section, bad.number, null, bad.key), null,
        'field names are in lower case', 'write ' || takt_private.quote(lower(bad.key)));
    elsif lower(bad.key) = any (takt_private.unmodelled() || '{machines}') or exists (select from takt_private.problems p
        where not p.spec ? 'operations' and jsonb_path_exists(p.spec - 'goals', '$.*[*].name ? (@ == $name)', jsonb_build_object('name', lower(bad.key)))) then
      perform takt_private.refuse(takt_private.place(section, bad.number, items -> (bad.number::int - 1), bad.key), null,
        (spec ->> 'name') || ' does not model it here, and it would change the answer',
        coalesce((select 'give it in ' || s || ', or rename it to keep it as a note' from unnest((takt_private.sections(spec))[2:]) s
                  where spec ? 'operations' and spec -> s @> jsonb_build_array(jsonb_build_object('name', lower(bad.key))) limit 1),
                 (select 'use the problem ' || string_agg(p.name, ' or ' order by p.name desc) || ', or remove it' from takt_private.problems p
                  where p.spec -> section @> jsonb_build_array(jsonb_build_object('name', lower(bad.key)))
                    or section = 'top' and lower(bad.key) = any (takt_private.sections(p.spec))),
                 'no problem here models it: remove it, or rename it to keep it as a note'));
    elsif coalesce(cardinality(extras), 0) < 20 and (section, bad.key) <> ('top', 'cautions') then
      extras := extras || takt_private.quote(bad.key);
    end if;
  end loop;
  return extras;
end $$;
