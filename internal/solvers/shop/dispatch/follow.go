package dispatch

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Lanes is each machine's operations in a plan of another instance, leaving out those that it cannot run now.
func Lanes(shop *plant.Shop, hint model.Plan) [][]int {
	lanes := make([][]int, len(shop.Machines))
	for _, operation := range hint.Order {
		if machine := hint.Machine[operation]; shop.Operations[operation].On(machine) != nil {
			lanes[machine] = append(lanes[machine], operation)
		}
	}
	return lanes
}

// Follow makes a plan that keeps the machines and orders of a hint, as far as the routes allow. The operations that
// the hint does not place go in as soon as they are ready if they are to rush, and otherwise last. O(n log n).
func Follow(shop *plant.Shop, hint model.Plan, rush bool) *Result {
	b, lanes := newBuilder(shop, Priorities{}), Lanes(shop, hint)
	home := slices.Repeat([]int{model.Unassigned}, len(shop.Operations))
	for machine, lane := range lanes {
		for _, operation := range lane {
			home[operation] = machine
		}
	}
	// Due holds what is next in its lane, by when it could start. Blocked holds all that its job is ready for.
	var due, blocked search.Heap
	offer := func(machine int) {
		for len(lanes[machine]) > 0 && b.Plan.Machine[lanes[machine][0]] >= 0 {
			lanes[machine] = lanes[machine][1:]
		}
		if lane := lanes[machine]; len(lane) > 0 && b.ready[lane[0]] < plant.Never {
			due.Push(max(b.ready[lane[0]], b.stations[machine].free), lane[0])
		}
	}
	for len(b.Plan.Order) < len(shop.Operations) {
		for len(b.events) > 0 {
			arrival := b.events.Pop()
			if blocked.Push(arrival.Rank, arrival.Index); home[arrival.Index] >= 0 {
				offer(home[arrival.Index])
			} else if rush {
				due.Push(arrival.Rank, arrival.Index)
			}
		}
		from := &due
		if len(due) == 0 {
			from = &blocked
		}
		operation := from.Pop().Index
		if b.Plan.Machine[operation] >= 0 {
			continue
		}
		if mode := shop.Operations[operation].On(home[operation]); mode != nil {
			b.place(operation, mode)
		} else {
			b.placeAnywhere(operation)
		}
		offer(b.Plan.Machine[operation])
	}
	return b.result()
}

// Better reports whether a result breaks fewer rules than another, or as many and costs less.
func (r *Result) Better(other *Result) bool {
	return r.Breaches < other.Breaches || r.Breaches == other.Breaches && r.Objective < other.Objective
}
