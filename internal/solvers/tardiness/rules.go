package tardiness

import (
	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/dynasearch"
)

func (b *book) offer(method string, order []int) {
	if cost := dynasearch.Cost(b.jobs, order, b.start); cost < b.run.Objective() {
		b.run.Offer(method, cost, model.Plan{Order: search.Pick(b.original, order), Machine: b.machine})
	}
}

// best is a copy of the best order so far.
func (b *book) best() []int { return search.Pick(search.Inverse(b.original), b.run.Best().Order) }

// pairingBound pairs the k-th earliest possible finish with the k-th due date. O(n).
func (b *book) pairingBound() (bound int64) {
	clock := b.start
	for k, job := range b.byDuration {
		clock += b.jobs[job].Duration
		bound += b.jobs[k].Cost(clock)
	}
	return bound
}

// modifiedDueDate always runs the job with the least max(due, finish) next (Baker and Bertrand, 1982).
// Here due need not be the jobs' own. O(n log n).
func (b *book) modifiedDueDate(due []int64) []int {
	order, clock := make([]int, 0, len(due)), b.start
	waiting, overdue := search.NewHeap(due), search.Heap{}
	for len(order) < len(due) {
		// Only the head of waiting is compared, so only the head needs to be in the right heap.
		for len(waiting) > 0 && waiting[0].Rank < clock+b.jobs[waiting[0].Index].Duration {
			job := waiting.Pop().Index
			overdue.Push(b.jobs[job].Duration, job)
		}
		next := &waiting
		if len(waiting) == 0 || len(overdue) > 0 && clock+overdue[0].Rank <= waiting[0].Rank {
			next = &overdue
		}
		job := next.Pop().Index
		order, clock = append(order, job), clock+b.jobs[job].Duration
	}
	return order
}
