package punctual

import (
	"math"
	"slices"
	"sort"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// try makes one move, and returns the work that it took. Half of all work goes to moves that time whole blocks.
func (a *Annealer) try(temperature float64) (work int) {
	if a.balance > 0 {
		first, last := a.moveNearby(a.random.Below(len(a.order)))
		margin := a.random.Below(3)
		_, work = a.settle(first-margin, last+margin, temperature)
		a.balance -= work
		return work
	}
	switch a.random.Below(8) {
	case 0:
		first, last := a.moveNearby(a.random.Below(len(a.order)))
		_, work = a.settleBlocks(first, last, temperature)
	case 1, 2, 3:
		first, last := a.crossTwo()
		_, work = a.settleBlocks(first, last, temperature)
	default:
		place := a.undecided(0, len(a.order)-1)
		number, before := a.order[place], a.cost
		first, last := a.cross(place)
		a.regret[number], work = a.settleBlocks(first, last, temperature)
		if a.cost != before {
			a.regret[number] = before - a.cost // to go back
		}
	}
	a.balance += work
	return work
}

// undecided is the place, between two, of a job that might do as well on the other side of its due date.
func (a *Annealer) undecided(first, last int) int {
	best := first + a.random.Below(last-first+1)
	for range a.random.Scaled(6) - 1 {
		place := first + a.random.Below(last-first+1)
		if a.regret[a.order[place]] < a.regret[a.order[best]] {
			best = place
		}
	}
	return best
}

// settleBlocks is settle for all the work that touches two places, and one job more on either side.
func (a *Annealer) settleBlocks(first, last int, temperature float64) (change int64, work int) {
	first, _ = a.block(first)
	_, last = a.block(last)
	return a.settle(first-1, last+1, temperature)
}

// block is the first and last place of the work that touches a place.
func (a *Annealer) block(place int) (first, last int) {
	first, last = place, place
	for first > 0 && a.finish[first-1] == a.start(first) {
		first--
	}
	for last+1 < len(a.order) && a.finish[last] == a.start(last+1) {
		last++
	}
	return first, last
}

// moveNearby moves a job a few places, or swaps it with the one there. It returns the places that change.
func (a *Annealer) moveNearby(place int) (first, last int) {
	distance := a.random.Scaled(1 + a.random.Below(5))
	other := min(place+distance, len(a.order)-1)
	if a.random.Coin() {
		other = max(place-distance, 0)
	}
	if a.random.Coin() {
		search.Move(a.trial, place, other)
	} else {
		a.trial[place], a.trial[other] = a.trial[other], a.trial[place]
	}
	return min(place, other), max(place, other)
}

// cross takes a job to the other side of its due date.
func (a *Annealer) cross(place int) (first, last int) {
	target := a.opposite(place)
	search.Move(a.trial, place, target)
	return min(place, target), max(place, target)
}

// crossTwo crosses two jobs of one block, which may leave the work on either side about as long as it was.
func (a *Annealer) crossTwo() (first, last int) {
	place := a.undecided(0, len(a.order)-1)
	second := a.undecided(a.block(place))
	first, last = a.cross(place)
	// The first job has left a place, and taken one, so those in between have moved up.
	from := first + slices.Index(a.trial[first:last+1], a.order[second])
	if second < first || second > last {
		from = second
	}
	to := a.opposite(second)
	if first <= to && to <= last {
		to = first + slices.Index(a.trial[first:last+1], a.order[to])
	}
	search.Move(a.trial, from, to)
	return min(first, from, to), max(last, from, to)
}

// opposite is the place for a job on the other side of its due date. About one date the best order is V-shaped: on
// either side, the more a job's rate for its work, the nearer it is to the date.
func (a *Annealer) opposite(place int) int {
	n, own := len(a.order), &a.jobs[a.order[place]]
	outranks := func(rate, work, ownRate int64) bool {
		return float64(rate)*float64(own.work) > float64(ownRate)*float64(work)
	}
	if a.finish[place] <= own.due {
		target := min(sort.Search(n, func(k int) bool { return a.finish[k] > own.due }), n-1)
		for ; target+1 < n; target++ {
			next := &a.jobs[a.order[target+1]]
			if a.finish[target+1] <= next.due || !outranks(next.lateRate, next.work, own.lateRate) {
				break
			}
		}
		return target
	}
	target := sort.Search(n, func(k int) bool { return a.finish[k] > own.due })
	for ; target > 0; target-- {
		before := &a.jobs[a.order[target-1]]
		if a.finish[target-1] > before.due || !outranks(before.earlyRate, before.work, own.earlyRate) {
			break
		}
	}
	return target
}

// settle times the trial between two places, with the other jobs where they are, and keeps it or takes it back.
func (a *Annealer) settle(first, last int, temperature float64) (change int64, work int) {
	first, end := max(first, 0), min(last+1, len(a.order))
	from, until := a.best.Shop.Machines[0].Start, plant.Never
	if first > 0 {
		from = a.finish[first-1]
	}
	if end < len(a.order) {
		until = a.start(end)
	}
	change, fits := a.timer.time(a.jobs, a.trial[first:end], from, until, a.trialFinish[first:end])
	for place := first; place < end; place++ {
		change -= a.jobs[a.order[place]].cost(a.finish[place])
	}
	if !fits {
		change = plant.Never
	}
	if change <= 0 || float64(change) < -temperature*math.Log(a.random.Float()) {
		copy(a.order[first:end], a.trial[first:end])
		copy(a.finish[first:end], a.trialFinish[first:end])
		a.cost += change
	} else {
		copy(a.trial[first:end], a.order[first:end])
	}
	return change, 20 + 8*(end-first)
}
