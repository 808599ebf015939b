// Package dynasearch improves one machine's order for weighted tardiness, where no job waits for its release.
//
// A pass finds the best set of moves and swaps that do not overlap, by dynamic programming over places
// (Congram, Potts and van de Velde, 2002; with the moves of Grosso, Della Croce and Tadei, 2004).
package dynasearch

import (
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// Descent holds the scratch space for improving orders of some jobs.
type Descent struct {
	jobs   []price.Job
	places []place
}

type place struct {
	price.Job
	finish, cost int64
	pulled       int64 // what the jobs after this one, so far, gain if it is taken out
	tardyWeight  int64 // of the jobs before this place
	costBefore   int64
	gain         int64 // the best over the places before this one
	from         int   // where the last change in that best begins
	change       change
}

type change int8

const (
	none change = iota
	moveLater
	moveEarlier
	swap
)

// New prepares to improve orders of these jobs, or of some of them.
func New(jobs []price.Job) *Descent { return &Descent{jobs: jobs} }

// Cost is the weighted tardiness of order, run from start.
func Cost(jobs []price.Job, order []int, start int64) (cost int64) {
	for _, job := range order {
		start += jobs[job].Duration
		cost += jobs[job].Cost(start)
	}
	return cost
}

// Descend changes order until no move or swap across at most reach places improves it, or the meter says stop.
// It returns the cost. A pass takes about O(n × reach).
func (d *Descent) Descend(order []int, start int64, reach int, meter *search.Meter) int64 {
	for {
		if d.Pass(order, start, reach, meter) == 0 {
			return Cost(d.jobs, order, start)
		}
	}
}

// Kick is a step of iterated dynasearch, on a stretch of the order: a few random swaps, and then a descent.
// Below draws a number from 0 up to its argument.
func (d *Descent) Kick(order []int, start int64, below func(int) int, meter *search.Meter) {
	length := min(len(order), 32<<below(6))
	from := below(len(order) - length + 1)
	for _, job := range order[:from] {
		start += d.jobs[job].Duration
	}
	stretch := order[from : from+length]
	for range 2 + below(7) {
		a, b := below(length), below(length)
		stretch[a], stretch[b] = stretch[b], stretch[a]
	}
	d.Descend(stretch, start, length, meter)
}

// Pass makes the best set of changes, and returns what they gain.
func (d *Descent) Pass(order []int, start int64, reach int, meter *search.Meter) int64 {
	d.places = slices.Grow(d.places[:0], len(order)+1)[:len(order)+1]
	places := d.places
	places[0] = place{}
	for i, job := range order {
		at := &places[i]
		start += d.jobs[job].Duration
		at.Job, at.finish, at.cost, at.pulled = d.jobs[job], start, d.jobs[job].Cost(start), 0
		places[i+1].tardyWeight, places[i+1].costBefore = at.tardyWeight, at.costBefore+at.cost
		if at.cost > 0 {
			places[i+1].tardyWeight += at.Weight
		}
	}
	end := 0
	for end < len(order) && !meter.Spend(d.extend(end, max(end-reach, 0))) {
		end++
	}
	gain := places[end].gain
	for ; end > 0; end = places[end].from {
		switch first, last := places[end].from, end-1; places[end].change {
		case moveLater:
			search.Move(order, first, last)
		case moveEarlier:
			search.Move(order, last, first)
		case swap:
			order[first], order[last] = order[last], order[first]
		case none:
		}
	}
	return gain
}

// extend settles the best gain up to and including place j, and returns the work done.
func (d *Descent) extend(j, nearest int) (work int) {
	places := d.places
	b, next := &places[j], &places[j+1]
	next.gain, next.from, next.change = b.gain, j, none
	if b.cost == 0 {
		return 1 // a change that ends with a punctual job is no better than one that ends sooner, or than a move
	}
	var pushed int64 // what the jobs from i on lose if b goes before them
	for i := j - 1; i >= nearest; i-- {
		a := &places[i]
		a.pulled += b.cost - b.Cost(b.finish-a.Duration)
		pushed += a.Cost(a.finish+b.Duration) - a.cost
		aGains, bGains := a.cost-a.Cost(b.finish), b.cost-b.Cost(a.finish-a.Duration+b.Duration)
		if gain := a.gain + aGains + a.pulled; gain > next.gain {
			next.gain, next.from, next.change = gain, i, moveLater
		}
		if gain := a.gain + bGains - pushed; gain > next.gain {
			next.gain, next.from, next.change = gain, i, moveEarlier
		}
		// In a swap the jobs between shift. Only those now tardy can gain, and those lose at least this much.
		shift, between := b.Duration-a.Duration, &places[i+1]
		gain := a.gain + aGains + bGains
		if gain+min(-shift*(b.tardyWeight-between.tardyWeight), b.costBefore-between.costBefore) <= next.gain {
			continue
		}
		for k := i + 1; k < j; k++ {
			gain += places[k].cost - places[k].Cost(places[k].finish+shift)
		}
		if work += j - i; gain > next.gain {
			next.gain, next.from, next.change = gain, i, swap
		}
	}
	return work + 3*(j-nearest)
}
