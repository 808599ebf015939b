package threestage

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// A cut is a lower bound on the end that is linear in the assignment.
//
// Say that a job with γ < η arrives at γ + β, and saves η − γ. Lay the savings end to end, none before its job's arrival,
// and do the same for the other jobs in the mirror image. Call the later of the two finishes the span. The best order
// ends at the span + Σ min(γ, η). For any time a up to the span, what is not saved by a lies between a and the span. So
//
//	end ≥ a + Σ η − Σ min(saving, max(0, a − arrival)).
//
// The greatest cut of an assignment is exactly its best end.
type cut struct {
	Time   int64
	Weight float64
	Excess float64 // over the target, averaged over recent assignments
}

// side is the line seen from the front, or mirrored.
type side int

const (
	front side = iota
	back
)

// seen is the job's arrival, its load on the far machine, and its saving.
func (p pass) seen(s side) (arrival, load, saving int64) {
	if s == back {
		p.first, p.last = p.last, p.first
	}
	return p.first + p.middle, p.last, max(p.last-p.first, 0)
}

// reach is the least span that the job allows.
func (p pass) reach() int64 { return p.middle + max(p.first, p.last) }

// brokenCuts visits, in order, the arrivals on one side (or until, for those after it) at which the cut is over target.
// It counts a saving whole once its job has arrived, which is enough to find the greatest cut.
func brokenCuts(passes []pass, s side, until, target int64, visit func(time, value int64)) {
	var load int64
	arrivals := search.Column(passes, func(p pass) int64 {
		arrival, own, _ := p.seen(s)
		load += own
		return arrival
	})
	for _, job := range search.Rising(arrivals) {
		if time := min(arrivals[job], until); time+load > target {
			visit(time, time+load)
		}
		if arrivals[job] >= until {
			break
		}
		_, _, saving := passes[job].seen(s)
		load -= saving
	}
}

// strongest is the time of an assignment's greatest cut on one side, up to until, if that is over target.
func strongest(passes []pass, s side, until, target int64) (time int64, broken bool) {
	greatest := int64(math.MinInt64)
	brokenCuts(passes, s, until, target, func(at, value int64) {
		if value > greatest {
			time, greatest, broken = at, value, true
		}
	})
	return time, broken
}

// combination is the sum of one side's cuts under whole-number weights. It costs an edge in about O(1).
type combination struct {
	side
	// To meet the target, the savings must be laid without a gap back from the span, and so none before this time.
	earliest         int64
	times            []int64 // rising
	weights, moments []int64 // the sums of weight, and of weight × time, from each cut on
	index            []int32 // by cell of time from earliest: the first cut in it or later
	cellBits         int
}

func (c *combination) set(cuts []cut, earliest int64, grain float64) {
	n := len(cuts)
	c.earliest, c.times = earliest, search.Column(cuts, func(c cut) int64 { return c.Time })
	c.weights, c.moments = slices.Grow(c.weights[:0], n+1)[:n+1], slices.Grow(c.moments[:0], n+1)[:n+1]
	c.weights[n], c.moments[n], c.index, c.cellBits = 0, 0, c.index[:0], 0
	for i, cut := range slices.Backward(cuts) {
		weight := int64(cut.Weight * grain)
		c.weights[i], c.moments[i] = c.weights[i+1]+weight, c.moments[i+1]+weight*cut.Time
	}
	for n > 0 && (c.times[n-1]-earliest)>>c.cellBits > int64(4*n) {
		c.cellBits++
	}
	for i, time := range c.times {
		for int64(len(c.index)) <= (time-earliest)>>c.cellBits {
			c.index = append(c.index, int32(i))
		}
	}
}

// after is the first cut later than time, which is no less than earliest.
func (c *combination) after(time int64) int {
	cell := (time - c.earliest) >> c.cellBits
	if cell >= int64(len(c.index)) {
		return len(c.times)
	}
	i := int(c.index[cell])
	for i < len(c.times) && c.times[i] <= time {
		i++
	}
	return i
}

// term is the job's part in the sum.
func (c *combination) term(p pass) int64 {
	arrival, load, saving := p.seen(c.side)
	if saving == 0 {
		return c.weights[0] * load
	}
	from := max(arrival, c.earliest)
	i, j := c.after(from), c.after(from+saving)
	return c.weights[0]*load - (c.moments[i] - c.moments[j] - from*(c.weights[i]-c.weights[j])) - saving*c.weights[j]
}

// values is each cut's own bound for an assignment. O(jobs + cuts).
func (c *combination) values(passes []pass) []int64 {
	type change struct{ level, slope int64 }
	changes, at := make([]change, len(c.times)+1), change{slope: 1}
	for _, p := range passes {
		arrival, load, saving := p.seen(c.side)
		if at.level += load; saving > 0 {
			from := max(arrival, c.earliest)
			begins, ends := &changes[c.after(from)], &changes[c.after(from+saving)]
			*begins = change{begins.level + from, begins.slope - 1}
			*ends = change{ends.level - from - saving, ends.slope + 1}
		}
	}
	values := make([]int64, len(c.times))
	for i, time := range c.times {
		at = change{at.level + changes[i].level, at.slope + changes[i].slope}
		values[i] = at.level + at.slope*time
	}
	return values
}
