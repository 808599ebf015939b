package byhand

import (
	"iter"
	"slices"

	"takt/internal/plant"
)

// mostTrials bounds the work of [board.yield], in operations timed.
const mostTrials = 1_000_000

// yield lets work that a move has pushed past a pin or a deadline go ahead again, by few places at a time, for as long
// as that lessens the overrun. The operation that was moved keeps its place. It returns the times of the plan that is
// left.
func (b *board) yield(moved int) *plant.Timetable {
	times := bestTimes(b.in.Shop, b.Plan, b.past)
	overrun, culprit := overrunOf(b.in.Shop, times)
	ahead := b.aheadOf(moved)
	for budget := mostTrials; overrun > 0 && budget > 0; {
		var best *board
		for _, operation := range ancestry(b.in.Shop, culprit) {
			for trial := range b.advances(operation) {
				budget -= len(b.Order)
				if budget < 0 || !slices.Equal(trial.aheadOf(moved), ahead) {
					break
				}
				own := bestTimes(b.in.Shop, trial.Plan, b.past)
				less, next := overrunOf(b.in.Shop, own)
				if less < overrun {
					best, times, overrun, culprit = trial, own, less, next
					break
				}
			}
		}
		if best == nil {
			break
		}
		*b = *best
	}
	return times
}

// advances yields the plans in which an operation is one place earlier on its machine, then two, and so on.
func (b *board) advances(operation int) iter.Seq[*board] {
	return func(yield func(*board) bool) {
		machine := b.Machine[operation]
		lane := b.lane(machine, -1)
		for place := slices.Index(lane, operation) - 1; place >= 0 && !b.fixed(lane[place]); place-- {
			trial := &board{Plan: b.Clone(), in: b.in, past: b.past}
			if trial.put(operation, machine, place) != nil || !yield(trial) {
				return
			}
		}
	}
}

// aheadOf is the set of operations that go before one on its machine, in rising order.
func (b *board) aheadOf(operation int) []int {
	lane := b.lane(b.Machine[operation], -1)
	return slices.Sorted(slices.Values(lane[:slices.Index(lane, operation)]))
}

// overrunOf is by how much a plan misses its pins and deadlines in all, and the operation that does so first.
func overrunOf(shop *plant.Shop, times *plant.Timetable) (overrun int64, first int) {
	first = -1
	miss := func(operation int, by int64) {
		overrun = min(overrun+min(by, plant.Never/2), plant.Never/2)
		if first < 0 || times.Start[operation] < times.Start[first] {
			first = operation
		}
	}
	for operation, start := range times.Start {
		if pin := shop.Mode(times, operation).Pinned; start > pin {
			miss(operation, start-pin)
		}
	}
	for job, finished := range shop.Finished(times) {
		if deadline := shop.Jobs[job].Deadline; finished > deadline {
			miss(shop.Jobs[job].Last, finished-deadline)
		}
	}
	return overrun, first
}

// ancestry is an operation, and all that it follows whatever the plan.
func ancestry(shop *plant.Shop, operation int) []int {
	found := []int{operation}
	for i := 0; i < len(found); i++ {
		for before := range shop.Predecessors(found[i]) {
			if !slices.Contains(found, before) {
				found = append(found, before)
			}
		}
	}
	return found
}
