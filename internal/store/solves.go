package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"takt/internal/model"
)

// Request is a solve to queue. Zero values are absent ones.
type Request struct {
	model.Settings
	Body      string
	Name, Key string
	Priority  int
	Daemons   int           // that may work on it
	Prepared  time.Duration // that it took to make the request, which counts toward the time limit
	From      Point         // the schedule to start from; for a plan, by default the one in force
	Given     *model.Given  // a schedule to start from instead; with [model.GivenAlgorithm], to store as it is
	Plan      string
	Publish   bool // for the plan, when it finishes
	Signature Signature
}

// call is the statement that queues the request, and its arguments.
func (r Request) call() (sql string, arguments []any) {
	const settings = `instance => $1::text::jsonb, time_limit => $2::text::interval, gap => $3::float8::numeric,
		stall => $4::text::interval, algorithm => $5, priority => $6, seed => $7, key => nullif($8, ''),
		start_from => nullif($9::bigint, 0), work_limit => nullif($10::bigint, 0), threads => nullif($11::int, 0),
		name => nullif($12, '')`
	arguments = []any{r.Body, interval(r.TimeLimit), r.Gap, interval(r.Stall), r.Algorithm, r.Priority, r.Seed, r.Key,
		r.From.Solve, r.WorkLimit, r.Threads, r.Name}
	switch {
	case r.Plan != "":
		return "select takt.submit_plan(" + settings +
				", start_seq => $13, plan => $14, publish => $15, note => nullif($16, ''), author => nullif($17, ''))",
			append(arguments, r.From.When.Seq, r.Plan, r.Publish, r.Signature.Note, r.Signature.Author)
	case r.From.When.Seq != nil:
		return "select takt_private.submit_from(" + settings + ", start_seq => $13)", append(arguments, r.From.When.Seq)
	}
	return "select takt.submit(" + settings + ")", arguments
}

// noticeable is the least time that is worth a statement to count it.
const noticeable = 50 * time.Millisecond

// Submit queues the requests, all or none, and returns their solves' ids.
func (s *Store) Submit(ctx context.Context, requests ...Request) (ids []int64, err error) {
	batch := &pgx.Batch{}
	ids = make([]int64, len(requests))
	for i, r := range requests {
		sql, arguments, err := r.callWithGiven()
		if err != nil {
			return nil, err
		}
		batch.Queue(sql, arguments...).QueryRow(func(row pgx.Row) error { return row.Scan(&ids[i]) })
	}
	err = s.write(ctx, func(tx pgx.Tx) error {
		err := tx.SendBatch(ctx, batch).Close()
		for i, r := range requests {
			if err == nil && r.Prepared >= noticeable {
				_, err = tx.Exec(ctx, "select takt_private.charge($1, $2::text::interval)", ids[i], interval(r.Prepared))
			}
			if err == nil && r.Daemons > 1 {
				_, err = tx.Exec(ctx, "select takt.spread($1, $2)", ids[i], r.Daemons)
			}
		}
		return err
	})
	return ids, err
}

// Cancel stops a solve, and reports whether it was still going.
func (s *Store) Cancel(ctx context.Context, id int64) (stopped bool, err error) {
	err = s.write(ctx, func(tx pgx.Tx) error { return tx.QueryRow(ctx, "select takt.cancel($1)", id).Scan(&stopped) })
	return stopped, err
}

// Resume gives a stopped solve more time.
func (s *Store) Resume(ctx context.Context, id int64, more time.Duration) error {
	return s.write(ctx, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, "select takt.resume($1, $2::text::interval)", id, interval(more))
		return err
	})
}

const selectStatus = `select id, instance_id, name, problem, state, coalesce(stop_reason, ''), optimal, coalesce(objective::text, ''),
	coalesce(bound::text, ''), gap, round(seconds::numeric, 6)::float8, unit, jobs, algorithm, priority, submitted_by, submitted_at, finished_at, error
	from takt.solves `

// querier is a pool or a transaction.
type querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
}

func all[T any](ctx context.Context, db querier, sql string, args ...any) ([]T, error) {
	rows, _ := db.Query(ctx, sql, args...) // the rows carry any error
	return pgx.CollectRows(rows, pgx.RowToStructByPos[T])
}

// ofSolve reads the one row that a solve has, unless there is no such solve.
func ofSolve[T any](ctx context.Context, db querier, sql string, id int64) (T, error) {
	rows, _ := db.Query(ctx, sql, id) // the rows carry any error
	row, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[T])
	if errors.Is(err, pgx.ErrNoRows) {
		err = &pgconn.PgError{Code: NoSuchSolve, Message: fmt.Sprintf("there is no solve %d", id), Hint: "takt list shows the solves"}
	}
	return row, err
}

// NoSuchSolve is the SQLSTATE for an unknown solve or plan.
const NoSuchSolve = "TK003"

// Status is where a solve stands.
func (s *Store) Status(ctx context.Context, id int64) (model.Status, error) {
	return ofSolve[model.Status](ctx, s.Pool, selectStatus+"where id = $1", id)
}

// History is a solve's events, up to some point.
func (s *Store) History(ctx context.Context, id int64, when When) ([]model.Event, error) {
	return all[model.Event](ctx, s.Pool, `select solve_id, seq, at, round(seconds::numeric, 6)::float8, kind, coalesce(objective::text, ''), coalesce(bound::text, ''),
		algorithm, worker, actor, detail from takt.history where `+untilThen+` order by seq`, id, when.At, when.Seq)
}

// Finding is something wrong with a solve's history.
type Finding struct {
	Seq     int64  `json:"seq"`
	Finding string `json:"finding"`
}

// Audit checks the order, the bounds and the seals of a solve's history.
func (s *Store) Audit(ctx context.Context, id int64) ([]Finding, error) {
	return all[Finding](ctx, s.Pool, "select seq, finding from takt_private.audit($1)", id)
}

// Load is how busy the whole system is.
type Load struct {
	Queued, Running, Daemons int
	LongestWait              float64 // seconds
}

// Load counts solves and daemons.
func (s *Store) Load(ctx context.Context) (load Load, err error) {
	err = s.Pool.QueryRow(ctx, `select count(*), (select count(*) from takt.solves where state = 'running'), (select count(*) from takt.daemons),
		coalesce(extract(epoch from now() - min(queued_at)), 0)::float8 from takt.solves where state = 'queued'`,
	).Scan(&load.Queued, &load.Running, &load.Daemons, &load.LongestWait)
	return load, err
}
