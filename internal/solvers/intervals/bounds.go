package intervals

import (
	"takt/internal/solvers/search"
)

// gainBounds bounds what the items from each on can gain, less delays. It belongs in a checkpoint.
//
// It starts as a relaxation in which a job may have several segments, and delays no other by running early. Then, from
// the back, each entry is replaced by the true best for those items alone, which the entries behind it make quick to
// find (Russian-doll search: Verfaillie, Lemaître and Schiex, 1996).
//
// An entry holds too where some of its items have run ahead. Strike the items before them, which are all placed, from
// any way to finish the order: what is left is an order of the entry's items, with every segment still to come in the
// same place.
type gainBounds struct {
	Gains   []int64 // entry i+1 is for the items from i on, where the first gains nothing; entry 0 is for the whole group
	Missing int     // how many entries at the front are still to be filled, or filled again
	Relaxed int     // how many items at the front have entries that are not exact
	Usable  bool    // every entry has been filled once
}

// gainAbove bounds the gains after a segment that ends at rank: their predecessors end there or higher.
func (g *group) gainAbove(b *gainBounds, rank int64) int64 {
	return b.Gains[g.ending[rank-g.lowest[0]]+1]
}

// relax fills the missing entries, until the meter says stop. Either an entry's first item begins a chain, or it is
// of no use; of several that end together, the last stands for all.
func (g *group) relax(b *gainBounds, meter *search.Meter) {
	if b.Gains == nil {
		*b = gainBounds{Gains: make([]int64, len(g.items)+2), Missing: len(g.items) + 1, Relaxed: len(g.items)}
	}
	for ; b.Missing > 0; b.Missing-- {
		first, after := b.Missing-1, int64(none)
		if first > 0 {
			after = g.end(first - 1)
		}
		best := b.Gains[first+1]
		if g.end(first) > after {
			g.triples(first, after, after, meter, func(t triple) {
				best = max(best, g.gain(t, g.before[first]+t.passed)+g.gainAbove(b, t.to))
			})
		}
		if meter.Spend(1) {
			return
		}
		b.Gains[first] = best
	}
	b.Usable = true
}

// tighten makes entries exact, until the meter says stop.
func (s *sequence) tighten(explorer *search.Explorer[move]) {
	b := s.bounds
	for range b.Relaxed {
		s.Do(advance)
	}
	for ; b.Relaxed > 0; b.Relaxed-- {
		s.Undo(advance)
		s.chain = noChain
		best := explorer.Solve(1 - b.Gains[b.Relaxed+1]) // to advance gains that much, so the answer is exact
		if explorer.Meter.Spend(10) {
			break
		}
		b.Gains[b.Relaxed], b.Missing = -best.Value, b.Relaxed
	}
	for len(s.past) > 0 {
		s.Undo(advance)
	}
	s.chain = opening
}
