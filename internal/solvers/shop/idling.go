package shop

import (
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/compact"
	"takt/internal/solvers/shop/incumbent"
)

// mostCompacting bounds the work of the last pass, to some seconds. 100,000 operations on 100 machines take an eighth
// of it; on one machine, with setups, they can take more than all.
// A step takes several times as long where people are booked too.
const mostCompacting, mostCompactingWithPeople = 1_000_000_000, 150_000_000

const leftShift = "left shift"

// removeIdling is the last thing done to the best plan, whichever method found it. Where earliness or moves have a
// cost, to wait may be the point.
func (t *team) removeIdling() {
	run, shop := t.best.Run, t.in.Shop
	if run.Objective() == search.NoObjective || shop.Features().Has(plant.EarlinessCost|plant.MoveCost) {
		return
	}
	var work int64 = mostCompacting
	if t.features.Has(plant.Resources) {
		work = mostCompactingWithPeople
	}
	run.Epilogue(work, func(meter *search.Meter) {
		// Another daemon's plan may arrive meanwhile.
		for done := int64(search.NoObjective); done != run.Objective() && !meter.Stopped(); {
			done = compactBest(run, shop, meter)
		}
		if meter.Left() <= 0 {
			run.Note(leftShift, map[string]any{"message": "it ran out of time, so some work may still fit an earlier gap"})
		}
	})
}

// compactBest returns the objective of the plan that it has compacted.
func compactBest(run *search.Run, shop *plant.Shop, meter *search.Meter) (objective int64) {
	objective = run.Objective()
	times, err := timed(shop, run.Best())
	if err != nil {
		return objective // whoever stores the plan reports that
	}
	times = compact.Timetable(shop, times, meter)
	if times == nil {
		return objective
	}
	plan := incumbent.PlanOf(times)
	if !shop.Features().Has(plant.Floor) {
		plan.Times = nil // the orders say it all, even if the pass was cut short
		times, err = timed(shop, plan)
	}
	if err == nil {
		err = shop.Check(times)
	}
	if err != nil {
		run.Note(leftShift, map[string]any{"message": "the plan keeps its idle time, since without it " + err.Error()})
		return objective
	}
	objective = shop.Costs(times).Sum()
	if !run.Offer(leftShift, objective, plan) {
		run.Refine(leftShift, objective, plan)
	}
	return objective
}
