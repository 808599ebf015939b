package price

import (
	"math"
	"slices"
	"sort"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/shor"
)

// Tree is a best-first search over the times at which jobs finish. It belongs in a checkpoint.
//
// Under one curve a long job is in effect spread thinly over many places, and short jobs pass through it as if it could
// be interrupted. So the tree splits such a job's window in two, and finds each side a curve of its own. Every schedule
// lies in some open node, or in one whose bound has reached the objective, so the least open bound holds for all.
type Tree struct {
	Open  []Node // by rising bound
	Nodes int    // that have been priced
}

// Node is the schedules whose jobs finish within some windows. Its curve and its bound are its parent's.
type Node struct {
	Windows []Window // a later one for the same job lies within the earlier
	Curve   Curve
	Bound   int64
}

// Window is when a job may finish, in the curve's time.
type Window struct {
	Job         int // its place in the relaxation
	First, Last float64
}

// mostOpen keeps a tree to about 12 KB for each job.
const mostOpen = 1024

// Plant starts the tree from a curve and its bound.
func (t *Tree) Plant(curve Curve, bound int64) { t.Open = []Node{{Curve: curve, Bound: bound}} }

// Bound is the least that a schedule costs, given one that costs objective.
func (t *Tree) Bound(objective int64) int64 {
	if len(t.Open) == 0 {
		return objective
	}
	return min(t.Open[0].Bound, objective)
}

// Branch prices the node with the least bound, and splits it unless it cannot beat the objective, which must never
// rise. If the meter stops it, the tree stays as it was. It returns each job's mean start if it has split the node, and
// whether another call could raise the bound.
func (r *Relaxation) Branch(t *Tree, objective int64, meter *search.Meter) (starts []int64, more bool) {
	if t.Bound(objective) == objective || len(t.Open) >= mostOpen {
		return nil, false
	}
	node := t.Open[0]
	narrowed := r.within(node.Windows)
	curve := node.Curve.resample(r.nodePieces(t.Nodes), r.grain)
	waverings := narrowed.reprice(curve, objective, meter)
	bound, finishes := narrowed.evaluate(curve, meter)
	if finishes == nil {
		return nil, true
	}
	bound = max(bound, node.Bound)
	t.Open = t.Open[1:]
	t.Nodes++
	if bound >= objective {
		return nil, true
	}
	early, late, found := narrowed.split(curve, waverings)
	if !found { // the node stays, so that its bound still counts
		t.add(Node{node.Windows, curve, bound})
		return nil, bound > node.Bound
	}
	t.add(Node{append(slices.Clip(node.Windows), early), curve, bound})
	t.add(Node{append(slices.Clip(node.Windows), late), curve, bound})
	starts = make([]int64, len(r.jobs))
	for _, j := range r.jobs {
		starts[j.number] = r.opening + int64(waverings[j.number].mean-j.duration)
	}
	return starts, true
}

func (t *Tree) add(node Node) {
	at := sort.Search(len(t.Open), func(i int) bool { return t.Open[i].Bound > node.Bound })
	t.Open = slices.Insert(t.Open, at, node)
}

// within is the relaxation with some jobs kept to windows.
func (r *Relaxation) within(windows []Window) *Relaxation {
	narrowed := *r
	narrowed.jobs = slices.Clone(r.jobs)
	for _, w := range windows {
		narrowed.jobs[w.Job].first, narrowed.jobs[w.Job].last = w.First, w.Last
	}
	return &narrowed
}

// nodePieces is the size of a node's curve. The first splits gain much even on a rough one, and later ones need more.
func (r *Relaxation) nodePieces(nodes int) int {
	first := 24 + len(r.jobs)/5
	return min(first+nodes/2, 3*first)
}

// reprice changes a curve's prices so as to raise its bound, and says how each job wavered on the last of the way.
func (r *Relaxation) reprice(curve Curve, objective int64, meter *search.Meter) []wavering {
	d := newDual(r, curve, len(r.jobs), meter)
	d.wavering = make([]wavering, len(r.jobs))
	trail := shor.Begin(curve.Prices, len(curve.Prices)*4/5)
	trail.Ascend(curve.Prices, func(prices, gradient []float64) float64 {
		value := d.value(prices, gradient)
		if value > 1.001*float64(objective) { // that is enough, and if the windows hold no schedule there is no top
			clear(gradient)
		}
		return value
	}, meter)
	for k, price := range curve.Prices {
		curve.Prices[k] = max(price, 0)
	}
	return d.wavering
}

// wavering is how a job's cheapest finish has lately moved about. It stands in for the fractional solution.
type wavering struct{ mean, spread, seen float64 }

func (w *wavering) see(finish float64) {
	const memory = 40 // evaluations
	w.seen = min(w.seen+1, memory)
	w.mean += (finish - w.mean) / w.seen
	w.spread += (math.Abs(finish-w.mean) - w.spread) / w.seen
}

// split cuts, at its mean finish, the window of the job that is longest, dearest and most spread out.
func (r *Relaxation) split(curve Curve, waverings []wavering) (early, late Window, found bool) {
	t, highest := integrate(curve), 0.0
	for i, j := range r.jobs {
		w := waverings[j.number]
		cut := r.grain * math.Round(w.mean/r.grain)
		if cut <= j.first || cut >= j.last {
			continue
		}
		from, to := max(cut-w.spread, j.first)-j.duration, min(cut+w.spread, j.last)
		price := max(t.sum(to)-t.sum(from), 0) / (to - from)
		score := min(w.spread, j.duration) * j.duration * math.Sqrt(price)
		if score > highest {
			highest, early, late = score, Window{i, j.first, cut}, Window{i, cut, j.last}
		}
	}
	return early, late, highest > 0
}
