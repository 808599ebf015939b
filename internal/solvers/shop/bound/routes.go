package bound

import (
	"math/bits"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/plant/staffing"
)

// routes is what holds for each job with the shop to itself. It does not change once it is made.
type routes struct {
	*plant.Shop
	features plant.Features
	staffing *staffing.Table
	origin   int64        // when the first machine starts
	order    []int        // the jobs, each later than those in its After
	modes    []int        // by operation: the number of its first mode
	setups   []leastSetup // by mode
	running  []int64      // by machine: the longest work that is running on it
	costs    []jobCost    // by job

	starts   []int64 // by mode: its earliest start, or Never if it cannot be used
	finished []int64 // by job: the earliest
	heldBy   []int   // by job: the one in its After that it waits for, or -1
	groups   []group
}

// newRoutes sends each job through the empty shop. If one cannot get through, it says so. O(modes).
// It knows just what a certificate knows, so the prices rest on it.
func newRoutes(shop *plant.Shop) (*routes, *Clash) {
	r := &routes{Shop: shop, features: shop.Features(), staffing: staffing.Find(shop), order: shop.JobOrder()}
	r.origin = plant.Never
	for _, machine := range shop.Machines {
		r.origin = min(r.origin, machine.Start)
	}
	r.modes = make([]int, len(shop.Operations)+1)
	r.running = make([]int64, len(shop.Machines))
	for o, operation := range shop.Operations {
		r.modes[o+1] = r.modes[o] + len(operation.Modes)
		if mode := &operation.Modes[0]; operation.Running && !shop.Machines[mode.Machine].Unlimited {
			r.running[mode.Machine] = max(r.running[mode.Machine], mode.Work)
		}
	}
	r.setups = leastSetups(shop, r.modes[len(shop.Operations)])
	if clash := r.sendJobs(newArrivals(shop, nil), false); clash != nil {
		return nil, clash
	}
	r.costs = r.jobCosts()
	return r, nil
}

// tightened knows besides that a step ends after its last lot has come, and that a part is not there before it is made.
func (r *routes) tightened() (*routes, *Clash) {
	if !r.features.Has(plant.Overlaps | plant.Materials) {
		return r, nil
	}
	const passes = 3 // each follows parts through one more level of assembly
	tight := *r
	for range passes {
		before := tight.finished
		if clash := tight.sendJobs(newArrivals(r.Shop, before), true); clash != nil {
			return nil, clash
		}
		if slices.Equal(before, tight.finished) {
			break
		}
	}
	return &tight, nil
}

// progress is how soon a job can have got through an operation and its wait: its first lot, and all of it.
type progress struct{ firstLot, whole int64 }

// sendJobs finds the earliest starts and finishes.
func (r *routes) sendJobs(stock arrivals, lastLots bool) *Clash {
	r.starts = make([]int64, len(r.setups))
	r.finished = make([]int64, len(r.Jobs))
	r.heldBy = slices.Repeat([]int{-1}, len(r.Jobs))
	for _, j := range r.order {
		job, ready := &r.Jobs[j], r.Ready(j)
		for _, other := range job.After {
			if r.finished[other] > ready {
				ready, r.heldBy[j] = r.finished[other], other
			}
		}
		done := progress{ready, ready}
		for o := job.First; o <= job.Last; o++ {
			if !lastLots {
				done.whole = done.firstLot
			}
			done.firstLot = max(done.firstLot, stock.enoughFor(&r.Operations[o]))
			done = r.advance(o, done)
			if done.whole == plant.Never {
				return r.clash(r.obstacle(o), nil, []int{j}, nil)
			}
		}
		r.finished[j] = done.whole
		if done.whole > job.Deadline {
			return r.clash(MissedDeadline, nil, []int{j}, nil)
		}
	}
	return nil
}

// advance notes the earliest start of each of an operation's modes, and returns how soon the job can be through it.
func (r *routes) advance(operation int, before progress) progress {
	after := progress{plant.Never, plant.Never}
	for i := range r.Operations[operation].Modes {
		mode, number := &r.Operations[operation].Modes[i], r.modes[operation]+i
		r.starts[number] = plant.Never
		if r.setups[number].barred() {
			continue
		}
		earliest := max(before.firstLot, r.machineReady(operation, mode, number), mode.Terms().Release)
		ways := r.staffing.Of(operation, i)
		for w := range ways {
			start, finish := r.place(mode, number, &ways[w], earliest)
			if finish == plant.Never {
				continue
			}
			sent := finish
			if lot := r.firstLot(operation, mode); lot < mode.Work {
				sent = ways[w].Run.Advance(start, lot)
			}
			if before.whole > start {
				finish = max(finish, ways[w].Run.Advance(before.whole, r.lastLot(operation, mode)))
			}
			r.starts[number] = min(r.starts[number], start)
			after = progress{min(after.firstLot, sent+mode.Wait), min(after.whole, finish+mode.Wait)}
		}
	}
	return after
}

// machineReady is when a mode's machine can be through with running work, and set up.
func (r *routes) machineReady(operation int, mode *plant.Mode, number int) int64 {
	machine := &r.Machines[mode.Machine]
	if r.Operations[operation].Running {
		return machine.Start
	}
	setup := max(r.setups[number].first, r.setups[number].always)
	return machine.Calendar.Advance(machine.Start, r.running[mode.Machine]+setup)
}

// place is the first start and finish of a mode in one of its ways, from earliest on. Both are Never if there is none.
func (r *routes) place(mode *plant.Mode, number int, way *staffing.Way, earliest int64) (start, finish int64) {
	if setup := r.setups[number].always; setup > 0 {
		earliest = max(earliest, way.Setup.Advance(r.Machines[mode.Machine].Start, setup))
	}
	pinned := mode.Pinned != plant.Never
	if pinned {
		earliest = max(earliest, mode.Pinned)
	}
	start, finish = way.Run.Place(earliest, mode.Work, mode.Pause)
	if finish == plant.Never || pinned && start != mode.Pinned {
		return plant.Never, plant.Never
	}
	return start, finish
}

// obstacle is why none of an operation's modes can be used.
func (r *routes) obstacle(operation int) Cause {
	setups := r.setups[r.modes[operation]:r.modes[operation+1]]
	switch {
	case !slices.ContainsFunc(setups, func(s leastSetup) bool { return !s.barred() }):
		return NoChangeover
	case slices.ContainsFunc(r.Operations[operation].Modes, func(mode plant.Mode) bool { return mode.Pinned != plant.Never }):
		return MissedPin
	}
	return NoRoom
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

func (r *routes) inLoad(mode *plant.Mode) bool { return r.Machines[mode.Machine].LoadLimit > 0 }

// firstLot is the least working time in a mode before the job can go on.
func (r *routes) firstLot(operation int, mode *plant.Mode) int64 {
	overlap := mode.Terms().Overlap
	if overlap == nil || r.inLoad(mode) || operation == r.Jobs[r.Operations[operation].Job].Last {
		return mode.Work
	}
	return min(overlap.FirstLot, mode.Work)
}

// lastLot is the least working time that a mode has left when the step before it is wholly through.
func (r *routes) lastLot(operation int, mode *plant.Mode) int64 {
	least := mode.Work
	if !r.features.Has(plant.Overlaps) || operation == r.Jobs[r.Operations[operation].Job].First {
		return least
	}
	for i := range r.Operations[operation-1].Modes {
		if _, last, overlap := r.Lots(&r.Operations[operation-1].Modes[i], mode); overlap {
			least = min(least, last)
		}
	}
	return least
}

// portion is the part of so much of its machine's time that a mode answers for: none on an unlimited machine, and in
// a load its share of the limit, rounded down. A load lasts as long as its longest member, so the parts fit into it.
func (r *routes) portion(mode *plant.Mode, ticks int64) int64 {
	switch machine := &r.Machines[mode.Machine]; {
	case machine.Unlimited:
		return 0
	case machine.LoadLimit > 0:
		high, low := bits.Mul64(uint64(ticks), uint64(min(mode.Terms().Size, machine.LoadLimit)))
		share, _ := bits.Div64(high, low, uint64(machine.LoadLimit))
		return int64(share)
	}
	return ticks
}
