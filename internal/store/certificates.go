package store

import (
	"context"

	"takt/internal/decimal"
)

// Certificate is the prices behind a bound, as JSON. It takes the place of a stored one only if its rank is higher.
type Certificate struct {
	Rank int64  `json:"rank"`
	Body string `json:"body"`
}

// Certificate is a solve's certificate, or nil.
func (s *Store) Certificate(ctx context.Context, id int64) ([]byte, error) {
	row, err := ofSolve[struct{ Body []byte }](ctx, s.Pool, "select takt_private.certificate(id)::text from takt.solves where id = $1", id)
	return row.Body, err
}

// Proof is a solve's bound.
type Proof struct {
	Bound       decimal.Decimal
	Revision    int // of the oldest solvers that worked on it
	Certificate *Certificate
}

// FormerProof is that of the solve that this one starts from. It is nil unless both have the same instance.
func (s *Store) FormerProof(ctx context.Context, id int64) (*Proof, error) {
	type row struct {
		Bound    decimal.Decimal
		Revision int
		Rank     *int64
		Body     *string
	}
	rows, err := all[row](ctx, s.Pool,
		"select bound::text, revision, rank, body::text from takt_private.former_proof($1)", id)
	if len(rows) == 0 {
		return nil, err
	}
	proof := &Proof{Bound: rows[0].Bound, Revision: rows[0].Revision}
	if rows[0].Body != nil {
		proof.Certificate = &Certificate{Rank: *rows[0].Rank, Body: *rows[0].Body}
	}
	return proof, nil
}
