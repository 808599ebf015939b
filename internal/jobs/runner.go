// Package jobs runs solves: the River worker, the lease that it holds on a solve, checkpoints, and the recovery of
// solves whose workers have died. It knows no problem by name.
package jobs

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/store"
	"takt/internal/version"
)

const (
	beatEvery   = time.Second
	leaseTime   = 8 * time.Second        // of silence, after which takt_private.reap gives up on a worker
	reportEvery = 250 * time.Millisecond // improvements within this time are merged
	// A young solve's checkpoints are 4 to 8 s apart: the longer one takes, the rarer they are.
	checkpointSoonest, checkpointLatest = 4 * time.Second, 8 * time.Second
	farewell                            = 10 * time.Second // how long a stopping process tries to store its last report
	queryLimit                          = 30 * time.Second
)

// Runner runs solves in this process.
type Runner struct {
	Store   *store.Store
	Log     *slog.Logger
	Memory  int64 // for each solve
	Name    string
	Metrics *Metrics

	host    solvers.Host
	prompts sync.Map // for each River job that is running here, a channel that brings its next heartbeat forward
}

// NewRunner names the worker after its machine and process.
func NewRunner(db *store.Store, log *slog.Logger, memory int64) *Runner {
	machine, _ := os.Hostname()
	name := fmt.Sprintf("%.60s-%d-%s", machine, os.Getpid(), strings.ToLower(rand.Text()[:4]))
	return &Runner{Store: db, Log: log, Memory: memory, Name: name, Metrics: newMetrics(db)}
}

// jobs lists the River jobs that this process is running.
func (r *Runner) jobs() []int64 {
	jobs := []int64{}
	for job := range r.prompts.Range {
		jobs = append(jobs, job.(int64))
	}
	return jobs
}

// beatNow has the job's run, if it is in this process, ask the database whether to go on.
func (r *Runner) beatNow(job int64) {
	if prompt, ok := r.prompts.Load(job); ok {
		select {
		case prompt.(chan struct{}) <- struct{}{}:
		default:
		}
	}
}

// Run is one run of a solve: until it ends, loses its lease, makes way for another if it may yield, or ctx ends.
// In the last two cases it saves a checkpoint and goes back to the queue. An error leaves the solve to the reaper.
func (r *Runner) Run(ctx context.Context, lease store.Lease, mayYield bool) error {
	writes, stopWrites := outlast(ctx)
	defer stopWrites()

	searching, stopSearch := context.WithCancelCause(ctx)
	defer stopSearch(nil)
	run := &run{Runner: r, lease: lease, log: r.Log.With("solve", lease.Solve), stopSearch: stopSearch, prompt: make(chan struct{}, 1)}
	r.prompts.Store(lease.Job, run.prompt)
	defer r.prompts.Delete(lease.Job)

	claim, err := persist(writes, run, "starting the solve", func(ctx context.Context) (*store.Claim, error) {
		return r.Store.Claim(ctx, lease, r.Name, map[string]any{"version": version.String(), "solvers": solvers.Revision,
			"memory_limit": r.Memory, "cores": runtime.GOMAXPROCS(0)})
	})
	if err != nil && writes.Err() == nil && !store.Misfit(err) { // another worker would fare no better
		run.log.Error("the solve failed", "error", err)
		return r.Store.Abandon(writes, lease, r.Name, err.Error())
	}
	if run.claim = claim; claim == nil {
		return err
	}
	r.Metrics.wait.Observe(claim.Waited.Seconds())
	r.Metrics.running.Inc()
	defer r.Metrics.running.Dec()

	firstCheckpoint := max(checkpointSoonest, pauseAfter(len(claim.Checkpoint), checkpointRate, claim.Spent))
	go run.beat(writes, mayYield)
	session, err := run.start(searching)
	if err == nil {
		return run.follow(writes, searching, session, firstCheckpoint)
	}
	if searching.Err() != nil {
		return run.send(writes, store.Report{Yield: yieldReason(searching), Work: claim.Work})
	}
	return run.fail(writes, err)
}

// start loads the solve, and what earlier runs left, and starts the solver.
func (r *run) start(ctx context.Context) (_ *solvers.Session, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New(fmt.Sprint("loading the instance panicked: ", cause))
		}
	}()
	in, err := r.instance(ctx, r.lease.Solve)
	if err != nil {
		return nil, err
	}
	start := solvers.Start{Settings: r.claim.Settings, Memory: r.Memory, Spent: r.claim.Spent, Work: r.claim.Work, Checkpoint: r.claim.Checkpoint}
	if r.claim.Checkpoint = nil; r.claim.Spent > 0 {
		best, err := r.best(ctx, r.lease.Solve, store.When{})
		if err != nil {
			return nil, err
		}
		start.Schedule, start.Bound = best.schedule, best.Bound
	}
	// A shop keeps operations where the other solve had them, so it needs that on every run.
	if r.claim.StartFrom != 0 && (start.Schedule == nil || in.Shop != nil) {
		start.Hint, err = r.hint(ctx, in)
		if store.Code(err) == store.NoSuchSolve {
			err = r.note(ctx, fmt.Sprintf("solve %d has been purged, so this run does not start from it", r.claim.StartFrom))
		}
		if err != nil {
			return nil, fmt.Errorf("starting from solve %d: %w", r.claim.StartFrom, err)
		}
	}
	session, err := solvers.Load(in).Start(ctx, start)
	if err == nil {
		r.host.Admit(session)
		r.session.Store(session)
	}
	return session, err
}

// note tells the history something, before the search has begun.
func (r *run) note(ctx context.Context, message string) error {
	update := model.Update{Kind: model.EventNote, Spent: r.claim.Spent, Detail: map[string]any{"message": message}}
	return r.send(ctx, store.Report{Work: r.claim.Work, Updates: []model.Update{update}})
}

func (r *run) instance(ctx context.Context, solve int64) (*model.Instance, error) {
	return persist(ctx, r, "reading the instance", func(ctx context.Context) (*model.Instance, error) {
		return r.Store.Instance(ctx, solve, solvers.Specs())
	})
}

type best struct {
	model.Status
	schedule *model.Schedule
}

func (r *run) best(ctx context.Context, solve int64, when store.When) (best, error) {
	return persist(ctx, r, "reading the best schedule", func(ctx context.Context) (b best, err error) {
		b.Status, b.schedule, err = r.Store.Best(ctx, solve, when)
		return b, err
	})
}

// hint is the other solve's best schedule, as a plan for this instance; nil if it has none.
func (r *run) hint(ctx context.Context, in *model.Instance) (*model.Plan, error) {
	when, err := persist(ctx, r, "reading where to start", func(ctx context.Context) (store.When, error) {
		return r.Store.StartingPoint(ctx, r.lease.Solve)
	})
	if err != nil {
		return nil, err
	}
	other, err := r.best(ctx, r.claim.StartFrom, when)
	if other.schedule == nil {
		return nil, err
	}
	from, err := r.instance(ctx, r.claim.StartFrom)
	if err != nil {
		return nil, err
	}
	return new(other.schedule.Plan(from, in)), nil
}
