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

// Serve runs so many solves at once until ctx ends, and then hands them over. Poll is for connections that cannot LISTEN.
func (r *Runner) Serve(ctx context.Context, slots int, poll bool) error {
	workers := river.NewWorkers()
	river.AddWorker(workers, &worker{runner: r})
	river.AddWorker(workers, &questionWorker{runner: r})
	river.AddWorker(workers, &helpWorker{runner: r})
	queues := map[string]river.QueueConfig{
		river.QueueDefault: {MaxWorkers: slots},
		questionQueue:      {MaxWorkers: questionPlaces},
		helpQueue(r.Name):  {MaxWorkers: 2 * slots}, // one helper may come while another leaves
	}
	config := &river.Config{
		ID: r.Name, Schema: migrations.RiverSchema, Workers: workers, Queues: queues,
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
	client, err := river.NewClient(driver{riverpgxv5.New(r.Store.Pool), r}, config)
	if err != nil {
		return err
	}
	if err := client.Start(context.WithoutCancel(ctx)); err != nil {
		return err
	}
	r.Log.Info("working", "worker", r.Name, "version", version.String(), "workers", slots, "memory_limit", r.Memory)
	go r.publishStalls(ctx)
	r.tend(ctx, slots)
	r.Log.Info("stopping; running solves go back to the queue")
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*farewell)
	defer cancel()
	if err := client.StopAndCancel(leaving); err != nil {
		return fmt.Errorf("not every solve could be handed over; they will be recovered: %w", err)
	}
	return r.Store.Announce(leaving, r.Name, version.String(), 0)
}

// tend announces the daemon and reaps, until ctx ends. That is every daemon's duty, not the leader's alone, so that
// recovery never waits for an election. A daemon that has been out of touch gives the others a lease's time to come
// back before it reaps, as whatever cut it off may have cut them off too.
func (r *Runner) tend(ctx context.Context, slots int) {
	var reapFrom time.Time
	for inTouch := time.Now(); ctx.Err() == nil; sleep(ctx, beatEvery) {
		attempt, cancel := context.WithTimeout(ctx, 5*beatEvery)
		err := r.Store.Announce(attempt, r.Name, version.String(), slots)
		if err == nil {
			if time.Since(inTouch) > leaseTime/2 {
				reapFrom = time.Now().Add(leaseTime)
			}
			inTouch = time.Now()
			if inTouch.After(reapFrom) {
				err = r.reap(attempt)
			}
		} else if store.Away(err) {
			r.Store.Pool.Reset() // or each dead connection would cost a heartbeat
		}
		cancel()
		if ctx.Err() == nil {
			r.Store.Failures.Note(r.Log, store.Step{Name: "the daemon's heartbeat"}, err)
		}
	}
}

func (r *Runner) reap(ctx context.Context) error {
	recovered, err := r.Store.Reap(ctx, r.jobs())
	if recovered > 0 {
		r.Metrics.recoveries.Add(float64(recovered))
		r.Log.Warn("solves of a silent worker were queued again", "solves", recovered)
	}
	return err
}

// StandIn runs one solve in this process whenever no daemon is there to, until ctx ends. It calls idle once if the
// role has no right to. It runs no other solve, and so never yields.
func (r *Runner) StandIn(ctx context.Context, solve int64, idle func()) {
	go r.publishStalls(ctx)
	for ; ctx.Err() == nil; sleep(ctx, reportEvery) {
		// An error in reading is also met by whoever follows the solve.
		if load, err := r.Store.Load(ctx); err != nil || load.Daemons > 0 {
			continue
		}
		if store.Denied(r.reap(ctx)) {
			idle()
			return
		}
		lease, ok, err := r.Store.Take(ctx, solve, r.Name)
		r.Store.Failures.Note(r.Log, store.Step{Solve: solve, Name: "taking the solve from the queue"}, err)
		if ok {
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
