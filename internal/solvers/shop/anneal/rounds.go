package anneal

import (
	"math"

	"takt/internal/model"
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
	leastHeat        = 0.125 // of the rounds that repeat
	firstRound       = 3000
	fullRound        = 4000 // and for each operation again: the length beyond which two rounds do better than one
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
	if annealed {
		a.judge()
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
}

// beginAnnealing sets a round's length and temperatures, and returns its first plan.
//
// Rounds begin at the incumbent and grow, so that there is a well-cooled plan at any time. Once a tenth of the solve's
// limit is gone, one takes all the rest. On a small shop, though, many rounds of a middling length do better. They
// go on from each other as in iterated local search, each from a heat drawn by how often that has paid.
func (a *Annealer) beginAnnealing(best model.Plan) model.Plan {
	n := float64(a.n)
	length, enough := firstRound*n*math.Pow(2, float64(min(a.Round, 40))), fullRound*n*max(n, 20)*(1+float64(a.Round)/50)
	if progress := a.best.Progress(); progress > 0.1 && progress < lastAnneal {
		length = enough
	}
	a.Round++
	a.Polishing, a.Used, a.Length = false, 0, int64(min(length, enough, 1<<60))
	// A short round cannot put together again what much heat would take apart.
	a.Hot, a.Cold, a.Heat = min(hottest, float64(a.Length)/n/workPerDegree+0.1), coldest, -1
	if a.Repeating = a.Repeating || a.Full && a.best.Progress() < lastAnneal; a.Repeating {
		a.Heat = a.drawHeat()
		a.Hot = leastHeat * a.stride * float64(int(1)<<a.Heat)
		a.Cold = a.Hot / 8
	}
	a.Full = a.Length == int64(enough)
	switch {
	case a.Round == 1 && a.best.Hint != nil, best.Order == nil && !a.loaded:
		return a.start
	case best.Order == nil:
		return a.plan()
	case a.Repeating && a.Kept.Order != nil:
		return a.Kept
	}
	return best
}

func (a *Annealer) drawHeat() (heat int) {
	if a.Fruitless >= mostFruitless {
		return len(a.Paid) - 1
	}
	total := 0.0
	for level, paid := range a.Paid {
		if total += paid + 0.25; a.random.Float()*total <= paid+0.25 {
			heat = level
		}
	}
	return heat
}

// mostFruitless is how many rounds in a row may gain nothing, before a hot one starts the search afresh.
const mostFruitless = 12

// judge decides whether the next round goes on from where this one has ended.
func (a *Annealer) judge() {
	if !a.Repeating || a.standing.breaches > 0 {
		return
	}
	total := a.total()
	// A new incumbent is worth going on from, whoever found it.
	if record := a.best.Objective(); a.Kept.Order == nil || record < min(a.Record, total) {
		a.Kept, a.KeptCost, a.Fruitless = a.best.Best(), record, 0
	}
	a.Record = a.best.Objective()
	afresh := a.Fruitless >= mostFruitless
	a.Paid[a.Heat] *= 0.8
	if a.Fruitless++; total < a.KeptCost || afresh {
		a.Fruitless = 0
	}
	if total < a.KeptCost {
		a.Paid[a.Heat]++
	}
	if afresh || total <= a.KeptCost {
		a.Kept, a.KeptCost = a.plan(), total
	}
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
