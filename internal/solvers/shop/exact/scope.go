package exact

import (
	"cmp"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/shop/exact/machine"
)

// guide is a valid plan with its times, for decisions to follow.
type guide struct {
	*plant.Decoded       // with Order sorted by start
	machine        []int // by operation, like the next two
	rank           []int // in Order
	previous       []int // on its machine, or -1
	objective      int64
}

// newGuide times a plan. O(n log n).
func newGuide(shop *plant.Shop, plan model.Plan) *guide {
	times, err := shop.Decode(plan.Order, plan.Machine)
	if err != nil {
		panic("the exact search has a plan that is not valid: " + err.Error())
	}
	n := len(plan.Order)
	g := &guide{times, plan.Machine, make([]int, n), make([]int, n), shop.Total(times.Finished)}
	for rank, operation := range g.Order {
		g.rank[operation] = rank
	}
	slices.SortFunc(g.Order, func(a, b int) int { return cmp.Or(cmp.Compare(g.Start[a], g.Start[b]), g.rank[a]-g.rank[b]) })
	for rank, operation := range g.Order {
		g.rank[operation] = rank
	}
	for _, lane := range g.Lanes {
		previous := -1
		for _, operation := range lane {
			g.previous[operation], previous = previous, operation
		}
	}
	return g
}

// guideWork is the work of a guide, for each operation.
const guideWork = 150

// scope is what a network models: the whole shop, some of its jobs, a neighbourhood of a plan, or the plans within a target.
type scope struct {
	shop *plant.Shop
	jobs []int

	// With only some jobs, the network is a relaxation: it allows whatever they could do in any plan of the whole shop.
	// Since the others may offer detours between setups, it must know of all classes.
	all *machine.Classes

	// A neighbourhood is a window of the base's ranks, and some operations in it that are free to move within it.
	// What comes before the window stays as it is. The others keep their machines, and their order among themselves.
	base     *guide
	from, to int
	free     []bool

	// Under a target for the objective, each operation lies between its head and its end.
	heads, ends []int64
}

func everyJob(shop *plant.Shop) []int {
	jobs := make([]int, len(shop.Jobs))
	for job := range jobs {
		jobs[job] = job
	}
	return jobs
}

// route is the first of a job's operations that is modelled, which may be past its last, and when the job is ready for it.
func (s *scope) route(number int) (first int, ready int64) {
	job := &s.shop.Jobs[number]
	for first, ready = job.First, job.Release; s.base != nil && first <= job.Last && s.base.rank[first] < s.from; first++ {
		ready = s.base.Finish[first] + s.modes(first)[0].Wait
	}
	return first, ready
}

func (s *scope) kept(operation int) bool { return s.base != nil && !s.free[operation] }

func (s *scope) modes(operation int) []plant.Mode {
	modes := s.shop.Operations[operation].Modes
	if s.kept(operation) {
		i, _ := slices.BinarySearchFunc(modes, s.base.machine[operation], func(m plant.Mode, machine int) int { return int(m.Machine) - machine })
		return modes[i : i+1]
	}
	return modes
}

// machine is one as it stands when the modelled work begins.
func (s *scope) machine(number int) plant.Machine {
	machine := s.shop.Machines[number]
	if s.base != nil {
		lane := s.base.Lanes[number]
		if done, _ := slices.BinarySearchFunc(lane, s.from, func(operation, from int) int { return s.base.rank[operation] - from }); done > 0 {
			machine.Start, machine.Family = s.base.Finish[lane[done-1]], s.modes(lane[done-1])[0].Family
		}
	}
	return machine
}

func (s *scope) beyond(operation int) bool { return s.base != nil && s.base.rank[operation] >= s.to }

// chained reports whether an operation is sure to come straight after its previous one, as both are beyond the window.
func (s *scope) chained(operation int) bool {
	return s.beyond(operation) && s.base.previous[operation] >= 0 && s.beyond(s.base.previous[operation])
}

// ordered reports whether the order of two operations is given, should they share a machine, and whether a goes first.
func (s *scope) ordered(a, b int) (given, first bool) {
	if s.shop.Operations[a].Job == s.shop.Operations[b].Job {
		return true, a < b
	} else if s.kept(a) && s.kept(b) || s.beyond(a) || s.beyond(b) {
		return true, s.base.rank[a] < s.base.rank[b]
	}
	return s.apart(a, b) || s.apart(b, a), s.apart(a, b)
}

// parted reports whether a, which goes first, needs no arc to b: their windows are apart, or a kept operation is between.
func (s *scope) parted(a, b int) bool {
	if !s.kept(a) || !s.kept(b) {
		return s.apart(a, b)
	}
	for b = s.base.previous[b]; b >= 0 && s.free[b]; {
		b = s.base.previous[b]
	}
	return b != a
}

// size is how much there is to model.
type size struct {
	tasks   int
	pairs   int // of tasks that share a machine or an operation, or of jobs of which one comes after the other
	squares int // of the numbers of tasks on each machine: the pairs again, with those whose order is given
}

// measure is O(tasks).
func (s *scope) measure() (z size) {
	free, kept := make([]int, len(s.shop.Machines)), make([]int, len(s.shop.Machines))
	for _, job := range s.jobs {
		for operation, _ := s.route(job); operation <= s.shop.Jobs[job].Last; operation++ {
			for i, mode := range s.modes(operation) {
				switch m := mode.Machine; {
				case s.chained(operation):
					z.pairs++
				case s.kept(operation):
					z.pairs, kept[m] = z.pairs+free[m]+1, kept[m]+1
				default:
					z.pairs, free[m] = z.pairs+free[m]+kept[m]+i, free[m]+1
				}
				z.tasks++
			}
		}
		z.pairs += len(s.shop.Jobs[job].After)
	}
	for m := range free {
		z.squares += (free[m] + kept[m]) * (free[m] + kept[m])
	}
	return z
}

// fits reports whether a network of that size, with the events of one descent, takes no more than half of the memory.
// It is built in one go, so it must also be small enough not to keep a stop waiting.
func (z size) fits(memory int64) bool {
	return z.pairs+z.tasks <= 500_000 && int64(450*z.pairs+1000*z.tasks+20*z.squares) <= memory/2
}
