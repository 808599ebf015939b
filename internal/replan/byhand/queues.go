package byhand

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// queues is each machine's work that is still to be timed, in a plan's order. An unlimited machine has none.
type queues struct {
	shop      *plant.Shop
	plan      model.Plan
	lanes     [][]int
	rank      []int64 // by operation: when its turn comes among those that are ready, the lowest first
	place     []int   // by operation: in the plan's order, which breaks ties
	waiting   []int   // by operation: for how many in its route
	followers [][]int
	done      []bool
	ready     search.Heap // the places of the heads of queues, each with its whole load ready
	firstOpen int         // no operation before this place in the plan's order is left
}

func newQueues(shop *plant.Shop, plan model.Plan, rank []int64) *queues {
	n := len(plan.Order)
	q := &queues{shop: shop, plan: plan, lanes: make([][]int, len(shop.Machines)), rank: rank,
		place: make([]int, n), waiting: make([]int, n), followers: make([][]int, n), done: make([]bool, n)}
	for place, operation := range plan.Order {
		q.place[operation] = place
		q.lanes[plan.Machine[operation]] = append(q.lanes[plan.Machine[operation]], operation)
		for before := range shop.Predecessors(operation) {
			q.followers[before] = append(q.followers[before], operation)
			q.waiting[operation]++
		}
	}
	for _, operation := range plan.Order {
		if shop.Machines[plan.Machine[operation]].Unlimited || q.head(plan.Machine[operation]) == operation {
			q.offer(operation)
		}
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

// load is an operation, and those right behind it that the plan puts in its load. Whole is false if that leaves out
// some that are not ready.
func (q *queues) load(operation int) (load []int, whole bool) {
	machine := q.plan.Machine[operation]
	if q.plan.Loads == nil || q.plan.Loads[operation] == 0 || q.head(machine) != operation {
		return []int{operation}, true
	}
	for _, other := range q.lanes[machine] {
		if q.done[other] || q.plan.Loads[other] != q.plan.Loads[operation] {
			break
		}
		if q.waiting[other] > 0 {
			return load, false
		}
		load = append(load, other)
	}
	return load, true
}

// offer makes ready an operation of an unlimited machine, or else the head of its machine's queue, if it is.
func (q *queues) offer(operation int) {
	if machine := q.plan.Machine[operation]; !q.shop.Machines[machine].Unlimited {
		operation = q.head(machine)
	}
	if operation < 0 || q.done[operation] || q.waiting[operation] > 0 {
		return
	}
	if _, whole := q.load(operation); whole {
		q.push(q.rank[operation], operation)
	}
}

func (q *queues) push(rank int64, operation int) { q.ready.Push(rank, q.place[operation]) }

func (q *queues) pop() int { return q.plan.Order[q.ready.Pop().Index] }

// hasSooner reports whether another that is ready may start before an operation, or as soon and is listed first.
func (q *queues) hasSooner(operation int, start int64) bool {
	if len(q.ready) == 0 {
		return false
	}
	next := q.ready[0]
	return next.Rank < start || next.Rank == start && next.Index < q.place[operation]
}

func (q *queues) finish(load []int) {
	for _, operation := range load {
		q.done[operation] = true
	}
	for _, operation := range load {
		for _, next := range q.followers[operation] {
			q.waiting[next]--
			q.offer(next)
		}
	}
	q.offer(load[0])
}

// deadlocked finds an operation whose job is ready for it, and that its own machine's queue waits for. It follows the
// waiting from queue to queue until that comes round. If the operation is the head of its queue, its load cannot be
// whole.
func (q *queues) deadlocked() int {
	for q.done[q.plan.Order[q.firstOpen]] {
		q.firstOpen++
	}
	var seen []int
	operation := q.earliestLeft(q.plan.Order[q.firstOpen])
	for !slices.Contains(seen, operation) {
		seen = append(seen, operation)
		machine := q.plan.Machine[operation]
		q.head(machine) // which drops what is done
		blocker := slices.IndexFunc(q.lanes[machine], func(other int) bool { return q.waiting[other] > 0 })
		operation = q.earliestLeft(q.lanes[machine][blocker])
	}
	for _, member := range seen[slices.Index(seen, operation):] {
		if head := q.head(q.plan.Machine[member]); q.waiting[head] == 0 {
			return head
		}
	}
	return operation
}

// earliestLeft goes back along an operation's route, to one that waits only for its machine.
func (q *queues) earliestLeft(operation int) int {
	for before := range q.shop.Predecessors(operation) {
		if !q.done[before] {
			return q.earliestLeft(before)
		}
	}
	return operation
}
