package bound

import (
	"encoding/binary"
	"maps"
	"math/bits"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// crews is the sets of resources whose capacity is counted. A demand that can be met only within a set counts against
// it. By Hall's theorem, the sets that matter are those that demands choose from, and the unions of those that overlap.
type crews struct {
	sets     [][]int32 // each rising
	known    map[string]bool
	with     map[int32][]int  // by resource: the sets that hold it
	enclosed map[*int32][]int // what around has found, by the first member of the set asked about
}

// mostCrews is how many sets may hold one resource. The fifteen unions of four skills fit.
const mostCrews = 16

// mostUniting is how many members may be looked at in search of unions.
const mostUniting = 1 << 19

// newCrews takes the sets that demands choose from.
func newCrews(resources int, choices [][]int32) *crews {
	c := &crews{known: map[string]bool{}, with: map[int32][]int{}, enclosed: map[*int32][]int{}}
	linked := newPartition(resources)
	for _, set := range choices {
		for _, resource := range set {
			linked.join(int(set[0]), int(resource))
		}
	}
	wholes := make(map[int][]int32)
	for _, set := range choices {
		root := linked.find(int(set[0]))
		wholes[root] = append(wholes[root], set...)
	}
	for _, root := range slices.Sorted(maps.Keys(wholes)) {
		c.add(union(wholes[root]))
	}
	for _, set := range choices {
		c.add(set)
	}
	for i, work := 0, 0; i < len(c.sets) && work < mostUniting; i++ { // the list grows meanwhile
		var overlapping []int
		for _, resource := range c.sets[i] {
			overlapping = append(overlapping, c.with[resource]...)
		}
		slices.Sort(overlapping)
		for _, other := range slices.Compact(overlapping) {
			c.add(union(c.sets[i], c.sets[other]))
			work += len(c.sets[i]) + len(c.sets[other])
		}
	}
	return c
}

func union(sets ...[]int32) []int32 {
	all := slices.Concat(sets...)
	slices.Sort(all)
	return slices.Compact(all)
}

func (c *crews) add(set []int32) {
	var key []byte
	for _, resource := range set {
		if len(c.with[resource]) == mostCrews {
			return
		}
		key = binary.AppendVarint(key, int64(resource))
	}
	if c.known[string(key)] {
		return
	}
	c.known[string(key)] = true
	for _, resource := range set {
		c.with[resource] = append(c.with[resource], len(c.sets))
	}
	c.sets = append(c.sets, set)
}

// around lists the sets that hold all of some choices.
func (c *crews) around(choices []int32) []int {
	if sets, found := c.enclosed[&choices[0]]; found {
		return sets
	}
	sets := slices.Clone(c.with[choices[0]])
	for _, resource := range choices[1:] {
		sets = slices.DeleteFunc(sets, func(set int) bool { return !slices.Contains(c.with[resource], set) })
	}
	c.enclosed[&choices[0]] = sets
	return sets
}

// partition is disjoint sets of numbers, each known by one of its members.
type partition []int

func newPartition(n int) partition { return search.Identity(n) }

func (p partition) find(x int) int {
	for p[x] != x {
		p[x] = p[p[x]]
		x = p[x]
	}
	return x
}

func (p partition) join(into, x int) { p[p.find(x)] = p.find(into) }

// crewGroups makes a group of each crew: its work, divided by its heads, must fit into their duty.
func (r *routes) crewGroups() []group {
	var choices [][]int32
	seen := make(map[*int32]bool)
	for _, need := range r.Needs {
		if len(need.Choices) > 0 && !seen[&need.Choices[0]] {
			seen[&need.Choices[0]] = true
			choices = append(choices, need.Choices)
		}
	}
	all := newCrews(len(r.Resources), choices)
	groups := make([]group, len(all.sets))
	for o := range r.Operations {
		var touched []int // a crew that the first mode can do without is asked for nothing
		for _, need := range r.Operations[o].Modes[0].Terms().Needs {
			touched = append(touched, all.around(r.Needs[need].Choices)...)
		}
		slices.Sort(touched)
		for _, crew := range slices.Compact(touched) {
			within := func(need *plant.Need) bool { return slices.Contains(all.around(need.Choices), crew) }
			groups[crew].tasks = append(groups[crew].tasks, r.crewTasks(o, within)...)
		}
	}
	for crew, set := range all.sets {
		for _, number := range set {
			resource := &r.Resources[number]
			groups[crew].members = append(groups[crew].members, member{resource.Calendar, r.origin, resource.Capacity})
		}
		groups[crew].countInTicks()
	}
	return groups
}

// crewTasks is the least that an operation's setup, and its run, ask of a crew: amounts times working time.
func (r *routes) crewTasks(operation int, within func(*plant.Need) bool) []task {
	most := plant.Never / int64(2*len(r.Operations)+1) // asking for less keeps the bound true, and sums in range
	setup := task{operation: operation, head: plant.Never, work: most}
	run := setup
	r.usable(operation, func(mode *plant.Mode, number int) {
		var forSetup, forRun int64
		for _, i := range mode.Terms().Needs {
			need := &r.Needs[i]
			if !within(need) {
				continue
			}
			demand := func(ticks int64) int64 {
				whole := product(need.Amount, ticks)
				if need.Shared && r.inLoad(mode) {
					whole = r.portion(mode, whole)
				}
				return min(whole, most)
			}
			if need.During != plant.DuringRun {
				forSetup = min(forSetup+demand(r.setups[number].always), most)
			}
			if need.During != plant.DuringSetup {
				forRun = min(forRun+demand(mode.Work), most)
			}
		}
		setup.head, setup.work = min(setup.head, r.Machines[mode.Machine].Start), min(setup.work, forSetup)
		run.head, run.work = min(run.head, r.starts[number]), min(run.work, forRun)
	})
	return slices.DeleteFunc([]task{setup, run}, func(t task) bool { return t.work == 0 })
}

// countInTicks lets a lone resource be treated as a machine, if each task is a whole number of ticks of all of it.
func (g *group) countInTicks() {
	capacity := g.members[0].capacity
	uneven := func(t task) bool { return t.work%capacity != 0 }
	if len(g.members) > 1 || capacity == 0 || slices.ContainsFunc(g.tasks, uneven) {
		return
	}
	g.members[0].capacity = 1
	for i := range g.tasks {
		g.tasks[i].work /= capacity
	}
}

// product multiplies two numbers that are not negative, and stops at Never.
func product(a, b int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high > 0 {
		return plant.Never
	}
	return int64(min(low, uint64(plant.Never)))
}
