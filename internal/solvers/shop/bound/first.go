package bound

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Clash is a proof that a shop has no plan.
type Clash struct {
	Cause    Cause
	Jobs     []int // rising: those that clash, with the jobs that they wait for or hold up through After
	Machines []int // of an overload
}

// Cause is why jobs clash. It reads as what they do.
type Cause string

// The causes.
const (
	MissedDeadline Cause = "cannot meet a deadline, even with the shop empty"
	MissedPin      Cause = "cannot start when pinned, even with the shop empty"
	NoRoom         Cause = "cannot fit in the machines' working time, even with the shop empty"
	Overload       Cause = "cannot all get the machine time that their pins and deadlines call for"
)

// first is a lower bound on the objective, or else a clash that is plain to see. Busiest is the group that the
// bound comes from, or nil for the jobs alone. O(n log n).
func (r *routes) first() (bound int64, busiest *group, _ *Clash) {
	shop := r.Shop
	limited := slices.ContainsFunc(shop.Jobs, func(job plant.Job) bool { return job.Deadline != plant.Never })
	eachMode(shop, func(mode *plant.Mode) { limited = limited || mode.Pinned != plant.Never })
	if limited {
		tails, pressedBy := r.urgency(plant.Never)
		for i := range r.groups {
			if peak := r.peak(&r.groups[i], tails, 0); peak.value > 0 {
				return 0, nil, r.clash(Overload, r.groups[i].machines, r.culprits(&r.groups[i], tails, peak), pressedBy)
			}
		}
	}
	bound = shop.Total(r.finished)
	if !shop.Objective.Sums() {
		tails := r.tails()
		for i := range r.groups {
			peak := r.peak(&r.groups[i], tails, bound)
			if peak.value > bound {
				busiest = &r.groups[i]
			}
			if bound = peak.value; bound == plant.Never {
				return 0, nil, r.clash(Overload, r.groups[i].machines, r.culprits(&r.groups[i], tails, peak), nil)
			}
		}
	}
	return bound, busiest, nil
}

// peakPrices writes a group's peak as prices: 1 for each tick between its head and its tail, where its tasks do not fit.
// A certificate knows nothing of a family's first setup, or of setups before no work. With no prices, it takes each job alone.
func (r *routes) peakPrices(g *group) model.Prices {
	alone := r.Total(r.finished)
	if g == nil {
		return model.Prices{Target: alone - 1}
	}
	plain := group{g.machines, slices.Clone(g.tasks)}
	for i := range plain.tasks {
		t := &plain.tasks[i]
		if t.extra = 0; slices.ContainsFunc(r.Operations[t.operation].Modes, func(mode plant.Mode) bool { return mode.Work == 0 }) {
			t.work = 0
		}
	}
	p := r.peak(&plain, r.tails(), alone)
	prices := model.Prices{Target: p.value - 1}
	if p.value > alone {
		opening := slices.Min(search.Column(g.machines, func(m int) int64 { return r.Machines[m].Start }))
		prices.Curves = []model.PriceCurve{{Machines: g.machines, Times: []int64{max(p.head, opening), prices.Target - p.tail}, Prices: []float64{1}}}
	}
	return prices
}

// clash adds to jobs the chains of those that they wait for, and of those that press them.
func (r *routes) clash(cause Cause, machines, jobs, pressedBy []int) *Clash {
	all := slices.Clone(jobs)
	for _, links := range [][]int{r.heldBy, pressedBy} {
		seen := make([]bool, len(links))
		for _, job := range jobs {
			for ; links != nil && links[job] >= 0 && !seen[job]; job = links[job] {
				seen[job], all = true, append(all, links[job])
			}
		}
	}
	slices.Sort(all)
	return &Clash{Cause: cause, Jobs: slices.Compact(all), Machines: machines}
}
