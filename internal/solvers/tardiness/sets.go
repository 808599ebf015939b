package tardiness

import (
	"math"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// set is one of the sets that the decomposition meets: the jobs numbered first to last that are no longer than
// longest. A search meets few sets, but each at hundreds of start times. So all that takes O(n) is done here, once
// for a set, and what is left for each start time takes about O(1).
type set struct {
	span
	size     int
	duration int64   // of all its jobs
	least    float64 // the sum of their least priced costs
	key      search.Key

	cuts             []cut // those worth trying at some start from earliest to latest; nil until wanted
	earliest, latest int64
	onTimeUntil      int64 // the latest start from which no job is late in due-date order; set with cuts
	reduced          map[int64]int64
}

type span struct{ first, last, longest int32 }

// cut puts a set's longest job after the others numbered below next, and before the rest.
type cut struct {
	next          int32
	finish        int64 // of the longest job, counted from the set's start
	from, until   int64 // the start times at which the cut is worth trying
	before, after *set  // nil until wanted
}

// sets is one thread's cache of sets. At its limit it forgets them all.
type sets struct {
	jobs   []price.Job
	rank   []int32 // by duration, then number
	floors *price.Floors
	meter  *search.Meter

	known        map[span]*set
	bytes, limit int64
}

var noJobs = &set{}

// find is the set of jobs numbered first to last whose rank is below rank. O(last − first).
func (c *sets) find(first, last, below int32) *set {
	s, top := set{span: span{first: -1}}, int32(-1)
	for job := first; job <= last; job++ {
		if rank := c.rank[job]; rank < below {
			if s.first < 0 {
				s.first = job
			}
			if rank > top {
				s.longest, top = job, rank
			}
			s.last, s.size, s.duration, s.least = job, s.size+1, s.duration+c.jobs[job].Duration, s.least+c.floors.Least[job]
		}
	}
	if c.meter.Spend(int(last-first) + 30); s.size == 0 {
		return noJobs
	}
	if known := c.known[s.span]; known != nil {
		return known
	}
	s.key = search.KeyOf(0, int64(s.first)<<42|int64(s.last)<<21|int64(s.longest))
	fresh := new(s)
	c.grow(fresh, 200)
	return fresh
}

// grow accounts for memory that s has taken.
func (c *sets) grow(s *set, bytes int) {
	if c.bytes += int64(bytes); c.bytes > c.limit || c.known == nil {
		for _, old := range c.known {
			if old != s {
				old.cuts, old.reduced = nil, nil
			}
		}
		c.known, c.bytes = make(map[span]*set), int64(bytes)
	}
	c.known[s.span] = s
}

// cutsOf lists where the longest job may go. It goes after every job due before it. It need not finish after the next
// job is due, nor before due + duration of a job that it has passed (Potts and Van Wassenhove, 1982).
//
// A set's start times lie close together, and few of its cuts suit them. So it keeps those for a range of times,
// which is widened when a start falls outside.
func (c *sets) cutsOf(s *set, start int64) []cut {
	if s.cuts != nil && s.earliest <= start && start <= s.latest {
		return s.cuts
	}
	if s.cuts == nil {
		s.earliest, s.latest = start, start
	}
	room := min(c.jobs[s.longest].Duration+(s.latest-s.earliest)/4, farAway/8)
	s.earliest, s.latest = max(min(s.earliest, start)-room, -farAway), min(max(s.latest, start)+room, farAway)
	old, cuts := s.cuts, []cut{}
	keep := func(fresh cut) {
		if len(old) > 0 && old[0].next == fresh.next {
			cuts, old = append(cuts, old[0]), old[1:]
		} else if fresh.from <= s.latest && s.earliest <= fresh.until {
			cuts = append(cuts, fresh)
		}
	}
	top, finish, needed := c.rank[s.longest], int64(0), int64(-farAway)
	s.onTimeUntil = math.MaxInt64
	for job := s.first; job <= s.last; job++ {
		if c.rank[job] > top {
			continue
		}
		j := &c.jobs[job]
		if job > s.longest {
			if needed <= j.Due {
				keep(cut{next: job, finish: finish, from: needed - finish, until: j.Due - finish})
			}
			needed = max(needed, j.Due+j.Duration)
		}
		finish += j.Duration
		s.onTimeUntil = min(s.onTimeUntil, j.Due-finish)
	}
	keep(cut{next: s.last + 1, finish: finish, from: needed - finish, until: farAway})
	c.meter.Spend(int(s.last - s.first))
	c.grow(s, 48*(cap(cuts)-cap(s.cuts)))
	s.cuts = cuts
	return cuts
}

// farAway is beyond every time, and can still have a duration taken from it.
const farAway = 1 << 62

func (c *sets) sides(s *set, at *cut) (before, after *set) {
	if at.before == nil {
		at.before, at.after = c.find(s.first, at.next-1, c.rank[s.longest]), c.find(at.next, s.last, c.rank[s.longest])
	}
	return at.before, at.after
}

// members appends the set's jobs, by due date.
func (c *sets) members(order []int, s *set) []int {
	for job := s.first; job <= s.last && s.size > 0; job++ {
		if c.rank[job] <= c.rank[s.longest] {
			order = append(order, int(job))
		}
	}
	return order
}

// priced is the priced bound on the set, run from start, given its jobs' reduced costs.
func (c *sets) priced(s *set, start, reduced int64) int64 {
	return c.floors.Bound(s.least-c.floors.Worth(start+s.duration)+c.floors.Worth(start), reduced)
}

// reducedCost is what the set's jobs pay for being held in their window, a little widened so that it can be cached.
func (c *sets) reducedCost(s *set, start int64) int64 {
	cell := c.floors.Cell(start)
	if total, ok := s.reduced[cell]; ok {
		return total
	}
	earliest, latest := c.floors.Span(cell)
	ranks, top := c.rank[s.first:s.last+1], c.rank[s.longest]
	from := c.floors.From(earliest, c.meter)[s.first:][:len(ranks)]
	upTo := c.floors.UpTo(latest+s.duration, c.meter)[s.first:][:len(ranks)]
	var total int64
	for i, rank := range ranks {
		total += int64(max(from[i], upTo[i]) &^ ((top - rank) >> 31)) // masked, as a branch here is unpredictable
	}
	c.meter.Spend(len(ranks)/4 + 20)
	if s.reduced == nil {
		s.reduced = make(map[int64]int64)
		c.grow(s, 200)
	}
	s.reduced[cell] = total
	c.bytes += 40
	return total
}
