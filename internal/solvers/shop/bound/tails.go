package bound

import (
	"slices"

	"takt/internal/plant"
)

// free is the tail of an operation that nothing presses.
const free = -plant.Never

// tails gives, for each operation, the least by which the objective exceeds its finish, were machines never closed.
// It is for the objectives that are a greatest cost.
func (r *routes) tails() []int64 {
	tails, after := make([]int64, len(r.Operations)), make([]int64, len(r.Jobs))
	for j := range after {
		after[j] = r.Cost(j, 0)
	}
	for _, j := range slices.Backward(r.order) {
		job, tail := &r.Jobs[j], after[j]
		for o := job.Last; o >= job.First; o-- {
			if tail == free {
				tails[o] = free
				continue
			}
			wait, whole := plant.Never, plant.Never
			for i := range r.Operations[o].Modes {
				mode := &r.Operations[o].Modes[i]
				wait, whole = min(wait, mode.Wait), min(whole, r.lastLot(o, mode)+mode.Wait)
			}
			tails[o] = tail + wait
			tail += whole
		}
		for _, other := range job.After {
			after[other] = max(after[other], tail)
		}
	}
	return tails
}

// deadline is when a job must be finished if no job is to cost more than target. With a target of Never, it is the
// job's own deadline.
func (r *routes) deadline(job int, target int64) int64 {
	cost := r.Cost(job, 0)
	if target == plant.Never || cost == free {
		return r.Jobs[job].Deadline
	}
	return min(r.Jobs[job].Deadline, target-cost)
}

// urgency gives each operation its latest finish, negated, as a tail: a plan that keeps the deadlines, the pins and
// the target has no finish + tail above 0. PressedBy is, by job, the follower that sets its deadline, or -1.
// The target must be one that each job can meet alone.
func (r *routes) urgency(target int64) (tails []int64, pressedBy []int) {
	tails, pressedBy = make([]int64, len(r.Operations)), make([]int, len(r.Jobs))
	deadlines := make([]int64, len(r.Jobs))
	for j := range deadlines {
		deadlines[j], pressedBy[j] = r.deadline(j, target), -1
	}
	for _, j := range slices.Backward(r.order) {
		job, by := &r.Jobs[j], deadlines[j]
		for o := job.Last; o >= job.First; o-- {
			lastArrival, lastFinish := -plant.Never, -plant.Never
			r.usable(o, func(mode *plant.Mode, _ int) {
				arrival, finish := r.latest(o, mode, by)
				lastArrival, lastFinish = max(lastArrival, arrival), max(lastFinish, finish)
			})
			tails[o], by = -lastFinish, lastArrival
		}
		for _, other := range job.After {
			if by < deadlines[other] {
				deadlines[other], pressedBy[other] = by, j
			}
		}
	}
	return tails, pressedBy
}

// latest is by when the whole job must have come to a mode, and by when the mode must be finished, for its wait to be
// over by some time. Any of the three may be Never.
func (r *routes) latest(operation int, mode *plant.Mode, by int64) (arrival, finish int64) {
	open, lot := r.calendar(mode), r.lastLot(operation, mode)
	arrival, finish = plant.Never, plant.Never
	if by != plant.Never {
		finish = by - mode.Wait
	}
	// People's duty, or a longer member of its load, may draw a pinned operation out.
	if mode.Pinned != plant.Never && len(mode.Terms().Needs) == 0 && !r.inLoad(mode) {
		finish = min(finish, open.Advance(mode.Pinned, mode.Work))
	}
	overlapped := r.features.Has(plant.Overlaps) && operation > r.Jobs[r.Operations[operation].Job].First
	if finish != plant.Never {
		arrival = open.Latest(finish, lot, mode.Pause || overlapped)
	}
	if !overlapped {
		arrival = min(arrival, mode.Pinned)
	}
	return arrival, finish
}
