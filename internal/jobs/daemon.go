package jobs

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"takt/internal/store"
	"takt/internal/version"
	"takt/migrations"
)

// solveArgs is the River job that takt_private.enqueue inserts.
type solveArgs struct {
	Solve int64 `json:"solve"`
}

func (solveArgs) Kind() string { return "solve" }

type worker struct {
	river.WorkerDefaults[solveArgs]
	runner *Runner
}

// Timeout is none: a solve has limits of its own, and the lease stands in for River's rescuer.
func (worker) Timeout(*river.Job[solveArgs]) time.Duration { return -1 }

// Work never fails the job. The database closes it with the run's last report, or the reaper replaces it.
func (w worker) Work(ctx context.Context, job *river.Job[solveArgs]) error {
	if err := w.runner.Run(ctx, store.Lease{Solve: job.Args.Solve, Job: job.ID}, true); err != nil {
		w.runner.Log.Error("a run could not be stored, and will be recovered", "solve", job.Args.Solve, "error", err)
	}
	return nil
}

// Serve runs so many solves at once until ctx ends, and then hands them over. Poll is for connections that cannot LISTEN.
func (r *Runner) Serve(ctx context.Context, slots int, poll bool) error {
	workers := river.NewWorkers()
	river.AddWorker(workers, &worker{runner: r})
	config := &river.Config{
		ID: r.Name, Schema: migrations.RiverSchema, Workers: workers, Queues: map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: slots}},
		FetchCooldown: 2 * time.Millisecond, FetchPollInterval: 500 * time.Millisecond, PollOnly: poll,
		ReindexerIndexNames: []string{}, // reindexing takes the owner's rights
		Logger:              slog.New(warningsOnly{r.Log.Handler()}),
	}
	if poll {
		config.FetchPollInterval = 100 * time.Millisecond
	}
	if err := r.Store.Announce(ctx, r.Name, version.String(), slots); err != nil {
		return fmt.Errorf("a daemon's role needs takt.grant_access(role, 'work'): %w", err)
	}
	client, err := river.NewClient(riverpgxv5.New(r.Store.Pool), config)
	if err != nil {
		return err
	}
	if err := client.Start(context.WithoutCancel(ctx)); err != nil {
		return err
	}
	r.Log.Info("working", "worker", r.Name, "version", version.String(), "workers", slots, "memory_limit", r.Memory)
	for ticks := time.Tick(beatEvery); ctx.Err() == nil; {
		r.tend(ctx, slots)
		select {
		case <-ctx.Done():
		case <-ticks:
		}
	}
	r.Log.Info("stopping; running solves go back to the queue")
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*farewell)
	defer cancel()
	if err := client.StopAndCancel(leaving); err != nil {
		return fmt.Errorf("not every solve could be handed over; they will be recovered: %w", err)
	}
	return r.Store.Announce(leaving, r.Name, version.String(), 0)
}

// tend is every daemon's duty, not the leader's alone, so that recovery never waits for an election.
func (r *Runner) tend(ctx context.Context, slots int) {
	attempt, cancel := context.WithTimeout(ctx, 5*beatEvery)
	defer cancel()
	err := r.Store.Announce(attempt, r.Name, version.String(), slots)
	if err == nil {
		err = r.reap(attempt)
	}
	if err != nil && ctx.Err() == nil {
		r.Log.Warn("the database did not answer; trying again", "error", err)
	}
}

func (r *Runner) reap(ctx context.Context) error {
	recovered, err := r.Store.Reap(ctx)
	if recovered > 0 {
		r.Metrics.recoveries.Add(float64(recovered))
		r.Log.Warn("solves of a silent worker were queued again", "solves", recovered)
	}
	return err
}

// StandIn runs one solve in this process whenever no daemon is there to, until ctx ends. It calls idle once if the
// role has no right to. It runs no other solve, and so never yields.
func (r *Runner) StandIn(ctx context.Context, solve int64, idle func()) {
	for ; ctx.Err() == nil; sleep(ctx, reportEvery) {
		// Any other error passes, or is also met by whoever follows the solve.
		if load, err := r.Store.Load(ctx); err != nil || load.Daemons > 0 {
			continue
		}
		if store.Denied(r.reap(ctx)) {
			idle()
			return
		}
		if lease, ok, _ := r.Store.Take(ctx, solve, r.Name); ok {
			if err := r.Run(ctx, lease, false); err != nil {
				r.Log.Error("the run could not be stored", "error", err)
			}
		}
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// warningsOnly keeps River's routine messages out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
