package exact

import (
	"math/bits"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// SetsMethod is the name, in a solve's history, of the dynamic program for one machine.
const SetsMethod = "job-sets"

// mostSetJobs is where the sets become too many, even if most jobs' order is known.
const mostSetJobs = 40

// sets is a dynamic program for one machine with one operation to each job (Held and Karp 1962), which pays every setup
// in full and so ends where clauses would not. For each set of jobs and last family it keeps the beginnings of plans
// that no other beats in both end and cost. It takes sets by rising size. O(2ⁿ n) times the number kept for each.
//
// It is not in a checkpoint: memory limits it to some seconds, and it begins again.
type sets struct {
	shop    *plant.Shop
	machine *plant.Machine
	modes   []*plant.Mode // by job
	needs   []uint64      // by job: those that go before it
	least   []int64       // by job: its least setup
	memory  int64

	layer, next []beginning
	expanded    int              // of layer
	latest      map[setKey]int32 // 1 + the place in next of the last with each key
	trace       [][]move         // the moves of the layers before
	traced      int
}

type setKey struct {
	set    uint64
	family int64
}

// beginning is the start of a plan.
type beginning struct {
	set        uint64
	free, cost int64
	rival      int32 // the one before it with the same key, or -1
	beaten     bool
	move
}

// move is the job that was added to a beginning of the layer before.
type move struct{ from, job int32 }

// newSets returns nil if the shop is not of the kind.
func newSets(shop *plant.Shop, memory int64) *sets {
	if len(shop.Operations) != len(shop.Jobs) || len(shop.Jobs) > mostSetJobs {
		return nil
	}
	machine := shop.Operations[0].Modes[0].Machine
	d := &sets{shop: shop, machine: &shop.Machines[machine], memory: memory, needs: make([]uint64, len(shop.Jobs)), latest: map[setKey]int32{}}
	for job, operation := range shop.Operations {
		if d.modes = append(d.modes, &operation.Modes[0]); len(operation.Modes) > 1 || operation.Modes[0].Machine != machine {
			return nil
		}
		for _, other := range shop.Jobs[job].After {
			if d.needs[job] |= 1 << other; shop.Operations[other].Modes[0].Wait > 0 { // a set would not tell when it is over
				return nil
			}
		}
	}
	for _, mode := range d.modes {
		least := d.machine.Setup(d.machine.Family, mode)
		for _, other := range d.modes {
			if other != mode {
				least = min(least, d.machine.Setup(other.Family, mode))
			}
		}
		d.least = append(d.least, least)
	}
	d.addDominance()
	d.layer = []beginning{{free: d.machine.Start, cost: -plant.Never}}
	if shop.Objective.Sums() {
		d.layer[0].cost = 0
	}
	return d
}

// addDominance puts a job before another that is set up alike, if it is no longer, no lighter and due no later (Emmons
// 1969). Were they the other way round, a swap would keep every setup, delay nothing between or after them, and give
// the earlier finish to the job that gains more from it. That needs a machine that is never idle, and convex costs.
func (d *sets) addDominance() {
	shop, tied := d.shop, uint64(0)
	for job, mode := range d.modes {
		if tied |= d.needs[job]; d.needs[job] != 0 {
			tied |= 1 << job
		}
		if shop.Objective == plant.LateJobs || shop.Jobs[job].Release > d.machine.Start || mode.Pinned != plant.Never || !mode.Pause && d.machine.Calendar != nil {
			return
		}
	}
	leads := func(i, j int) bool {
		a, b, first, second := d.modes[i], d.modes[j], &shop.Jobs[i], &shop.Jobs[j]
		return a.Family == b.Family && a.Setup == b.Setup && a.Wait == b.Wait && a.Work <= b.Work && first.Deadline <= second.Deadline &&
			(first.Weight >= second.Weight || !shop.Objective.Sums()) &&
			(first.Due <= second.Due || shop.Objective == plant.Makespan || shop.Objective == plant.FlowTime)
	}
	for j := range d.modes {
		for i := range d.modes {
			if i != j && (tied>>i|tied>>j)&1 == 0 && leads(i, j) && (i < j || !leads(j, i)) {
				d.needs[j] |= 1 << i
			}
		}
	}
}

// search goes on until the meter says stop. Refuted means that nothing beats the run's incumbent, by then.
func (d *sets) search(run Run, meter *search.Meter) verdict {
	for len(d.trace) < len(d.modes) {
		for ; d.expanded < len(d.layer); d.expanded++ {
			if meter.Spend(15 * len(d.modes)) {
				return searching
			} else if int64(40*(cap(d.layer)+2*cap(d.next))+60*len(d.latest)+8*d.traced) > d.memory {
				return exhausted
			}
			meter.Spend(40 * d.expand(run.Objective()))
		}
		d.trace, d.traced = append(d.trace, search.Column(d.layer, func(b beginning) move { return b.move })), d.traced+len(d.layer)
		d.layer, d.next, d.expanded = slices.DeleteFunc(d.next, func(b beginning) bool { return b.beaten }), nil, 0
		d.latest = map[setKey]int32{}
	}
	for _, whole := range d.layer {
		plan := model.Plan{Order: make([]int, len(d.modes)), Machine: slices.Repeat([]int{int(d.modes[0].Machine)}, len(d.modes))}
		for place, m := len(d.modes)-1, whole.move; place >= 0; place-- {
			plan.Order[place], m = int(m.job), d.trace[place][m.from]
		}
		run.Offer(SetsMethod, whole.cost, plan)
	}
	return refuted
}

// add is the cost with one more job, which ends on the machine at that time; Never if that breaks a limit.
func (d *sets) add(cost int64, job int, finish int64) int64 {
	if finished := finish + d.modes[job].Wait; finish >= plant.Never || finished > d.shop.Jobs[job].Deadline || cost == plant.Never {
		return plant.Never
	} else if d.shop.Objective.Sums() {
		return cost + d.shop.Cost(job, finished)
	}
	return max(cost, d.shop.Cost(job, finish+d.modes[job].Wait))
}

// expand adds each job to the beginning in hand, unless the rest cost too much even if each came next. It counts them.
func (d *sets) expand(incumbent int64) (added int) {
	from, family := &d.layer[d.expanded], d.machine.Family
	if from.set != 0 {
		family = d.modes[from.job].Family
	}
	rest, bound := ^from.set&(1<<len(d.modes)-1), from.cost
	for left := rest; left != 0; left &= left - 1 {
		job := bits.TrailingZeros64(left)
		_, finish := d.machine.Place(from.free, d.least[job], d.shop.Jobs[job].Release, d.modes[job])
		if bound = d.add(bound, job, finish); bound >= min(incumbent, plant.Never) {
			return 0
		}
	}
	for left := rest; left != 0; left &= left - 1 {
		job := bits.TrailingZeros64(left)
		if d.needs[job]&rest != 0 {
			continue
		}
		mode := d.modes[job]
		start, finish := d.machine.Place(from.free, d.machine.Setup(family, mode), d.shop.Jobs[job].Release, mode)
		if cost := d.add(from.cost, job, finish); cost < min(incumbent, plant.Never) && start <= mode.Pinned {
			d.keep(beginning{set: from.set | 1<<job, free: finish, cost: cost, move: move{int32(d.expanded), int32(job)}})
			added++
		}
	}
	return added
}

// keep adds a beginning to the next layer, unless one there beats it. It takes the place of the first that it beats.
func (d *sets) keep(b beginning) {
	key := setKey{b.set, int64(d.modes[b.job].Family)}
	b.rival = d.latest[key] - 1
	placed := false
	for i := b.rival; i >= 0; i = d.next[i].rival {
		switch other := &d.next[i]; {
		case !placed && other.free <= b.free && other.cost <= b.cost:
			return
		case b.free > other.free || b.cost > other.cost:
		case placed:
			other.beaten = true
		default:
			other.free, other.cost, other.move, other.beaten, placed = b.free, b.cost, b.move, false, true
		}
	}
	if !placed {
		d.next = append(d.next, b)
		d.latest[key] = int32(len(d.next))
	}
}
