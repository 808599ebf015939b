package intervals

import (
	"takt/internal/solvers/search"
)

// outlook bounds what can still be gained. It belongs in a checkpoint.
//
// It starts as a relaxation in which a job may have several segments, and delays no other by running early. Then, from
// the back, each entry is replaced by the true best for the items from there on, which the entries behind it make quick
// to find (Russian-doll search: Verfaillie, Lemaître and Schiex, 1996).
type outlook struct {
	Gains   []int64 // entry i+1 is for the items from i on, where the first gains nothing; entry 0 is for the whole group
	Missing int     // how many entries at the front are still to be filled, or filled again
	Relaxed int     // how many items at the front have entries that are not exact
}

// ahead bounds the gains after a job whose range ends at rank or later.
func (g *group) ahead(o *outlook, rank int64) int64 { return o.Gains[g.ending[rank-g.lowest[0]]+1] }

// tabulate fills the missing entries by the relaxation, until the meter says stop.
func (g *group) tabulate(o *outlook, meter *search.Meter) {
	if o.Gains == nil {
		*o = outlook{Gains: make([]int64, len(g.items)+2), Missing: len(g.items) + 1, Relaxed: len(g.items)}
	}
	for ; o.Missing > 0; o.Missing-- {
		first, after := o.Missing-1, int64(-1)
		if first > 0 {
			after = g.end(first - 1)
		}
		best := o.Gains[first+1]
		if g.end(first) != after || first == o.Relaxed {
			g.openings(first, after, after, meter, func(way opening) {
				best = max(best, g.gain(way.gainer, way.from, way.to, g.before[first]+way.waiting)+g.ahead(o, way.to))
			})
		}
		if meter.Spend(1) {
			return
		}
		o.Gains[first] = best
	}
}

// sharpen makes entries exact, until the meter says stop.
func (s *sequence) sharpen(explorer *search.Explorer[move]) {
	o := s.outlook
	for range o.Relaxed {
		s.Do(takeTurn)
	}
	for ; o.Relaxed > 0; o.Relaxed-- {
		s.Undo(takeTurn)
		s.chain = broken
		best := explorer.Solve(1 - o.Gains[o.Relaxed+1])
		if explorer.Meter.Spend(10) {
			break
		}
		o.Gains[o.Relaxed], o.Missing = -best.Value, o.Relaxed
	}
	for len(s.past) > 0 {
		s.Undo(takeTurn)
	}
	s.chain = unbegun
}
