package exact

import (
	"takt/internal/calendar"
	"takt/internal/solvers/tools/lcg"
)

// The directions of time, as the last bit of a view. Forward, arcs raise heads; backward, they lower latest starts.
const (
	forward  = 0
	backward = 1
)

// arc says that one time lies so far beyond another, if its three conditions hold. Each has a mirror image, between
// the negations. A calendar makes the distance vary, but the far end never falls as the near one rises.
type arc struct {
	length              int64 // work, then setup, then wait
	from, to            lcg.View
	order, fromOn, toOn lcg.View
	timing              int32 // or plain
}

// timing is how an arc's length passes on the clock.
type timing struct {
	calendar   *calendar.Calendar
	work, wait int64
	pause      bool
}

// plain is the timing of an arc without a calendar.
const plain = -1

// bundle is the arcs that leave one view under one condition.
type bundle struct {
	on       lcg.View
	from, to int32
}

type graph struct {
	arcs    []arc
	timings []timing
	leaving [][]bundle // by view of a time
	waiting []int32    // arcs, by the view of a Boolean that is a condition of theirs
	waits   []int32    // by view: where those begin
	pushes  int        // since all was last settled, or free of cycles
	visited []int8     // by variable
	sorted  []lcg.View // starts, last first
}

func (g *graph) timed(t timing) int32 {
	if t.calendar == nil {
		return plain
	}
	g.timings = append(g.timings, t)
	return int32(len(g.timings) - 1)
}

// bundle gathers the arcs from the first on.
func (g *graph) bundle(from, on lcg.View, first int) {
	if first < len(g.arcs) {
		g.leaving[from] = append(g.leaving[from], bundle{on, int32(first), int32(len(g.arcs))})
	}
}

// link adds an arc that needs no order, and its mirror image.
func (g *graph) link(from, to, on lcg.View, t timing, setup int64) {
	timed := g.timed(t)
	for range 2 {
		g.arcs = append(g.arcs, arc{t.work + setup + t.wait, from, to, lcg.True, on, lcg.True, timed})
		g.bundle(from, on, len(g.arcs)-1)
		from, to = to^1, from^1
	}
}

// index sorts the arcs by their conditions.
func (n *network) index() {
	n.waits, n.visited = make([]int32, len(n.Lower)+1), make([]int8, n.booleans/2)
	each := func(do func(condition lcg.View, number int32)) {
		for i := range n.arcs {
			for _, condition := range [...]lcg.View{n.arcs[i].order, n.arcs[i].fromOn, n.arcs[i].toOn} {
				if condition != lcg.True {
					do(condition, int32(i))
				}
			}
		}
	}
	each(func(condition lcg.View, _ int32) { n.waits[condition]++ })
	for view := range len(n.Lower) {
		n.waits[view+1] += n.waits[view]
	}
	n.waiting = make([]int32, n.waits[len(n.Lower)])
	each(func(condition lcg.View, number int32) {
		n.waits[condition]--
		n.waiting[n.waits[condition]] = number
	})
}

// reach is the least value of an arc's far end, given that of its near end, in that direction of time.
func (n *network) reach(a *arc, direction lcg.View, bound int64) int64 {
	if a.timing == plain {
		return bound + a.length
	}
	return n.reachOnCalendar(a, direction, bound)
}

func (n *network) reachOnCalendar(a *arc, direction lcg.View, bound int64) int64 {
	t := &n.timings[a.timing]
	setup := a.length - t.work - t.wait
	n.Work += 5
	if direction == forward {
		_, finish := t.calendar.Place(bound, t.work, t.pause)
		return t.calendar.Advance(finish, setup) + t.wait
	}
	return -t.calendar.Latest(t.calendar.Latest(-bound-t.wait, setup, true), t.work, t.pause)
}

// origin is the weakest bound on an arc's near end that takes its far end to this one. The mirror image gives it.
func (n *network) origin(a *arc, bound int64) lcg.Literal {
	return lcg.Literal{View: a.from, Bound: 1 - n.reach(a, a.from&1^1, 1-bound)}
}

// push follows the arcs that leave a view.
func (n *network) push(view lcg.View) bool {
	if n.pushes++; n.pushes > 4*int(n.booleans) && !n.acyclic() {
		return false // or the bounds would creep round the cycle all the way to the horizon
	}
	lower := n.Lower
	bound := lower[view]
	for _, b := range n.leaving[view] {
		if n.Holds(b.on ^ 1) {
			continue
		}
		arcs := n.arcs[b.from:b.to]
		n.Work += 2 + 2*len(arcs)
		for i := range arcs {
			a := &arcs[i]
			far := bound + a.length
			if a.timing != plain {
				if n.Holds(a.order^1) || n.Holds(a.toOn^1) {
					continue
				}
				far = n.reachOnCalendar(a, view&1, bound)
			}
			// The arc matters if it is in force and raises the far end, or is still open and passes its other bound.
			limit := -lower[a.to^1]
			if n.Holds(a.order) {
				limit = lower[a.to]
			}
			if n.Holds(a.order ^ 1) {
				limit = far
			}
			if far > limit && !n.apply(b.from+int32(i), far) {
				return false
			}
		}
	}
	return true
}

// wake follows the arcs that have a Boolean as a condition.
func (n *network) wake(view lcg.View) bool {
	for _, number := range n.waiting[n.waits[view]:n.waits[view+1]] {
		a := &n.arcs[number]
		if n.Work += 3; n.Holds(a.order^1) || n.Holds(a.toOn^1) || n.Holds(a.fromOn^1) {
			continue
		}
		if far := n.reach(a, a.from&1, n.Lower[a.from]); far > n.Lower[a.to] && !n.apply(number, far) {
			return false
		}
	}
	return true
}

// apply draws what follows from an arc that reaches so far, and whose order and near task are not ruled out.
func (n *network) apply(number int32, far int64) bool {
	a := &n.arcs[number]
	n.Work += 3
	ordered, fromOn, toOn := n.Holds(a.order), n.Holds(a.fromOn), n.Holds(a.toOn)
	switch {
	case ordered && fromOn && toOn:
		return n.Imply(lcg.Literal{View: a.to, Bound: far}, lcg.Reason{Kind: byArc, A: number})
	case far <= n.Upper(a.to) || !fromOn && !toOn || n.Holds(a.toOn^1):
		return true
	case fromOn && toOn:
		return n.Imply((a.order ^ 1).Literal(), lcg.Reason{Kind: byClash, A: number})
	}
	open := a.fromOn
	if fromOn {
		open = a.toOn
	}
	if ordered {
		return n.Imply((open ^ 1).Literal(), lcg.Reason{Kind: byClash, A: number})
	}
	opposite := n.waiting[n.waits[a.order^1]]
	if b := &n.arcs[opposite]; n.reach(b, b.from&1, n.Lower[b.from]) > n.Upper(b.to) {
		return n.Imply((open ^ 1).Literal(), lcg.Reason{Kind: byClashes, A: number, B: opposite})
	}
	return true
}

// conditions appends an arc's conditions, except one.
func (a *arc) conditions(into []lcg.Literal, except lcg.View) []lcg.Literal {
	for _, condition := range [...]lcg.View{a.order, a.fromOn, a.toOn} {
		if condition != except {
			into = appendHolding(into, condition)
		}
	}
	return into
}

// explainClash appends two bounds that leave no room for an arc. Any slack goes to the one that was set later.
func (n *network) explainClash(into []lcg.Literal, a *arc, moment int32) []lcg.Literal {
	near, nearSince := n.LowerAt(a.from, moment)
	far, farSince := n.LowerAt(a.to^1, moment)
	if nearSince > farSince {
		return append(into, n.origin(a, 1-far), lcg.Literal{View: a.to ^ 1, Bound: far})
	}
	return append(into, lcg.Literal{View: a.from, Bound: near}, lcg.Literal{View: a.to, Bound: n.reach(a, a.from&1, near)}.Not())
}

// acyclic sorts the operations along the arcs that are in force, by depth-first search. A cycle is a conflict, even
// if it takes no time: its operations would wait for each other for ever. O(arcs).
func (n *network) acyclic() bool {
	clear(n.visited)
	n.pushes, n.sorted, n.because = 0, n.sorted[:0], n.because[:0]
	for _, s := range n.steps {
		if n.visited[s.start/2] == unvisited && n.descend(s.start) != noCycle {
			return n.Fail(n.because)
		}
	}
	return true
}

const (
	unvisited = iota
	onPath
	done
)

// What descend gives in place of the view at which a cycle closes.
const (
	noCycle     lcg.View = -1
	closedCycle lcg.View = -2
)

// descend gathers the conditions of a cycle on its way back from finding one.
func (n *network) descend(view lcg.View) (closing lcg.View) {
	n.visited[view/2] = onPath
	for _, b := range n.leaving[view] {
		n.Work += 2 * int(b.to-b.from)
		for i := b.from; i < b.to && n.Holds(b.on); i++ {
			a := &n.arcs[i]
			if n.visited[a.to/2] == done || !n.Holds(a.order) || !n.Holds(a.toOn) {
				continue
			}
			if closing = a.to; n.visited[a.to/2] == unvisited {
				closing = n.descend(a.to)
			}
			if closing >= 0 {
				n.because = a.conditions(n.because, lcg.True)
			}
			if closing == view {
				return closedCycle
			} else if closing != noCycle {
				return closing
			}
		}
	}
	if n.visited[view/2] = done; int(view/2) <= len(n.steps) {
		n.sorted = append(n.sorted, view)
	}
	return noCycle
}
