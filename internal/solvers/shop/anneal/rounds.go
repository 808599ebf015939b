package anneal

import (
	"math"

	"takt/internal/solvers/search"
)

// The shares of a solve's limit by which the last round of annealing, and the polish after it, are to end.
const (
	lastAnneal = 0.96
	lastPolish = 0.99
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

// nextRound begins again from the incumbent. Rounds grow, so that there is a well-cooled plan at any time, and the
// last is fitted to the solve's limit. One that ends with a new incumbent is followed by a short polish.
func (a *Annealer) nextRound() {
	if a.loaded {
		a.offer()
	}
	plan, progress, used := a.best.Best(), a.best.Progress(), a.Used
	if a.loaded && !a.Polishing && a.standing.breaches == 0 {
		if total := a.total(); a.Kept.Order == nil || float64(total-a.KeptCost) <= a.tolerance(0.02*float64(a.best.Objective())) {
			a.Kept, a.KeptCost = a.plan(), total
		}
	}
	switch {
	case a.loaded && !a.Polishing && plan.Order != nil && a.Polished != a.best.Objective() && a.hasSecondAim():
		a.beginPolish(used/25 + 1)
		a.Ends = lastPolish
	default:
		if a.Round == 0 && a.best.Hint != nil || plan.Order == nil && !a.loaded {
			plan = a.start
		} else if plan.Order == nil {
			plan = a.plan()
		} else if a.Kept.Order != nil && 0.02 > 0 {
			plan = a.Kept
		}
		a.Round++
		a.Polishing, a.Used, a.Ends = false, 0, lastAnneal
		a.Length = int64(3000 * float64(a.n) * math.Pow(2, float64(min(a.Round, 20))))
		if progress > 0.1 && progress < lastAnneal {
			a.Length = math.MaxInt64
		}
		a.Hot = 0.5 * math.Pow(1, a.random.Float())
		a.Cold = min(0.05, a.Hot/4)
	}
	if a.Began = progress; progress >= a.Ends {
		a.Ends = 0
	}
	a.restart(plan)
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
