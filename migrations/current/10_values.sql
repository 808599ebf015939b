-- How one value of an instance is read. These are the twins of internal/model/clock.go.

create or replace function takt_private.quote(value text) returns text language plpgsql immutable as $$
begin -- an SQL function that cannot be inlined is planned again in each transaction
  return to_json(case when length(value) > 60 then left(value, 60) || '…' else value end)::text;
end $$;

create or replace function takt_private.refuse(place text, value jsonb, reason text, hint text default null) returns void
language plpgsql as $$
begin
  raise exception using errcode = 'TK001', hint = coalesce(hint, 'see the limits in docs/input.md'),
    message = concat(place || ': ', takt_private.quote(value #>> '{}') || ' ', reason);
end $$;

-- Names a field of a row in a message. Rows count from 1.
create or replace function takt_private.place(section text, number bigint, item jsonb, field text) returns text language plpgsql immutable as $$
begin
  return concat_ws(', ',
    case when section in ('jobs', 'machines', 'resources') then concat(rtrim(section, 's'), ' ', number, ' (' || takt_private.quote(item ->> 'id') || ')')
      when section <> 'top' then concat(section, ', row ', number) end,
    'field ' || takt_private.quote(field));
end $$;

create or replace function takt_private.unit_seconds(unit text) returns int language sql immutable
  return case
    when lower(btrim(unit)) in ('s', 'sec', 'secs', 'second', 'seconds') then 1
    when lower(btrim(unit)) in ('m', 'min', 'mins', 'minute', 'minutes') then 60
    when lower(btrim(unit)) in ('h', 'hr', 'hrs', 'hour', 'hours') then 3600
    when lower(btrim(unit)) in ('d', 'day', 'days') then 86400
  end;

-- What a value looks like: a plain number, a timestamp, or a span such as 1h30m.
create or replace function takt_private.form(value jsonb) returns text language sql immutable
  return case
    when jsonb_typeof(value) = 'number' then 'plain'
    when value #>> '{}' ~ '^ *[0-9]{4}-' then 'stamp'
    when value #>> '{}' ~ '^ *[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})? *$' then 'plain'
    else 'span'
  end;

-- A span in seconds, or null.
create or replace function takt_private.span(written text) returns numeric language plpgsql immutable as $$
declare
  n constant text := '([0-9]{1,7}(?:\.[0-9]{1,6})?)';
  part numeric[] := coalesce(
    regexp_match(written, '^(?:([0-9]{1,7}) days?,? )?([0-9]{1,7}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,6})?))?$'),
    regexp_match(written, '^(?:' || n || ' ?d(?:ays?)? ?)?(?:' || n || ' ?h(?:rs?|ours?)? ?)?(?:'
      || n || ' ?m(?:ins?|inutes?)? ?)?(?:' || n || ' ?s(?:ecs?|econds?)?)?$', 'i'),
    regexp_match(written, '^p(?:' || n || 'd)?(?:t(?:' || n || 'h)?(?:' || n || 'm)?(?:' || n || 's)?)?$', 'i'));
begin
  if coalesce(part[1], part[2], part[3], part[4]) is null then
    return null;
  end if;
  return coalesce(part[1], 0) * 86400 + coalesce(part[2], 0) * 3600 + coalesce(part[3], 0) * 60 + coalesce(part[4], 0);
end $$;

-- An ISO 8601 date or timestamp. A bare date is the end of that day for a deadline, and otherwise its start.
create or replace function takt_private.stamp(written text, kind text, zone text, out instant timestamptz, out fault text)
language plpgsql stable as $$
declare
  wall timestamp;
  offsets interval[];
  fits boolean[];
  offset_at int := 16 + nullif(strpos(translate(substr(written, 17), 'Z-', '++'), '+'), 0);
begin
  if written !~ ('^[0-9]{4}-(0[1-9]|1[0-2])-[0-3][0-9]([T ]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.[0-9]{1,9})?)?'
                 ' ?(Z|[+-](0[0-9]|1[0-4])(:?[0-5][0-9])?)?)?$') or written like '0000%' then
    fault := 'is not a date';
    return;
  end if;
  wall := (left(written, 8) || '01')::date + substr(written, 9, 2)::int - 1;
  if extract(day from wall) <> substr(written, 9, 2)::int then
    fault := 'is not a day in the calendar';
    return;
  elsif offset_at is not null then
    instant := left(written, least(offset_at - 1, 26)) || substr(written, offset_at);
    return;
  elsif length(written) > 10 then
    wall := left(written, 26);
  elsif kind = 'deadline' then
    wall := wall + interval '1 day';
  end if;
  -- Try the zone's offsets of a day before and a day after.
  for i in 1..2 loop
    instant := (wall + (2 * i - 3) * interval '1 day') at time zone 'UTC';
    offsets[i] := (instant at time zone zone) - (instant at time zone 'UTC');
    fits[i] := (wall - offsets[i]) at time zone 'UTC' at time zone zone = wall;
  end loop;
  instant := (wall - offsets[case when fits[2] and not fits[1] then 2 else 1 end]) at time zone 'UTC';
  if length(written) > 10 and fits[1] = fits[2] and (not fits[1] or offsets[1] <> offsets[2]) then
    fault := 'does not come exactly once in this time zone, as the clocks change then';
  end if;
end $$;

create or replace function takt_private.read_text(value jsonb, kind text, unit int, zone text, origin timestamptz, place text)
returns numeric language plpgsql stable as $$
declare
  written constant text := btrim(value #>> '{}');
  form constant text := takt_private.form(value);
  stamp record;
  seconds numeric;
begin
  if form = 'plain' then
    return round(written::numeric, 6) * unit;
  elsif kind in ('weight', 'quantity') then
    perform takt_private.refuse(place, value, 'is not a number', 'write it like 2 or 0.5');
  elsif form = 'stamp' and kind in ('moment', 'deadline', 'origin') then
    stamp := takt_private.stamp(written, kind, zone);
    if stamp.fault is not null then
      perform takt_private.refuse(place, value, stamp.fault, 'write it like 2027-03-01, 2027-03-01T14:30 or 2027-03-01T14:30+01:00');
    end if;
    return extract(epoch from stamp.instant) - extract(epoch from origin);
  end if;
  seconds := takt_private.span(written);
  if seconds is null then
    perform takt_private.refuse(place, value, 'is not a number or a ' || case when kind in ('duration', 'durations', 'rate') then 'duration' else 'date' end,
      case when kind in ('duration', 'durations', 'rate') then 'write it like 12.5, 1h30m or 01:30' else 'write it like 12.5 or 2027-03-01T14:30' end);
  end if;
  return seconds;
end $$;

-- A value in seconds from the origin, where a plain number counts in units of so many seconds. Numbers are read inline.
create or replace function takt_private.amount(value jsonb, kind text, unit int, zone text, origin timestamptz, place text)
returns numeric language sql stable
  return case jsonb_typeof(value)
    when 'number' then round(value::numeric, 6) * unit
    when 'null' then null
    else case when value is not null then takt_private.read_text(value, kind, unit, zone, origin, place) end
  end;

create or replace aggregate takt_private.common_factor(numeric) (sfunc = gcd, stype = numeric, initcond = '0');


-- What is wrong with a value of a kind that is no amount, and what to do; nothing if it is good. Twin of internal/model/words.go.
create or replace function takt_private.word_fault(value jsonb, kind text) returns text[] language plpgsql stable as $$
declare
  written constant text := btrim(value #>> '{}');
  day constant text := ' *(mon(day)?|tue(s|sday)?|wed(nesday)?|thu(rs?|rsday)?|fri(day)?|sat(urday)?|sun(day)?) *';
begin
  return case
    when kind in ('text', 'names') then case when jsonb_typeof(value) not in ('string', 'number') and (kind = 'text' or jsonb_typeof(value) <> 'array'
        or value @? 'strict $[*] ? (@.type() == "object" || @.type() == "array" || @.type() == "boolean")')
      then array['is not a name', 'use text or a plain number'] end
    when kind = 'flag' and lower(written) not in ('true', 'yes', '1', 'false', 'no', '0') then array['is not true or false', 'write true or false']
    when kind = 'days' and written !~* format('^%1$s(-%1$s)?(,%1$s(-%1$s)?)*$', day) then array['is not a list of days', 'write it like mon-fri or sat,sun']
    when kind = 'date' and (length(written) <> 10 or (takt_private.stamp(written, 'moment', 'UTC')).fault is not null)
      then array['is not a date', 'write it like 2027-03-01']
    when kind = 'time-of-day' and written !~ '^(([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$'
      then array['is not a time of day', 'write it like 06:00 or 22:30']
  end;
end $$;

-- An instance's jobs. Where it lists none, they are those that its operations name, in that order.
create or replace function takt_private.job_rows(body jsonb) returns jsonb language sql immutable as $$
  select coalesce(nullif(body -> 'jobs', 'null'), (
    select jsonb_agg(jsonb_build_object('id', id) order by first) from (
      select e.item ->> 'job' collate "C" as id, min(e.number) as first
      from jsonb_array_elements(case jsonb_typeof(body -> 'operations') when 'array' then body -> 'operations' end) with ordinality e(item, number)
      where e.item ->> 'job' <> '' group by 1) named))
$$;
