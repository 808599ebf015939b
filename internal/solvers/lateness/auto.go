package lateness

import (
	"slices"

	"takt/internal/decimal"
	"takt/internal/solvers/search"
)

// decision raises one job's head or tail.
type decision struct {
	Job   int
	Tail  bool
	Value int64
}

// carlier is Carlier's branching, with edge finding at each node, on the instance and on its mirror image.
type carlier struct {
	run       *search.Run
	all, node jobs
	edges     edgeFinder
}

// state is what a checkpoint holds.
type state struct {
	Tree      search.Tree[decision]
	Portfolio search.Portfolio
	Bracket   bracket
	Shifted   bool // the published method has ended, or would take too much memory or time
}

// longestShift is the turn after which the published method is given up.
const longestShift = 200_000_000

func auto(run *search.Run, all jobs, tick decimal.Scale) {
	all.offer(run, "schrage", all.schrage())
	if run.Prove("preemptive", all.preemptiveBound()); run.Stopped() {
		return
	}
	st := &state{}
	if run.Keep(st, nil); !st.Tree.Begun() {
		all.solveCores(run)
	}
	branching, shift := newCarlier(run, all), newShift(run, all, tick)
	// Where ρ promises more than is known, the published method may be far the faster: branching cannot see a subset sum.
	// On few jobs it has one turn in any case, for what it has to say.
	owed := !st.Tree.Begun() && len(all.head) <= search.QuickJobs
	published := func(meter *search.Meter) (more bool) {
		if !st.Shifted && (owed || shift.rho < run.Objective()-run.Bound()) {
			last := meter.Left() >= longestShift
			shift.solve(&st.Bracket)
			st.Shifted, owed, shift.starts, shift.choices = last || !meter.Stopped(), false, nil, nil
		}
		return !st.Shifted
	}
	run.Alternate(&st.Portfolio,
		search.Method{Turn: published, Aim: search.Bounds | search.Schedules, Share: 1.5, Restarts: true, Shortest: 100_000},
		search.Method{Turn: func(*search.Meter) bool { branching.explore(&st.Tree); return true }, Aim: search.Bounds | search.Schedules,
			Shortest: int64(2000 * len(all.head))})
}

func newCarlier(run *search.Run, all jobs) *carlier {
	return &carlier{run: run, all: all, node: jobs{slices.Clone(all.head), all.duration, slices.Clone(all.tail)}}
}

func (c *carlier) explore(tree *search.Tree[decision]) {
	tree.Explore(c.run, c.run.Meter, "carlier", c.visit)
}

func (c *carlier) visit(target int64, path []search.Fork[decision], deeper bool) (fork search.Fork[decision]) {
	if deeper {
		path = path[len(path)-1:]
	} else {
		copy(c.node.head, c.all.head)
		copy(c.node.tail, c.all.tail)
	}
	for _, fork := range path {
		side := c.node.head
		if fork.Taken.Tail {
			side = c.node.tail
		}
		side[fork.Taken.Job] = max(side[fork.Taken.Job], fork.Taken.Value)
	}
	if !c.tighten(target) {
		return fork
	}
	// Of the two directions, branch in the one whose interfering job is longer: to move it changes most.
	longest := int64(-1)
	for _, mirrored := range []bool{false, true} {
		view := c.node
		if mirrored {
			view = view.mirror()
		}
		order := view.schrage()
		job, tail, head, found := view.interference(order)
		if mirrored {
			slices.Reverse(order)
		}
		if c.all.offer(c.run, "carlier", order); c.run.Spend(40*len(order)) || !found {
			return search.Fork[decision]{}
		}
		before, after := decision{job, !mirrored, tail}, decision{job, mirrored, head}
		ifBefore, ifAfter := view.head[job]+view.duration[job]+tail, head+view.duration[job]+view.tail[job]
		if ifAfter <= ifBefore {
			before, after = after, before
		}
		if view.duration[job] > longest {
			longest, fork = view.duration[job], search.Fork[decision]{Taken: before, Other: after, Open: true}
		}
	}
	return fork
}

// tighten applies edge finding in both directions until nothing changes, and reports whether the node may meet target.
func (c *carlier) tighten(target int64) bool {
	view := c.node
	for quiet := 0; quiet < 2; view = view.mirror() {
		changed, ok := c.edges.raise(view, target, c.run.Meter)
		if !ok {
			return false
		}
		if quiet++; changed {
			quiet = 0
		}
	}
	return true
}
