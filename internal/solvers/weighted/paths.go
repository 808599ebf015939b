package weighted

import (
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
	"takt/internal/solvers/weighted/network"
)

// pathState is how far the networks have got. A network is too large for a checkpoint, so a resumed solve builds its
// last one again.
type pathState struct {
	Unit int64 // ticks in a step of the grid; 0 before the first
}

const (
	firstCells = 100_000    // jobs × steps of the first grid, where the instance's own is too fine
	exactCells = 10_000_000 // up to this, the instance's own grid is the first
	mostNodes  = 12_000_000
)

// paths is the method that searches networks. Where the instance's own times are too many, it takes ever finer grids,
// as long as they fit in memory. Their work does not depend on the unit of time.
func (p *problem) paths(c *coroutine, st *pathState) {
	for latest := p.priced.Load(); latest == nil || !latest.stalled; latest = p.priced.Load() {
		c.pause()
	}
	room, exact := min(p.run.Memory/4/network.NodeBytes, mostNodes), p.Grain()
	if !p.unreleased {
		room = min(2*room, mostNodes) // no part needs any
	}
	n, m := int64(len(p.Jobs)), int64(len(p.Starts))
	longest := slices.Max(search.Column(p.Jobs, func(job price.Job) int64 { return job.Duration }))
	span := p.horizon - p.work + p.work/m + longest - p.opening + 1
	unitFor := func(cells int64) int64 { // the least multiple of the grain that leaves at most so many cells
		steps := max(min(cells/n, network.MaxTime/m-4), 1)
		return (span/exact/steps + 1) * exact
	}
	finest := unitFor(8 * room)
	if st.Unit == 0 {
		// With releases the prices rule out few times, so a network holds most of its cells.
		st.Unit = unitFor(exactCells)
		if p.unreleased {
			st.Unit = unitFor(exactCells / 4)
		}
		if st.Unit > exact {
			st.Unit = max(min(unitFor(firstCells), p.meanDuration()/16/exact*exact), exact)
		}
	}
	var curve price.Curve
	st.Unit = max(st.Unit, finest)
	for st.Unit == exact || st.Unit <= p.meanDuration()/4 {
		if p.Cost == nil {
			curve = p.priced.Load().curve
		} else if curve.Knots == nil {
			var bound int64
			c.meter.Finish(func() { curve, bound = p.fitPrices(span, c.meter) })
			c.spend(0)
			p.certify(p.priced.Load().relaxation, curve, bound)
		}
		if st.Unit == finest {
			p.searchGrid(c, curve, st.Unit, st.Unit == exact, int(room))
			return
		}
		p.searchGrid(c, curve, st.Unit, false, int(min(n*(span/st.Unit+1), room)))
		st.Unit = max(st.Unit/exact/2*exact, finest)
	}
}

// searchGrid solves the problem with its times rounded down to a unit. That is a relaxation: round down the starts of
// any schedule, and no jobs overlap. A job shorter than the unit drops out, and counts for what it would cost alone.
func (p *problem) searchGrid(c *coroutine, curve price.Curve, unit int64, exact bool, room int) {
	var kept, dropped []int
	var fixed int64
	for _, job := range search.Rising(search.Column(p.Jobs, func(job price.Job) int64 { return job.Due })) {
		if p.Jobs[job].Duration >= unit {
			kept = append(kept, job)
		} else {
			dropped, fixed = append(dropped, job), fixed+p.alone(job)
		}
	}
	if len(kept) == 0 || p.run.Objective() <= fixed {
		return
	}
	step := func(time int64) int { return int(max(time-p.opening, 0) / unit) }
	jobs := search.Pick(p.Jobs, kept)
	// A job's true finish is later than that on the grid by at least what its duration lost.
	offset := search.Column(jobs, func(job price.Job) int64 { return p.opening + job.Duration%unit })
	s := &network.Search{Room: room, Spend: c.spend, Problem: network.Problem{
		Duration: search.Column(jobs, func(job price.Job) int { return int(job.Duration / unit) }),
		Release:  search.Column(jobs, func(job price.Job) int { return step(job.Release) }),
		Starts:   slices.Sorted(slices.Values(search.Column(p.Starts, step))),
		Cost: func(job, finish int) int64 {
			j := &jobs[job]
			at := max(offset[job]+int64(finish)*unit, j.Release+j.Duration)
			if p.Cost == nil {
				return j.Cost(at)
			}
			return p.Cost(kept[job], min(at, p.horizon))
		},
	}}
	if !exact { // what rounding loses, the later stages would have to make up first
		s.GiveUpBelow = p.run.Bound() - (p.run.Objective()-p.run.Bound())/4 - fixed
	}
	s.Objective = func() int64 { return p.run.Objective() - fixed }
	s.Prove = func(stage string, bound int64) { p.run.Prove(stage, bound+fixed) }
	s.Offer = func(order []int) {
		starts := p.starts(p.inOrder(search.Pick(kept, order)))
		for _, job := range dropped {
			starts[job] = p.Jobs[job].Release - 1
		}
		machines := p.inOrder(search.Rising(starts))
		p.offer("paths", machines)
		p.draft.Store(&machines)
	}
	worth := integral(curve)
	p.networked.Store(exact && len(dropped) == 0)
	defer p.networked.Store(false)
	s.Solve(func(time int) float64 { return worth(float64(int64(time) * unit)) })
}

// integral is the running integral of a curve. It must be asked for rising times.
func integral(curve price.Curve) func(time float64) float64 {
	piece, sum := 0, 0.0
	return func(time float64) float64 {
		knots, prices := curve.Knots, curve.Prices
		for ; piece+1 < len(knots) && knots[piece+1] <= time; piece++ {
			sum += (knots[piece+1] - knots[piece]) * (prices[piece] + prices[piece+1]) / 2
		}
		if piece+1 == len(knots) {
			return sum
		}
		into := time - knots[piece]
		return sum + into*(prices[piece]+(prices[piece+1]-prices[piece])*into/(knots[piece+1]-knots[piece])/2)
	}
}
