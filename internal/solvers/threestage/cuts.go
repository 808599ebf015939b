package threestage

import (
	"math"

	"takt/internal/solvers/search"
)

// A cut is a lower bound on the end that is linear in the assignment. Say that a job arrives at γ + β, and take a time a
// no later than some job's arrival. Until a, the last machine can only work on jobs that arrive before a, and each of
// those puts the late ones off by its γ. So
//
//	end ≥ a + Σ η − Σ over jobs that arrive before a of max(0, η − γ).
//
// The mirror image, with γ and η exchanged, holds too. The greatest cut of an assignment is exactly its best end.
type cut struct {
	Side   side
	Time   int64
	Weight float64
}

// side is the line seen from the front, or mirrored.
type side int

const (
	front side = iota
	back
)

// seen is the job's arrival, its load on the far machine, and what it saves by arriving early.
func (p pass) seen(s side) (arrival, load, saving int64) {
	if s == back {
		p.first, p.last = p.last, p.first
	}
	return p.first + p.middle, p.last, max(p.last-p.first, 0)
}

// value is the cut's bound for an assignment, counting no saving as more than most.
func (c cut) value(passes []pass, most int64) int64 {
	value := c.Time
	for _, p := range passes {
		value += c.term(p, most)
	}
	return value
}

func (c cut) term(p pass, most int64) int64 {
	arrival, load, saving := p.seen(c.Side)
	if arrival < c.Time {
		return load - min(saving, most)
	}
	return load
}

// strongest is an assignment's greatest cut on one side, among those at times up to until.
func strongest(passes []pass, s side, until int64) (best cut, value int64) {
	var load int64
	arrivals := search.Column(passes, func(p pass) int64 {
		arrival, own, _ := p.seen(s)
		load += own
		return arrival
	})
	value = math.MinInt64
	for _, job := range search.Rising(arrivals) {
		time := min(arrivals[job], until)
		if time+load > value {
			best, value = cut{Side: s, Time: time}, time+load
		}
		if arrivals[job] >= until {
			break
		}
		_, _, saving := passes[job].seen(s)
		load -= saving
	}
	return best, value
}
