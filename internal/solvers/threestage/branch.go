package threestage

import (
	"math"
	"math/bits"
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/assign"
)

// decision is about an edge, a job's middle time, or about the span: see [cut].
type decision struct {
	Kind         int
	Job, Machine int
	Time         int64
}

const (
	useEdge = iota
	barEdge
	middleUpTo
	middleOver
	spanBelow   // so every job's reach is below Time
	spanAtLeast // so cuts up to Time hold
)

// brancher looks for an assignment whose cuts are all within the target. At each node it weighs the cuts into one
// cost, and solves that assignment problem: if even the cheapest passes the target, none meets it. That is a Lagrangian
// relaxation. Edges whose reduced cost rules them out are dropped on the way.
type brancher struct {
	*line
	*multipliers
	run      *search.Run
	meter    *search.Meter
	assigner *assign.Solver
	shift    int      // the cuts count in units of 2^shift ticks, which leaves room in 63 bits for their weights
	grain    int64    // the weights are rounded to add up to about this
	heaviest [2]int64 // the greatest load that each side's far machine can have

	leastOverlap, mostOverlap int64 // Σ min(γ, η), over all assignments

	target int64
	edges  [][]assign.Edge // by job: the machines that it may still have, marked with how often this node used each
	span   int64           // cuts up to this time hold
	sums   [2]combination
	passed []pass // of the last cheapest assignment, in the cuts' unit
}

func newBrancher(l *line, run *search.Run, m *multipliers) *brancher {
	n, lasts := len(l.first), slices.Sorted(slices.Values(l.lastByMachine))
	b := &brancher{line: l, multipliers: m, run: run, assigner: assign.New(n, l.machines), edges: make([][]assign.Edge, n)}
	b.heaviest = [2]int64{front: search.Sum(l.lastByJob) + search.Sum(lasts[len(lasts)-n:]), back: search.Sum(l.first)}
	// The sum of minima is least when long first times meet short last ones, and greatest when like meets like.
	for k, job := range search.Rising(l.first) {
		b.leastOverlap += min(l.first[job], l.lastByJob[job]+lasts[n-1-k])
		b.mostOverlap += min(l.first[job], l.lastByJob[job]+lasts[len(lasts)-n+k])
	}
	extent := run.Objective() + b.heaviest[front]
	b.shift = max(bits.Len64(uint64(extent))-38, 0)
	b.grain = min(1<<59/(extent>>b.shift+1), 1<<30)
	return b
}

// The steps of a node that has decided on some job, and of one that has not.
const nodeSteps, rootSteps = 20, 100

func (b *brancher) visit(target int64, path []search.Fork[decision], deeper bool) search.Fork[decision] {
	steps, decisions := nodeSteps, path
	if !slices.ContainsFunc(path, func(fork search.Fork[decision]) bool { return fork.Taken.Kind < spanBelow }) {
		steps = rootSteps
	}
	if deeper && target == b.target {
		decisions = path[len(path)-1:]
	} else {
		b.reset(target)
	}
	for _, fork := range decisions {
		b.apply(fork.Taken)
	}
	open := b.survey() && b.ascend(steps)
	if !b.meter.Stopped() {
		b.Steps = 0
	}
	if !open {
		return search.Fork[decision]{}
	}
	return b.fork(len(path))
}

// reset lists the edges that could be in a schedule that meets target. Such a schedule has room for a span of
// target − Σ min(γ, η), and so cuts hold that far even if its own span is less.
func (b *brancher) reset(target int64) {
	b.target, b.span = target, max(target-b.mostOverlap, 0)
	for job := range b.first {
		b.edges[job] = b.edges[job][:0]
		for machine := range b.machines {
			if p := b.pass(job, machine); p.middle != model.Barred && p.reach() <= target-b.leastOverlap {
				b.edges[job] = append(b.edges[job], assign.Edge{Column: int32(machine)})
			}
		}
		b.meter.Spend(2 * b.machines)
	}
}

func (b *brancher) apply(d decision) {
	switch d.Kind {
	case useEdge:
		b.drop(func(job int, e assign.Edge) bool { return job == d.Job != (int(e.Column) == d.Machine) })
	case barEdge:
		b.edges[d.Job] = slices.DeleteFunc(b.edges[d.Job], func(e assign.Edge) bool { return int(e.Column) == d.Machine })
	case middleUpTo, middleOver:
		b.edges[d.Job] = slices.DeleteFunc(b.edges[d.Job], func(e assign.Edge) bool {
			return b.middle(d.Job, int(e.Column)) > d.Time == (d.Kind == middleUpTo)
		})
	case spanBelow:
		b.drop(func(job int, e assign.Edge) bool { return b.pass(job, int(e.Column)).reach() >= d.Time })
	case spanAtLeast:
		b.span = max(b.span, d.Time)
	}
}

func (b *brancher) drop(unwanted func(job int, e assign.Edge) bool) {
	for job := range b.edges {
		b.meter.Spend(2 * len(b.edges[job]))
		b.edges[job] = slices.DeleteFunc(b.edges[job], func(e assign.Edge) bool { return unwanted(job, e) })
	}
}

// survey raises the span to what each job needs, and reports whether the target can be met if each has its quickest
// times. Unlike the cuts, that test is exact to the tick however large the numbers are.
func (b *brancher) survey() bool {
	quickest := make([]pass, len(b.edges))
	for job, edges := range b.edges {
		if len(edges) == 0 || b.meter.Spend(4*len(edges)+20) {
			return false
		}
		least, reach := b.pass(job, int(edges[0].Column)), int64(math.MaxInt64)
		for i, e := range edges {
			p := b.pass(job, int(e.Column))
			least.middle, least.last, reach, edges[i].Mark = min(least.middle, p.middle), min(least.last, p.last), min(reach, p.reach()), 0
		}
		quickest[job], b.span = least, max(b.span, reach)
	}
	_, end := bestOrder(quickest)
	return end <= b.target
}
