-- A solve's certificate, or null.
create or replace function takt_private.certificate(solve bigint) returns json language sql stable
security definer set search_path = pg_catalog, pg_temp as $$
  select body from takt_private.certificates where solve_id = solve
$$;
