package model

import (
	"encoding/json"
	"math"
	"math/big"
	"time"

	"takt/internal/decimal"
)

// State is where a solve stands.
type State string

// The states.
const (
	Queued    State = "queued"
	Running   State = "running"
	Finished  State = "finished"
	Cancelled State = "cancelled"
	Failed    State = "failed"
)

// Active reports whether the solve may still improve.
func (s State) Active() bool { return s == Queued || s == Running }

// StopReason is why a solve stopped; empty until it does.
type StopReason string

// The reasons.
const (
	StopOptimal    StopReason = "optimal"
	StopGap        StopReason = "gap"
	StopTimeLimit  StopReason = "time_limit"
	StopStall      StopReason = "stall"
	StopWorkLimit  StopReason = "work_limit"
	StopExhausted  StopReason = "exhausted"
	StopInfeasible StopReason = "infeasible"
	StopCancelled  StopReason = "cancelled"
	StopError      StopReason = "error"
)

// State is the state that the reason leaves a solve in.
func (r StopReason) State() State {
	switch r {
	case "":
		return Running
	case StopCancelled:
		return Cancelled
	case StopError:
		return Failed
	default:
		return Finished
	}
}

// Final reports whether more time could add nothing.
func (r StopReason) Final() bool {
	return r == StopOptimal || r == StopInfeasible || r == StopExhausted
}

// MarshalJSON writes null until there is a reason.
func (r StopReason) MarshalJSON() ([]byte, error) {
	if r == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(r))
}

// Settings are what a user asks of a solve. A zero limit is no limit.
type Settings struct {
	Algorithm string
	Seed      int64
	Threads   int // 0: as many as the worker has to spare
	TimeLimit time.Duration
	Stall     time.Duration // stop after this long without a better schedule or bound
	Gap       float64
	WorkLimit int64
}

// Status is a row of takt.solves.
type Status struct {
	ID          int64           `json:"id"`
	InstanceID  int64           `json:"instance_id"`
	Name        *string         `json:"name"`
	Problem     string          `json:"problem"`
	State       State           `json:"state"`
	StopReason  StopReason      `json:"stop_reason"`
	Optimal     bool            `json:"optimal"`
	Objective   decimal.Decimal `json:"objective"`
	Bound       decimal.Decimal `json:"bound"`
	Gap         *float64        `json:"gap"`
	Seconds     float64         `json:"seconds"`
	Unit        *string         `json:"unit"`
	Jobs        int             `json:"jobs"`
	Algorithm   string          `json:"algorithm"`
	Priority    int             `json:"priority"`
	SubmittedBy string          `json:"submitted_by"`
	SubmittedAt time.Time       `json:"submitted_at"`
	FinishedAt  *time.Time      `json:"finished_at"`
	Error       *string         `json:"error"` // why it failed, or why it is infeasible
}

// SetScore sets the objective and the bound, and what follows from them.
func (s *Status) SetScore(objective, bound decimal.Decimal) {
	s.Objective, s.Bound, s.Gap, s.Optimal = objective, bound, nil, false
	if objective == decimal.None || bound == decimal.None {
		return
	}
	difference, _ := new(big.Rat).Sub(objective.Rat(), bound.Rat()).Float64()
	gap := 0.0
	if s.Optimal = difference == 0; !s.Optimal {
		gap = difference / max(math.Abs(objective.Float()), math.Abs(bound.Float()))
	}
	s.Gap = &gap
}

// EventKind is what a row of history records.
type EventKind string

// The kinds of event.
const (
	EventSubmitted EventKind = "submitted"
	EventStarted   EventKind = "started"   // a run began, on some worker
	EventSchedule  EventKind = "schedule"  // a better schedule
	EventBound     EventKind = "bound"     // a better bound
	EventNote      EventKind = "note"      // what a method has to say: a certificate, a hand-over
	EventYielded   EventKind = "yielded"   // the run gave way to a waiting solve, or its daemon stopped
	EventRecovered EventKind = "recovered" // the run's worker fell silent, and the solve was queued again
	EventRestarted EventKind = "restarted" // the checkpoint was of no use
	EventResumed   EventKind = "resumed"   // a user gave a stopped solve more time
	EventSpread    EventKind = "spread"    // a user changed how many daemons may work on it
	EventCancelled EventKind = "cancelled"
	EventFinished  EventKind = "finished"
	EventFailed    EventKind = "failed"
)

// Queues reports whether an event of this kind leaves its solve in the queue.
func (k EventKind) Queues() bool {
	return k == EventSubmitted || k == EventYielded || k == EventRecovered || k == EventResumed
}

// Update is what a run has for the history.
type Update struct {
	Kind     EventKind
	Spent    time.Duration
	Method   string
	Worker   string          // that found it, if not the one that reports it
	Value    decimal.Decimal // the objective of a schedule, or the bound
	Schedule *Schedule
	Detail   map[string]any
}

// Event is a row of takt.history. Objective and Bound are the best at that point.
type Event struct {
	SolveID   int64           `json:"solve_id"`
	Seq       int64           `json:"seq"`
	At        time.Time       `json:"at"`
	Seconds   float64         `json:"seconds"`
	Kind      EventKind       `json:"kind"`
	Objective decimal.Decimal `json:"objective"`
	Bound     decimal.Decimal `json:"bound"`
	Algorithm *string         `json:"algorithm"`
	Worker    *string         `json:"worker"`
	Actor     string          `json:"actor"`
	Detail    json.RawMessage `json:"detail"`
}
