package store

import (
	"context"
	"encoding/json"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
)

// Lease is the right of one River job to run a solve. The database refuses writes under one that has lapsed.
type Lease struct{ Solve, Job int64 }

// Claim is what a run needs to know of its solve.
type Claim struct {
	model.Settings
	StartFrom  int64
	Daemons    int
	Spent      time.Duration
	Prepared   time.Duration // before it was submitted; 0 once that is part of Spent
	Work       int64
	Waited     time.Duration // in the queue
	Checkpoint []byte
	Given      []byte // for [DecodeGiven]; nil unless a schedule came with the solve
}

// Claim begins a run, and records detail in the history. It returns nil if the lease has lapsed.
func (s *Store) Claim(ctx context.Context, lease Lease, worker string, detail map[string]any) (*Claim, error) {
	type row struct {
		Algorithm                                      string
		Seed, WorkLimit, StartFrom, Work               int64
		Threads, Daemons                               int
		Gap, TimeLimit, Stall, Spent, Prepared, Waited float64
		Checkpoint, Given                              []byte
	}
	encoded, err := json.Marshal(detail)
	if err != nil {
		return nil, err
	}
	rows, err := all[row](ctx, s.Pool, `select algorithm, seed, coalesce(work_limit, 0), coalesce(start_from, 0), work,
		coalesce(threads, 0), daemons, round(gap_limit, 30)::float8,
		coalesce(extract(epoch from time_limit), 0)::float8, coalesce(extract(epoch from stall), 0)::float8,
		seconds, case seconds when 0 then prepared else 0 end, extract(epoch from clock_timestamp() - queued_at)::float8,
		(select data from takt_private.checkpoints where solve_id = $1),
		(select body::text from takt_private.given_schedules where solve_id = $1)
		from takt_private.claim($1, $2, $3, $4::text::jsonb)`, lease.Solve, lease.Job, worker, string(encoded))
	if len(rows) == 0 {
		return nil, err
	}
	r := rows[0]
	return &Claim{
		Settings: model.Settings{Algorithm: r.Algorithm, Seed: r.Seed, Threads: r.Threads,
			TimeLimit: seconds(r.TimeLimit), Stall: seconds(r.Stall), Gap: r.Gap, WorkLimit: r.WorkLimit},
		StartFrom: r.StartFrom, Daemons: r.Daemons, Work: r.Work, Checkpoint: r.Checkpoint, Given: r.Given,
		Spent: seconds(r.Spent), Prepared: seconds(r.Prepared), Waited: seconds(r.Waited),
	}, nil
}

// Abandon fails a solve that cannot be claimed.
func (s *Store) Abandon(ctx context.Context, lease Lease, worker, message string) error {
	_, err := s.Pool.Exec(ctx, "select takt_private.abandon($1, $2, $3, $4)", lease.Solve, lease.Job, worker, message)
	return err
}

// Take takes a queued solve out of the queue, to run it in this process. Ok is false if it is not there to take.
func (s *Store) Take(ctx context.Context, id int64, worker string) (lease Lease, ok bool, err error) {
	lease.Solve = id
	err = s.Pool.QueryRow(ctx, "select coalesce(takt_private.take($1, $2), 0)", id, worker).Scan(&lease.Job)
	return lease, lease.Job != 0, err
}

// Order tells a run what to do.
type Order string

// The orders.
const (
	Go    Order = "go"
	Yield Order = "yield"
	Stop  Order = "stop"
)

// Pulse is the answer to a heartbeat.
type Pulse struct {
	Order Order
	Seats []int // of the solve's helpers
}

// Beat renews the lease, and invites any helpers that the solve lacks.
// Turn is how long the run has searched; 0 keeps it from being told to yield.
func (s *Store) Beat(ctx context.Context, lease Lease, spent, turn time.Duration) (pulse Pulse, err error) {
	err = s.Pool.QueryRow(ctx, `select beat, case beat when 'go' then takt_private.fill_seats($1, $2) end
		from takt_private.beat($1, $2, $3, $4)`,
		lease.Solve, lease.Job, spent.Seconds(), turn.Seconds()).Scan(&pulse.Order, &pulse.Seats)
	return pulse, err
}

// Report is what a run has to store. With a StopReason or a Yield it is the run's last.
type Report struct {
	Number      int              `json:"number"` // from 1; one that is sent twice counts once
	Seconds     float64          `json:"seconds"`
	Work        int64            `json:"work"`
	StopReason  model.StopReason `json:"stop_reason"`
	Message     string           `json:"message,omitempty"`
	Yield       string           `json:"yield,omitempty"` // why the solve goes back to the queue
	Certificate *Certificate     `json:"certificate,omitempty"`
	Updates     []model.Update   `json:"-"`
	Checkpoint  []byte           `json:"-"`
}

// Report stores all of the report or none. Held is false if the lease has lapsed.
func (s *Store) Report(ctx context.Context, lease Lease, report Report) (held bool, err error) {
	type event struct {
		Kind      model.EventKind `json:"kind"`
		Seconds   float64         `json:"seconds"`
		Algorithm string          `json:"algorithm"`
		Worker    string          `json:"worker,omitempty"`
		Value     decimal.Decimal `json:"value"`
		Detail    map[string]any  `json:"detail"`
		*timetable
	}
	events, operations := make([]event, len(report.Updates)), timetable{}
	for i, u := range report.Updates {
		events[i] = event{u.Kind, u.Spent.Seconds(), u.Method, u.Worker, u.Value, u.Detail, nil}
		if u.Schedule == nil {
			continue
		}
		t, err := flatten(u.Schedule)
		if err != nil {
			return false, err
		}
		events[i].timetable = t
		operations.extend(t)
	}
	encoded, err := json.Marshal(struct {
		Report
		Events []event `json:"events"`
	}{report, events})
	if err != nil {
		return false, err
	}
	err = s.Pool.QueryRow(ctx, "select takt_private.report($1, $2, $3::text::jsonb, $4, $5, $6, $7, $8, $9, $10, $11)",
		lease.Solve, lease.Job, string(encoded), operations.Jobs, operations.Starts, operations.Finishes, report.Checkpoint,
		operations.RouteStages, operations.Sources, operations.Setups, operations.Waits).Scan(&held)
	return held, err
}

// Reap queues again the solves whose workers have died, and returns how many. It spares the jobs known to be alive.
func (s *Store) Reap(ctx context.Context, alive []int64) (recovered int, err error) {
	err = s.Pool.QueryRow(ctx, "select takt_private.reap($1)", alive).Scan(&recovered)
	return recovered, err
}

// Announce says that a daemon is running so many solves at once; 0 says that it is leaving.
func (s *Store) Announce(ctx context.Context, worker, version string, slots int) error {
	_, err := s.Pool.Exec(ctx, "select takt_private.announce($1, $2, $3)", worker, version, slots)
	return err
}
