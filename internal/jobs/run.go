package jobs

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/riverqueue/river"

	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/store"
)

// run is one run of a solve, by its leader. The solver has goroutines of its own, so a slow database holds up only the
// reports, which then merge more improvements into one.
type run struct {
	*job
	claim      *store.Claim
	claimed    time.Time // less the time that went into the request
	stopSearch context.CancelCauseFunc
	reports    int
	spread     atomic.Bool // the solve has had helpers, whose postings may outlast them
}

// ErrCancelled cancels the solve if it is the cause that ends a run's context.
// Unlike takt.cancel, it keeps the last moments' work.
var ErrCancelled = errors.New("the solve was cancelled")

var (
	errLapsed = errors.New("the lease has lapsed")
	errYield  = errors.New("it made way for a waiting solve")
)

func yieldReason(searching context.Context) string {
	if cause := context.Cause(searching); errors.Is(cause, errYield) {
		return cause.Error()
	}
	return "its worker was stopped"
}

// spent is the solve's clock. Loading the solve counts, as searching does.
func (r *run) spent() time.Duration {
	if session := r.session.Load(); session != nil {
		return session.Spent()
	}
	return r.claim.Spent + time.Since(r.claimed)
}

// beat renews the lease, and does as it is told.
func (r *run) beat(ctx context.Context, mayYield bool) error {
	session := r.session.Load()
	var turn time.Duration
	if session != nil && mayYield { // a run that made way while it loads would never get further
		turn = time.Since(r.searchBegan)
	}
	pulse, err := r.Store.Beat(ctx, r.lease, r.spent(), turn)
	switch pulse.Order {
	case store.Yield:
		r.stopSearch(errYield)
	case store.Stop:
		r.stopSearch(errLapsed)
	case store.Go:
		if len(pulse.Seats) > 0 {
			r.spread.Store(true)
		}
		if session != nil {
			session.SetPartners(pulse.Seats)
		}
	}
	return err
}

// follow stores the session's news and checkpoints until it ends.
func (r *run) follow(ctx, searching context.Context, session *solvers.Session, firstCheckpoint time.Duration) error {
	r.log.Debug("run started", "spent", r.claim.Spent)
	stopTrading := r.trade(searching, session)
	defer stopTrading()
	checkpointDue := time.After(firstCheckpoint)
	// Small solves are over before the first report, and so take one transaction.
	for pause := 20 * time.Millisecond; ; {
		withCheckpoint := false
		select {
		case <-session.Done():
			stopTrading() // or what arrives could change the outcome after the last news is taken
			return r.finish(ctx, searching, session)
		case <-checkpointDue:
			withCheckpoint = true
		case <-time.After(pause):
		}
		began := time.Now()
		report := r.gather(session, withCheckpoint)
		if withCheckpoint {
			report.Certificate = r.certificate(session)
		}
		if len(report.Updates) > 0 || report.Checkpoint != nil || report.Certificate != nil {
			if err := r.send(ctx, report); err != nil {
				r.stopSearch(err)
				<-session.Done()
				return r.fail(ctx, err)
			}
		}
		pause = max(reportEvery, pauseAfter(newsBytes(report), scheduleRate, session.Spent()))
		if withCheckpoint {
			took := time.Since(began)
			byTime := max(min(40*took, checkpointLatest), checkpointSoonest)
			bySize := pauseAfter(stateBytes(report), checkpointRate, session.Spent())
			checkpointDue = time.After(max(byTime, bySize))
			r.Metrics.checkpointTime.Observe(took.Seconds())
			r.Metrics.checkpointSize.Observe(float64(len(report.Checkpoint)))
		}
	}
}

// trade trades with the solve's helpers in the background, whenever it has any.
func (r *run) trade(ctx context.Context, session *solvers.Session) (stop func()) {
	trading, cancel := context.WithCancel(ctx)
	var trader sync.WaitGroup
	trader.Go(func() { newTrader(r.job, session).run(trading, r.spread.Load) })
	return func() {
		cancel()
		trader.Wait()
	}
}

// gather takes the checkpoint before the updates, so that every schedule and bound that it rests on is stored with it.
func (r *run) gather(session *solvers.Session, withCheckpoint bool) (report store.Report) {
	if withCheckpoint {
		var err error
		report.Checkpoint, err = session.Checkpoint()
		if err != nil {
			r.log.Warn("no checkpoint was taken", "error", err)
		}
	}
	report.Updates, report.Seconds, report.Work = session.Updates(), session.Spent().Seconds(), session.Work()
	if reason, _ := session.Outcome(); reason == model.StopError {
		report.Checkpoint = nil // the state of a search that went wrong is not to be trusted
	}
	return report
}

// certificate is nil unless the prices have improved. They do so often and by little, so they are stored only with
// checkpoints, and at the end of a run.
func (r *run) certificate(session *solvers.Session) *store.Certificate {
	c, rank, err := session.Certificate()
	if err != nil {
		r.log.Warn("no certificate was made", "error", err)
	}
	if c == nil {
		return nil
	}
	return &store.Certificate{Rank: rank, Body: string(c.JSON())}
}

func (r *run) finish(ctx, searching context.Context, session *solvers.Session) error {
	cause := context.Cause(searching)
	if errors.Is(cause, errLapsed) {
		return r.fail(ctx, errLapsed)
	}
	if errors.Is(cause, ErrCancelled) || errors.Is(cause, river.ErrJobCancelledRemotely) {
		session.Stop(model.StopCancelled)
	}
	reason, _ := session.Outcome()
	report := r.gather(session, !reason.Final())
	report.Certificate = r.certificate(session)
	report.StopReason, report.Message = session.Outcome()
	if report.StopReason == "" {
		report.Yield = yieldReason(searching)
	}
	if err := r.send(ctx, report); err != nil {
		return r.fail(ctx, err)
	}
	r.log.Info("run ended", "stop_reason", report.StopReason, "yield", report.Yield,
		"seconds", report.Seconds, "message", report.Message)
	return nil
}

// send stores a report, however long the database is away.
// It does without a checkpoint and a certificate that the database will not take.
func (r *run) send(ctx context.Context, report store.Report) error {
	r.reports++
	report.Number = r.reports
	try := func(ctx context.Context) (bool, error) { return r.Store.Report(ctx, r.lease, report) }
	held, err := persist(ctx, r.job, "storing the solve's progress", try)
	if errors.Is(err, errLasting) && stateBytes(report) > 0 {
		r.log.Error("a checkpoint or certificate could not be stored; the solve goes on without it", "error", err)
		report.Checkpoint, report.Certificate = nil, nil
		held, err = persist(ctx, r.job, "storing the solve's progress", try)
	}
	if err == nil && !held {
		return errLapsed
	}
	if err == nil {
		r.Metrics.count(report)
	}
	return err
}

// fail ends the solve in error, unless it is no longer this run's to end, or another worker may fare better.
func (r *run) fail(ctx context.Context, cause error) error {
	if !errors.Is(cause, errLapsed) && !store.Misfit(cause) {
		r.log.Error("the solve failed", "error", cause)
		cause = r.send(ctx, store.Report{StopReason: model.StopError, Message: cause.Error(), Work: r.claim.Work})
	}
	if errors.Is(cause, errLapsed) {
		r.log.Info("run dropped: the solve has been stopped, or has another worker")
		return nil
	}
	return cause
}
