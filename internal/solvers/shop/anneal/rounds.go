package anneal

import (
	"math"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// The shares of a solve's limit by which the last round of annealing, and the polish after it, are to end.
const (
	lastAnneal = 0.96
	lastPolish = 0.99
)

// Temperatures are in mean operations late, at the mean weight. Work is for each operation.
const (
	hottest, coldest = 2, 0.05
	firstRound       = 3000
	workPerDegree    = 50_000
)

// cooled is how much of the round is over.
func (a *Annealer) cooled() float64 {
	cooled := float64(a.Used) / float64(a.Length)
	if progress := a.best.Progress(); a.Ends > 0 && progress >= a.Began {
		cooled = max(cooled, (progress-a.Began)/(a.Ends-a.Began))
	}
	return cooled
}

func (a *Annealer) temperature() float64 {
	const quench = 0.9 // from here on the round only settles into the nearest minimum
	cooled := a.cooled()
	return a.goal.scale * a.Hot * math.Pow(a.Cold/a.Hot, min(cooled/quench, 1)) * min((1.001-min(cooled, 1))/(1-quench), 1)
}

// nextRound follows a round that has a new incumbent with a short polish, and any other with one of annealing.
func (a *Annealer) nextRound() {
	annealed := a.loaded && !a.Polishing
	if a.loaded {
		a.offer()
	}
	if annealed && a.Breeding {
		a.endChild()
	}
	plan := a.best.Best()
	if annealed && plan.Order != nil && a.Polished != a.best.Objective() && a.hasSecondAim() {
		a.beginPolish(a.Used/25 + 1)
		a.Ends = lastPolish
	} else {
		plan = a.beginAnnealing(plan)
		a.Ends = lastAnneal
	}
	if a.Began = a.best.Progress(); a.Began >= a.Ends {
		a.Ends = 0
	}
	a.restart(plan)
	if !a.Polishing && !a.Breeding {
		factor := a.temperatureFactor()
		a.Hot, a.Cold = factor*a.Hot, factor*a.Cold
	}
}

// temperatureFactor is how many times as hot a round must be because most jobs are late: a delay then costs all along
// the routes behind it. Under flow time every job counts as late.
func (a *Annealer) temperatureFactor() float64 {
	if !a.routed || !a.shop.Objective.Sums() || a.shop.Objective == plant.LateJobs {
		return 1
	}
	late := 0.0
	for number, job := range a.shop.Jobs {
		if a.nodes[job.Last].done() > a.goal.terms[number].due {
			late += 1 / float64(len(a.shop.Jobs))
		}
	}
	return 1 + 4*late*late*late
}

// beginAnnealing sets a round's length and temperatures, and returns its first plan.
//
// Rounds begin at the incumbent and grow, so that there is a well-cooled plan at any time. Once a tenth of the solve's
// limit is gone, one takes all the rest; unless there is time for so many that they do better as a population.
func (a *Annealer) beginAnnealing(best model.Plan) model.Plan {
	n := float64(a.n)
	length := firstRound * n * math.Exp2(float64(min(a.Round, 40)))
	a.Breeding = a.Breeding || best.Order != nil && a.Round > 0 && a.mayBreed(length)
	if a.Polishing, a.Used = false, 0; a.Breeding {
		return a.beginChild()
	}
	if progress := a.best.Progress(); progress > 0.1 && progress < lastAnneal {
		length *= 30 // more than is left, so that the limit sets the pace
	}
	a.Round++
	a.Length = int64(min(length, 1<<60))
	// A short round cannot put together again what much heat would take apart.
	a.Hot, a.Cold = min(hottest, float64(a.Length)/n/workPerDegree+0.1), coldest
	switch {
	case a.Round == 1 && a.best.Hint != nil, best.Order == nil && !a.loaded:
		return a.start
	case best.Order == nil:
		return a.plan()
	}
	return best
}

func (a *Annealer) beginPolish(work int64) {
	a.Polishing, a.Polished, a.Used, a.Length = true, a.best.Objective(), 0, work
	a.Hot, a.Cold = 0.3, 0.01
}

// Polish spends so much work on the second aim alone. There must be an incumbent.
func (a *Annealer) Polish(meter *search.Meter, work int64) {
	if a.prepare(); !a.hasSecondAim() {
		return
	}
	a.beginPolish(work)
	a.restart(a.best.Best())
	for !meter.Spend(a.take()) && a.cooled() < 1 {
		a.sweep(a.temperature())
	}
	a.offer()
}
