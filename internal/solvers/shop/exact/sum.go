package exact

import (
	"math/bits"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// sum is an objective that adds up the jobs' costs.
type sum struct {
	terms    []term
	sumStale bool
	parts    []part
}

// term is a job's cost: its weight for each tick after it is due or, if it is flat, once.
type term struct {
	finished    lcg.View
	due, weight int64
	flat        bool
}

func (n *network) addTerm(t term) {
	n.terms = append(n.terms, t)
	n.Branch(t.finished, 1)
}

// split is a decision on a job's finish: that it is in the earlier half of the times at which it costs something.
// Within such limits edge finding bites, and the clauses that it gives serve for many ways to share out the total.
// Ranges shorter than the grain are left to the orders.
func (n *network) split(finished lcg.View, grain int64) (decision lcg.Literal, worthwhile bool) {
	i, _ := slices.BinarySearchFunc(n.terms, finished, func(t term, view lcg.View) int { return int(t.finished - view) })
	t, high := &n.terms[i], n.Upper(finished)
	if t.flat {
		return lcg.Literal{View: finished ^ 1, Bound: -t.due}, n.Lower[finished] <= t.due && t.due < high
	}
	low := max(n.Lower[finished], t.due)
	return lcg.Literal{View: finished ^ 1, Bound: -(low + (high-low)/2)}, high-low > grain && n.Upper(n.objective) < horizon
}

// cost stops at Never.
func (t *term) cost(finished int64) int64 {
	if finished <= t.due {
		return 0
	} else if t.flat {
		return t.weight
	}
	high, low := bits.Mul64(uint64(finished-t.due), uint64(t.weight))
	if high > 0 || low > uint64(plant.Never) {
		return plant.Never
	}
	return int64(low)
}

// latest is the last finish that costs no more than a budget, which is not negative.
func (t *term) latest(budget int64) int64 {
	switch {
	case !t.flat:
		return min(t.due+budget/t.weight, horizon)
	case budget < t.weight:
		return t.due
	}
	return horizon
}

// limitSum lets each job be only as late as the others' least costs leave room for. O(jobs).
func (n *network) limitSum() bool {
	if n.sumStale = false; !n.shop.Objective.Sums() {
		return true
	}
	n.Work += 6 * len(n.terms)
	var total int64
	for i := range n.terms {
		total = min(total, horizon) + n.terms[i].cost(n.Lower[n.terms[i].finished])
	}
	room := n.Upper(n.objective) - total
	if room < 0 || n.Level() == 0 {
		if !n.Imply(lcg.Literal{View: n.objective, Bound: total}, lcg.Reason{Kind: bySum, A: -1}) {
			return false
		}
	}
	for i := 0; i < len(n.terms) && n.Upper(n.objective) < horizon; i++ {
		t := &n.terms[i]
		latest := t.latest(t.cost(n.Lower[t.finished]) + room) // not before its least finish, so this is no conflict
		n.Imply(lcg.Literal{View: t.finished ^ 1, Bound: -latest}, lcg.Reason{Kind: bySum, A: int32(i)})
	}
	return true
}

// part is what a job's finish adds to an explanation, beyond what it costs whatever the decisions.
type part struct {
	term        *term
	cost, extra int64
}

// explainSum names the finishes that cost too much, given that a term's job finishes too late for the literal.
// It spends the surplus on leaving jobs out, and what is left of it on weakening a bound.
func (n *network) explainSum(into []lcg.Literal, literal lcg.Literal, culprit int, moment int32) []lcg.Literal {
	surplus := -literal.Bound
	if culprit >= 0 {
		limit, _ := n.LowerAt(n.objective^1, moment)
		into = append(into, lcg.Literal{View: n.objective ^ 1, Bound: limit})
		surplus = n.terms[culprit].cost(1-literal.Bound) + limit - 1
	}
	n.parts = n.parts[:0]
	n.Work += 12 * len(n.terms)
	for i := range n.terms {
		if t := &n.terms[i]; i != culprit {
			finished, _ := n.LowerAt(t.finished, moment)
			cost := t.cost(finished)
			if surplus = min(surplus, horizon) + cost; cost > 0 {
				n.parts = append(n.parts, part{t, cost, cost - t.cost(n.Root(t.finished))})
			}
		}
	}
	kept := n.parts[:0]
	for _, p := range n.parts {
		if p.extra <= surplus {
			surplus -= max(p.extra, 0)
		} else {
			kept = append(kept, p)
		}
	}
	for i, p := range kept {
		finished := p.term.latest(p.cost-surplus/int64(len(kept)-i)-1) + 1
		surplus -= p.cost - p.term.cost(finished)
		into = append(into, lcg.Literal{View: p.term.finished, Bound: finished})
	}
	return into
}
