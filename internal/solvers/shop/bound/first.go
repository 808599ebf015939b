package bound

import (
	"slices"
	"strings"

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
	MissedDeadline Cause = "cannot meet a deadline" + emptyShop
	MissedPin      Cause = "cannot start when pinned" + emptyShop
	NoRoom         Cause = "cannot fit in the machines' working time" + emptyShop
	NoChangeover   Cause = "cannot be set up, as every change that would lead there is forbidden"
	Overload       Cause = "cannot all get the machine time that their pins and deadlines call for"
	ShortHanded    Cause = "cannot all get the people and tools that their pins and deadlines call for"

	emptyShop = ", even with the shop empty"
	// An empty shop would have no running work, and nothing would make parts.
	almostEmptyShop = ", even with nothing to wait for but running work and materials"
)

// survey is what a first look at the shop finds. With a clash, it holds nothing else.
type survey struct {
	routes  *routes // as a certificate knows them
	tight   *routes // with all that is known, and with groups
	added   addedCosts
	ceiling int64 // of the main objective

	main    int64  // the first bound on the main objective
	busiest *group // that it comes from, or nil for the jobs alone
	clash   *Clash
}

func newSurvey(shop *plant.Shop) survey {
	plain, clash := newRoutes(shop)
	if clash != nil {
		return survey{clash: clash}
	}
	tight, clash := plain.tightened()
	if clash != nil {
		return survey{clash: clash}
	}
	tight.groups = tight.findGroups()
	main, busiest, clash := tight.first()
	if clash != nil {
		return survey{clash: clash}
	}
	return survey{
		routes: plain, tight: tight, added: tight.addedCosts(), ceiling: tight.ceiling(),
		main: main, busiest: busiest,
	}
}

// first is a lower bound on the main objective, or else a clash that is plain to see. Busiest is the group that the
// bound comes from, or nil for the jobs alone. O(n log n).
func (r *routes) first() (bound int64, busiest *group, _ *Clash) {
	if r.features.Has(plant.Deadlines | plant.Pins) {
		tails, pressedBy := r.urgency(plant.Never)
		for i := range r.groups {
			if peak := r.groups[i].peak(tails, 0); peak.value > 0 {
				return 0, nil, r.overload(&r.groups[i], tails, peak, pressedBy)
			}
		}
	}
	bound = r.Total(r.finished)
	if r.Objective.Sums() {
		return bound, nil, nil
	}
	tails := r.tails()
	for i := range r.groups {
		peak := r.groups[i].peak(tails, bound)
		if peak.value == plant.Never {
			return 0, nil, r.overload(&r.groups[i], tails, peak, nil)
		}
		if peak.value > bound {
			bound, busiest = peak.value, &r.groups[i]
		}
	}
	return bound, busiest, nil
}

// peakPrices writes the peak of a [plant.Sequenced] shop's group as prices: 1 for each tick between its head and its
// tail, where its tasks do not fit. With no group there are no prices, and a certificate takes each job alone.
func (r *routes) peakPrices(g *group) model.Prices {
	alone := r.Total(r.finished)
	if g == nil {
		return model.Prices{Target: alone - 1}
	}
	// A certificate knows nothing of a family's first setup, or of setups before no work.
	plain := group{members: g.members, tasks: slices.Clone(g.tasks)}
	for i := range plain.tasks {
		t := &plain.tasks[i]
		t.extra = 0
		if slices.ContainsFunc(r.Operations[t.operation].Modes, func(mode plant.Mode) bool { return mode.Work == 0 }) {
			t.work = 0
		}
	}
	p := plain.peak(r.tails(), alone)
	prices := model.Prices{Target: p.value - 1}
	if p.value > alone {
		opening := slices.Min(search.Column(g.members, func(m member) int64 { return m.start }))
		times := []int64{max(p.head, opening), prices.Target - p.tail}
		prices.Curves = []model.PriceCurve{{Machines: g.machines, Times: times, Prices: []float64{1}}}
	}
	return prices
}

func (r *routes) overload(g *group, tails []int64, p peak, pressedBy []int) *Clash {
	cause := Overload
	if g.machines == nil {
		cause = ShortHanded
	}
	return r.clash(cause, g.machines, r.culprits(g, tails, p), pressedBy)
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
	if r.features.Has(plant.Running | plant.Materials) {
		cause = Cause(strings.Replace(string(cause), emptyShop, almostEmptyShop, 1))
	}
	return &Clash{Cause: cause, Jobs: slices.Compact(all), Machines: machines}
}
