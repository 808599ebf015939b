// Package calendar converts between the clock and a machine's working time. All times are ticks.
//
// Every function here is non-decreasing in its times. That is why starting each operation as early as it can is
// best, and why a bound on a start is a bound on a finish.
package calendar

import (
	"math/bits"
	"sort"
)

// Never is the time of what cannot happen: work that the calendar has no room for. It is later than any real time,
// a duration can be added to it without overflow, and it stays Never in every function here.
const Never int64 = 1 << 62

// Stretch is unbroken working time, from From up to but not including To.
type Stretch struct{ From, To int64 }

// Calendar is a machine's working time. A nil Calendar always works. It never changes, so threads may share it.
type Calendar struct {
	stretches []Stretch // closed by an empty one at Never, so that scans need no test for the end
	before    []int64   // the working time before each stretch
	longest   []int64   // the length of the longest stretch from each on
	buckets   []int32   // for each 2^shift ticks from the first opening, the first stretch that ends later than they begin
	shift     uint
}

// New makes a calendar of stretches that are in order, not empty and not touching. The last may end at [Never].
// The first must not begin before -Never/2. O(n).
func New(stretches []Stretch) *Calendar {
	n := len(stretches)
	c := &Calendar{stretches: append(stretches[:n:n], Stretch{Never, Never}), before: make([]int64, n+1), longest: make([]int64, n+1)}
	for k, s := range stretches {
		c.before[k+1] = c.before[k] + s.To - s.From
		c.longest[n-1-k] = max(c.longest[n-k], stretches[n-1-k].To-stretches[n-1-k].From)
	}
	origin := c.stretches[0].From
	span := c.stretches[max(n-1, 0)].From - origin
	c.shift = uint(bits.Len64(uint64(span) / uint64(4*n+1)))
	for k, at := 0, int64(0); at <= span; at += 1 << c.shift {
		for k < n && stretches[k].To <= origin+at {
			k++
		}
		c.buckets = append(c.buckets, int32(k))
	}
	return c
}

// index is the first stretch that ends after t, or the closing one. O(1), unless stretches crowd together.
func (c *Calendar) index(t int64) int {
	if t >= Never {
		return len(c.stretches) - 1
	}
	k := int(c.buckets[min(max(t-c.stretches[0].From, 0)>>(c.shift&63), int64(len(c.buckets)-1))])
	for c.stretches[k].To <= t {
		k++
	}
	return k
}

// Worked is the working time before t, counted from a moment that is the same for every call.
func (c *Calendar) Worked(t int64) int64 {
	if c == nil {
		return t
	}
	k := c.index(t)
	return c.before[k] + max(min(t, Never)-c.stretches[k].From, 0)
}

// Spans reports whether work that starts and finishes then has just that much working time, and no break at either end.
func (c *Calendar) Spans(start, finish, work int64) bool {
	if work == 0 {
		return start == finish
	}
	works := func(moment int64) bool { return c.Worked(moment+1) > c.Worked(moment) }
	return c.Worked(finish)-c.Worked(start) == work && works(start) && works(finish-1)
}

// Opens is the first working moment from t on.
func (c *Calendar) Opens(t int64) int64 {
	if c == nil {
		return min(t, Never)
	}
	return min(max(t, c.stretches[c.index(t)].From), Never)
}

// Advance is when work that may pause is done, if it can begin at t. No work is done at t itself.
func (c *Calendar) Advance(t, work int64) int64 {
	if c == nil || work == 0 {
		return min(t+work, Never)
	}
	_, finish := c.Place(t, work, true)
	return finish
}

// Place is the earliest start and finish of work that can begin at t. Unless it may pause, it lies in one stretch.
func (c *Calendar) Place(t, work int64, pause bool) (start, finish int64) {
	if c == nil || work == 0 {
		return min(t, Never), min(t+work, Never)
	}
	return c.placeIn(c.index(t), t, work, pause)
}

// placeIn is [Calendar.Place], given the first stretch that ends after t.
func (c *Calendar) placeIn(k int, t, work int64, pause bool) (start, finish int64) {
	start = min(max(t, c.stretches[k].From), Never)
	switch {
	case start+work <= c.stretches[k].To:
		return start, start + work
	case pause:
		return start, c.reach(k, c.before[k]+start-c.stretches[k].From+work)
	case start == Never || c.longest[k+1] < work:
		return Never, Never
	}
	for k++; c.stretches[k].To-c.stretches[k].From < work; {
		k++
	}
	return c.stretches[k].From, c.stretches[k].From + work
}

// reach is the first time, in stretch k or later, by which so much has been worked.
func (c *Calendar) reach(k int, worked int64) int64 {
	last := len(c.stretches) - 1
	if worked > c.before[last] {
		return Never
	}
	for near := k + 4; c.before[k+1] < worked; k++ {
		if k == near {
			k += sort.Search(last-k, func(i int) bool { return c.before[k+i+1] >= worked })
			break
		}
	}
	return c.stretches[k].From + worked - c.before[k]
}

// Latest is the inverse of [Calendar.Place]: the last start from which the work is finished by a time, or -Never.
func (c *Calendar) Latest(by, work int64, pause bool) int64 {
	if c == nil || work == 0 {
		return max(by-work, -Never)
	}
	k := c.index(by)
	if !pause {
		for ; k >= 0; k-- {
			if start := min(by, c.stretches[k].To) - work; start >= c.stretches[k].From {
				return start
			}
		}
		return -Never
	}
	worked := c.before[k] + max(min(by, Never)-c.stretches[k].From, 0) - work
	if worked < 0 {
		return -Never
	}
	for near := k - 4; c.before[k] > worked; k-- {
		if k == near {
			k = sort.Search(k, func(i int) bool { return c.before[i+1] > worked })
			break
		}
	}
	return c.stretches[k].From + worked - c.before[k]
}

// Between is the working time from one moment to another, as stretches.
func (c *Calendar) Between(from, to int64) (open []Stretch) {
	if from >= to {
		return nil
	} else if c == nil {
		return []Stretch{{from, to}}
	}
	for k := c.index(from); c.stretches[k].From < min(to, Never); k++ {
		open = append(open, Stretch{max(from, c.stretches[k].From), min(to, c.stretches[k].To)})
	}
	return open
}

// Longest is the length of the longest unbroken stretch from t on.
func (c *Calendar) Longest(t int64) int64 {
	if c == nil {
		return Never
	}
	k := c.index(t)
	return max(c.stretches[k].To-max(t, c.stretches[k].From), c.longest[min(k+1, len(c.longest)-1)])
}

// Around is the stretch that holds t, or else the next. Within it, working time is clock time.
func (c *Calendar) Around(t int64) Stretch {
	if c == nil {
		return Stretch{-Never, Never}
	}
	return c.stretches[c.index(t)]
}
