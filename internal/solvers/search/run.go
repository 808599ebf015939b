package search

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"takt/internal/model"
)

// The objective before there is a schedule, and the bound before there is one.
const (
	NoObjective = math.MaxInt64
	NoBound     = math.MinInt64
)

// Run is one stretch of a solve. The solver reports to it, and asks it whether to go on. Other goroutines read its
// events, take checkpoints and stop it. Nothing that they do makes the search wait, apart from copying a checkpoint.
type Run struct {
	*Meter // of the solver's own goroutine
	model.Settings
	Memory int64       // bytes that the search may hold
	Rand   *rand.Rand  // for the solver's own goroutine
	Hint   *model.Plan // another solve's plan, as it was before Repair, if the solve starts from one
	Seat   int         // among the daemons of its solve; 0 leads

	objective, bound atomic.Int64
	halted           atomic.Bool
	interrupted      atomic.Bool // by Stop, which ends an epilogue too
	work             atomic.Int64
	allowed          atomic.Int64 // threads, for now
	world            sync.RWMutex // searching goroutines hold it to read; a checkpoint holds it to write
	saver            saver
	partners         atomic.Pointer[[]int]

	interruption context.Context // ends with Stop
	interrupt    context.CancelFunc

	mu       sync.Mutex
	began    time.Time
	before   time.Duration // solver time of earlier runs
	improved time.Duration // solver time of the last improvement
	best     model.Plan
	priced   *Priced
	reason   model.StopReason
	message  string
	events   []Event

	found, proved Event // its own best schedule and bound, as against its partners'
	mailboxes     []*Mailbox
}

// NewRun prepares a run of a solve that has already had spent of its time.
func NewRun(settings model.Settings, memory int64, spent time.Duration) *Run {
	r := &Run{Settings: settings, Memory: memory, before: spent, improved: spent, began: time.Now()}
	r.Threads = max(r.Threads, 1)
	r.Allow(r.Threads)
	r.Meter = &Meter{run: r}
	r.interruption, r.interrupt = context.WithCancel(context.Background())
	r.saver.random = rand.NewPCG(uint64(settings.Seed), uint64(spent))
	r.Rand = rand.New(r.saver.random)
	r.objective.Store(NoObjective)
	r.bound.Store(NoBound)
	return r
}

// Charge counts time that went into preparing the run as solver time. Call it before [Run.Execute].
func (r *Run) Charge(prepared time.Duration) {
	r.before += prepared
	r.improved += prepared // a search cannot stall before it has begun
}

// Allow sets how many of its threads the run may use, from its next parallel step on.
func (r *Run) Allow(threads int) { r.allowed.Store(int64(min(max(threads, 1), r.Threads))) }

// Execute runs the solver to its end. A panic in it fails this run alone.
func (r *Run) Execute(solve func(*Run)) {
	r.mu.Lock()
	r.checkLimits()
	r.mu.Unlock()
	r.participate(r.Meter, func() { solve(r) })
	if !r.Stopped() {
		r.Stop(model.StopExhausted)
	}
}

// Objective is the value of the best schedule, or [NoObjective].
func (r *Run) Objective() int64 { return r.objective.Load() }

// Bound is the best proven lower bound, or [NoBound].
func (r *Run) Bound() int64 { return r.bound.Load() }

// Best is the best plan, which the caller must not change. It is empty until there is one.
func (r *Run) Best() model.Plan {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.best
}

// Offer reports a schedule. It is copied and kept if it is the best so far.
func (r *Run) Offer(method string, objective int64, plan model.Plan) (kept bool) {
	if objective >= r.Objective() {
		return false
	}
	return r.offer(Event{Method: method, Value: objective, Plan: plan.Clone()})
}

func (r *Run) offer(event Event) (kept bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	previous := r.Objective()
	if event.Value >= previous {
		return false
	}
	r.objective.Store(event.Value)
	r.best = event.Plan
	event.Kind, event.first = model.EventSchedule, previous == NoObjective
	if event.Worker == "" {
		r.found = event
	}
	r.improve(event)
	return true
}

// Refine puts a plan in the place of the best, if it costs the same. It is for a problem with a second aim.
func (r *Run) Refine(method string, objective int64, plan model.Plan) {
	plan = plan.Clone()
	r.mu.Lock()
	defer r.mu.Unlock()
	if objective == r.Objective() {
		r.best = plan
		r.supersede(Event{Kind: model.EventSchedule, Method: method, Value: objective, Plan: plan})
	}
}

// Prove reports that no schedule costs less than bound.
func (r *Run) Prove(method string, bound int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.prove(Event{Method: method, Value: bound})
}

func (r *Run) prove(event Event) {
	previous := r.Bound()
	if event.Value <= previous {
		return
	}
	if event.Value > r.Objective() {
		r.fail(fmt.Sprintf("%s claims the bound %d, above the objective %d", event.Method, event.Value, r.Objective()))
		return
	}
	r.bound.Store(event.Value)
	event.Kind, event.first = model.EventBound, previous == NoBound
	if event.Worker == "" {
		r.proved = event
	}
	r.improve(event)
}

// Inherit sets the schedule and bound that earlier runs stored, and records no event.
func (r *Run) Inherit(objective int64, plan model.Plan, bound int64) {
	r.best = plan
	r.objective.Store(objective)
	r.bound.Store(bound)
}

// Infeasible ends the run with the proof, in a user's words, that no schedule exists.
func (r *Run) Infeasible(why string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.reason, r.message = model.StopInfeasible, why
	r.halted.Store(true)
}

// Fail ends the run in error.
func (r *Run) Fail(message string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.fail(message)
}

func (r *Run) fail(message string) {
	if r.reason != model.StopError {
		r.reason, r.message = model.StopError, message
	}
	r.halted.Store(true)
}

// Stop ends the run. With no reason, the solve is to go on in another run.
func (r *Run) Stop(reason model.StopReason) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.interrupted.Store(true)
	r.stop(reason)
	r.interrupt()
}

// stop keeps the first reason, except that a proof outranks any limit.
func (r *Run) stop(reason model.StopReason) {
	if r.reason == "" || reason == model.StopOptimal && r.reason != model.StopError {
		r.reason = reason
	}
	r.halted.Store(true)
}

// Outcome is why the run stopped, and the message that goes with an error or infeasibility.
func (r *Run) Outcome() (reason model.StopReason, message string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.reason, r.message
}

// Spent is the solver time of the whole solve so far.
func (r *Run) Spent() time.Duration { return r.before + time.Since(r.began) }

// Work is the work counted over the whole solve so far.
func (r *Run) Work() int64 { return r.work.Load() }

// Progress is the share of its limit that the solve has used, or 0 if it has none, so that a search can finish
// cooling in time. With a work limit the clock has no part in it, and results repeat.
func (r *Run) Progress() float64 {
	switch {
	case r.WorkLimit > 0:
		return float64(r.Work()) / float64(r.WorkLimit)
	case r.TimeLimit > 0:
		return float64(r.Spent()) / float64(r.TimeLimit)
	}
	return 0
}

func (r *Run) improve(event Event) {
	if r.Bound() > r.Objective() {
		r.fail(fmt.Sprintf("%s found the objective %d, below the bound %d", event.Method, r.Objective(), r.Bound()))
		return
	}
	r.improved = r.Spent()
	r.supersede(event)
	r.checkLimits()
}

func (r *Run) checkLimits() {
	objective, bound, spent := r.Objective(), r.Bound(), r.Spent()
	known := objective != NoObjective && bound != NoBound
	switch {
	case objective == bound:
		r.stop(model.StopOptimal)
	case known && r.Gap > 0 && float64(objective-bound) <= r.Gap*float64(max(objective, -objective, bound, -bound)):
		r.stop(model.StopGap)
	case r.WorkLimit > 0 && r.Work() >= r.WorkLimit:
		r.stop(model.StopWorkLimit)
	case r.TimeLimit > 0 && spent >= r.TimeLimit:
		r.stop(model.StopTimeLimit)
	case r.Stall > 0 && spent-r.improved >= r.Stall:
		r.stop(model.StopStall)
	}
}
