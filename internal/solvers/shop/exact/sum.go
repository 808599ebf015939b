package exact

import (
	"slices"

	"takt/internal/solvers/tools/lcg"
)

// addTerm adds a job's cost to an objective that is a sum.
func (n *network) addTerm(t lcg.Term) {
	n.sum.Terms = append(n.sum.Terms, t)
	n.Branch(t.View, 1)
}

// split is a decision on a job's finish: that it is in the earlier half of the times at which it costs something.
// Within such limits edge finding bites, and the clauses that it gives serve for many ways to share out the total.
// Ranges shorter than the grain are left to the orders.
func (n *network) split(finished lcg.View) (decision lcg.Literal, worthwhile bool) {
	i, _ := slices.BinarySearchFunc(n.sum.Terms, finished, func(t lcg.Term, view lcg.View) int { return int(t.View - view) })
	due, high := n.sum.Terms[i].Threshold, n.Upper(finished)
	if n.sum.Terms[i].Flat {
		return lcg.Literal{View: finished ^ 1, Bound: -due}, n.Lower[finished] <= due && due < high
	}
	low := max(n.Lower[finished], due)
	return lcg.Literal{View: finished ^ 1, Bound: -(low + (high-low)/2)}, high-low > n.grain && n.Upper(n.objective) < horizon
}

func (n *network) limitSum() bool {
	n.sumStale = false
	return !n.shop.Objective.Sums() || n.sum.Propagate()
}
