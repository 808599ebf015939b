package tabu

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// unbounded is the tail of what nothing that is due waits for.
const unbounded = -plant.Never

// graph is a plan as a disjunctive graph, with heads and tails. Nodes below n are operations. After them come one for
// each machine, which closes its order to a ring, and one for each job, which does the same for its route. So every
// operation has four neighbours, and the passes need no tests.
type graph struct {
	shop      *plant.Shop
	n         int32
	nodes     []node
	modes     []*plant.Mode // by operation and machine node
	lanes     [][]int32
	place     []int32 // in its lane
	order     []int32 // topological
	rank      []int32 // in order
	followers [][]int
	marked    []bool
	held      []int32
	setups    bool
	objective int64
	work      int
}

type node struct {
	finish, tail      int64 // the tail counts its own work
	work, wait, setup int64
	prev, next        int32 // on the machine
	before, after     int32 // in the job
	awaits, awaited   bool  // it is first and has jobs to wait for; it is last and has followers
}

func (v *node) head() int64 { return v.finish - v.work }

func (v *node) done() int64 { return v.finish + v.wait }

func newGraph(shop *plant.Shop) *graph {
	n, m := len(shop.Operations), len(shop.Machines)
	g := &graph{shop: shop, n: int32(n), nodes: make([]node, n+m+len(shop.Jobs)), modes: make([]*plant.Mode, n+m), lanes: make([][]int32, m),
		place: make([]int32, n), order: make([]int32, n), rank: make([]int32, n), followers: shop.Followers(), marked: make([]bool, n+m+len(shop.Jobs))}
	for number, machine := range shop.Machines {
		g.nodes[n+number] = node{finish: machine.Start, tail: unbounded}
		g.modes[n+number] = &plant.Mode{Machine: int32(number), Family: machine.Family}
		g.setups = g.setups || len(machine.Changeovers) > 0
	}
	for number, job := range shop.Jobs {
		ends := int32(n + m + number)
		g.nodes[ends] = node{finish: job.Release, tail: g.delivery(number)}
		for i := job.First; i <= job.Last; i++ {
			g.nodes[i].before, g.nodes[i].after = int32(i-1), int32(i+1)
			g.setups = g.setups || slices.ContainsFunc(shop.Operations[i].Modes, func(mode plant.Mode) bool { return mode.Setup > 0 })
		}
		g.nodes[job.First].before, g.nodes[job.First].awaits = ends, len(job.After) > 0
		g.nodes[job.Last].after, g.nodes[job.Last].awaited = ends, len(g.followers[number]) > 0
	}
	return g
}

// delivery is what a job's cost is above the time that it is finished.
func (g *graph) delivery(job int) int64 { return g.shop.Cost(job, 0) }

func (g *graph) setup(prev int32, mode *plant.Mode) int64 {
	if !g.setups {
		return 0
	}
	return g.shop.Machines[mode.Machine].Setup(g.modes[prev].Family, mode)
}

// link makes two nodes neighbours on their machine.
func (g *graph) link(prev, next int32) {
	if g.nodes[prev].next, g.nodes[next].prev = next, prev; next < g.n {
		g.nodes[next].setup = g.setup(prev, g.modes[next])
	}
}

func (g *graph) setMode(i int32, mode *plant.Mode) {
	g.modes[i], g.nodes[i].work, g.nodes[i].wait = mode, mode.Work, mode.Wait
}

// load takes a solution. O(n).
func (g *graph) load(s *solution) {
	copy(g.order, s.Order)
	for m := range g.lanes {
		g.lanes[m] = g.lanes[m][:0]
		g.link(g.n+int32(m), g.n+int32(m))
	}
	for rank, i := range g.order {
		machine := s.Machine[i]
		g.setMode(i, g.shop.Operations[i].On(int(machine)))
		g.link(g.nodes[g.n+machine].prev, i)
		g.link(i, g.n+machine)
		g.rank[i], g.place[i], g.lanes[machine] = int32(rank), int32(len(g.lanes[machine])), append(g.lanes[machine], i)
	}
	g.work += 20 * int(g.n)
	g.retime(0, g.n-1)
}

// store copies the plan to a solution.
func (g *graph) store(s *solution) {
	s.Objective, s.Order, s.Machine = g.objective, append(s.Order[:0], g.order...), s.Machine[:0]
	for _, mode := range g.modes[:g.n] {
		s.Machine = append(s.Machine, mode.Machine)
	}
	g.work += int(g.n)
}

// retime works out the heads from one rank on, and the tails from another back.
func (g *graph) retime(from, to int32) {
	nodes := g.nodes
	for _, i := range g.order[from:] {
		v := &nodes[i]
		if v.awaits {
			nodes[v.before].finish, _ = g.released(i)
		}
		v.finish = max(nodes[v.before].done(), nodes[v.prev].finish+v.setup) + v.work
	}
	order := g.order[:to+1]
	for k := len(order) - 1; k >= 0; k-- { //nolint:modernize // the hottest loop of the search stays a plain one
		v := &nodes[order[k]]
		if v.awaited {
			job := g.shop.Operations[order[k]].Job
			nodes[v.after].tail = g.delivery(job)
			for _, follower := range g.followers[job] {
				nodes[v.after].tail = max(nodes[v.after].tail, nodes[g.shop.Jobs[follower].First].tail)
			}
		}
		next := &nodes[v.next]
		v.tail = max(nodes[v.after].tail+v.wait, next.tail+next.setup) + v.work
	}
	g.objective = unbounded
	for k := range g.shop.Jobs {
		last := &nodes[g.shop.Jobs[k].Last]
		g.objective = max(g.objective, last.done()+nodes[last.after].tail)
	}
	g.work += int(g.n-from+to)*3/2 + len(g.shop.Jobs)
}

// released is when a job's first operation may start, and the operation that it waits for last, if any.
func (g *graph) released(first int32) (at int64, behind int32) {
	job := &g.shop.Jobs[g.shop.Operations[first].Job]
	at, behind = job.Release, g.nodes[first].before
	for _, other := range job.After {
		if last := int32(g.shop.Jobs[other].Last); g.nodes[last].done() >= at {
			at, behind = g.nodes[last].done(), last
		}
	}
	return at, behind
}

// mayFollow says that an operation can go behind another with no cycle: a path from its job's next step to that one
// would show in the tails, and in the heads too (Balas and Vazacopoulos 1998).
func (g *graph) mayFollow(i, prev int32) bool {
	v, other := &g.nodes[i], &g.nodes[prev]
	if prev >= g.n || v.after >= g.n && !v.awaited {
		return true
	}
	after := &g.nodes[v.after]
	return prev != v.after && (after.tail-after.work < other.tail || v.after < g.n && after.finish > other.head())
}

// mayPrecede is the mirror of mayFollow.
func (g *graph) mayPrecede(i, next int32) bool {
	v, other := &g.nodes[i], &g.nodes[next]
	if next >= g.n || v.before >= g.n && !v.awaits {
		return true
	}
	before := &g.nodes[v.before]
	return next != v.before && (before.head() < other.finish || v.before < g.n && before.tail > other.tail-other.work)
}

// apply makes a move that has no cycle, and mends the topological order between its ends.
func (g *graph) apply(m move) {
	i, v := m.operation, &g.nodes[m.operation]
	g.link(v.prev, v.next)
	old := g.modes[i].Machine
	g.lanes[old] = slices.Delete(g.lanes[old], int(g.place[i]), int(g.place[i])+1)
	g.renumber(old, g.place[i])
	g.setMode(i, m.mode)
	next, place := g.nodes[m.after].next, int32(0)
	if m.after < g.n {
		place = g.place[m.after] + 1
	}
	g.link(m.after, i)
	g.link(i, next)
	g.lanes[m.mode.Machine] = slices.Insert(g.lanes[m.mode.Machine], int(place), i)
	g.renumber(m.mode.Machine, place)

	from, to := g.rank[i], g.rank[i]
	if m.after < g.n && g.rank[m.after] > from {
		to = g.rank[m.after]
		g.reorder(from, to, 1)
	} else if next < g.n && g.rank[next] < to {
		from = g.rank[next]
		g.reorder(to, from, -1)
	}
	g.retime(from, to)
}

func (g *graph) renumber(machine, from int32) {
	lane := g.lanes[machine]
	for place := from; int(place) < len(lane); place++ {
		g.place[lane[place]] = place
	}
	g.work += len(lane) / 2
}

// reorder takes the operation at one rank, and all that must stay on its far side, past the operation at another.
func (g *graph) reorder(from, to, step int32) {
	free := from
	g.held = g.held[:0]
	for k := from; k != to+step; k += step {
		i := g.order[k]
		if v := &g.nodes[i]; k == from || step > 0 && (g.marked[v.prev] || g.marked[v.before] || v.awaits && g.awaitsMarked(i)) ||
			step < 0 && (g.marked[v.next] || g.marked[v.after] || v.awaited && g.awaitedByMarked(i)) {
			g.marked[i], g.held = true, append(g.held, i)
			continue
		}
		g.order[free], g.rank[i] = i, free
		free += step
	}
	for _, i := range g.held {
		g.order[free], g.rank[i], g.marked[i] = i, free, false
		free += step
	}
	g.work += 2 * int((to-from)*step)
}

func (g *graph) awaitsMarked(first int32) bool {
	return slices.ContainsFunc(g.shop.Jobs[g.shop.Operations[first].Job].After, func(job int) bool { return g.marked[g.shop.Jobs[job].Last] })
}

func (g *graph) awaitedByMarked(last int32) bool {
	return slices.ContainsFunc(g.followers[g.shop.Operations[last].Job], func(job int) bool { return g.marked[g.shop.Jobs[job].First] })
}

// solution is a plan whose order is topological.
type solution struct {
	Objective      int64
	Order, Machine []int32
}

func (s *solution) plan() model.Plan {
	widen := func(i int32) int { return int(i) }
	return model.Plan{Order: search.Column(s.Order, widen), Machine: search.Column(s.Machine, widen)}
}

func solutionOf(order, machine []int) *solution {
	narrow := func(i int) int32 { return int32(i) }
	return &solution{Order: search.Column(order, narrow), Machine: search.Column(machine, narrow)}
}
