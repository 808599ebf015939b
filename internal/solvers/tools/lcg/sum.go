package lcg

import "math/bits"

// Horizon is the greatest bound of any variable. A bound and a length can be added without overflow.
const Horizon = 1<<62 - 1

// Sum is the constraint that a constant and some terms add up to at most a variable.
// Its theory calls [Sum.Propagate] when a term's view has risen, or the limit has fallen.
type Sum struct {
	Terms []Term
	Base  int64
	Limit View

	solver *Solver
	number int32
}

// Term costs its weight for each unit by which a view is above a threshold or, if it is flat, once.
type Term struct {
	View              View
	Threshold, Weight int64
	Flat              bool
}

// NewSum adds a sum that has no terms yet.
func (s *Solver) NewSum(limit View) *Sum {
	sum := &Sum{Limit: limit, solver: s, number: int32(len(s.sums))}
	s.sums = append(s.sums, sum)
	return sum
}

// Cost is the term's value. It stops just above [Horizon].
func (t *Term) Cost(value int64) int64 {
	if value <= t.Threshold {
		return 0
	} else if t.Flat {
		return t.Weight
	}
	high, low := bits.Mul64(uint64(value-t.Threshold), uint64(t.Weight))
	if high > 0 || low > Horizon {
		return Horizon + 1
	}
	return int64(low)
}

// most is the greatest value that costs no more than a budget, which is not negative.
func (t *Term) most(budget int64) int64 {
	switch {
	case !t.Flat:
		return min(t.Threshold+budget/t.Weight, Horizon)
	case budget < t.Weight:
		return t.Threshold
	}
	return Horizon
}

// Propagate lets each term be only as large as the others' least costs leave room for. O(terms).
func (sum *Sum) Propagate() bool {
	s, total := sum.solver, sum.Base
	s.Work += 6 * len(sum.Terms)
	for i := range sum.Terms {
		total = min(total, Horizon) + sum.Terms[i].Cost(s.Lower[sum.Terms[i].View])
	}
	room := s.Upper(sum.Limit) - total
	if room < 0 || s.Level() == 0 {
		if !s.Imply(Literal{sum.Limit, total}, Reason{bySum, sum.number, -1}) {
			return false
		}
	}
	for i := 0; i < len(sum.Terms) && s.Upper(sum.Limit) < Horizon; i++ {
		t := &sum.Terms[i]
		most := t.most(t.Cost(s.Lower[t.View]) + min(room, Horizon)) // not below its lower bound, so this is no conflict
		s.Imply(Literal{t.View ^ 1, -most}, Reason{bySum, sum.number, int32(i)})
	}
	return true
}

// part is what a term adds to an explanation, beyond what it costs whatever the decisions.
type part struct {
	term        *Term
	cost, extra int64
}

// explain names the terms that cost too much, given that the culprit, if there is one, is too large for the literal.
// It spends the surplus on leaving terms out, and what is left of it on weakening the bounds of the others.
func (sum *Sum) explain(into []Literal, literal Literal, culprit int, moment int32) []Literal {
	s, surplus := sum.solver, -literal.Bound
	if culprit >= 0 {
		limit, _ := s.LowerAt(sum.Limit^1, moment)
		into = append(into, Literal{sum.Limit ^ 1, limit})
		surplus = sum.Terms[culprit].Cost(1-literal.Bound) + limit - 1
	}
	surplus += sum.Base
	s.parts = s.parts[:0]
	s.Work += 12 * len(sum.Terms)
	for i := range sum.Terms {
		if i == culprit {
			continue
		}
		t := &sum.Terms[i]
		value, _ := s.LowerAt(t.View, moment)
		cost := t.Cost(value)
		surplus = min(surplus, Horizon) + cost
		if cost > 0 {
			s.parts = append(s.parts, part{t, cost, cost - t.Cost(s.Root(t.View))})
		}
	}
	kept := s.parts[:0]
	for _, p := range s.parts {
		if p.extra <= surplus {
			surplus -= max(p.extra, 0)
		} else {
			kept = append(kept, p)
		}
	}
	for i, p := range kept {
		value := p.term.most(p.cost-surplus/int64(len(kept)-i)-1) + 1
		surplus -= p.cost - p.term.Cost(value)
		into = append(into, Literal{p.term.View, value})
	}
	return into
}
