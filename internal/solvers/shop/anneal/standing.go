package anneal

import (
	"math"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// offerCost is the work, for each operation, that must be done for each plan offered.
const offerCost = 1000

// standing is what the plan truly is, as against the smooth cost that guides the search.
type standing struct {
	breaches int
	record   int64 // the incumbent's objective, when the goal was set
	// The objective, if it is a sum. If it is a greatest lateness, how many jobs keep it from beating the record
	// (or, in a polish, from matching it).
	objective int64
	end       int64 // the incumbent's, in a polish
	overrun   int   // how many jobs are finished at end or later
	upset     int   // the least that a polish has seen, after a replan
}

func (a *Annealer) hasSecondAim() bool {
	return a.goal.home != nil || a.shop.Objective != plant.Makespan
}

func (a *Annealer) restart(plan model.Plan) {
	a.load(plan)
	a.loaded = true
	a.fitTime()
	begin, end := a.span()
	a.goal.origin, a.stride = begin, 1
	if hours := a.nodes[0].calendar; hours != nil {
		a.stride = min(float64(end-begin+1)/float64(hours.Worked(end)-hours.Worked(begin)+1), 4)
	}
	a.aim()
}

// aim sets the goal and the standing afresh, after a load or a new record.
func (a *Annealer) aim() {
	s, margin := &a.standing, int64(math.Ceil(a.goal.scale))
	if a.Polishing && a.Used == 0 {
		s.upset = a.countUpset()
	} else if a.Polishing && s.record != a.best.Objective() {
		s.upset = -1 // another method has found a better plan, which this one must not replace
	}
	*s = standing{record: a.best.Objective(), end: plant.Never, upset: s.upset}
	a.goal.completionWeight, a.goal.upset = 0, 0.1*a.goal.scale
	a.goal.penalty = a.penalty()
	switch {
	case s.record == search.NoObjective: // until there is a valid plan, only the breaches count
		a.goal.aim(a.shop, 0)
		for i := range a.goal.terms {
			a.goal.terms[i].due = plant.Never
		}
	case !a.Polishing:
		a.goal.aim(a.shop, min(s.record, a.total())-margin)
	case a.goal.home != nil:
		a.goal.aim(a.shop, s.record)
		a.goal.forbidLoss()
		a.goal.upset = 2 * a.goal.scale
	default:
		a.goal.aim(a.shop, s.record)
		a.goal.forbidLoss()
		s.end = a.best.End()
		a.goal.target = s.end - margin
	}
	a.price()
	a.measureFlows(&a.flows)
	for i := range a.n {
		v := &a.nodes[i]
		a.count(v, v.mode, v.start, v.done(), 1)
	}
}

func (a *Annealer) total() int64 {
	finished := make([]int64, len(a.shop.Jobs))
	for job := range finished {
		finished[job] = a.nodes[a.shop.Jobs[job].Last].done()
	}
	return a.shop.Total(finished)
}

// count adds an operation with these times to the standing, or with a sign of -1 takes it away.
func (a *Annealer) count(v *node, mode *plant.Mode, start, done int64, sign int) {
	s := &a.standing
	if mode.Pinned != plant.Never && start != mode.Pinned || done >= plant.Never {
		s.breaches += sign
	}
	if !v.last {
		return
	}
	if done > a.goal.terms[v.job].deadline {
		s.breaches += sign
	}
	if done >= s.end {
		s.overrun += sign
	}
	if cost := a.shop.Cost(int(v.job), done); a.shop.Objective.Sums() {
		s.objective += int64(sign) * cost
	} else if cost > s.record || cost == s.record && !a.Polishing {
		s.objective += int64(sign)
	}
}

// offer proposes the plan if it is better than the incumbent, in its objective or else in the second aim.
func (a *Annealer) offer() {
	s, sums := &a.standing, a.shop.Objective.Sums()
	better, equal := s.objective == 0 && !a.Polishing, s.objective == 0
	if sums {
		better, equal = s.objective < a.best.Objective(), s.objective == a.best.Objective()
	}
	if s.breaches > 0 || !better && (!a.Polishing || !equal || s.overrun > 0) {
		return
	}
	a.savings -= offerCost * int(a.n)
	if a.Polishing && a.goal.home != nil {
		if upset := a.countUpset(); upset < s.upset {
			s.upset = upset
			a.best.Refine(method, a.total(), a.plan())
		}
		if a.total() >= a.best.Objective() {
			return
		}
	}
	_, end := a.span()
	a.best.Propose(method, a.total(), end, a.plan())
	if a.Polishing || !sums || s.record == search.NoObjective {
		s.record = a.best.Objective()
		a.aim()
	}
}
