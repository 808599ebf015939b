package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"takt/internal/decimal"
	"takt/internal/model"
)

// Spread lets so many daemons work on a solve, and reports whether it was still going.
func (s *Store) Spread(ctx context.Context, id int64, daemons int) (going bool, err error) {
	err = s.write(ctx, func(tx pgx.Tx) error {
		return tx.QueryRow(ctx, "select takt.spread($1, $2)", id, daemons).Scan(&going)
	})
	return going, err
}

// Helpers names the daemons that are helping with a solve.
func (s *Store) Helpers(ctx context.Context, id int64) ([]string, error) {
	var workers []string
	err := s.Pool.QueryRow(ctx, "select array(select worker from takt.helpers where solve_id = $1 order by since)", id).
		Scan(&workers)
	return workers, err
}

// Seat is what a helper needs to know of its solve.
type Seat struct {
	Number    int // from 1
	Seed      int64
	Threads   int
	TimeLimit time.Duration
	Spent     time.Duration // the solve's clock
	StartFrom int64
	Partners  []int // the other seats that are taken
}

// Attend is a helper's heartbeat. It returns nil if the helper is to leave.
func (s *Store) Attend(ctx context.Context, job int64) (*Seat, error) {
	type row struct {
		Number, Threads  int
		Seed, StartFrom  int64
		TimeLimit, Spent float64
		Partners         []int
	}
	rows, err := all[row](ctx, s.Pool, `select seat, coalesce(threads, 0), seed, coalesce(start_from, 0),
		coalesce(extract(epoch from time_limit), 0)::float8, seconds, partners from takt_private.attend($1)`, job)
	if len(rows) == 0 {
		return nil, err
	}
	r := rows[0]
	return &Seat{Number: r.Number, Seed: r.Seed, Threads: r.Threads, TimeLimit: seconds(r.TimeLimit),
		Spent: seconds(r.Spent), StartFrom: r.StartFrom, Partners: r.Partners}, nil
}

// Departure is why a helper leaves. Only one that was dismissed is invited again to the same run.
type Departure string

// The departures.
const (
	Ended     Departure = "ended"
	Failed    Departure = "failed"
	Dismissed Departure = "dismissed"
)

// Leave frees a helper's seat.
func (s *Store) Leave(ctx context.Context, job int64, why Departure) error {
	_, err := s.Pool.Exec(ctx, "select takt_private.leave($1, $2)", job, string(why))
	return err
}

// Trade is what a daemon brings to the others of its solve, and what it wants of them.
type Trade struct {
	Worker, Build string
	Postings      []model.Posting
	Slots         []int32 // by posting: it replaces the worker's earlier one of that kind and slot

	WantsSchedule    bool
	Objective, Bound decimal.Decimal // to beat
	MembersSince     time.Time
	MemberRoom       int      // bytes; the last member may go over
	Distrusted       []string // workers
}

// Traded is what a daemon gets from the others.
type Traded struct {
	Postings   []model.Posting
	LastMember time.Time // when the newest member that it has seen was posted
	Closed     bool      // its job has no part in the solve any more
}

// Trade stores a daemon's postings, and returns those of the others that it wants.
func (s *Store) Trade(ctx context.Context, lease Lease, trade Trade) (Traded, error) {
	var kinds, methods, values []string
	var bodies [][]byte
	for _, posting := range trade.Postings {
		kinds = append(kinds, string(posting.Kind))
		methods = append(methods, posting.Method)
		values = append(values, string(posting.Value))
		bodies = append(bodies, posting.Body)
	}
	type row struct {
		model.Posting
		At time.Time
	}
	rows, err := all[row](ctx, s.Pool, `select kind, worker, method, coalesce(value::text, ''), body, posted_at
		from takt_private.trade($1, $2, $3, $4, $5, $6, $7, $8, $9,
			case when $10 then coalesce(nullif($11, ''), 'infinity')::numeric end,
			coalesce(nullif($12, ''), '-infinity')::numeric, $13, $14, coalesce($15::text[], '{}'))`,
		lease.Solve, lease.Job, trade.Worker, trade.Build, kinds, trade.Slots, methods, values, bodies,
		trade.WantsSchedule, string(trade.Objective), string(trade.Bound), trade.MembersSince, trade.MemberRoom,
		trade.Distrusted)
	traded := Traded{LastMember: trade.MembersSince}
	for _, row := range rows {
		if row.Kind == "closed" {
			return Traded{Closed: true}, nil
		}
		if row.Kind == model.PostedMember && row.At.After(traded.LastMember) {
			traded.LastMember = row.At
		}
		traded.Postings = append(traded.Postings, row.Posting)
	}
	return traded, err
}
