package threestage

import (
	"math"
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// pass is one job's way through the line, on some middle machine.
type pass struct{ first, middle, last int64 }

func (l *line) pass(job, machine int) pass {
	return pass{l.first[job], l.middle(job, machine), l.last(job, machine)}
}

func (l *line) passes(passes []pass, machineOf []int) []pass {
	for job, machine := range machineOf {
		passes = append(passes, l.pass(job, machine))
	}
	return passes
}

// rank rises along the best order, by Johnson's rule with lags: those with γ ≤ η by rising γ + β, then the rest by
// falling η + β. No job's β + min(γ, η) may be over furthest.
func (p pass) rank(furthest int64) int64 {
	if p.first <= p.last {
		return p.first + p.middle - furthest - 1
	}
	return furthest - p.last - p.middle
}

func bestOrder(passes []pass) (order []int, end int64) {
	var furthest int64
	for _, p := range passes {
		furthest = max(furthest, p.middle+min(p.first, p.last))
	}
	order = search.Rising(search.Column(passes, func(p pass) int64 { return p.rank(furthest) }))
	var firstFree int64
	for _, job := range order {
		firstFree += passes[job].first
		end = max(end, firstFree+passes[job].middle) + passes[job].last
	}
	return order, end
}

func (l *line) offer(run *search.Run, method string, machineOf []int) (end int64) {
	order, end := bestOrder(l.passes(nil, machineOf))
	run.Offer(method, end, model.Plan{Order: order, Machine: machineOf})
	return end
}

// uniform reports whether every job takes as long on one middle machine as on another.
func (l *line) uniform() bool {
	return !slices.ContainsFunc(l.middles, func(list []int64) bool { return list != nil })
}

// stageBound gives every job its quickest times, as if machines could be shared. It also adds up the last stage.
func (l *line) stageBound() int64 {
	passes, lasts := make([]pass, len(l.first)), slices.Sorted(slices.Values(l.lastByMachine))
	arrival := int64(math.MaxInt64)
	for job := range passes {
		passes[job] = pass{l.first[job], l.alike[job], l.lastByJob[job] + lasts[0]}
		if l.middles[job] != nil {
			passes[job].middle = math.MaxInt64
		}
		for _, middle := range l.middles[job] {
			if middle != model.Barred {
				passes[job].middle = min(passes[job].middle, middle)
			}
		}
		arrival = min(arrival, passes[job].first+passes[job].middle)
	}
	_, end := bestOrder(passes)
	return max(end, arrival+search.Sum(lasts[:len(passes)])+search.Sum(l.lastByJob))
}
