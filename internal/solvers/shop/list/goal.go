package list

import (
	"math"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// verdict is what a list, or a part of one, comes to.
type verdict struct {
	worth     float64 // what the search minimises
	objective int64
	breaches  int
}

// goal is what the search minimises: the objective, shaped so that it slopes toward better plans.
type goal struct {
	shop  *plant.Shop
	sums  bool
	terms []term // by job

	work  float64 // of a mean operation, in ticks
	slope float64 // what a tick late costs a mean job
	scale float64 // of temperatures: what it costs to be late by a mean operation

	flowWeight float64 // for each tick until any job is finished: what is done early leaves room for the late
	penalty    float64 // for each tick by which a rule is broken
	strain     int     // for how long rules have been broken, less how long they have held
}

// term is what one job costs the search.
type term struct {
	curve       plant.Curve
	due         int64
	slope, jump float64
}

func newGoal(shop *plant.Shop) *goal {
	g := &goal{shop: shop, sums: shop.Objective.Sums(), terms: make([]term, len(shop.Jobs)), work: meanWork(shop)}
	rate := float64(shop.MainRate())
	for job := range g.terms {
		curve := shop.Curve(job)
		t := term{curve: curve, due: curve.Due, slope: rate * float64(curve.Slope), jump: rate * float64(curve.Jump)}
		g.terms[job] = t
		g.slope += (t.slope + t.jump/(lateness*g.work)) / float64(len(g.terms))
	}
	if g.slope == 0 {
		g.slope = rate
	}
	g.scale = g.slope * g.work
	g.press(false)
	return g
}

// meanWork is the mean working time of an operation that has a machine or people to itself.
func meanWork(shop *plant.Shop) float64 {
	var total, count float64
	for _, operation := range shop.Operations {
		mode := operation.Quickest()
		if !shop.Machines[mode.Machine].Unlimited || len(mode.Terms().Needs) > 0 {
			total, count = total+float64(mode.Work), count+1
		}
	}
	if total == 0 {
		return shop.MeanWork()
	}
	return max(total/count, 1)
}

// lateness is the number of mean operations by which a job is well and truly late, where only that it is late counts.
const lateness = 16

// of is what a job's finish adds to a list's worth.
func (g *goal) of(job int, finished int64) float64 {
	t := &g.terms[job]
	worth := g.flowWeight * float64(finished)
	if finished <= t.due {
		return worth
	}
	late := float64(finished - t.due)
	if t.jump > 0 { // it costs a little less to be only just late, or nothing would draw a job toward its due date
		return worth + t.jump*(late+0.6*lateness*g.work)/(late+lateness*g.work)
	}
	return worth + t.slope*late
}

// broken is what some breaches, of so many ticks in all, add to a list's worth.
func (g *goal) broken(breaches int, ticks float64) float64 {
	return g.penalty * (ticks + 4*g.work*float64(breaches))
}

// aim turns a maximum into a sum: of how far each job is beyond a little less than the best objective.
func (g *goal) aim(best int64) {
	if g.sums {
		return
	}
	target := -plant.Never / 2
	if best != search.NoObjective {
		target = best/g.shop.MainRate() - int64(math.Ceil(g.work/2))
	}
	for job := range g.terms {
		t := &g.terms[job]
		if t.due = t.curve.Due; t.due != plant.Never && best != search.NoObjective {
			t.due += target
		}
	}
}

// late reports whether a job that is finished then costs something, or misses its deadline.
func (g *goal) late(job int, finished int64) bool {
	return finished > min(g.terms[job].due, g.shop.Jobs[job].Deadline)
}

// setFlowWeight sets it for a temperature. It fades as the search cools.
func (g *goal) setFlowWeight(temperature float64) {
	g.flowWeight = 0.01 * g.slope * temperature / g.scale
}

// press raises the penalty while rules stay broken, and lowers it faster while they hold, so that the search keeps near
// the edge of what is valid.
func (g *goal) press(broken bool) {
	const perDoubling = 8
	if broken {
		g.strain = min(g.strain+1, 24*perDoubling)
	} else {
		g.strain = max(g.strain-2, 0)
	}
	g.penalty = 8 * g.slope * math.Exp2(float64(g.strain)/perDoubling)
}
