package incumbent

import (
	"takt/internal/model"
	"takt/internal/plant"
)

// With any rule of the floor, times no longer follow from the machines' orders, so plans carry them.

// Times is the best plan of such a shop, or nil.
func (b *Incumbent) Times() *plant.Timetable { return b.Run.Best().Times }

// OfferTimes reports a plan of such a shop. It is kept if it passes the check, and costs less than the best.
func (b *Incumbent) OfferTimes(method string, t *plant.Timetable) (kept bool) {
	objective := b.whole.Costs(t).Sum()
	return objective < b.Objective() && b.whole.Check(t) == nil && b.Run.Offer(method, objective, PlanOf(t))
}

// PlanOf is the plan that has a timetable.
func PlanOf(t *plant.Timetable) model.Plan {
	return model.Plan{Order: t.ByStart(), Machine: t.Machine, Times: t}
}
