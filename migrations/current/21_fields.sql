-- Whether one field of a table is valid, by what its spec says of it.

-- A field's values, those in lists too.
create or replace function takt_private.cells(items jsonb, field jsonb) returns table (number bigint, item jsonb, value jsonb) language sql immutable as $$
  select e.number, e.item, e.item -> (field ->> 'name') from takt_private.numbered(items) e
  where jsonb_typeof(e.item -> (field ->> 'name')) not in ('null', case when field ->> 'kind' = 'durations' then 'array' else '' end)
  union all
  select e.number, jsonb_build_object('id', e.item -> 'id'), v.value from takt_private.numbered(items) e,
    jsonb_array_elements(e.item -> (field ->> 'name')) v
  where field ->> 'kind' = 'durations' and jsonb_typeof(e.item -> (field ->> 'name')) = 'array' and v.value <> 'null'
$$;

-- Finds the rows that give a field.
create or replace function takt_private.present(field jsonb) returns jsonpath language sql stable
  return format('strict $[*] ? (@.%s.type() != "null")', field -> 'name')::jsonpath;

-- Checks that a field is given where it must be, and nowhere else.
create or replace function takt_private.check_presence(items jsonb, section text, field jsonb, machine_count int, also_on_jobs boolean) returns void
language plpgsql stable as $$
declare
  name constant text := field ->> 'name';
  other constant text := field ->> 'or';
  unless constant text := field ->> 'unless';
  blank constant jsonb := case field ->> 'kind' when 'text' then '""' end;
  everywhere constant boolean := field ? 'required' or field ? 'either' and items @? takt_private.present(field);
  bad record;
begin
  if everywhere and also_on_jobs then
    perform takt_private.refuse('field ' || takt_private.quote(name), null, 'stands on both jobs and machines', 'keep one of them');
  elsif not everywhere and other is null then
    return;
  end if;
  select * into bad from (
    select e.*, case
      when other is not null and (nullif(e.item ->> name, '') is null) = (nullif(e.item ->> other, '') is null) then
        'exactly one of it and ' || takt_private.quote(other) || ' must be given'
      when everywhere and coalesce(jsonb_typeof(nullif(e.item -> name, blank)), 'null') = 'null'
        and coalesce(jsonb_typeof(nullif(e.item -> unless, blank)), 'null') = 'null' then 'is missing'
      when field ->> 'kind' = 'durations' and jsonb_typeof(e.item -> name) = 'array' then
        'lists ' || nullif(jsonb_array_length(e.item -> name), machine_count) || ' times for ' || machine_count || ' machines'
    end as reason from takt_private.numbered(items) e) checked
  where reason is not null limit 1;
  if found then
    perform takt_private.refuse(takt_private.place(section, bad.number, bad.item, name), null, bad.reason,
      coalesce('give it, or ' || takt_private.quote(unless), 'see the fields of each problem in docs/problems.md'));
  end if;
end $$;

-- Gives the field, where it is absent, the date of another field of its row.
create or replace function takt_private.fill_same_day(items jsonb, name text, other text) returns jsonb language sql immutable as $$
  select coalesce(jsonb_agg(case when e.item ->> name is null and takt_private.form(e.item -> other) = 'stamp'
    then e.item || jsonb_build_object(name, left(btrim(e.item ->> other), 10)) else e.item end order by e.number), '[]')
  from takt_private.numbered(items) e
$$;

-- Checks a field whose values are not amounts. Each different value is read once.
create or replace function takt_private.check_words(items jsonb, section text, field jsonb) returns void language plpgsql stable as $$
declare
  bad record;
begin
  select * into bad from (
    select c.value, min(c.number) as number, takt_private.word_fault(c.value, field ->> 'kind') as fault from takt_private.cells(items, field) c
    where field ->> 'kind' not in ('text', 'names') or jsonb_typeof(c.value) not in ('string', 'number') group by c.value offset 0) checked
  where fault is not null order by number limit 1;
  if found then
    perform takt_private.refuse(takt_private.place(section, bad.number, items -> (bad.number::int - 1), field ->> 'name'), bad.value, bad.fault[1], bad.fault[2]);
  end if;
end $$;

-- Checks a field's amounts, and sums them up for the limits.
create or replace function takt_private.check_values(items jsonb, section text, field jsonb, least_kind text, unit int, zone text, origin timestamptz,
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
          takt_private.amount(c.item -> least_field, least_kind, unit, zone, origin, least_field) as least_amount,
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
