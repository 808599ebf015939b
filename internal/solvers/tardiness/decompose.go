package tardiness

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"takt/internal/solvers/search"
)

// decomposition is Lawler's (1977): some optimal order has the longest job after all those due before it and the
// next few by due date, and before the rest. The two sides are then independent, and a memo serves those that recur.
//
// It is asked only whether a set can cost less than a limit, and skips a split whose sides' priced floors reach that.
type decomposition struct {
	sets
	memo   *search.Memo
	splits []split    // a stack, shared by all depths
	stray  *rand.Rand // if set, it varies the order of splits, so that threads do different work
}

// split is a cut at one start time.
type split struct {
	next          int32
	own           int64 // the longest job's tardiness
	before, after side
}

type side struct {
	set         *set
	start, cost int64 // cost is a lower bound until the side is solved
}

func (s *split) bound() int64 { return s.before.cost + s.own + s.after.cost }

// A memo entry's tag is the cut (its next) in an optimal order, or search.TagBound, or this: the order by due date.
const tagByDue = -2

// solve answers for a set as [search.Explorer.Solve] does for a state. Whole is the size of the set that it is a side of.
func (d *decomposition) solve(s *set, whole int, start, limit int64) search.Entry {
	if s.size < 2 {
		return search.Entry{Value: d.floor(s, start), Tag: tagByDue}
	}
	cuts := d.cutsOf(s, start)
	if start <= s.onTimeUntil {
		return search.Entry{Tag: tagByDue}
	}
	key := s.key.Plus(search.KeyOf(1, start))
	if known, found := d.memo.Get(key); found && (known.Tag != search.TagBound || known.Value >= limit) {
		return known
	}
	began, base := d.meter.Used(), len(d.splits)
	best := search.Entry{Value: d.pushSplits(s, cuts, start, limit), Tag: search.TagBound}
	splits := d.splits[base:]
	if d.stray != nil && len(splits) > 1 && d.stray.IntN(2) == 0 {
		splits[0], splits[1] = splits[1], splits[0]
	}
	for i := range splits {
		split := &splits[i]
		if d.close(split, s.size, limit) {
			limit = split.bound()
			best = search.Entry{Value: limit, Tag: split.next}
		}
		best.Value = min(best.Value, split.bound())
	}
	d.splits = d.splits[:base]
	if d.meter.Spend(len(cuts) + 30) {
		return search.Entry{Value: limit, Tag: search.TagBound}
	}
	d.memo.Put(key, best, (d.meter.Used()-began)*barrier(whole, s.size))
	return best
}

// barrier is how much more an entry is worth keeping than the work it took. Paths through the sets are long and meet
// again and again, so a search that has lost scattered entries slips between the rest and does everything again. But
// every path must shrink past each round size, and the rounder the size, the more its entries count.
func barrier(whole, part int) int64 { return 1 << min(2*bits.Len(uint(whole^part)), 16) }

// pushSplits pushes the splits whose bound is below limit, best first, and returns the least bound of the others.
func (d *decomposition) pushSplits(s *set, cuts []cut, start, limit int64) (skipped int64) {
	base := len(d.splits)
	skipped = math.MaxInt64
	for i := range cuts {
		if start < cuts[i].from || start > cuts[i].until || d.meter.Spend(20) {
			continue
		}
		split := d.split(s, &cuts[i], start)
		if split.bound() < limit {
			split.after.cost = d.floor(split.after.set, split.after.start)
		}
		if split.bound() < limit {
			split.before.cost = d.floor(split.before.set, start)
		}
		if split.bound() >= limit {
			skipped = min(skipped, split.bound())
			continue
		}
		d.splits = append(d.splits, split)
		for at := len(d.splits) - 1; at > base && split.bound() < d.splits[at-1].bound(); at-- {
			d.splits[at], d.splits[at-1] = d.splits[at-1], split
		}
	}
	return skipped
}

// split bounds a cut by the jobs' least priced costs alone, which takes no look-up.
func (d *decomposition) split(s *set, at *cut, start int64) split {
	before, after := d.sides(s, at)
	finish := start + at.finish
	return split{at.next, d.jobs[s.longest].Cost(finish),
		side{before, start, d.priced(before, start, 0)}, side{after, finish, d.priced(after, finish, 0)}}
}

// close solves both sides if together they can cost less than limit, and reports whether they do.
func (d *decomposition) close(s *split, whole int, limit int64) bool {
	// The smaller side is the cheaper one to make exact, and that tightens the limit on the other.
	sides := [2]*side{&s.before, &s.after}
	if s.after.set.size < s.before.set.size {
		sides[0], sides[1] = sides[1], sides[0]
	}
	for _, side := range sides {
		if s.bound() >= limit || d.meter.Spend(0) {
			return false
		}
		side.cost = d.solve(side.set, whole, side.start, limit-s.bound()+side.cost).Value
	}
	return s.bound() < limit
}

// floor is a lower bound on the set's cost: what the memo knows, or else its priced bound.
func (d *decomposition) floor(s *set, start int64) int64 {
	switch {
	case s.size == 0 || s.cuts != nil && start <= s.onTimeUntil:
		return 0
	case s.size == 1:
		return d.jobs[s.first].Cost(start + s.duration)
	}
	if known, found := d.memo.Get(s.key.Plus(search.KeyOf(1, start))); found {
		return known.Value
	}
	return d.priced(s, start, d.reducedCost(s, start))
}

// arrange appends the set's jobs in an optimal order, given its least cost. It solves again whatever the memo has
// forgotten. After a stop, jobs may be missing.
func (d *decomposition) arrange(order []int, s *set, start, cost int64) []int {
	best := d.solve(s, s.size, start, cost+1)
	if best.Tag == tagByDue {
		return d.members(order, s)
	}
	for i, cuts := 0, d.cutsOf(s, start); i < len(cuts); i++ {
		if cuts[i].next != best.Tag {
			continue
		}
		if split := d.split(s, &cuts[i], start); d.close(&split, s.size, cost+1) {
			order = append(d.arrange(order, split.before.set, start, split.before.cost), int(s.longest))
			return d.arrange(order, split.after.set, split.after.start, split.after.cost)
		}
	}
	return order
}
