-- Whether an instance is valid: the twin of model.Parse, led by the same specs. One table of cases tests both.
-- What takes reasoning across rows, such as a cycle in "after", is left to Go: such a solve fails at once.

-- The date of time 0: the top-level start, or else the earliest release or machine start.
create or replace function takt_private.find_origin(spec jsonb, body jsonb, top jsonb, jobs jsonb, zone text, out origin timestamptz)
language plpgsql stable as $$
declare
  section text;
  items jsonb;
  field jsonb;
begin
  foreach section in array case when body ->> 'start' is null then '{jobs,machines}' else '{top}'::text[] end loop
    for field in select f from jsonb_array_elements(spec -> section) f where f ->> 'name' in ('start', 'release') loop
      items := takt_private.section_rows(section, body, top, jobs);
      continue when not items @? takt_private.present(field);
      select least(origin, min((takt_private.stamp(btrim(c.value #>> '{}'), 'moment', zone)).instant)) into origin
      from takt_private.cells(items, field) c where takt_private.form(c.value) = 'stamp';
    end loop;
  end loop;
end $$;

-- Refuses a bad instance. For a good one it returns the unit of time in its results, the date of time 0, and how many jobs it has.
create or replace function takt_private.check_instance(body jsonb, out unit text, out origin timestamptz, out jobs int) language plpgsql stable
set jit = off set plan_cache_mode = force_generic_plan set work_mem = '128MB' as $$
declare
  frame constant record := takt_private.check_frame(body);
  zone constant text := coalesce(body ->> 'timezone', 'UTC');
  stated constant int := takt_private.unit_seconds(body ->> 'unit');
  section text;
  items jsonb;
  field jsonb;
  kind text;
  found_in record;
  extras text[];
  unitless text;
  timed boolean := false;
  dated boolean := false;
  wall_clock boolean := false;
  factor numeric := 0;
  grain numeric := 0; -- divides the times that bear on the unit, but not on the horizon
  work numeric := 0;
  furthest numeric := 0;
  largest numeric := 0;
  weight numeric;
  horizon numeric;
  rounded bigint := 0;
  seconds int := coalesce(stated, 1);
begin
  jobs := jsonb_array_length(frame.jobs);
  weight := jobs;
  foreach section in array takt_private.sections(frame.spec) loop
    extras := extras || takt_private.check_names(frame.spec, section, takt_private.section_rows(section, body, frame.top, frame.jobs));
  end loop;
  origin := takt_private.find_origin(frame.spec, body, frame.top, frame.jobs, zone);
  foreach section in array takt_private.sections(frame.spec) loop
    items := takt_private.section_rows(section, body, frame.top, frame.jobs);
    continue when items = '[]';
    for field, kind in select f, f ->> 'kind' from jsonb_array_elements(frame.spec -> section) f loop
      if field ? 'same_day' then
        items := takt_private.fill_same_day(items, field ->> 'name', field ->> 'same_day');
      end if;
      perform takt_private.check_presence(items, section, field, frame.machine_count,
        field ? 'either' and section = 'machines' and frame.jobs @? takt_private.present(field));
      continue when not items @? takt_private.present(field);
      if kind in ('text', 'names', 'flag', 'days', 'date', 'time-of-day') then
        perform takt_private.check_words(items, section, field);
        if kind = 'time-of-day' then
          wall_clock := true;
          grain := gcd(grain, (select takt_private.common_factor(extract(epoch from (c.value #>> '{}')::time)
            - extract(epoch from (origin at time zone zone)::time)) from takt_private.cells(items, field) c));
        end if;
        continue;
      end if;
      found_in := takt_private.check_values(items, section, field,
        (select f ->> 'kind' from jsonb_array_elements(frame.spec -> section) f where f -> 'name' = field -> 'at_least'),
        case when kind in ('weight', 'quantity') then 1 else seconds end, zone, coalesce(origin, 'epoch'));
      rounded := rounded + found_in.rounded;
      if kind = 'weight' then
        weight := (found_in.total + weight - found_in.given) * 10::numeric ^ min_scale(found_in.factor);
      end if;
      continue when kind in ('weight', 'quantity');
      if kind = 'rate' then
        grain := gcd(grain, found_in.factor);
      elsif kind like 'duration%' then
        factor := gcd(factor, found_in.factor);
        work := work + found_in.total;
      else
        factor := gcd(factor, found_in.factor);
        furthest := greatest(furthest, found_in.furthest);
      end if;
      largest := greatest(largest, found_in.furthest);
      dated := dated or found_in.stamps > 0;
      timed := timed or dated or found_in.spans > 0;
      if unitless is null and found_in.unitless is not null then
        unitless := takt_private.place(section, found_in.unitless, null, field ->> 'name');
      end if;
    end loop;
  end loop;

  timed := timed or wall_clock;
  if (dated or wall_clock) and origin is null then
    perform takt_private.refuse('field "start"', null, case when wall_clock then 'there are shifts, but no date on which work starts'
      else 'there are dates, but none on which work starts' end, 'give it, such as start => now()');
  elsif timed and stated is null and unitless is not null then
    perform takt_private.refuse(unitless, null, 'has no unit, though other times here have', 'set "unit" to second, minute, hour or day');
  elsif timed then -- the largest unit, up to the stated one, in which every time is exact to six decimals
    seconds := (select max(s) from unnest('{1,60,3600,86400}'::int[]) s where s <= coalesce(stated, 3600) and gcd(factor, grain) * 1000000 % s = 0
      and (s <= 3600 or zone = 'UTC' or not wall_clock)); -- the clocks may change by an hour
  end if;
  horizon := round((work + 2 * furthest) * 1000000 / seconds) / 10::numeric ^ (6 - min_scale(round(factor * 1000000 / seconds) * 0.000001));
  if greatest(horizon, weight, case when frame.goal ? 'sums' and not frame.spec ? 'operations' then horizon * weight end)
        >= 4611686018427387904 -- a shop's working times are rounded until its objective fits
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

