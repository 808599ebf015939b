package planttest

import (
	"math"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// Infeasible is the optimum of a shop that has no plan. It equals a search's objective before it has one.
const Infeasible = math.MaxInt64

// Optimum is the least objective, or [Infeasible], and a plan that has it: the operations in order, and each one's
// machine. It tries every order with every choice of machines, so it serves up to about 10 operations.
func Optimum(shop *plant.Shop) (optimum int64, order, machine []int) {
	e := &enumeration{clocks: newClocks(shop), best: Infeasible, machine: make([]int, len(shop.Operations))}
	for _, job := range shop.Jobs {
		e.next, e.ready = append(e.next, job.First), append(e.ready, job.Release)
	}
	for _, m := range shop.Machines {
		e.lanes = append(e.lanes, lane{free: m.Start, family: m.Family})
	}
	e.extend(noCost(shop))
	return e.best, e.bestOrder, e.bestMachine
}

type lane struct {
	free   int64
	family int32
	length int
}

type enumeration struct {
	clocks
	next           []int   // by job: its first operation still to place
	ready          []int64 // by job: for that operation, or when it is finished
	lanes          []lane
	order, machine []int

	best                   int64
	bestOrder, bestMachine []int
}

// extend tries each next operation. Cost is that of the jobs that are finished, and never falls.
func (e *enumeration) extend(cost int64) {
	if cost >= e.best {
		return
	}
	if len(e.order) == len(e.machine) {
		e.best, e.bestOrder, e.bestMachine = cost, slices.Clone(e.order), slices.Clone(e.machine)
		return
	}
	for number, job := range e.shop.Jobs {
		operation, ready := e.next[number], e.ready[number]
		if operation > job.Last || slices.ContainsFunc(job.After, func(other int) bool { return e.next[other] <= e.shop.Jobs[other].Last }) {
			continue
		}
		for _, other := range job.After {
			ready = max(ready, e.ready[other])
		}
		for i := range e.shop.Operations[operation].Modes {
			e.try(operation, &e.shop.Operations[operation].Modes[i], ready, cost)
		}
	}
}

func (e *enumeration) try(operation int, mode *plant.Mode, ready, cost int64) {
	number, m := e.shop.Operations[operation].Job, int(mode.Machine)
	job, before, readyBefore := &e.shop.Jobs[number], e.lanes[m], e.ready[number]
	if frozen := e.shop.Machines[m].Frozen; before.length < len(frozen) && frozen[before.length] != operation {
		return
	}
	if len(e.order) > 0 { // neighbours that do not touch give the same plan either way round
		last := e.order[len(e.order)-1]
		if other := e.shop.Operations[last].Job; other > number && e.machine[last] != m && !slices.Contains(job.After, other) {
			return
		}
	}
	finish, fits := e.finish(mode, before.free, before.family, ready)
	if !fits || operation == job.Last && finish+mode.Wait > job.Deadline {
		return
	}
	if operation == job.Last {
		cost = combine(e.shop, cost, e.shop.Cost(number, finish+mode.Wait))
	}
	e.order, e.machine[operation] = append(e.order, operation), m
	e.next[number], e.ready[number], e.lanes[m] = operation+1, finish+mode.Wait, lane{finish, mode.Family, before.length + 1}
	e.extend(cost)
	e.next[number], e.ready[number], e.lanes[m] = operation, readyBefore, before
	e.order = e.order[:len(e.order)-1]
}

// OneMachineOptimum is the least objective, or [Infeasible], of a shop with one machine, one operation to each job
// and nothing frozen. For each set of jobs and last family, it keeps the partial plans that no other beats in both
// end and cost. It serves up to about 15 jobs. A job that others come after must have no wait.
func OneMachineOptimum(shop *plant.Shop) int64 {
	type partial struct {
		free, cost int64
		family     int32
	}
	beats := func(a, b partial) bool { return a.family == b.family && a.free <= b.free && a.cost <= b.cost }
	clocks, kept := newClocks(shop), make([][]partial, 1<<len(shop.Jobs))
	kept[0] = []partial{{shop.Machines[0].Start, noCost(shop), shop.Machines[0].Family}}
	for set := range kept {
		for number, job := range shop.Jobs {
			if set>>number&1 == 1 || slices.ContainsFunc(job.After, func(other int) bool { return set>>other&1 == 0 }) {
				continue
			}
			mode, into := &shop.Operations[job.First].Modes[0], &kept[set|1<<number]
			for _, from := range kept[set] {
				finish, fits := clocks.finish(mode, from.free, from.family, job.Release)
				if !fits || finish+mode.Wait > job.Deadline {
					continue
				}
				to := partial{finish, combine(shop, from.cost, shop.Cost(number, finish+mode.Wait)), mode.Family}
				if !slices.ContainsFunc(*into, func(p partial) bool { return beats(p, to) }) {
					*into = append(slices.DeleteFunc(*into, func(p partial) bool { return beats(to, p) }), to)
				}
			}
		}
	}
	best := int64(Infeasible)
	for _, whole := range kept[len(kept)-1] {
		best = min(best, whole.cost)
	}
	return best
}

func noCost(shop *plant.Shop) int64 {
	if shop.Objective.Sums() {
		return 0
	}
	return -plant.Never
}

func combine(shop *plant.Shop, a, b int64) int64 {
	if shop.Objective.Sums() {
		return a + b
	}
	return max(a, b)
}

// clocks times work by walking along each machine's stretches, without the calendar's tables.
type clocks struct {
	shop *plant.Shop
	open [][]calendar.Stretch
}

func newClocks(shop *plant.Shop) clocks {
	c := clocks{shop: shop}
	for _, machine := range shop.Machines {
		c.open = append(c.open, machine.Calendar.Between(machine.Start, plant.Never))
	}
	return c
}

// finish is when mode ends, on a machine that is free from then and set up for that family.
func (c clocks) finish(mode *plant.Mode, free int64, family int32, ready int64) (finish int64, fits bool) {
	_, setUp, fits := c.work(mode.Machine, free, c.shop.Machines[mode.Machine].Setup(family, mode), true)
	if ready = max(ready, setUp); !fits || ready > mode.Pinned {
		return 0, false
	}
	if mode.Pinned != plant.Never {
		ready = mode.Pinned
	}
	start, finish, fits := c.work(mode.Machine, ready, mode.Work, mode.Pause)
	return finish, fits && (mode.Pinned == plant.Never || start == mode.Pinned)
}

func (c clocks) work(machine int32, from, work int64, pause bool) (start, finish int64, fits bool) {
	if work == 0 {
		return from, from, true
	}
	left := work
	for _, stretch := range c.open[machine] {
		begin := max(from, stretch.From)
		room := stretch.To - begin
		if room <= 0 || !pause && room < work {
			continue
		}
		if left == work {
			start = begin
		}
		if left <= room {
			return start, begin + left, true
		}
		left -= room
	}
	return 0, 0, false
}
