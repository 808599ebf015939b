-- A solve's schedule, as rows.

-- A solve's best schedule: now, or as the history had it at a time or a seq.
create or replace function takt_private.best(solve bigint, as_of timestamptz, up_to bigint) returns setof takt_private.timetable
language plpgsql stable security definer set search_path = pg_catalog, pg_temp as $$
begin
  if not exists (select from takt_private.solves where id = solve) then
    perform takt_private.no_such_solve(solve);
  end if;
  if as_of is null and up_to is null then
    return query select (d.timetable).* from takt_private.drafts d where d.solve_id = solve;
  end if;
  if not found then
    return query select (t.timetable).* from takt_private.schedules t where t.solve_id = solve and t.seq = (
      select c.seq from takt_private.schedules c where c.solve_id = solve and c.seq <= coalesce(up_to, 9223372036854775807)
        and (as_of is null or (select h.at from takt_private.history h where h.solve_id = solve and h.seq = c.seq) <= as_of)
      order by c.seq desc limit 1);
  end if;
end $$;

-- What reading a solve's schedule needs of its instance. Plain numbers in it count in units of so many seconds, and so do results.
create or replace function takt_private.reading(solve bigint, out jobs jsonb, out operations jsonb, out due jsonb, out origin timestamptz, out zone text,
  out stated int, out unit int) language sql stable as $$
  select takt_private.job_rows(n.body), n.body -> 'operations', n.body -> 'due', coalesce(z.origin, n.origin), coalesce(n.body ->> 'timezone', 'UTC'),
    coalesce(takt_private.unit_seconds(n.body ->> 'unit'), 1), coalesce(takt_private.unit_seconds(n.unit), 1)
  from takt_private.instances n join takt_private.solves s on s.instance_id = n.id
  left join takt_private.zone_offsets z on z.solve_id = s.id where s.id = solve
$$;

-- A timetable's operations as rows, in its order. A job is late by when its last operation's wait is over.
-- It is inlined, so a caller pays only for the columns that it reads.
create or replace function takt_private.timed(t takt_private.timetable, tick numeric, route_lengths int[], jobs jsonb, common_due jsonb,
  origin timestamptz, zone text, stated int, unit int)
returns table (job text, machine text, stage int, start numeric, finish numeric, due numeric, tardiness numeric, start_at timestamptz,
  finish_at timestamptz, due_at timestamptz, figures jsonb, fields jsonb, source int, setup numeric, wait numeric) language sql stable as $$
  select coalesce(o.item ->> 'id', (o.job_row + 1)::text), o.machine, o.stage, o.start, o.finish, o.due,
    case when o.due is not null and o.stage >= coalesce(route_lengths[o.job + 1], 0) then trim_scale(greatest(o.finish + o.wait - o.due, 0)) end,
    origin + make_interval(secs => o.start * unit), origin + make_interval(secs => o.finish * unit), origin + make_interval(secs => o.due * unit),
    case when t.figures is not null then
      (select jsonb_object_agg(t.figures -> c ->> 'name', t.figures #> array[c::text, 'values', o.job::text])
       from generate_series(0, jsonb_array_length(t.figures) - 1) c) end,
    o.item, o.source, coalesce(trim_scale(o.setup * tick), 0), o.wait
  from (
    select r.job, r.job_row, r.machine, r.stage, r.item, r.source, r.setup, coalesce(trim_scale(r.wait * tick), 0) as wait,
      trim_scale(r.start * tick) as start, trim_scale(r.finish * tick) as finish,
      trim_scale(round(coalesce(
        takt_private.amount(r.item -> 'due', 'deadline', stated, zone, origin, null),
        -takt_private.amount(r.item -> 'tail', 'duration', stated, zone, origin, null),
        takt_private.amount(common_due, 'deadline', stated, zone, origin, null)) * 1000000 / unit) * 0.000001) as due
    from (select u.job, u.start, u.finish, u.machine, coalesce(u.route_stage, u.stage) as stage, u.source, u.setup, u.wait,
            coalesce(t.job_rows[u.job + 1], u.job) as job_row, jobs -> coalesce(t.job_rows[u.job + 1], u.job) as item
          from unnest(t.jobs, t.starts, t.finishes, t.route_stages, t.sources, t.setups, t.waits,
            array(select l.machine from unnest(t.machines, t.sizes) l(machine, size), generate_series(1, l.size)),
            array(select l.stage from unnest(t.stages, t.sizes) l(stage, size), generate_series(1, l.size)))
            u(job, start, finish, route_stage, source, setup, wait, machine, stage)
          offset 0) r
    offset 0) o
$$;

-- How many operations each job has; empty where jobs have no routes.
create or replace function takt_private.route_lengths(t takt_private.timetable) returns int[] language sql immutable as $$
  select array(select count(*)::int from unnest(t.jobs) job where t.route_stages is not null group by job order by job)
$$;

create or replace function takt.schedule(solve bigint, as_of timestamptz default null, seq bigint default null)
returns table (job text, machine text, stage int, start numeric, finish numeric, due numeric, tardiness numeric,
  start_at timestamptz, finish_at timestamptz, due_at timestamptz, figures jsonb, fields jsonb)
language plpgsql stable security definer set search_path = pg_catalog, pg_temp set jit = off set plan_cache_mode = force_generic_plan as $$
declare
  t constant takt_private.timetable := (select b from takt_private.best(solve, as_of, seq) b);
  i constant record := takt_private.reading(solve);
  tick constant numeric := t.factor * 10::numeric ^ -t.places;
  lengths constant int[] := takt_private.route_lengths(t);
begin
  return query
  select o.job, o.machine, o.stage, o.start, o.finish, o.due, o.tardiness, o.start_at, o.finish_at, o.due_at, o.figures, o.fields
  from takt_private.timed(t, tick, lengths, i.jobs, i.due, i.origin, i.zone, i.stated, i.unit) o;
end $$;
comment on function takt.schedule is
  'The best schedule so far, or as it stood at a time or a seq: each machine''s work in order. fields is the job as it was submitted.';

create or replace function takt.operations(solve bigint, as_of timestamptz default null, seq bigint default null)
returns table (job text, step text, stage int, machine text, setup numeric, start numeric, finish numeric, wait numeric, due numeric, tardiness numeric,
  start_at timestamptz, finish_at timestamptz, due_at timestamptz, fields jsonb, job_fields jsonb)
language plpgsql stable security definer set search_path = pg_catalog, pg_temp set jit = off set plan_cache_mode = force_generic_plan as $$
declare
  t constant takt_private.timetable := (select b from takt_private.best(solve, as_of, seq) b);
  i constant record := takt_private.reading(solve);
  tick constant numeric := t.factor * 10::numeric ^ -t.places;
  lengths constant int[] := takt_private.route_lengths(t);
begin
  return query
  select o.job, case when o.source is not null then nullif(own.fields ->> 'step', '') end, o.stage, o.machine, o.setup, o.start, o.finish, o.wait,
    o.due, o.tardiness, o.start_at, o.finish_at, o.due_at, own.fields, o.fields
  from takt_private.timed(t, tick, lengths, i.jobs, i.due, i.origin, i.zone, i.stated, i.unit) o,
    lateral (select case when o.source >= 0 then i.operations -> o.source else o.fields end) own(fields);
end $$;
comment on function takt.operations is
  'As takt.schedule, with each operation''s step, setup and wait. fields is its row as it was submitted, and job_fields its job''s.';

create or replace function takt.uses(solve bigint, as_of timestamptz default null, seq bigint default null)
returns table (job text, step text, stage int, machine text, need int, resource text, amount numeric, during text, start numeric, finish numeric,
  start_at timestamptz, finish_at timestamptz)
language plpgsql stable security definer set search_path = pg_catalog, pg_temp set jit = off set plan_cache_mode = force_generic_plan as $$
declare
  t constant takt_private.timetable := (select b from takt_private.best(solve, as_of, seq) b);
  i constant record := takt_private.reading(solve);
  tick constant numeric := t.factor * 10::numeric ^ -t.places;
begin
  return query
  select o.job, o.step, o.stage, o.machine, u.need + 1, u.resource, u.amount, u.part, trim_scale(u.start * tick), trim_scale(u.finish * tick),
    i.origin + make_interval(secs => u.start * tick * i.unit), i.origin + make_interval(secs => u.finish * tick * i.unit)
  from unnest(t.use_operations, t.use_needs, t.use_resources, t.use_amounts, t.use_parts, t.use_starts, t.use_finishes)
    with ordinality u(operation, need, resource, amount, part, start, finish, place)
  join takt.operations(solve, as_of, seq) with ordinality o on o.ordinality = u.operation + 1
  order by u.place;
end $$;
comment on function takt.uses is
  'Who and what each operation holds, and from when until when. need counts the rows of the instance''s needs from 1.';

-- A worker notes all the cautions when it first reads the instance. Until then there are those that came with it.
create or replace function takt.cautions(solve bigint) returns setof text language plpgsql stable security definer set search_path = pg_catalog, pg_temp as $$
declare
  listed jsonb;
begin
  select coalesce((select h.detail -> 'cautions' from takt_private.history h where h.solve_id = solve and h.kind = 'note' and h.detail ? 'cautions'
    order by h.seq limit 1), i.body -> 'cautions')
  into listed from takt_private.solves s join takt_private.instances i on i.id = s.instance_id where s.id = solve;
  if not found then
    perform takt_private.no_such_solve(solve);
  elsif jsonb_typeof(listed) = 'array' and not listed @? 'strict $[*] ? (@.type() != "string")' then
    return query select jsonb_array_elements_text(listed);
  end if;
end $$;
comment on function takt.cautions is 'What was guessed or left out in reading a solve''s instance that could change the answer.';
