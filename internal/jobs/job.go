package jobs

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"takt/internal/solvers"
	"takt/internal/store"
)

// job is a River job that this process is working for a solve: as its leader, in a [run], or as a helper.
type job struct {
	*Runner
	lease       store.Lease
	log         *slog.Logger
	prompt      chan struct{}                   // brings the next heartbeat forward
	session     atomic.Pointer[solvers.Session] // nil until the search begins
	searchBegan time.Time                       // set before session is
	lastBeat    atomic.Pointer[time.Time]       // that the database took; nil until heartbeats begin
}

// newJob counts the job as alive in this process, until done is called.
func (r *Runner) newJob(lease store.Lease) (_ *job, done func()) {
	j := &job{Runner: r, lease: lease, log: r.Log.With("solve", lease.Solve), prompt: make(chan struct{}, 1)}
	r.prompts.Store(lease.Job, j.prompt)
	return j, func() { r.prompts.Delete(lease.Job) }
}

// heartbeat calls beat every second, and when prompted, until ctx ends. A beat that fails is no reason to stop: the
// lease may well outlast the fault.
func (j *job) heartbeat(ctx context.Context, beat func(context.Context) error) {
	step := store.Step{Solve: j.lease.Solve, Name: "the solve's heartbeat"}
	defer j.Store.Failures.Forget(step)
	j.lastBeat.Store(new(time.Now()))
	for ticks := time.Tick(beatEvery); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		case <-j.prompt:
		}
		attempt, cancel := context.WithTimeout(ctx, 3*beatEvery)
		err := beat(attempt)
		cancel()
		if ctx.Err() != nil {
			return
		}
		j.Store.Failures.Note(j.log, step, err)
		if err == nil {
			j.lastBeat.Store(new(time.Now()))
		}
	}
}
