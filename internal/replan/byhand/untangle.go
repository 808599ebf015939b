package byhand

import (
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// jump is an operation that had to go before the head of its machine's queue, which waits for it.
type jump struct{ operation, head int }

// untangle orders a shop's plan so that each operation comes after all that it waits for, on its machine and in its
// route. Where machines would wait for each other for ever, one operation jumps its queue. O(n log n), and more for
// each jump.
func untangle(in *model.Instance, plan model.Plan) (order []int, jumps []jump) {
	q := newQueues(in, plan)
	for len(order) < len(plan.Order) {
		if len(q.ready) == 0 {
			jumper := q.deadlocked()
			jumps = append(jumps, jump{jumper, q.head(plan.Machine[jumper])})
			q.ready.Push(0, jumper)
		}
		operation := q.ready.Pop().Index
		if !q.done[operation] {
			order = append(order, operation)
			q.finish(operation)
		}
	}
	return order, jumps
}

// queues is each machine's work that is still to be ordered.
type queues struct {
	in        *model.Instance
	plan      model.Plan
	lanes     [][]int
	rank      []int64 // by operation: its place in the plan's order
	waiting   []int   // by operation: for how many in its route
	followers [][]int
	done      []bool
	ready     search.Heap
	firstOpen int // no operation before this place in the plan's order is left
}

func newQueues(in *model.Instance, plan model.Plan) *queues {
	n := len(plan.Order)
	q := &queues{in: in, plan: plan, lanes: make([][]int, in.Machines.Len), rank: make([]int64, n),
		waiting: make([]int, n), followers: make([][]int, n), done: make([]bool, n)}
	for place, operation := range plan.Order {
		q.rank[operation] = int64(place)
		q.lanes[plan.Machine[operation]] = append(q.lanes[plan.Machine[operation]], operation)
		for before := range in.Shop.Predecessors(operation) {
			q.followers[before] = append(q.followers[before], operation)
			q.waiting[operation]++
		}
	}
	for _, operation := range plan.Order {
		q.offer(operation)
	}
	return q
}

// head is the first of a machine's work that is left, or -1.
func (q *queues) head(machine int) int {
	for len(q.lanes[machine]) > 0 && q.done[q.lanes[machine][0]] {
		q.lanes[machine] = q.lanes[machine][1:]
	}
	if len(q.lanes[machine]) == 0 {
		return -1
	}
	return q.lanes[machine][0]
}

func (q *queues) offer(operation int) {
	if operation < 0 || q.waiting[operation] > 0 {
		return
	}
	machine := q.plan.Machine[operation]
	if !keepsOrder(q.in.Shop, machine) || q.head(machine) == operation {
		q.ready.Push(q.rank[operation], operation)
	}
}

func (q *queues) finish(operation int) {
	q.done[operation] = true
	for _, next := range q.followers[operation] {
		q.waiting[next]--
		q.offer(next)
	}
	q.offer(q.head(q.plan.Machine[operation]))
}

// deadlocked finds an operation whose job is ready for it, and that the head of its own machine's queue waits for.
// It follows the waiting from queue to queue until that comes round.
func (q *queues) deadlocked() int {
	for q.done[q.plan.Order[q.firstOpen]] {
		q.firstOpen++
	}
	var seen []int
	operation := q.earliestLeft(q.plan.Order[q.firstOpen])
	for !slices.Contains(seen, operation) {
		seen = append(seen, operation)
		operation = q.earliestLeft(q.head(q.plan.Machine[operation]))
	}
	return operation
}

// earliestLeft goes back along an operation's route, to one that waits only for its machine.
func (q *queues) earliestLeft(operation int) int {
	for before := range q.in.Shop.Predecessors(operation) {
		if !q.done[before] {
			return q.earliestLeft(before)
		}
	}
	return operation
}
