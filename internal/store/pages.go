package store

import (
	"context"

	"github.com/jackc/pgx/v5/pgxpool"
)

// Apart is a store with a few connections of its own, so that its users can never take those that workers need.
// It connects when it is first used. The caller closes its pool.
func (s *Store) Apart(ctx context.Context, connections int32) (*Store, error) {
	config := s.Pool.Config()
	config.MaxConns, config.MinConns, config.MinIdleConns = connections, 0, 0
	pool, err := pgxpool.NewWithConfig(ctx, config)
	return &Store{Pool: pool}, err
}

// Circumstances is what a solve's page tells beside its status.
type Circumstances struct {
	LastSeq      int64
	Daemons      int
	Plan         *string // that it was submitted for
	SupersededBy *int64
	InForceFor   []string // the plans that have one of its schedules in force
}

// Circumstances reads those of a solve.
func (s *Store) Circumstances(ctx context.Context, id int64) (Circumstances, error) {
	return ofSolve[Circumstances](ctx, s.Pool, `
		select s.last_seq, (select count(*) from takt.daemons), m.plan, m.superseded_by,
			array(select plan from takt.plans where solve_id = s.id order by plan)
		from takt.solves s left join takt.plan_solves m on m.solve_id = s.id where s.id = $1`, id)
}

// Size is how much there is to read of a solve.
type Size struct {
	Bytes      int64 // of its instance, as JSON
	Operations int   // in its schedule; 0 if it has none
}

// Size measures a solve in the database, so that one that is too large need not be fetched.
func (s *Store) Size(ctx context.Context, id int64) (Size, error) {
	return ofSolve[Size](ctx, s.Pool, `
		select octet_length(i.body::text),
			coalesce((select cardinality(jobs) from takt_private.best(s.id, null, null)), 0)
		from takt.solves s join takt.instances i on i.id = s.instance_id where s.id = $1`, id)
}

// Cautions is what was guessed or left out in reading a solve's instance. It does not fetch the instance.
func (s *Store) Cautions(ctx context.Context, id int64) (cautions []string, err error) {
	err = s.Pool.QueryRow(ctx, "select array(select takt.cautions($1))", id).Scan(&cautions)
	return cautions, err
}
