package store

import "context"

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
