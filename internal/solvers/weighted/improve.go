package weighted

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/dynasearch"
)

// descend runs dynasearch on each machine, near moves first. It cannot see releases, so it leaves such shops alone.
func (f *floor) descend(machines lanes, meter *search.Meter) {
	descent := dynasearch.New(f.jobs)
	for reach := 8; reach < 8*len(f.jobs) && !f.unreleased; reach *= 8 {
		for machine, jobs := range machines {
			descent.Descend(jobs, f.starts[machine], reach, meter)
		}
	}
	f.offer("local-search", machines)
}

// iterate is iterated dynasearch, for one machine: a few random swaps, a descent, and now and then back to the best.
func (f *floor) iterate(meter *search.Meter) {
	descent, random := dynasearch.New(f.jobs), f.run.Rand
	order := f.best()[0]
	for kicks := 0; !meter.Spend(2 * len(order)); kicks++ {
		if descent.Descend(order, f.starts[0], len(order), meter) < f.run.Objective() {
			f.offer("local-search", lanes{order})
		}
		if kicks%6 == 5 {
			order = f.best()[0]
		}
		for range 2 + random.IntN(5) {
			a, b := random.IntN(len(order)), random.IntN(len(order))
			order[a], order[b] = order[b], order[a]
		}
	}
}

// annealing moves and swaps jobs, within and between machines.
type annealing struct {
	*floor
	machines lanes
	free     [][]int64 // by machine and place: when the machine is free for that place
	spent    [][]int64 // and the cost of the places before it
}

// anneal starts from the best schedule, and cools over about so much work.
func (f *floor) anneal(work int64, meter *search.Meter) {
	random, m := f.run.Rand, len(f.starts)
	a := &annealing{floor: f, machines: f.best(), free: make([][]int64, m), spent: make([][]int64, m)}
	var total int64
	for machine := range m {
		a.free[machine], a.spent[machine] = []int64{f.starts[machine]}, []int64{0}
		total += a.retime(machine, 0)
	}
	// A job's part of the gap is about what one poor choice costs.
	heat := float64(total-f.run.Bound()) / float64(len(f.jobs)) * math.Pow(10, 1-2*random.Float64())
	record, unsent := total, false
	for began := meter.Used(); !meter.Spend(20); {
		allowed := int64(heat * max(1-1.2*float64(meter.Used()-began)/float64(work), 0) * random.ExpFloat64())
		change := a.try(allowed, func() {
			if unsent { // about to leave the best so far
				f.offer("annealing", a.machines)
				unsent = false
				meter.Spend(3 * len(f.jobs))
			}
		}, meter)
		if total += change; total < record {
			record, unsent = total, true
		}
	}
	f.offer("annealing", a.machines)
}

// retime updates a machine's times from a place on, and returns its cost.
func (a *annealing) retime(machine, from int) int64 {
	free, spent := a.free[machine][:from+1], a.spent[machine][:from+1]
	for place, job := range a.machines[machine][from:] {
		j := &a.jobs[job]
		finish := max(free[from+place], j.Release) + j.Duration
		free, spent = append(free, finish), append(spent, spent[from+place]+j.Cost(finish))
	}
	a.free[machine], a.spent[machine] = free, spent
	return spent[len(spent)-1]
}

// edit replaces a machine's places from … to-1 with jobs.
type edit struct {
	machine, from, to int
	jobs              []int
}

// change is what the edit would add to the cost. It stops early if the old times resume.
func (a *annealing) change(e edit, meter *search.Meter) int64 {
	free, spent := a.free[e.machine], a.spent[e.machine]
	clock, cost := free[e.from], spent[e.from]
	run := func(job int) {
		j := &a.jobs[job]
		clock = max(clock, j.Release) + j.Duration
		cost += j.Cost(clock)
	}
	for _, job := range e.jobs {
		run(job)
	}
	place := e.to
	for jobs := a.machines[e.machine]; place < len(jobs) && clock != free[place]; place++ {
		run(jobs[place])
	}
	meter.Spend(place - e.from)
	return cost - spent[place]
}

// try draws a move, and makes it if it adds no more than allowed. It calls worsening first if it adds anything.
func (a *annealing) try(allowed int64, worsening func(), meter *search.Meter) (change int64) {
	edits := a.draw()
	for _, e := range edits {
		change += a.change(e, meter)
	}
	if change > allowed {
		return 0
	}
	if change > 0 {
		worsening()
	}
	for _, e := range edits {
		a.machines[e.machine] = slices.Replace(a.machines[e.machine], e.from, e.to, e.jobs...)
		a.retime(e.machine, e.from)
		meter.Spend(len(a.machines[e.machine]) - e.from)
	}
	return change
}

// draw trades up to two jobs for up to two on another machine, mostly at about the same time, or their whole tails;
// or it moves or swaps a job on one machine.
func (a *annealing) draw() []edit {
	random := a.run.Rand
	one, other := random.IntN(len(a.machines)), random.IntN(len(a.machines))
	jobs, others := a.machines[one], a.machines[other]
	i := random.IntN(len(jobs) + 1)
	j, _ := slices.BinarySearch(a.free[other], a.free[one][i])
	if j = min(max(j+random.IntN(7)-3, 0), len(others)); random.IntN(4) == 0 {
		j = random.IntN(len(others) + 1)
	}
	if one != other {
		endI, endJ := min(i+random.IntN(5)/2+random.IntN(2), len(jobs)), min(j+1+random.IntN(4)/3, len(others))
		if random.IntN(20) == 0 {
			endI, endJ = len(jobs), len(others)
		}
		return []edit{{one, i, endI, slices.Clone(others[j:endJ])}, {other, j, endJ, slices.Clone(jobs[i:endI])}}
	}
	from, to := min(i, j), min(max(i, j)+1, len(jobs))
	if to-from < 2 {
		return nil
	}
	stretch := slices.Clone(jobs[from:to])
	switch last := len(stretch) - 1; random.IntN(3) {
	case 0:
		stretch[0], stretch[last] = stretch[last], stretch[0]
	case 1:
		search.Move(stretch, 0, last)
	default:
		search.Move(stretch, last, 0)
	}
	return []edit{{one, from, to, stretch}}
}
