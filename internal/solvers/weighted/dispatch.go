package weighted

import (
	"math"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// dispatch gives the machine that is free first a released job, and lets it idle only if there is none.
// A job is announced to arrive when it is released, and pick chooses among those announced.
func (p *problem) dispatch(arrive func(job int), pick func(now int64) int) lanes {
	machines, free := make(lanes, len(p.Starts)), search.NewHeap(p.Starts)
	arrivals := search.Rising(search.Column(p.Jobs, func(job price.Job) int64 { return job.Release }))
	now, waiting := int64(math.MinInt64), 0
	for range p.Jobs {
		now = max(now, free[0].Rank)
		if waiting == 0 {
			now = max(now, p.Jobs[arrivals[0]].Release)
		}
		for ; len(arrivals) > 0 && p.Jobs[arrivals[0]].Release <= now; arrivals, waiting = arrivals[1:], waiting+1 {
			arrive(arrivals[0])
		}
		job := pick(now)
		machines[free[0].Index], waiting = append(machines[free[0].Index], job), waiting-1
		free.Rerank(max(free[0].Rank, p.Jobs[job].Release) + p.Jobs[job].Duration)
	}
	return machines
}

// apparentCost dispatches by weight / duration × exp(−slack / lookahead) (Vepsalainen and Morton, 1987). Time moves
// that index alike for all jobs that have slack, and not at all for the others, so two heaps do it in O(n log n).
func (p *problem) apparentCost() lanes {
	lookahead := 1.0
	for _, job := range p.Jobs {
		lookahead += 2 * float64(job.Duration) / float64(len(p.Jobs))
	}
	// The index's logarithm, negated, in thousandths, and without its part that depends on the time.
	rank := func(job int, slack int64) int64 {
		j := &p.Jobs[job]
		ratio := (float64(j.Duration) + 1e-9) / (float64(j.Weight) + 1e-18)
		return int64(1000 * min(max(math.Log(ratio)+float64(slack)/lookahead, -1e15), 1e15))
	}
	latestStart := func(job int) int64 { return p.Jobs[job].Due - p.Jobs[job].Duration }
	var relaxed, urgent search.Heap
	return p.dispatch(func(job int) { relaxed.Push(rank(job, latestStart(job)-p.Starts[0]), job) }, func(now int64) int {
		for len(relaxed) > 0 && latestStart(relaxed[0].Index) <= now {
			job := relaxed.Pop().Index
			urgent.Push(rank(job, 0), job)
		}
		if len(relaxed) == 0 || len(urgent) > 0 && urgent[0].Rank <= rank(relaxed[0].Index, latestStart(relaxed[0].Index)-now) {
			return urgent.Pop().Index
		}
		return relaxed.Pop().Index
	})
}

// byFinish dispatches by the middle of each job in a relaxed solution.
func (p *problem) byFinish(relaxed []int64) lanes {
	var waiting search.Heap
	arrive := func(job int) { waiting.Push(relaxed[job]-p.Jobs[job].Duration/2, job) }
	return p.dispatch(arrive, func(int64) int { return waiting.Pop().Index })
}

// inOrder gives each job in turn to the machine that is free first.
func (p *problem) inOrder(order []int) lanes {
	machines, free := make(lanes, len(p.Starts)), search.NewHeap(p.Starts)
	for _, job := range order {
		machines[free[0].Index] = append(machines[free[0].Index], job)
		free.Rerank(max(free[0].Rank, p.Jobs[job].Release) + p.Jobs[job].Duration)
	}
	return machines
}
