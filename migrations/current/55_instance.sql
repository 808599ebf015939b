-- Instances from the caller's own tables.

-- The session's time zone, by a name that an instance may have. PostgreSQL also takes old names, which the time zone
-- database links to today's, and POSIX rules.
create or replace function takt_private.session_zone() returns text language plpgsql stable as $$
declare
  zone constant text := regexp_replace(current_setting('timezone'), '^(posix|right)/', '');
  hours constant int := (regexp_match(zone, '^(?:[A-Z]+|<[^>]*>)?([+-]?[0-9]{1,2})(?::00)*$'))[1];
  name constant text := case
    when zone in ('UTC', 'UCT', 'GMT', 'Greenwich', 'Universal', 'Zulu') or hours = 0 then 'UTC'
    when hours between -14 and 12 then 'Etc/GMT' || to_char(hours, 'FMSG99') -- both count westwards
    when zone ~ '^[A-Z][A-Za-z]+(/[A-Za-z0-9_+-]+)+$' then zone
    else '{"CET": "Europe/Brussels", "MET": "Europe/Brussels", "EET": "Europe/Athens", "WET": "Europe/Lisbon",
      "EST": "America/Panama", "MST": "America/Phoenix", "HST": "Pacific/Honolulu", "EST5EDT": "America/New_York",
      "CST6CDT": "America/Chicago", "MST7MDT": "America/Denver", "PST8PDT": "America/Los_Angeles", "Cuba": "America/Havana",
      "Egypt": "Africa/Cairo", "Eire": "Europe/Dublin", "GB": "Europe/London", "GB-Eire": "Europe/London", "Hongkong": "Asia/Hong_Kong",
      "Iceland": "Atlantic/Reykjavik", "Iran": "Asia/Tehran", "Israel": "Asia/Jerusalem", "Jamaica": "America/Jamaica",
      "Japan": "Asia/Tokyo", "Kwajalein": "Pacific/Kwajalein", "Libya": "Africa/Tripoli", "Navajo": "America/Denver",
      "NZ": "Pacific/Auckland", "NZ-CHAT": "Pacific/Chatham", "Poland": "Europe/Warsaw", "Portugal": "Europe/Lisbon",
      "PRC": "Asia/Shanghai", "ROC": "Asia/Taipei", "ROK": "Asia/Seoul", "Singapore": "Asia/Singapore",
      "Turkey": "Europe/Istanbul", "W-SU": "Europe/Moscow"}'::jsonb ->> zone
  end;
begin
  if name is null then
    raise exception 'the session''s time zone, %, has no name that an instance can keep', zone
      using errcode = 'TK001', hint = 'name one, as in timezone => ''Europe/Berlin''';
  end if;
  return name;
end $$;

-- A row with a count stands for a group of so many machines, as it does in a sheet. One whose count cannot be a
-- number of machines keeps it as a note.
create or replace function takt_private.count_machines(machines jsonb) returns jsonb language plpgsql immutable as $$
declare
  result jsonb;
  split text; -- a group that would keep some of its machines, and lose those that are counted
begin
  with counted as (
    select machine, place, case when machine ->> 'count' ~ '^[0-9]{1,9}(\.0*)?$' and machine ->> 'id' <> ''
      then (machine ->> 'count')::numeric::int end as total
    from jsonb_array_elements(machines) with ordinality as listed (machine, place)
  ), expanded as (
    select place, number, case
      when total is null then machine
      when total = 1 then machine - 'count'
      else machine - 'count' || jsonb_build_object('id', (machine ->> 'id') || ' ' || number, 'group', machine ->> 'id')
    end as machine
    from counted cross join lateral (select generate_series(1, coalesce(total, 1))) as numbers (number)
    limit 10001 -- one too many, for takt.submit to refuse
  )
  select (select coalesce(jsonb_agg(machine order by place, number), '[]') from expanded),
    (select min(machine ->> 'group') from counted where total > 1 and machine ->> 'group' <> machine ->> 'id'
      and machine ->> 'group' in (select machine ->> 'group' from expanded))
  into result, split;
  if split is not null then
    raise exception 'machines: a row with a count is a group of its own, so it cannot be in the group % too', to_jsonb(split)
      using errcode = 'TK001', hint = 'give each of those machines a row, as with generate_series';
  end if;
  return result;
end $$;

create or replace function takt.instance(problem text, jobs text, machines text default null, start anycompatible default null,
  due anyelement default null::text, unit text default null, timezone text default null, objective text default null, name text default null)
returns jsonb language plpgsql stable set intervalstyle = postgres as $$
declare
  as_json constant text := E'select coalesce(pg_catalog.jsonb_agg(takt_row.*), ''[]'') from (select * from (%s\n) takt_query limit %s) takt_row';
  too_many constant int := case problem when 'shop' then 4000001 else 1000001 end; -- for any of its tables, so takt.submit refuses them
  listed jsonb;
  body jsonb := jsonb_strip_nulls(jsonb_build_object('problem', problem, 'start', start, 'due', due, 'unit', unit,
    'timezone', timezone, 'objective', objective, 'name', name));
begin
  if machines ~ '^\s*[0-9]+\s*$' then
    body := body || jsonb_build_object('machines', machines::numeric);
  elsif machines is not null then
    execute format(as_json, rtrim(machines, E'; \n\r\t'), too_many) into listed;
    if listed @? '$[*].count' then
      listed := takt_private.count_machines(listed);
    end if;
    body := body || jsonb_build_object('machines', listed);
  end if;
  if jobs is not null then
    execute format(as_json, rtrim(jobs, E'; \n\r\t'), too_many) into listed;
    body := body || jsonb_build_object('jobs', listed);
  end if;
  if timezone is null and (body @@ '$.start like_regex "^[0-9]{4}-"' or body @@ '$.*[*].release like_regex "^[0-9]{4}-"'
      or body @@ '$.machines[*].start like_regex "^[0-9]{4}-"') then
    body := body || jsonb_build_object('timezone', takt_private.session_zone());
  end if;
  return body;
end $$;
comment on function takt.instance is
  'Builds an instance from a query for its jobs, and a query or a count for its machines. The queries run with the caller''s rights.';

create or replace function takt.shop(jobs text default null, operations text default null, machines text default null, setups text default null,
  shifts text default null, downtime text default null, start anycompatible default null::text, unit text default null, timezone text default null,
  objective text default null, name text default null)
returns jsonb language sql stable as $$
  select takt.instance('shop', jobs, machines, start, unit => unit, timezone => timezone, objective => objective, name => name)
    || coalesce(jsonb_object_agg(section, takt.instance('shop', query, timezone => 'UTC') -> 'jobs'), '{}')
  from (values ('operations', operations), ('setups', setups), ('shifts', shifts), ('downtime', downtime)) tables(section, query)
  where query is not null
$$;
comment on function takt.shop is 'Builds a shop from a query for each of its tables; machines may also be a count. The queries run with the caller''s rights.';

-- Refuses a name that is no table of a problem.
create or replace function takt_private.check_table(problem text, name text) returns void
language plpgsql stable security definer set search_path = pg_catalog, pg_temp as $$
declare
  tables constant text[] := (select (takt_private.sections(p.spec))[2:] from takt_private.problems p where p.name = problem);
begin
  if tables is null then
    perform takt_private.refuse('field "problem"', to_jsonb(problem), 'is not a problem that takt knows', 'begin with takt.instance or takt.shop');
  elsif (name = any (tables)) is not true then
    perform takt_private.refuse('argument "name"', to_jsonb(name), 'is not a table of ' || problem, 'use one of ' || array_to_string(tables, ', '));
  end if;
end $$;

create or replace function takt.with_table(instance jsonb, name text, query text) returns jsonb language plpgsql stable as $$
declare
  problem constant text := instance ->> 'problem';
  built jsonb;
begin
  perform takt_private.check_table(problem, name);
  if query is null then
    return instance - name;
  elsif name = 'machines' then
    built := takt.instance(problem, null, query, timezone => instance ->> 'timezone');
  elsif name = 'jobs' then
    built := takt.instance(problem, query, timezone => instance ->> 'timezone');
  else
    built := jsonb_build_object(name, takt.instance(problem, query, timezone => 'UTC') -> 'jobs');
  end if;
  return instance || built;
end $$;
comment on function takt.with_table is
  'The instance with one of its tables from a query, in place of any that it had; null removes it. The query runs with the caller''s rights.';
