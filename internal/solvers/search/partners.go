package search

import (
	"slices"
	"sync"

	"takt/internal/model"
)

// A solve may run on several daemons, each in a seat. Seat 0 leads, and the others help. Their runs are partners: they
// take up each other's schedules and bounds, and hand each other the members of their populations.

// SetPartners names the other seats that are taken now.
func (r *Run) SetPartners(seats []int) { r.partners.Store(&seats) }

// Partners is the other seats that are taken now.
func (r *Run) Partners() []int {
	seats := r.partners.Load()
	if seats == nil {
		return nil
	}
	return *seats
}

// Adopt is [Run.Offer] for a partner's plan, which the caller has checked.
func (r *Run) Adopt(worker, method string, objective int64, plan model.Plan) {
	r.offer(Event{Method: method, Value: objective, Plan: plan, Worker: worker})
}

// AdoptBound is [Run.Prove] for a partner's bound. It refuses one that the best schedule shows to be false.
func (r *Run) AdoptBound(worker, method string, bound int64) (ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if bound > r.Objective() {
		return false
	}
	r.prove(Event{Method: method, Value: bound, Worker: worker})
	return true
}

// Finds is the best schedule and the best bound that this run has found by itself. One that it has not has no Kind.
func (r *Run) Finds() (schedule, bound Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.found, r.proved
}

// mailboxSize is how many plans wait on each side of a [Mailbox]. Older ones are dropped.
const mailboxSize = 16

// Mailbox links a population to its twins in the partners' runs.
type Mailbox struct {
	In  PlanQueue // from the partners; each has passed [CheckPlan], and no more
	Out PlanQueue
}

// NewMailbox makes the run's next mailbox. Partners make theirs in the same order, which pairs them.
func (r *Run) NewMailbox() *Mailbox {
	r.mu.Lock()
	defer r.mu.Unlock()
	box := &Mailbox{}
	r.mailboxes = append(r.mailboxes, box)
	return box
}

// Mailboxes lists those made so far.
func (r *Run) Mailboxes() []*Mailbox {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.mailboxes
}

// PlanQueue holds the newest plans that were put in it.
type PlanQueue struct {
	mu    sync.Mutex
	plans []model.Plan
}

// Put adds a plan, which nobody may change afterwards.
func (q *PlanQueue) Put(plan model.Plan) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.plans) == mailboxSize {
		q.plans = slices.Delete(q.plans, 0, 1)
	}
	q.plans = append(q.plans, plan)
}

// Take empties the queue. The oldest plan is first.
func (q *PlanQueue) Take() []model.Plan {
	q.mu.Lock()
	defer q.mu.Unlock()
	plans := q.plans
	q.plans = nil
	return plans
}
