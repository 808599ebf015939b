package bound

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// free is the tail of an operation that nothing presses.
const free = -plant.Never

// routes is what holds for each job with the shop to itself. It does not change once it is made.
type routes struct {
	*plant.Shop
	order    []int        // the jobs, each later than those in its After
	modes    []int        // by operation: the number of its first mode
	setups   []leastSetup // by mode
	starts   []int64      // by mode: its earliest start, or Never if it cannot be used
	finished []int64      // by job: the earliest
	heldBy   []int        // by job: the one in its After that it waits for, or -1
	groups   []group
}

// newRoutes sends each job through the empty shop. If one cannot get through, it says so. O(modes).
func newRoutes(shop *plant.Shop) (*routes, *Clash) {
	r := &routes{Shop: shop, order: shop.JobOrder(), modes: make([]int, len(shop.Operations)+1),
		finished: make([]int64, len(shop.Jobs)), heldBy: make([]int, len(shop.Jobs))}
	for o, operation := range shop.Operations {
		r.modes[o+1] = r.modes[o] + len(operation.Modes)
	}
	r.starts = make([]int64, r.modes[len(shop.Operations)])
	r.setups = leastSetups(shop, len(r.starts))
	for _, j := range r.order {
		job := &shop.Jobs[j]
		ready := job.Release
		r.heldBy[j] = -1
		for _, other := range job.After {
			if r.finished[other] > ready {
				ready, r.heldBy[j] = r.finished[other], other
			}
		}
		for o := job.First; o <= job.Last; o++ {
			if ready = r.advance(o, ready); ready == plant.Never {
				cause := NoRoom
				if slices.ContainsFunc(shop.Operations[o].Modes, func(mode plant.Mode) bool { return mode.Pinned != plant.Never }) {
					cause = MissedPin
				}
				return nil, r.clash(cause, nil, []int{j}, nil)
			}
		}
		if r.finished[j] = ready; ready > job.Deadline {
			return nil, r.clash(MissedDeadline, nil, []int{j}, nil)
		}
	}
	r.groups = r.findGroups()
	return r, nil
}

// advance notes the earliest start of each of an operation's modes, and returns when the job can be ready to go on.
func (r *routes) advance(operation int, ready int64) (next int64) {
	next = plant.Never
	for i := range r.Operations[operation].Modes {
		mode, number := &r.Operations[operation].Modes[i], r.modes[operation]+i
		machine := &r.Machines[mode.Machine]
		earliest := max(ready, machine.Calendar.Advance(machine.Start, max(r.setups[number].first, r.setups[number].always)))
		if mode.Pinned != plant.Never {
			earliest = max(earliest, mode.Pinned)
		}
		start, finish := machine.Calendar.Place(earliest, mode.Work, mode.Pause)
		if finish == plant.Never || mode.Pinned != plant.Never && start != mode.Pinned {
			start, finish = plant.Never, plant.Never
		}
		r.starts[number], next = start, min(next, finish+mode.Wait)
	}
	return next
}

// usable visits the modes of an operation that are not ruled out, with their numbers.
func (r *routes) usable(operation int, visit func(mode *plant.Mode, number int)) {
	for i := range r.Operations[operation].Modes {
		if number := r.modes[operation] + i; r.starts[number] != plant.Never {
			visit(&r.Operations[operation].Modes[i], number)
		}
	}
}

func (r *routes) calendar(mode *plant.Mode) *calendar.Calendar {
	return r.Machines[mode.Machine].Calendar
}

// shortest is an operation's least wait, and the least time that it takes with its wait.
func shortest(operation *plant.Operation) (wait, whole int64) {
	wait, whole = plant.Never, plant.Never
	for _, mode := range operation.Modes {
		wait, whole = min(wait, mode.Wait), min(whole, mode.Work+mode.Wait)
	}
	return wait, whole
}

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
			if tails[o] = free; tail == free {
				continue
			}
			wait, whole := shortest(&r.Operations[o])
			tails[o], tail = tail+wait, tail+whole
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
	if cost := r.Cost(job, 0); target != plant.Never && cost != free {
		return min(r.Jobs[job].Deadline, target-cost)
	}
	return r.Jobs[job].Deadline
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
			lastStart, lastFinish := -plant.Never, -plant.Never
			r.usable(o, func(mode *plant.Mode, _ int) {
				start, finish := plant.Never, plant.Never
				if by != plant.Never {
					start, finish = r.calendar(mode).Latest(by-mode.Wait, mode.Work, mode.Pause), by-mode.Wait
				}
				if mode.Pinned < start {
					start, finish = r.calendar(mode).Place(mode.Pinned, mode.Work, mode.Pause)
				}
				lastStart, lastFinish = max(lastStart, start), max(lastFinish, finish)
			})
			tails[o], by = -lastFinish, lastStart
		}
		for _, other := range job.After {
			if by < deadlines[other] {
				deadlines[other], pressedBy[other] = by, j
			}
		}
	}
	return tails, pressedBy
}
