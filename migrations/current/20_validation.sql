-- Whether an instance is valid: the twin of model.Parse, led by the same specs. One table of cases tests both.

-- Checks what stands around the rows, and returns each section's rows with the problem's spec and goal.
create or replace function takt_private.check_frame(body jsonb, out spec jsonb, out goal jsonb, out sections jsonb, out machine_count int)
language plpgsql stable as $$
declare
  machines constant jsonb := nullif(body -> 'machines', 'null');
  listed constant int := jsonb_array_length(jsonb_path_query_first(body -> 'jobs', 'strict $[*].middle ? (@.type() == "array")', silent => true));
begin
  if jsonb_typeof(body) is distinct from 'object' then
    perform takt_private.refuse(null, null, 'an instance is a JSON object', 'write {"problem": …, "jobs": […]}');
  end if;
  select p.spec into spec from takt_private.problems p where p.name = body ->> 'problem';
  if spec is null then
    perform takt_private.refuse('field "problem"', body -> 'problem', 'is not a problem that takt knows',
      'use one of ' || (select string_agg(name, ', ' order by name) from takt_private.problems));
  end if;
  select g into goal from jsonb_array_elements(spec -> 'goals') g where g ->> 'name' = coalesce(body ->> 'objective', spec #>> '{goals,0,name}');
  if goal is null then
    perform takt_private.refuse('field "objective"', body -> 'objective', 'is not an objective of ' || (spec ->> 'name'),
      'use ' || (select string_agg(g ->> 'name', ' or ') from jsonb_array_elements(spec -> 'goals') g));
  elsif jsonb_typeof(body -> 'name') not in ('string', 'null') then
    perform takt_private.refuse('field "name"', body -> 'name', 'is not text', 'put it in quotes');
  elsif body ->> 'unit' is not null and takt_private.unit_seconds(body ->> 'unit') is null then
    perform takt_private.refuse('field "unit"', body -> 'unit', 'is not a unit of time', 'use second, minute, hour or day');
  elsif jsonb_typeof(body -> 'jobs') is distinct from 'array' or body -> 'jobs' = '[]' or machines = '[]' then
    perform takt_private.refuse(case when machines = '[]' then 'field "machines"' else 'field "jobs"' end, null,
      'must list at least one object', 'check that the query returns rows');
  elsif jsonb_array_length(body -> 'jobs') > 1000000 then
    perform takt_private.refuse('field "jobs"', null, 'is over the limit of 1000000 jobs');
  elsif jsonb_path_exists(body, 'strict $.**{32} ? (@.type() == "object" || @.type() == "array")') then
    perform takt_private.refuse(null, null, 'nesting is over the limit of 32 levels');
  end if;
  if body ->> 'timezone' <> 'UTC' and (body ->> 'timezone' !~ '^[A-Z][A-Za-z]+(/[A-Za-z0-9_+-]+)+$'
      or not exists (select from takt_private.zones z where z.name = body ->> 'timezone'
                     union all select from pg_timezone_names z where z.name = body ->> 'timezone')) then
    perform takt_private.refuse('field "timezone"', body -> 'timezone', 'is not a time zone', 'use a name such as Europe/Berlin, or UTC');
  end if;

  if (case jsonb_typeof(machines) when 'array' then jsonb_array_length(machines) when 'number' then machines::numeric end) > 10000 then
    perform takt_private.refuse('field "machines"', null, 'is over the limit of 10000 machines');
  end if;
  machine_count := case
    when jsonb_typeof(machines) = 'array' then jsonb_array_length(machines)
    when jsonb_typeof(machines) = 'number' then case when machines::numeric >= 1 and machines::numeric % 1 = 0 then machines::numeric end
    when machines is not null or spec ->> 'park' = 'required' then null
    when spec ->> 'park' = 'per-job' then coalesce(greatest(listed, sign(listed + 1)), jsonb_array_length(body -> 'jobs'))
    else 1
  end;
  if machine_count is null then
    perform takt_private.refuse('field "machines"', machines,
      case when machines is null then 'is missing' else 'is not a count of machines' end, 'give a whole number from 1, or a list');
  elsif machine_count > 1 and spec ->> 'park' = 'one' then
    perform takt_private.refuse('field "machines"', null, (spec ->> 'name') || ' has one machine', 'use the problem weighted-tardiness, or remove it');
  elsif listed is not null and (machine_count > 10000 or machine_count::bigint * jsonb_array_length(body -> 'jobs') > 4000000) then
    perform takt_private.refuse('field "jobs"', null, 'is over the limit of 2000 × 2000 times, or of 10000 machines');
  end if;
  sections := jsonb_build_object('jobs', body -> 'jobs',
    'top', jsonb_build_array(body - '{problem,name,objective,unit,timezone,columns,jobs,machines}'::text[]),
    'machines', case when jsonb_typeof(machines) = 'array' then machines else '[]' end);
end $$;

-- Checks a section's ids and field names, and returns the names that are kept but not used.
create or replace function takt_private.check_names(spec jsonb, section text, items jsonb) returns text[] language plpgsql stable as $$
declare
  own constant text[] := array(select f ->> 'name' from jsonb_array_elements(spec -> section) f) || case section
    when 'top' then '{problem,name,objective,unit,timezone,columns,jobs,machines}'::text[] else '{id}' end;
  bad record;
  extras text[];
begin
  select e.* into bad from jsonb_array_elements(items) with ordinality e(item, number) where jsonb_typeof(e.item) <> 'object'
    or section <> 'top' and (jsonb_typeof(e.item -> 'id') not in ('string', 'number', 'null') or e.item ->> 'id' = '') limit 1;
  if found then
    perform takt_private.refuse(takt_private.place(section, bad.number, null, case when bad.item ? 'id' then 'id' end),
      coalesce(bad.item -> 'id', bad.item), case when bad.item ? 'id' then 'is not an id' else 'is not an object' end,
      'write {"id": "A", "field": value, …}');
  end if;
  if section <> 'top' and items @? '$[*].id' then
    select coalesce(e.item ->> 'id', e.number::text) collate "C" as id, max(e.number) as number, count(*) > 1 as repeated into bad
    from jsonb_array_elements(items) with ordinality e(item, number) group by 1
    having count(*) > 1 or section = 'machines' and spec -> 'reserved' ? (coalesce(e.item ->> 'id', e.number::text) collate "C") order by 2 limit 1;
    if found then
      perform takt_private.refuse(takt_private.place(section, bad.number, null, 'id'), to_jsonb(bad.id),
        case when bad.repeated then 'is the id of an earlier one too' else 'is the name of a stage' end, 'give each its own');
    end if;
  end if;
  for bad in select f.key, min(e.number) as number
    from (select i.item - own as rest, i.number from jsonb_array_elements(items) with ordinality i(item, number) where i.item - own <> '{}') e,
      jsonb_each(e.rest) f where f.value <> 'null' group by 1 order by 2, 1
  loop
    if lower(bad.key) = any (own) then
      perform takt_private.refuse(takt_private.place(section, bad.number, null, bad.key), null,
        'field names are in lower case', 'write ' || takt_private.quote(lower(bad.key)));
    elsif lower(bad.key) = any (takt_private.unmodelled() || '{machines}') or exists (select from takt_private.problems p
        where jsonb_path_exists(p.spec - 'goals', '$.*[*].name ? (@ == $name)', jsonb_build_object('name', lower(bad.key)))) then
      perform takt_private.refuse(takt_private.place(section, bad.number, items -> (bad.number::int - 1), bad.key), null,
        (spec ->> 'name') || ' does not model it here, and it would change the answer',
        coalesce((select 'use the problem ' || string_agg(p.name, ' or ' order by p.name desc) || ', or remove it' from takt_private.problems p
                  where p.spec -> section @> jsonb_build_array(jsonb_build_object('name', lower(bad.key)))),
                 'no problem here models it: remove it, or rename it to keep it as a note'));
    elsif coalesce(cardinality(extras), 0) < 20 then
      extras := extras || takt_private.quote(bad.key);
    end if;
  end loop;
  return extras;
end $$;

-- A field's values, those in lists too.
create or replace function takt_private.cells(items jsonb, field jsonb) returns table (number bigint, item jsonb, value jsonb) language sql immutable as $$
  select e.number, e.item, e.item -> (field ->> 'name') from jsonb_array_elements(items) with ordinality e(item, number)
  where jsonb_typeof(e.item -> (field ->> 'name')) not in ('null', case when field ->> 'kind' = 'durations' then 'array' else '' end)
  union all
  select e.number, jsonb_build_object('id', e.item -> 'id'), v.value from jsonb_array_elements(items) with ordinality e(item, number),
    jsonb_array_elements(e.item -> (field ->> 'name')) v
  where field ->> 'kind' = 'durations' and jsonb_typeof(e.item -> (field ->> 'name')) = 'array' and v.value <> 'null'
$$;

-- Checks that a field is given where it must be, and nowhere else.
create or replace function takt_private.check_presence(sections jsonb, section text, field jsonb, machine_count int) returns void
language plpgsql stable as $$
declare
  name constant text := field ->> 'name';
  other constant text := field ->> 'or';
  present constant jsonpath := format('$[*].%s ? (@ != null)', to_json(name));
  everywhere constant boolean := field ? 'required' or field ? 'either' and exists (select from takt_private.cells(sections -> section, field));
  bad record;
begin
  if field ? 'either' and everywhere and section = 'machines' and sections -> 'jobs' @? present then
    perform takt_private.refuse('field ' || takt_private.quote(name), null, 'stands on both jobs and machines', 'keep one of them');
  elsif not everywhere and other is null then
    return;
  end if;
  select * into bad from (
    select e.*, case
      when other is not null and (e.item ->> name is null) = (e.item ->> other is null) then
        'exactly one of it and ' || takt_private.quote(other) || ' must be given'
      when everywhere and coalesce(jsonb_typeof(e.item -> name), 'null') = 'null' then 'is missing'
      when field ->> 'kind' = 'durations' and jsonb_typeof(e.item -> name) = 'array' then
        'lists ' || nullif(jsonb_array_length(e.item -> name), machine_count) || ' times for ' || machine_count || ' machines'
    end as reason from jsonb_array_elements(sections -> section) with ordinality e(item, number)) checked
  where reason is not null limit 1;
  if found then
    perform takt_private.refuse(takt_private.place(section, bad.number, bad.item, name), null, bad.reason,
      'see the fields of each problem in docs/problems.md');
  end if;
end $$;

-- Checks a field's values, and sums them up for the limits.
create or replace function takt_private.check_values(items jsonb, section text, field jsonb, unit int, zone text, origin timestamptz,
  out given bigint, out stamps bigint, out spans bigint, out factor numeric, out total numeric, out furthest numeric, out rounded bigint,
  out unitless bigint)
language plpgsql stable as $$
declare
  name constant text := field ->> 'name';
  kind constant text := field ->> 'kind';
  sign constant text := field ->> 'sign';
  least_field constant text := field ->> 'at_least';
  negative bigint;
  unordered bigint;
  undated bigint;
  bad record;
begin
  select count(*), count(*) filter (where form = 'stamp'), count(*) filter (where form = 'span'),
    takt_private.common_factor(amount), coalesce(sum(abs(amount)), 0), coalesce(max(abs(amount)), 0), count(*) filter (where inexact),
    min(number) filter (where form = 'plain' and amount <> 0),
    min(number) filter (where sign is not null and amount < 0 or sign = 'positive' and amount = 0),
    min(number) filter (where amount < least_amount),
    min(number) filter (where form <> 'stamp')
  into given, stamps, spans, factor, total, furthest, rounded, unitless, negative, unordered, undated
  from (select c.number, takt_private.form(c.value) as form,
          takt_private.amount(c.value, kind, unit, zone, origin, takt_private.place(section, c.number, c.item, name)) as amount,
          takt_private.amount(c.item -> least_field, kind, unit, zone, origin, least_field) as least_amount,
          case when jsonb_typeof(c.value) = 'number' then min_scale(c.value::numeric) > 6 end as inexact
        from takt_private.cells(items, field) c offset 0) parsed;
  select * into bad from (values
    (negative, case sign when 'positive' then 'is not above 0' else 'is negative' end, 'correct it'),
    (case when stamps > 0 then undated end, 'is not a date, as others in this field are', 'use dates throughout'),
    (case when kind = 'origin' and total <> 0 then undated end, 'is not a date', 'this problem starts at time 0; give the date of that moment, or remove it'),
    (unordered, 'is less than ' || takt_private.quote(least_field), 'swap them, or correct one')) f(number, reason, hint)
  where f.number is not null limit 1;
  if found then
    perform takt_private.refuse(takt_private.place(section, bad.number, items -> (bad.number::int - 1), name),
      items -> (bad.number::int - 1) -> name, bad.reason, bad.hint);
  end if;
end $$;

-- The date of time 0: the top-level start, or else the earliest release or machine start.
create or replace function takt_private.find_origin(spec jsonb, sections jsonb, zone text) returns timestamptz language plpgsql stable as $$
begin
  return (select min((takt_private.stamp(btrim(c.value #>> '{}'), 'moment', zone)).instant)
    from unnest(case when sections #>> '{top,0,start}' is null then '{jobs,machines}' else '{top}'::text[] end) section,
      jsonb_array_elements(spec -> section) field, takt_private.cells(sections -> section, field) c
    where field ->> 'kind' in ('moment', 'origin') and takt_private.form(c.value) = 'stamp');
end $$;

-- Refuses a bad instance. For a good one it returns the unit of time in its results, and the date of time 0.
create or replace function takt_private.check_instance(body jsonb, out unit text, out origin timestamptz) language plpgsql stable
set jit = off set plan_cache_mode = force_generic_plan set work_mem = '128MB' as $$
declare
  frame constant record := takt_private.check_frame(body);
  zone constant text := coalesce(body ->> 'timezone', 'UTC');
  stated constant int := takt_private.unit_seconds(body ->> 'unit');
  section text;
  field jsonb;
  found_in record;
  extras text[];
  unitless text;
  timed boolean := false;
  dated boolean := false;
  factor numeric := 0;
  work numeric := 0;
  furthest numeric := 0;
  largest numeric := 0;
  weight numeric := jsonb_array_length(body -> 'jobs');
  horizon numeric;
  rounded bigint := 0;
  seconds int := coalesce(stated, 1);
begin
  foreach section in array '{top,jobs,machines}'::text[] loop
    extras := extras || takt_private.check_names(frame.spec, section, frame.sections -> section);
  end loop;
  origin := takt_private.find_origin(frame.spec, frame.sections, zone);
  for section, field in select s, f from unnest('{top,jobs,machines}'::text[]) s, jsonb_array_elements(frame.spec -> s) f loop
    perform takt_private.check_presence(frame.sections, section, field, frame.machine_count);
    found_in := takt_private.check_values(frame.sections -> section, section, field,
      case when field ->> 'kind' = 'weight' then 1 else seconds end, zone, coalesce(origin, 'epoch'));
    rounded := rounded + found_in.rounded;
    if field ->> 'kind' = 'weight' then
      weight := (found_in.total + weight - found_in.given) * 10::numeric ^ min_scale(found_in.factor);
      continue;
    elsif field ->> 'kind' like 'duration%' then
      work := work + found_in.total;
    else
      furthest := greatest(furthest, found_in.furthest);
    end if;
    factor := gcd(factor, found_in.factor);
    largest := greatest(largest, found_in.furthest);
    dated := dated or found_in.stamps > 0;
    timed := timed or dated or found_in.spans > 0;
    if unitless is null and found_in.unitless is not null then
      unitless := takt_private.place(section, found_in.unitless, null, field ->> 'name');
    end if;
  end loop;

  if dated and origin is null then
    perform takt_private.refuse('field "start"', null, 'there are dates, but none on which work starts', 'give it, such as start => now()');
  elsif timed and stated is null and unitless is not null then
    perform takt_private.refuse(unitless, null, 'has no unit, though other times here have', 'set "unit" to second, minute, hour or day');
  elsif timed then -- the largest unit, up to the stated one, in which every time is exact to six decimals
    seconds := (select max(s) from unnest('{1,60,3600,86400}'::int[]) s where s <= coalesce(stated, 3600) and factor * 1000000 % s = 0);
  end if;
  horizon := round((work + 2 * furthest) * 1000000 / seconds) / 10::numeric ^ (6 - min_scale(round(factor * 1000000 / seconds) * 0.000001));
  if greatest(horizon, weight, case when frame.goal ? 'sums' then horizon * weight end) >= 4611686018427387904
      or timed and largest > 5e12 or dated and work + 2 * furthest > 5e12 then
    perform takt_private.refuse(null, null, 'the numbers are over the limit: the objective might not fit 63 bits',
      'use fewer decimals, a larger unit, or times nearer to 0');
  end if;
  if timed or stated is not null then
    unit := case seconds when 1 then 'second' when 60 then 'minute' when 3600 then 'hour' else 'day' end;
  end if;
  if extras is not null then
    raise warning 'kept, but not used in solving: %', (select string_agg(distinct name, ', ') from unnest(extras) name);
  end if;
  if rounded > 0 then
    raise warning 'numbers rounded to six decimals: %', rounded;
  end if;
end $$;

