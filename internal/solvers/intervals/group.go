package intervals

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"takt/internal/solvers/search"
)

// group is jobs that share no block with others, as items numbered by the end of their range.
//
// Run in that order, each job is as late as it can be, and so those with a fixed duration are as early as they can be.
// Costs count from there: the delay to the fixed jobs, less the shares that the others gain.
type group struct {
	*atlas
	worth  func(place int) int64
	offset int // the place of the group's first job
	items  []item
	byFrom []int   // the items that can play a part, by the beginning of their range
	before []int   // how many jobs the items before each hold
	lowest []int64 // the least beginning among the items from each on
	ending []int32 // by rank, from the group's lowest: the first item that ends there or later
	unit   float64 // costs are whole multiples of 1/unit
	placed []bool

	base     int64 // the group's objective at cost 0
	mostGain int64
}

// endless is where the range of the job after the last begins.
const endless = math.MaxInt64

func (a *atlas) newGroup(jobs []int, offset int, worth func(int) int64) *group {
	g := &group{atlas: a, worth: worth, offset: offset, items: a.condense(slices.Sorted(slices.Values(jobs)))}
	slices.SortStableFunc(g.items, func(x, y item) int {
		return cmp.Or(cmp.Compare(x.to, y.to), cmp.Compare(y.from, x.from), cmp.Compare(len(x.jobs), len(y.jobs)))
	})
	n := len(g.items)
	g.before, g.lowest, g.placed = make([]int, n+1), slices.Repeat([]int64{endless}, n+1), make([]bool, n)
	for i := range n {
		g.before[i+1], g.lowest[n-1-i] = g.before[i]+len(g.items[i].jobs), min(g.lowest[n-i], g.items[n-1-i].from)
	}
	g.byFrom = slices.DeleteFunc(search.Rising(search.Column(g.items, func(it item) int64 { return it.from })),
		func(i int) bool { return g.items[i].bundle() })
	for i, it := range g.items {
		for g.lowest[0]+int64(len(g.ending)) <= it.to {
			g.ending = append(g.ending, int32(i))
		}
	}
	fixed := 0
	for i := range g.items {
		for place := g.before[i]; place < g.before[i+1]; place++ {
			if g.items[i].fixed() {
				fixed++
			} else {
				g.base += worth(offset + place)
			}
		}
	}
	blocks := slices.Max(search.Pick(a.last, jobs)) - slices.Min(search.Pick(a.first, jobs)) + 1
	g.mostGain = min(int64(2*blocks)*worth(offset), g.base) // only the first and last job of a block can have a segment
	g.unit = 0x1p60 / float64(g.mostGain+2*worth(offset)+int64(fixed*len(jobs)))
	return g
}

// gain is the worth of a segment for the item, at a place in the group.
func (g *group) gain(i int, from, to int64, place int) int64 {
	return int64(g.share(&g.items[i], from, to) * float64(g.worth(g.offset+place)) * g.unit)
}

// delay is what it costs for the item to run at a place in the group.
func (g *group) delay(i, place int) int64 {
	if !g.items[i].fixed() {
		return 0
	}
	return int64(float64(len(g.items[i].jobs)) * float64(g.worth(g.offset+g.before[i])-g.worth(g.offset+place)) * g.unit)
}

// free reports whether an item is unplaced, and is not the twin of an unplaced one before it.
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

// followers visits each job whose range begins in (from, to], with that beginning, and how many unplaced jobs have
// ranges that end sooner. The end of the group is the follower -1. Items before first are placed.
func (g *group) followers(first int, from, to int64, visit func(follower int, begins int64, waiting int)) {
	waiting := 0
	reach := func(follower int, begins int64) {
		for ; g.end(first) < begins; first++ {
			if !g.placed[first] {
				waiting += len(g.items[first].jobs)
			}
		}
		visit(follower, begins, waiting)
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
		reach(-1, endless)
	}
}

// opening is a way to give a job a segment.
type opening struct {
	gainer, follower int
	from, to         int64 // the segment
	waiting          int   // the unplaced jobs that must run before the gainer
}

// openings visits each way to give a segment to a job that runs straight after one whose range ends at after.
// The segment ends where the follower's range begins, and every job whose range ends sooner must run before the gainer.
// Such jobs are allowed only if their ranges begin by waitUntil. Items before first are placed.
func (g *group) openings(first int, after, waitUntil int64, meter *search.Meter, visit func(opening)) {
	blocker := g.nextUnplaced(first, waitUntil)
	meter.Spend(blocker - first + 20)
	g.followers(first, after, g.end(g.nextUnplaced(blocker+1, waitUntil)), func(follower int, begins int64, waiting int) {
		i, last := first, len(g.items)-1
		if begins > g.end(blocker) {
			i, last = blocker, blocker // it cannot wait, so it must be the gainer
		}
		for ; i <= last && g.lowest[i] < begins && !meter.Spend(1); i++ {
			if it := &g.items[i]; it.from < begins && it.to > after && !it.fixed() && !it.bundle() && g.free(i) {
				o := opening{i, follower, max(after, it.from), min(begins, it.to), waiting}
				if meter.Spend(8); it.to < begins {
					o.waiting--
				}
				visit(o)
			}
		}
	})
}
