package weighted

import (
	"math"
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
	span := p.horizon - p.work + p.work/m + longest - p.opening
	unitFor := func(cells int64) int64 { // the least multiple of the grain that leaves at most so many cells
		steps := max(min(cells/n, network.MaxTime/m-4), 1)
		return (span/exact/steps + 1) * exact
	}
	finest := unitFor(8 * room)
	if st.Unit == 0 {
		if st.Unit = unitFor(exactCells); st.Unit > exact {
			st.Unit = max(min(unitFor(firstCells), p.meanDuration()/8/exact*exact), exact)
		}
	}
	for st.Unit = max(st.Unit, finest); st.Unit == exact || st.Unit <= p.meanDuration()/4; st.Unit = max(st.Unit/exact/2*exact, finest) {
		if !p.searchGrid(c, st.Unit, st.Unit == exact, int(room)) || st.Unit == finest {
			return
		}
	}
}

// searchGrid solves the problem with its times rounded down to a unit. That is a relaxation: round down the starts of
// any schedule, and no jobs overlap. A job shorter than the unit drops out, and counts for what it would cost alone.
func (p *problem) searchGrid(c *coroutine, unit int64, exact bool, room int) (fits bool) {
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
		return false
	}
	step := func(time int64) int { return int(max(time-p.opening, 0) / unit) }
	jobs := search.Pick(p.Jobs, kept)
	// A job's true finish is later than that on the grid by at least what its duration lost.
	offset := search.Column(jobs, func(job price.Job) int64 { return p.opening + job.Duration%unit })
	s := &network.Search{Room: room, Spend: c.spend, Problem: network.Problem{
		Duration: search.Column(jobs, func(job price.Job) int { return int(job.Duration / unit) }),
		Release:  search.Column(jobs, func(job price.Job) int { return step(job.Release) }),
		Starts:   search.Column(p.Starts, step),
		Cost: func(job, finish int) int64 {
			j := &jobs[job]
			at := max(offset[job]+int64(finish)*unit, j.Release+j.Duration)
			if p.Cost == nil {
				return j.Cost(at)
			}
			return p.Cost(kept[job], min(at, p.horizon))
		},
	}}
	s.Objective = func() int64 { return p.run.Objective() - fixed }
	s.Prove = func(stage string, bound int64) {
		p.run.Prove(stage, bound+fixed)
		p.networked.Store(exact && len(dropped) == 0)
	}
	s.Offer = func(order []int) {
		starts := p.starts(p.inOrder(search.Pick(kept, order)))
		for _, job := range dropped {
			starts[job] = p.Jobs[job].Release - 1
		}
		p.offer("paths", p.inOrder(search.Rising(starts)))
	}
	worth := p.worth()
	defer p.networked.Store(false)
	return s.Solve(func(time int) float64 { return worth(float64(int64(time) * unit)) })
}

// worth is the running integral of the best price on machine time that is known, from the opening. It must be asked
// for rising times.
func (p *problem) worth() func(time float64) float64 {
	curve := p.priced.Load().curve
	if p.Cost != nil {
		curve = p.impliedPrices()
	}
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

// impliedPrices is what a tick more of one machine would save the best schedule: going back in time, the price rises
// by each job's slope, and falls to nothing where a machine is idle.
func (p *problem) impliedPrices() (curve price.Curve) {
	finish := p.finishes(p.best())
	order, level, next := search.Rising(finish), 0.0, int64(math.MaxInt64)
	for _, job := range slices.Backward(order) {
		if finish[job] < next {
			level = 0
		}
		if at := float64(finish[job] - p.opening); at > 0 && (curve.Knots == nil || at < curve.Knots[len(curve.Knots)-1]) {
			curve.Knots, curve.Prices = append(curve.Knots, at), append(curve.Prices, level)
		}
		level, next = level+p.slope(job, finish[job])/float64(len(p.Starts)), min(next, finish[job]-p.Jobs[job].Duration)
	}
	curve.Knots, curve.Prices = append(curve.Knots, 0), append(curve.Prices, level)
	slices.Reverse(curve.Knots)
	slices.Reverse(curve.Prices)
	return curve
}
