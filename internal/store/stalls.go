package store

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"sync"
	"time"
)

const (
	stallAfter    = 3 * time.Second // a shorter failure is logged, but is no stall
	remindingTime = 30 * time.Second
)

// Step is something that a worker keeps trying until it succeeds.
type Step struct {
	Solve int64 // 0: it is the whole daemon's
	Name  string
}

type failure struct {
	since, logged time.Time
	cause         error
}

// Failures is the steps of this process whose last try failed. The zero value is ready to use.
type Failures struct {
	mu    sync.Mutex
	steps map[Step]failure
}

// Note takes the outcome of a try, and returns for how long the step has been failing. It logs the first failure, a
// reminder now and then, and the recovery.
func (f *Failures) Note(log *slog.Logger, step Step, err error) time.Duration {
	f.mu.Lock()
	defer f.mu.Unlock()
	now := time.Now()
	known, failing := f.steps[step]
	if !failing {
		known.since = now
	}
	lasted := now.Sub(known.since)
	switch {
	case err == nil && failing:
		log.Info(step.Name+" works again", "after", lasted.Round(time.Millisecond))
		fallthrough
	case err == nil:
		delete(f.steps, step)
		return 0
	case !failing:
		log.Warn(step.Name+" failed; trying again", "error", err)
	case lasted >= stallAfter && now.Sub(known.logged) >= remindingTime:
		log.Error(step.Name+" is stalled; still trying", "for", lasted.Round(time.Second), "error", err)
		known.logged = now
	}
	known.cause = err
	if f.steps == nil {
		f.steps = map[Step]failure{}
	}
	f.steps[step] = known
	return lasted
}

// Forget drops a step that is no longer tried.
func (f *Failures) Forget(step Step) {
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.steps, step)
}

// Stall is a reason why solves, or one solve, cannot get on.
type Stall struct {
	Solve   *int64  `json:"solve"`
	Seconds float64 `json:"seconds"`
	Cause   string  `json:"cause"`
}

// Stalls lists the failures that have lasted.
func (f *Failures) Stalls() []Stall {
	f.mu.Lock()
	defer f.mu.Unlock()
	stalls := []Stall{}
	for step, known := range f.steps {
		if lasted := time.Since(known.since); lasted >= stallAfter {
			stall := Stall{Seconds: lasted.Seconds(), Cause: step.Name + " fails: " + known.cause.Error()}
			if step.Solve != 0 {
				stall.Solve = &step.Solve
			}
			stalls = append(stalls, stall)
		}
	}
	return stalls
}

// Ready is nil if the database answers, has this program's schema, and nothing in this process is stalled.
func (s *Store) Ready(ctx context.Context) error {
	if stalls := s.Failures.Stalls(); len(stalls) > 0 {
		return errors.New(stalls[0].Cause)
	}
	return s.CheckSchema(ctx)
}

// PublishStalls replaces a worker's rows in takt.stalls.
func (s *Store) PublishStalls(ctx context.Context, worker string, stalls []Stall) error {
	encoded, err := json.Marshal(stalls)
	if err == nil {
		_, err = s.Pool.Exec(ctx, "select takt_private.publish_stalls($1, $2::text::jsonb)", worker, string(encoded))
	}
	return err
}

// Stalls is what holds up a solve, or all solves, as far as the database knows.
func (s *Store) Stalls(ctx context.Context, id int64) ([]Stall, error) {
	return all[Stall](ctx, s.Pool, `select solve_id, coalesce(round(extract(epoch from now() - since)), 0)::float8, cause
		from takt.stalls where coalesce(solve_id, $1) = $1 order by since nulls first`, id)
}
