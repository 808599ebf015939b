package list

import (
	"math"

	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
)

// annealer changes a list, a move at a time. Each kind of move gets effort by what it has gained.
type annealer struct {
	*timer
	best   *incumbent.Incumbent
	random *search.Random

	formerLanes [][]int // by machine, if moves have a cost
	arms        []arm
	kin         [][]int32 // the operations of each family
	late        []bool    // by job: it costs something, as of a little while ago
	// Moves are made at a cursor that runs backward through the list, so that all before it need not be timed again.
	cursor float64

	record  serial.List // the best valid list that has not been offered
	lowest  int64       // its objective
	offered int64       // and that of the last that was
	spent   int         // work that the meter has not been told of
	savings int         // work that may go to offering plans, so that many small gains cost little
}

// arm is a kind of move, around late jobs or around any.
type arm struct {
	move       move
	focused    bool
	gain, work float64
	debt       int // work that it is owed, or has overdrawn
}

func (a *arm) rate() float64 { return a.gain / (a.work + 1000) }

func newAnnealer(best *incumbent.Incumbent, goal *goal, random *search.Random) *annealer {
	a := &annealer{timer: newTimer(best.Shop, goal), best: best, random: random, lowest: search.NoObjective, offered: search.NoObjective}
	a.late = make([]bool, len(a.shop.Jobs))
	a.chooseMoves()
	return a
}

// take is the work done since the last call.
func (a *annealer) take() (work int) {
	work, a.spent = a.spent+a.takeWork(), 0
	a.savings = min(a.savings+work, 4*a.offerCost())
	return work
}

func (a *annealer) takeWork() (work int) {
	work, a.Work, a.shifted = a.Work+a.shifted, 0, 0
	return work
}

// offerCost is the work that must be done for each plan offered.
func (a *annealer) offerCost() int { return 4000 * len(a.shop.Operations) }

// restart goes on from another list, or from the same under a new goal.
func (a *annealer) restart(list serial.List) {
	a.load(list)
	for job := range a.late {
		a.late[job] = a.goal.late(job, a.Finished(job))
	}
	a.note()
}

// adopt goes on from the best of some lists. A plainer one comes first, and is better to search from unless it is
// worse by some tolerance.
func (a *annealer) adopt(lists []serial.List, tolerance float64) {
	best, least := lists[0], math.Inf(1)
	for _, list := range lists {
		a.load(list)
		if a.current.worth < least-tolerance {
			best, least = list, a.current.worth
		}
	}
	a.restart(best)
}

// sweep tries each kind of move for its share of a little work.
func (a *annealer) sweep(temperature float64) {
	const leastShare, memory = 0.1, 0.998
	richest := 0.0
	for _, arm := range a.arms {
		richest = max(richest, arm.rate())
	}
	a.spent += a.takeWork()
	for i := range a.arms {
		arm := &a.arms[i]
		share := leastShare
		if richest > 0 {
			share += arm.rate() / richest
		}
		arm.gain, arm.work = arm.gain*memory, arm.work*memory
		for arm.debt += int(5000 * share); arm.debt > 0; {
			arm.move(a, a.pick(arm.focused))
			arm.gain += a.settle(temperature)
			work := 30 + a.takeWork()
			arm.debt, arm.work, a.spent = arm.debt-work, arm.work+float64(work), a.spent+work
		}
	}
	if a.savings >= a.offerCost() {
		a.offer()
	}
}

// pick is an operation near the cursor; if it is to be focused, one of a job that costs something.
func (a *annealer) pick(focused bool) (operation int) {
	const spread, movesPerPass = 16, 400
	n := len(a.Order)
	if n <= 2*spread {
		return a.random.Below(n)
	}
	a.cursor -= 1 + float64(n)/movesPerPass
	if a.cursor < float64(a.fixed-spread) {
		a.cursor = float64(n)
	}
	for range 8 {
		operation = a.Order[min(max(int(a.cursor)+a.random.Below(spread), 0), n-1)]
		if !focused || a.late[a.shop.Operations[operation].Job] {
			break
		}
	}
	return operation
}

// settle keeps the move that has been made by Metropolis' rule, or takes it back. It returns what it gained.
func (a *annealer) settle(temperature float64) (gain float64) {
	was := a.current.worth
	if !a.changed() {
		return 0
	}
	if !a.try(-temperature * math.Log(a.random.Float())) {
		return 0
	}
	a.note()
	return max(was-a.current.worth, 0)
}

// note remembers the list if it is the best so far.
func (a *annealer) note() {
	if a.current.breaches > 0 || a.current.objective >= min(a.lowest, a.best.Objective()) {
		return
	}
	a.lowest = a.current.objective
	a.record.Order = append(a.record.Order[:0], a.Order...)
	a.record.Choices = append(a.record.Choices[:0], a.Choices...)
	a.spent += len(a.Order)
}

// offer hands the record over, if it is still one.
func (a *annealer) offer() {
	if a.lowest < a.best.Objective() {
		own := a.Clone()
		a.load(a.record)
		a.best.OfferTimes("list search", a.timetable())
		a.load(own)
		a.offered = a.lowest
		a.savings -= a.offerCost()
		a.spent += 150 * len(own.Order)
	}
	a.lowest = search.NoObjective
}
