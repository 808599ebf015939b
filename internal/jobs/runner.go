// Package jobs runs solves: the River worker, the lease that it holds on a solve, checkpoints, and the recovery of
// solves whose workers have died. It knows no problem by name.
package jobs

import (
	"context"
	"crypto/rand"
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

	Host    solvers.Host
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
	j, done := r.newJob(lease)
	defer done()

	claim, err := persist(writes, j, "starting the solve", func(ctx context.Context) (*store.Claim, error) {
		return r.Store.Claim(ctx, lease, r.Name, map[string]any{"version": version.String(), "solvers": solvers.Revision,
			"memory_limit": r.Memory, "cores": runtime.GOMAXPROCS(0)})
	})
	if err != nil && writes.Err() == nil && !store.Misfit(err) { // another worker would fare no better
		j.log.Error("the solve failed", "error", err)
		return r.Store.Abandon(writes, lease, r.Name, err.Error())
	}
	if claim == nil {
		return err
	}
	run := &run{job: j, claim: claim, claimed: time.Now().Add(-claim.Prepared), stopSearch: stopSearch}
	if claim.Daemons > 1 {
		run.spread.Store(true)
		r.beatNow(lease.Job) // which invites the helpers
	}
	r.Metrics.wait.Observe(claim.Waited.Seconds())
	r.Metrics.running.Inc()
	defer r.Metrics.running.Dec()

	firstCheckpoint := max(checkpointSoonest, pauseAfter(len(claim.Checkpoint), checkpointRate, claim.Spent))
	go run.heartbeat(writes, func(ctx context.Context) error { return run.beat(ctx, mayYield) })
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
func (r *run) start(ctx context.Context) (*solvers.Session, error) {
	claim := r.claim
	start := solvers.Start{Settings: claim.Settings, Memory: r.Memory,
		Spent: claim.Spent, Work: claim.Work, Checkpoint: claim.Checkpoint}
	claim.Checkpoint = nil // so that it is freed once the solver has read it
	loaded, err := r.load(ctx, start, claim.StartFrom)
	if err == nil && claim.Given != nil {
		loaded.start.Given, err = store.DecodeGiven(claim.Given, loaded.task.Instance.Jobs.Len)
	}
	if err != nil {
		return nil, err
	}
	report := store.Report{Work: claim.Work, Certificate: loaded.certificate}
	if loaded.purged {
		message := fmt.Sprintf("solve %d has been purged, so this run does not start from it", claim.StartFrom)
		note := model.Update{Kind: model.EventNote, Spent: claim.Spent, Detail: map[string]any{"message": message}}
		report.Updates = []model.Update{note}
	}
	if report.Updates != nil || report.Certificate != nil {
		err = r.send(ctx, report)
	}
	if err != nil {
		return nil, err
	}
	loaded.start.Prepared = time.Since(r.claimed)
	return r.search(ctx, loaded)
}
