// Package punctual anneals the order of one machine whose jobs cost both when they are early and when they are late.
// A move changes the order, and the jobs around it then get their cheapest times, so that blocks of touching work
// slide as a whole. Due dates, windows and releases may be any.
package punctual

import (
	"math"
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
)

const method = "early-late annealing"

// Temperatures are in the cost of a mean job that is late by a mean job's work.
const (
	hottest, coldest = 3, 0.005
	firstRound       = 20_000 // work for each job; each round is twice as long as the last
)

// Suits reports whether a shop of single operations has one machine, and no job that comes after another.
func Suits(shop *plant.Shop) bool {
	follows := func(job plant.Job) bool { return len(job.After) > 0 }
	return len(shop.Machines) == 1 && !slices.ContainsFunc(shop.Jobs, follows)
}

// Annealer is one search.
type Annealer struct {
	best   *incumbent.Incumbent
	random search.Random
	jobs   []job
	scale  float64
	timer  timer

	order, trial        []int   // alike, except while a move is tried
	finish, trialFinish []int64 // by place
	cost                int64

	regret []int64 // by job: what it would add to the cost to cross its due date, when that was last tried

	used, length int64   // of the round, in work
	began        float64 // the solve's progress when the round began
	balance      int     // the work of moves that time whole blocks, less that of the others
}

// New prepares an annealer. There must be an incumbent by its first turn.
func New(best *incumbent.Incumbent, seed search.Random) *Annealer {
	n := len(best.Shop.Jobs)
	a := &Annealer{best: best, random: seed, jobs: jobsOf(best.Shop)}
	a.finish, a.trialFinish = make([]int64, n), make([]int64, n)
	a.regret = make([]int64, n)
	for _, j := range a.jobs {
		a.scale += float64(j.earlyRate+j.lateRate) / float64(2*n)
	}
	a.scale *= best.Shop.MeanWork()
	return a
}

// Turn anneals until the meter says stop.
func (a *Annealer) Turn(meter *search.Meter) (more bool) {
	for work := 0; !meter.Spend(work); {
		if a.cooled() >= 1 {
			a.offer()
			a.beginRound()
		}
		temperature := a.scale * hottest * math.Pow(coldest/hottest, a.cooled())
		for work = 0; work < 5000; {
			work += a.try(temperature)
		}
		a.used += int64(work)
	}
	a.offer()
	return true
}

// cooled is how much of the round is over. One that the solve's limit would cut short cools faster.
func (a *Annealer) cooled() float64 {
	const lastEnds = 0.98 // of the limit
	if a.used >= a.length {
		return 1
	}
	cooled := float64(a.used) / float64(a.length)
	if a.began < lastEnds {
		cooled = max(cooled, (a.best.Progress()-a.began)/(lastEnds-a.began))
	}
	return cooled
}

func (a *Annealer) beginRound() {
	a.began = a.best.Progress()
	a.used, a.length = 0, max(2*a.length, firstRound*int64(len(a.jobs)))
	a.order = slices.Clone(a.best.Times().Lanes[0])
	a.trial = slices.Clone(a.order)
	a.cost, _ = a.timer.time(a.jobs, a.order, a.best.Shop.Machines[0].Start, plant.Never, a.finish)
}

func (a *Annealer) offer() {
	if a.order == nil || a.cost >= a.best.Objective() {
		return
	}
	t := a.best.Shop.NewTimetable()
	t.Lanes[0] = slices.Clone(a.order)
	for place, number := range a.order {
		t.Start[number], t.Finish[number] = a.start(place), a.finish[place]
	}
	a.best.OfferTimes(method, t)
}

func (a *Annealer) start(place int) int64 { return a.finish[place] - a.jobs[a.order[place]].work }
