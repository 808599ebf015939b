package exact

import (
	"cmp"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/lcg"
)

// Next implements [formulation].
func (n *network) Next() lcg.Outcome {
	switch {
	case n.decide():
		return lcg.Unfinished
	case n.acyclic():
		return lcg.Settled
	}
	return lcg.Conflict
}

// Follow implements [formulation].
func (n *network) Follow(plan model.Plan) (cost int64) {
	n.guide = newGuide(n.shop, plan)
	n.Work += guideWork * len(plan.Order)
	return n.guide.objective
}

// decide takes the next decision, if any is left. An order is decided only once both tasks are on the machine.
func (n *network) decide() bool {
	for {
		view, found := n.MostActive()
		if n.Work += 10; !found {
			return false
		}
		if view < n.booleans {
			if decision, worthwhile := n.split(view); worthwhile {
				n.Decide(decision)
				return true
			}
			n.Park()
			continue
		}
		c := n.choices[(view-n.booleans)/2]
		a, b := &n.tasks[c.task], &n.tasks[max(c.other, 0)]
		switch {
		case n.Holds(a.on^1) || c.other >= 0 && n.Holds(b.on^1):
			n.Park()
			continue
		case !n.Holds(a.on):
			view = n.mode(a.step)
		case !n.Holds(b.on):
			view = n.mode(b.step)
		case !n.goesFirst(a, b):
			view ^= 1
		}
		n.Decide(view.Literal())
		return true
	}
}

// mode is the guiding plan's, if that is still open, and else the one on the machine with the least to do meanwhile.
func (n *network) mode(index int32) (on lcg.View) {
	s, least := &n.steps[index], plant.Never
	for i := s.tasks; i < s.end && n.guide != nil; i++ {
		if t := &n.tasks[i]; int(t.Machine) == n.guide.machine[s.operation] && !n.Holds(t.on^1) {
			return t.on
		}
	}
	for _, t := range n.tasks[s.tasks:s.end] {
		if n.Holds(t.on ^ 1) {
			continue
		}
		load, others := t.Work, n.resources[t.Machine].tasks
		for _, i := range others {
			if other := &n.tasks[i]; n.Holds(other.on) && n.Lower[other.start] <= n.Upper(s.start) && n.Lower[s.start] <= n.Upper(other.start) {
				load += other.Work
			}
		}
		if n.Work += 3 * len(others); load < least {
			least, on = load, t.on
		}
	}
	return on
}

// goesFirst follows the guiding plan. Without one, it takes the order that leaves more slack.
func (n *network) goesFirst(a, b *task) bool {
	if n.guide != nil {
		return n.guide.rank[a.operation] < n.guide.rank[b.operation]
	}
	return n.Upper(b.start)-n.Upper(a.start) >= n.Lower[a.start]+a.Work-n.Lower[b.start]-b.Work
}

// Plan reads the decisions once the engine has solved. The operations of jobs that it does not model come last, unassigned.
func (n *network) Plan() model.Plan {
	starts := slices.Clone(n.sorted)
	slices.Reverse(starts)
	slices.SortStableFunc(starts, func(a, b lcg.View) int { return cmp.Compare(n.Lower[a], n.Lower[b]) }) // not every order has an arc
	plan := model.Plan{Order: search.Column(starts, func(start lcg.View) int { return n.steps[start/2-1].operation }),
		Machine: slices.Repeat([]int{model.Unassigned}, len(n.shop.Operations))}
	if n.base != nil {
		plan = model.Plan{Order: slices.Concat(n.base.Order[:n.from], plan.Order), Machine: slices.Clone(n.base.machine)}
	}
	for _, t := range n.tasks {
		if n.Holds(t.on) {
			plan.Machine[t.operation] = int(t.Machine)
		}
	}
	for operation, machine := range plan.Machine {
		if machine == model.Unassigned {
			plan.Order = append(plan.Order, operation)
		}
	}
	return plan
}
