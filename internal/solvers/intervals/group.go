package intervals

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"takt/internal/solvers/search"
)

// group is jobs that share no block with others, as items numbered by the end of their range, the fixed first on a tie.
//
// In that order each fixed job is as early as it can be. Costs count from there: the delay to the fixed jobs, less the
// worth of the others' segments, which is their gain.
type group struct {
	*blocks
	worth  func(place int) int64 // of a whole share, at a place in the group
	slope  int64                 // how much that falls with each place
	items  []item
	byFrom []int   // the items but for fillers, by the beginning of their range
	before []int   // how many jobs the items before each hold
	lowest []int64 // the least beginning among the items from each on
	ending []int32 // by rank, from the group's lowest: the first item that ends there or later
	unit   float64 // costs are whole multiples of 1/unit
	placed []bool

	base     int64 // the group's objective at cost 0
	mostGain int64
}

const (
	endless = math.MaxInt64 // where the range of the job after the last begins
	none    = -1            // no item; or, as a rank, below every range
)

// newGroup takes the jobs that have the places from offset on.
func (b *blocks) newGroup(jobs []int, offset int, worth func(int) int64) *group {
	g := &group{blocks: b, worth: func(place int) int64 { return worth(offset + place) }, slope: worth(0) - worth(1),
		items: b.condense(slices.Sorted(slices.Values(jobs)))}
	slices.SortStableFunc(g.items, func(x, y item) int { return cmp.Or(cmp.Compare(x.to, y.to), cmp.Compare(y.from, x.from)) })
	n, fixed := len(g.items), 0
	g.before, g.lowest, g.placed = make([]int, n+1), slices.Repeat([]int64{endless}, n+1), make([]bool, n)
	for i := range n {
		g.before[i+1], g.lowest[n-1-i] = g.before[i]+len(g.items[i].jobs), min(g.lowest[n-i], g.items[n-1-i].from)
	}
	g.byFrom = slices.DeleteFunc(search.Rising(search.Column(g.items, func(it item) int64 { return it.from })),
		func(i int) bool { return g.items[i].filler() })
	for i, it := range g.items {
		for g.lowest[0]+int64(len(g.ending)) <= it.to {
			g.ending = append(g.ending, int32(i))
		}
		if it.fixed() {
			fixed += len(it.jobs)
			continue
		}
		for place := g.before[i]; place < g.before[i+1]; place++ {
			g.base += g.worth(place)
		}
	}
	count := slices.Max(search.Pick(b.last, jobs)) - slices.Min(search.Pick(b.first, jobs)) + 1
	g.mostGain = min(int64(2*count)*g.worth(0), g.base) // only the first and last job of a block can have a segment
	g.unit = 0x1p60 / float64(g.mostGain+2*g.worth(0)+g.slope*int64(fixed*len(jobs)))
	return g
}

// gain is the worth of a triple's segment, with its owner at a place.
func (g *group) gain(t triple, place int) int64 {
	return int64(g.share(&g.items[t.owner], t.from, t.to) * float64(g.worth(place)) * g.unit)
}

// delay is what it costs for the item to run at a place.
func (g *group) delay(i, place int) int64 {
	if !g.items[i].fixed() {
		return 0
	}
	return int64(float64(g.slope*int64(len(g.items[i].jobs)*(place-g.before[i]))) * g.unit)
}

// free reports whether an item is unplaced, and is not the twin of an unplaced one before it. Twins can change places
// at no cost, so they need be tried in one order only.
func (g *group) free(i int) bool {
	return !g.placed[i] && (i == 0 || g.placed[i-1] || g.items[i].from != g.items[i-1].from || g.items[i].to != g.items[i-1].to)
}

// nextUnplaced is the first unplaced item, from i on, whose range begins after rank.
func (g *group) nextUnplaced(i int, rank int64) int {
	for i < len(g.items) && (g.placed[i] || g.items[i].from <= rank) {
		i++
	}
	return min(i, len(g.items))
}

// end is where an item's range ends; there is none past the last.
func (g *group) end(i int) int64 {
	if i >= len(g.items) {
		return endless
	}
	return g.items[i].to
}

// triple is a way to give a job a segment: between a predecessor that is already chosen, and a successor.
type triple struct {
	owner, successor int   // the successor is none at the end of the group
	from, to         int64 // the segment
	passed           int   // the other unplaced jobs whose ranges end below the successor's, and so must run sooner
}

// successors visits each free item whose range begins in (from, to], with that beginning, and how many unplaced jobs
// have ranges that end sooner. Items before first are placed.
func (g *group) successors(first int, from, to int64, visit func(successor int, begins int64, passed int)) {
	passed := 0
	reach := func(successor int, begins int64) {
		for ; g.end(first) < begins; first++ {
			if !g.placed[first] {
				passed += len(g.items[first].jobs)
			}
		}
		visit(successor, begins, passed)
	}
	for _, i := range g.byFrom[sort.Search(len(g.byFrom), func(k int) bool { return g.items[g.byFrom[k]].from > from }):] {
		if g.items[i].from > to {
			break
		}
		if g.free(i) {
			reach(i, g.items[i].from)
		}
	}
	if to == endless {
		reach(none, endless)
	}
}

// triples visits each triple whose predecessor's range ends at after. Items before first are placed.
//
// A job that is passed can run sooner only if its range begins by movable. Of those that begin later, then, the
// successor may pass only the one that ends first, and only if that one is the owner.
func (g *group) triples(first int, after, movable int64, meter *search.Meter, visit func(triple)) {
	blocker := g.nextUnplaced(first, movable)
	meter.Spend(blocker - first + 20)
	g.successors(first, after, g.end(g.nextUnplaced(blocker+1, movable)), func(successor int, begins int64, passed int) {
		i, last := first, len(g.items)-1
		if begins > g.end(blocker) {
			i, last = blocker, blocker
		}
		for ; i <= last && g.lowest[i] < begins && !meter.Spend(1); i++ {
			if it := &g.items[i]; it.from < begins && it.to > after && !it.fixed() && !it.filler() && g.free(i) {
				t := triple{i, successor, max(after, it.from), min(begins, it.to), passed}
				if meter.Spend(8); it.to < begins {
					t.passed--
				}
				visit(t)
			}
		}
	})
}
