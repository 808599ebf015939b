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
	Tree    search.Tree[decision]
	Work    int64 // of a turn
	Bracket bracket
	Shifted bool // the published method has ended, or would take too much memory or time
}

const firstTurn, longestTurn = 200_000, 400_000_000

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
	for !run.Stopped() {
		st.Work = min(max(2*st.Work, firstTurn), longestTurn)
		// Where ρ promises more than is known, the published method may be far the faster: branching cannot see a subset sum.
		if !st.Shifted && (shift.rho < run.Objective()-run.Bound() || st.Work == firstTurn && len(all.head) <= search.QuickJobs) {
			st.Shifted = run.Turn(st.Work/2, func() { shift.solve(&st.Bracket) }) || st.Work == longestTurn
			shift.starts, shift.choices = nil, nil
		}
		run.Turn(st.Work, func() { branching.explore(&st.Tree) })
	}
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
