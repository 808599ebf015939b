package jobs

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/riverqueue/river"

	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/solvers/search"
	"takt/internal/store"
)

// helpArgs is the River job that takt_private.invite inserts.
type helpArgs struct {
	Solve int64 `json:"solve"`
}

func (helpArgs) Kind() string { return "help" }

// helpQueue is the River queue in which takt_private.invite puts a daemon's invitations.
func helpQueue(worker string) string {
	hash := sha256.Sum256([]byte(worker))
	return fmt.Sprintf("help_%x", hash[:8])
}

type helpWorker struct {
	river.WorkerDefaults[helpArgs]
	runner *Runner
}

// Timeout is none: a helper stays as long as its seat stands.
func (helpWorker) Timeout(*river.Job[helpArgs]) time.Duration { return -1 }

// Work never fails the job, nor the solve. The leader fills a seat that has fallen empty.
func (w helpWorker) Work(ctx context.Context, invitation *river.Job[helpArgs]) error {
	j, done := w.runner.newJob(store.Lease{Solve: invitation.Args.Solve, Job: invitation.ID})
	defer done()
	writes, stopWrites := outlast(ctx)
	defer stopWrites()

	departure, err := j.help(ctx, writes)
	if err != nil {
		j.log.Warn("this daemon cannot help; the solve goes on without it", "error", err)
	}
	err = retry(writes, func(ctx context.Context) error { return j.Store.Leave(ctx, j.lease.Job, departure) })
	if err != nil {
		j.log.Warn("a helper's seat could not be freed, and will lapse", "error", err)
	}
	return nil
}

// help searches beside the solve's leader, until its search ends or it is dismissed.
func (j *job) help(ctx, writes context.Context) (store.Departure, error) {
	seat, err := persist(ctx, j, "joining the solve", func(ctx context.Context) (*store.Seat, error) {
		return j.Store.Attend(ctx, j.lease.Job)
	})
	if seat == nil {
		return departureAfter(ctx, err)
	}
	seated := time.Now()
	j.Metrics.helping.Inc()
	defer j.Metrics.helping.Dec()

	searching, dismiss := context.WithCancel(ctx)
	defer dismiss()
	go j.heartbeat(searching, func(ctx context.Context) error {
		seat, err := j.Store.Attend(ctx, j.lease.Job)
		if seat == nil && err == nil {
			dismiss()
		}
		if session := j.session.Load(); session != nil && seat != nil {
			session.SetPartners(seat.Partners)
		}
		return err
	})
	session, err := j.startHelping(searching, seat, seated)
	if err != nil {
		return departureAfter(searching, err)
	}
	j.log.Info("helping", "seat", seat.Number)
	trader := newTrader(j, session)
	trader.run(searching, func() bool { return true })
	<-session.Done()

	trader.sentSchedules = newBudget(sendRate) // its last schedule goes in any case
	if err := trader.trade(writes); err != nil {
		j.log.Warn("a helper's last schedule could not be posted", "error", err)
	}
	reason, message := session.Outcome()
	j.log.Info("stopped helping", "stop_reason", reason)
	switch reason {
	case "":
		return store.Dismissed, nil
	case model.StopError:
		return store.Failed, errors.New(message)
	default:
		return store.Ended, nil
	}
}

// departureAfter is why a helper leaves that has not begun to search.
func departureAfter(ctx context.Context, err error) (store.Departure, error) {
	if err != nil && ctx.Err() == nil {
		return store.Failed, err
	}
	return store.Dismissed, nil
}

func (j *job) startHelping(ctx context.Context, seat *store.Seat, seated time.Time) (*solvers.Session, error) {
	start := solvers.Start{Memory: j.Memory, Seat: seat.Number, Spent: seat.Spent}
	start.Algorithm = search.Auto
	start.Threads = seat.Threads
	start.Seed = seat.Seed ^ j.lease.Job<<32 // no two stays have one job
	// It ends in time for the leader to fetch its last schedule. The other limits are the leader's to watch.
	start.TimeLimit = seat.TimeLimit - min(2*tradeEvery, seat.TimeLimit/4)

	loaded, err := j.load(ctx, start, seat.StartFrom)
	if err != nil {
		return nil, err
	}
	loaded.start.Prepared = time.Since(seated)
	loaded.start.Partners = seat.Partners
	return j.search(ctx, loaded)
}
