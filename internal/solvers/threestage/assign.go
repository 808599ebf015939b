package threestage

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// edge is a middle machine that a job may still have.
type edge struct {
	machine int32
	share   float32 // how often the cheapest assignments at this node used it
	cost    int64
}

// assigner finds the cheapest assignment by shortest augmenting paths (Jonker and Volgenant), in O(n × edges) at worst.
// Its prices prove it: an edge's cost is at least its job's price plus its machine's, and equal where it is used.
type assigner struct {
	machineOf, jobOn       []int
	jobPrice, machinePrice []int64

	distance []int64
	wantedBy []int
	settled  []bool
	reached  []int
	queue    search.Heap
}

func newAssigner(jobs, machines int) *assigner {
	return &assigner{machineOf: make([]int, jobs), jobOn: make([]int, machines), jobPrice: make([]int64, jobs),
		machinePrice: make([]int64, machines), distance: slices.Repeat([]int64{math.MaxInt64}, machines),
		wantedBy: make([]int, machines), settled: make([]bool, machines)}
}

// assign returns the least total cost. Ok is false if no assignment exists, or the meter said stop.
func (a *assigner) assign(edges [][]edge, meter *search.Meter) (total int64, ok bool) {
	// The last prices are a good start, but a machine that may be left free must start from 0.
	if highest := slices.Max(a.machinePrice); len(edges) == len(a.jobOn) {
		for machine, price := range a.machinePrice {
			a.machinePrice[machine] = max(price-highest, -1<<58)
		}
	} else {
		clear(a.machinePrice)
	}
	for machine := range a.jobOn {
		a.jobOn[machine] = -1
	}
	for job := range edges {
		if a.machineOf[job] = -1; !a.augment(job, edges, meter) {
			return 0, false
		}
	}
	return search.Sum(a.jobPrice) + search.Sum(a.machinePrice), true
}

func (a *assigner) augment(start int, edges [][]edge, meter *search.Meter) (ok bool) {
	a.jobPrice[start], a.queue, a.reached = 0, a.queue[:0], a.reached[:0]
	free, shortest := -1, int64(math.MaxInt64) // the nearest free machine so far
	for job, base := start, int64(0); job >= 0 && !meter.Spend(len(edges[job])+10); {
		for _, e := range edges[job] {
			machine := int(e.machine)
			distance := base + e.cost - a.jobPrice[job] - a.machinePrice[machine]
			if distance >= a.distance[machine] || distance >= shortest {
				continue
			}
			if a.distance[machine] == math.MaxInt64 {
				a.reached = append(a.reached, machine)
			}
			if a.distance[machine], a.wantedBy[machine] = distance, job; a.jobOn[machine] < 0 {
				free, shortest = machine, distance
			} else {
				a.queue.Push(distance, machine)
			}
		}
		for job = -1; job < 0 && len(a.queue) > 0 && a.queue[0].Rank < shortest; {
			if next := a.queue.Pop(); !a.settled[next.Index] {
				a.settled[next.Index], job, base = true, a.jobOn[next.Index], next.Rank
			}
		}
	}
	ok = free >= 0 && !meter.Spend(0)
	for _, machine := range a.reached {
		if ok && a.settled[machine] {
			a.machinePrice[machine] -= shortest - a.distance[machine]
			a.jobPrice[a.jobOn[machine]] += shortest - a.distance[machine]
		}
		a.distance[machine], a.settled[machine] = math.MaxInt64, false
	}
	if ok {
		a.jobPrice[start] = shortest
		flip(free, a.wantedBy, a.machineOf, a.jobOn)
	}
	return ok
}

// reducedCost is the least that using the edge would add to the cheapest assignment.
func (a *assigner) reducedCost(job int, e edge) int64 {
	return e.cost - a.jobPrice[job] - a.machinePrice[e.machine]
}
