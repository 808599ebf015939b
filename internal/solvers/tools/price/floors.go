package price

import (
	"math"
	"sync/atomic"

	"takt/internal/solvers/search"
)

// Floors bounds subproblems: some jobs that must run within a window of time. Each has at least its least priced
// cost, plus its least reduced cost inside the window; the worth of the machine time in the window is taken off.
//
// Reduced costs come in rows, one for each cell of a grid of times, worked out when first wanted. Threads may share them.
type Floors struct {
	Least []float64 // each job's least priced cost

	relaxed    *Relaxation
	integral   *integral
	margin     float64
	quantum    float64       // the worth of 1 in a row
	jobs       []relaxedJob  // by job
	cheapestAt []float64     // by job: the finish of its least priced cost
	candidates [][]candidate // by job: those that some window can make the cheapest
	cell       int64         // ticks
	from, upTo []atomic.Pointer[[]int32]
}

// maxReducedCost caps an entry of a row, in quanta. One such entry alone passes the gap.
const maxReducedCost = 1 << 22

// Floors prepares the curve for a search that has to close gap, in at most about so many bytes.
// It is nil if the meter stopped it.
func (r *Relaxation) Floors(curve Curve, gap, bytes int64, meter *search.Meter) *Floors {
	n := len(r.jobs)
	f := &Floors{relaxed: r, integral: integrate(curve), quantum: 4 * float64(gap+1) / maxReducedCost,
		Least: make([]float64, n), cheapestAt: make([]float64, n),
		jobs: make([]relaxedJob, n), candidates: make([][]candidate, n)}
	f.margin = 2 * r.margin(f.integral)
	finished := r.minimise(f.integral, r.jobs, meter, func(j *relaxedJob, candidates []candidate) {
		best := cheapest(candidates)
		f.jobs[j.number], f.candidates[j.number] = *j, records(candidates)
		f.Least[j.number], f.cheapestAt[j.number] = best.cost, best.at
	})
	if !finished {
		return nil
	}
	cells := max(min(bytes/int64(8*n+64), int64(2*n+256)), 4)
	f.cell = int64(r.horizon)/cells + 1
	f.from, f.upTo = make([]atomic.Pointer[[]int32], cells+2), make([]atomic.Pointer[[]int32], cells+2)
	return f
}

// records keeps the candidates that are cheaper than all before them, or than all after them.
func records(candidates []candidate) (kept []candidate) {
	keep, before, after := make([]bool, len(candidates)), math.Inf(1), math.Inf(1)
	for i := range candidates {
		if candidates[i].cost < before {
			keep[i], before = true, candidates[i].cost
		}
		if j := len(candidates) - 1 - i; candidates[j].cost < after {
			keep[j], after = true, candidates[j].cost
		}
	}
	for i, c := range candidates {
		if keep[i] {
			kept = append(kept, c)
		}
	}
	return kept
}

// Cell is the cell of the grid that holds time.
func (f *Floors) Cell(time int64) int64 { return (time - f.relaxed.opening) / f.cell }

// Span is the first and the last time in a cell.
func (f *Floors) Span(cell int64) (earliest, latest int64) {
	earliest = f.relaxed.opening + cell*f.cell
	return earliest, earliest + f.cell - 1
}

// From is each job's least reduced cost if it starts no earlier than time.
func (f *Floors) From(time int64, meter *search.Meter) []int32 {
	cell := min(f.Cell(time), int64(len(f.from)-1))
	if row := f.from[cell].Load(); row != nil {
		return *row
	}
	return f.fill(&f.from[cell], meter, func(j *relaxedJob) (float64, float64) {
		return min(max(float64(cell*f.cell)+j.duration, j.first), f.relaxed.horizon), f.relaxed.horizon
	})
}

// UpTo is each job's least reduced cost if it finishes no later than time.
func (f *Floors) UpTo(time int64, meter *search.Meter) []int32 {
	cell := min(f.Cell(time+f.cell-1), int64(len(f.upTo)-1))
	if row := f.upTo[cell].Load(); row != nil {
		return *row
	}
	return f.fill(&f.upTo[cell], meter, func(j *relaxedJob) (float64, float64) {
		return j.first, min(max(float64(cell*f.cell), j.first), f.relaxed.horizon)
	})
}

func (f *Floors) fill(place *atomic.Pointer[[]int32], meter *search.Meter, window func(*relaxedJob) (from, to float64)) []int32 {
	row := make([]int32, len(f.jobs))
	for job := range row {
		j := &f.jobs[job]
		from, to := window(j)
		if from <= f.cheapestAt[job] && f.cheapestAt[job] <= to {
			continue
		}
		edge := to
		if from > j.first {
			edge = from
		}
		least := j.cost(f.integral, edge)
		for _, c := range f.candidates[job] {
			if from <= c.at && c.at <= to && c.cost < least {
				least = c.cost
			}
		}
		row[job] = int32(min(max((least-f.Least[job])/f.quantum, 0), maxReducedCost))
	}
	meter.Spend(6 * len(row))
	place.Store(&row)
	return row
}

// Worth is the price of one machine's time, from the opening until time or the horizon.
func (f *Floors) Worth(time int64) float64 {
	return f.integral.sum(min(float64(time-f.relaxed.opening), f.relaxed.horizon))
}

// WorthFrom is the price of one machine's time, from time until the horizon.
func (f *Floors) WorthFrom(time int64) float64 {
	return f.integral.sums[len(f.integral.sums)-1] - f.Worth(time)
}

// Bound turns jobs' least priced costs less the worth of their machine time, and their reduced costs, into a
// safe lower bound.
func (f *Floors) Bound(balance float64, reduced int64) int64 {
	return wholeBound(balance + float64(reduced)*f.quantum - f.margin)
}
