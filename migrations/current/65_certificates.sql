-- A solve's certificate, or null.
create or replace function takt_private.certificate(solve bigint) returns json language sql stable
security definer set search_path = pg_catalog, pg_temp as $$
  select body from takt_private.certificates where solve_id = solve
$$;

-- The bound and certificate of the solve that this one starts from, if both have the same instance, read alike.
-- A solve that ever failed may have done so over a false bound.
create or replace function takt_private.former_proof(solve bigint)
returns table (bound numeric, revision int, rank bigint, body json)
language sql stable security definer set search_path = pg_catalog, pg_temp as $$
  select former.bound, runs.revision, c.rank, c.body
  from takt_private.solves s
  join takt_private.instances i on i.id = s.instance_id
  join takt_private.solves former on former.id = s.start_from
  join takt_private.instances same on same.id = former.instance_id and (same.digest, same.rules) = (i.digest, i.rules)
  left join takt_private.certificates c on c.solve_id = former.id,
  lateral (select min(coalesce((h.detail -> 'solvers')::int, 0)) as revision, bool_or(h.kind = 'failed') as failed
    from takt_private.history h where h.solve_id = former.id and h.kind in ('started', 'failed')) runs
  where s.id = solve and former.bound is not null and not runs.failed
    and (takt_private.meaning(former.id)).offsets is not distinct from (takt_private.meaning(s.id)).offsets
$$;
