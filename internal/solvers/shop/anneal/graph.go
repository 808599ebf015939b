package anneal

import (
	"math/bits"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
)

// graph is a plan as a disjunctive graph, with its times. Nodes below n are operations. Node n+m stands before the
// first operation of machine m and after its last, so that each machine's order is a ring.
type graph struct {
	shop      *plant.Shop
	n         int32
	nodes     []node
	followers [][]int // by job
	goal      goal
	queue     queue

	// What the move being tried has changed.
	trial       uint32
	saved       []saved
	relocations []relocation

	landmarks []int32 // for each machine and period of time, an operation once seen there
	periods   int
	periodLog uint
	work      int // not yet given to the meter
}

type node struct {
	start, finish     int64
	work, wait, setup int64
	earliest          int64            // by its release and its pin
	stretch           calendar.Stretch // some working time of its machine, most likely where it is
	cost              float64
	prev, next        int32 // on the machine
	job               int32
	link              int32   // in the queue
	flow              float32 // what a tick's delay of it costs, along critical arcs; see graph.measureFlows
	credit            float32 // its part of the estimate, while it is queued
	trial             uint32  // the last in which it was saved
	visits            uint8
	first, last       bool // of its job
	joined            bool // it is first and has jobs to wait for, or last and has followers
	pinned            bool
	byJob             bool // its job alone, and not its machine, fixes its start
	queued, seed      bool
	mode              *plant.Mode
	calendar          *calendar.Calendar
}

type saved struct {
	start, finish, setup int64
	mode                 *plant.Mode
	cost                 float64
	operation            int32
	byJob                bool
}

type relocation struct {
	operation, prev int32
	mode            *plant.Mode
}

func newGraph(shop *plant.Shop) *graph {
	n := len(shop.Operations)
	g := &graph{shop: shop, n: int32(n), nodes: make([]node, n+len(shop.Machines)), followers: shop.Followers(),
		periods: n/len(shop.Machines) + 1}
	g.landmarks = make([]int32, g.periods*len(shop.Machines))
	for i, operation := range shop.Operations {
		job, v := &shop.Jobs[operation.Job], &g.nodes[i]
		v.job, v.first, v.last = int32(operation.Job), i == job.First, i == job.Last
		v.joined = v.first && len(job.After) > 0 || v.last && len(g.followers[operation.Job]) > 0
	}
	for m, machine := range shop.Machines {
		g.nodes[n+m] = node{start: -plant.Never, finish: machine.Start, mode: &plant.Mode{Machine: int32(m), Family: machine.Family}}
	}
	return g
}

// load takes a plan that has no deadlock. It may break pins and deadlines. The costs are still to be set. O(n).
func (g *graph) load(plan model.Plan) {
	for head := g.n; int(head) < len(g.nodes); head++ {
		g.nodes[head].prev, g.nodes[head].next = head, head
	}
	for _, operation := range plan.Order {
		machine := plan.Machine[operation]
		g.attach(int32(operation), g.shop.Operations[operation].On(machine), g.nodes[int(g.n)+machine].prev)
	}
	waiting, order := make([]int32, g.n), make([]int32, 0, g.n)
	for i := range g.n {
		g.successors(i, func(next int32) { waiting[next]++ })
	}
	for i := range g.n {
		if waiting[i] == 0 {
			order = append(order, i)
		}
	}
	for k := 0; k < len(order); k++ {
		g.setSetup(order[k])
		v := &g.nodes[order[k]]
		v.start, v.finish = g.time(order[k], v)
		g.successors(order[k], func(next int32) {
			if waiting[next]--; waiting[next] == 0 {
				order = append(order, next)
			}
		})
	}
	g.work += 60 * int(g.n)
}

func (g *graph) plan() model.Plan {
	plan := model.Plan{Order: make([]int, 0, g.n), Machine: make([]int, g.n)}
	for head := g.n; int(head) < len(g.nodes); head++ {
		for i := g.nodes[head].next; i != head; i = g.nodes[i].next {
			plan.Order, plan.Machine[i] = append(plan.Order, int(i)), int(head-g.n)
		}
	}
	g.work += 8 * int(g.n)
	return plan
}

// successors visits what directly follows an operation, on its machine and in its job.
func (g *graph) successors(i int32, visit func(int32)) {
	v := &g.nodes[i]
	if v.next < g.n {
		visit(v.next)
	}
	if !v.last {
		visit(i + 1)
		return
	}
	for _, job := range g.followers[v.job] {
		visit(int32(g.shop.Jobs[job].First))
	}
}

// ready is when an operation's job lets it start, and the operation that it waits for last, or -1.
func (g *graph) ready(i int32, v *node) (at int64, behind int32) {
	at, behind = v.earliest, -1
	if !v.first {
		if done := g.nodes[i-1].done(); done > at {
			return done, i - 1
		}
	} else if v.joined {
		for _, job := range g.shop.Jobs[v.job].After {
			if last := g.shop.Jobs[job].Last; g.nodes[last].done() > at {
				at, behind = g.nodes[last].done(), int32(last)
			}
		}
	}
	return at, behind
}

func (v *node) done() int64 { return v.finish + v.wait }

// time is an operation's earliest start and finish, given those of its predecessors. It sets byJob.
func (g *graph) time(i int32, v *node) (start, finish int64) {
	ready, _ := g.ready(i, v)
	free := g.nodes[v.prev].finish
	setUp := max(free, v.stretch.From) + v.setup
	if v.byJob = ready >= setUp; v.byJob || free >= v.stretch.From {
		if start = max(ready, setUp); start+v.work <= v.stretch.To {
			return start, start + v.work
		}
	}
	setUp = v.calendar.Advance(free, v.setup)
	start, finish = v.calendar.Place(max(ready, setUp), v.work, v.mode.Pause)
	v.byJob, v.stretch = ready >= setUp, v.calendar.Around(start)
	g.work += 8
	return start, finish
}

func (g *graph) setSetup(i int32) {
	v := &g.nodes[i]
	v.setup = g.shop.Machines[v.mode.Machine].Setup(g.nodes[v.prev].mode.Family, v.mode)
}

func (g *graph) attach(i int32, mode *plant.Mode, after int32) {
	v, prev := &g.nodes[i], &g.nodes[after]
	v.prev, v.next = after, prev.next
	g.nodes[prev.next].prev, prev.next = i, i
	if v.mode == mode {
		return
	}
	if hours := g.shop.Machines[mode.Machine].Calendar; hours != v.calendar || v.mode == nil {
		v.calendar, v.stretch = hours, hours.Around(v.start)
	}
	v.mode, v.work, v.wait, v.pinned, v.earliest = mode, mode.Work, mode.Wait, mode.Pinned != plant.Never, -plant.Never
	if v.first {
		v.earliest = g.shop.Jobs[v.job].Release
	}
	if v.pinned {
		v.earliest = max(v.earliest, mode.Pinned)
	}
}

func (g *graph) detach(i int32) {
	v := &g.nodes[i]
	g.nodes[v.prev].next, g.nodes[v.next].prev = v.next, v.prev
}

// span is when the first operation starts, and when the last job is finished.
func (g *graph) span() (begin, end int64) {
	begin, end = plant.Never, -plant.Never
	for i := range g.shop.Jobs {
		job := &g.shop.Jobs[i]
		begin, end = min(begin, g.nodes[job.First].start), max(end, g.nodes[job.Last].done())
	}
	return begin, end
}

// fitTime sizes the queue's buckets and the landmarks' periods to the plan.
func (g *graph) fitTime() {
	begin, end := g.span()
	g.queue.fit(begin, end, int(g.n))
	g.periodLog = uint(bits.Len64(uint64(end-begin) / uint64(g.periods)))
}

// locate is the last node of a machine that starts before a time. It walks from a landmark, so takes about O(1).
func (g *graph) locate(machine int32, at int64) int32 {
	landmark := &g.landmarks[int(machine)*g.periods+int(min(max(at-g.queue.origin, 0)>>g.periodLog, int64(g.periods-1)))]
	i := *landmark
	if g.nodes[i].mode.Machine != machine {
		i = g.n + machine
	}
	for ; i < g.n && g.nodes[i].start >= at; g.work += 2 {
		i = g.nodes[i].prev
	}
	for next := g.nodes[i].next; next < g.n && g.nodes[next].start < at; next = g.nodes[i].next {
		i = next
		g.work += 2
	}
	*landmark = i
	return i
}
