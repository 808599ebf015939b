package byhand

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// past is how an operation ran in the plan that is being timed again.
type past struct {
	uses   []plant.Use
	began  moments
	waited moments // those of began that it waited for by the plan's choice, and could have been sooner
	finish int64
}

// moments is when a setup and its run start. Each may be -Never.
type moments struct{ setup, run int64 }

var (
	anyTime = moments{-plant.Never, -plant.Never}
	noPast  = past{began: anyTime, waited: anyTime, finish: plant.Never}
)

// way is one way to time a changed plan. None is best for every change.
type way struct {
	earliest  func(*past) moments
	firstCome bool // see [timer]
	restaffs  bool // work that is delayed passes to whoever finishes it sooner, as when its own post has gone home
}

var (
	asItWas   = way{earliest: func(p *past) moments { return p.waited }}
	atOnce    = way{earliest: func(*past) moments { return anyTime }}
	restaffed = way{earliest: asItWas.earliest, restaffs: true}
	pushedOn  = way{earliest: func(p *past) moments { return p.began }, firstCome: true, restaffs: true}
)

// bestTimes times a plan in each way that can make a difference. Of those that break the fewest rules it takes the
// cheapest, and of equal ones the first.
func bestTimes(shop *plant.Shop, plan model.Plan, old []past) (best *plant.Timetable) {
	ways := []way{asItWas}
	if slices.ContainsFunc(old, func(p past) bool { return p.waited != anyTime }) {
		ways = append(ways, atOnce)
	}
	if shop.Features().Has(plant.Resources) {
		ways = append(ways, restaffed, pushedOn)
	}
	var fewest int
	var least int64
	for _, w := range ways {
		times := w.timer(shop, plan, old).run().Timetable
		breaches, cost := len(shop.Breaches(times)), shop.Costs(times).Sum()
		if best == nil || breaches < fewest || breaches == fewest && cost < least {
			best, fewest, least = times, breaches, cost
		}
	}
	return best
}

func (w way) timer(shop *plant.Shop, plan model.Plan, old []past) *timer {
	t := newTimer(shop, plan)
	t.firstCome = w.firstCome
	for operation := range old {
		earliest := w.earliest(&old[operation])
		t.choices[operation].NotBefore = earliest.run
		t.choices[operation].Kept = &serial.Kept{Uses: old[operation].uses, SetupFrom: earliest.setup}
	}
	if w.restaffs {
		t.adjust = func(b *serial.Builder, load []int) bool { return t.restaff(b, load, old[load[0]].finish) }
	}
	return t
}

// restaff frees a load that has just been placed of its old people, if it is delayed and others finish it sooner.
// It reports whether it has tried that, and so must be placed again.
func (t *timer) restaff(b *serial.Builder, load []int, was int64) bool {
	choice := &t.choices[load[0]]
	kept := choice.Kept
	_, finish := b.Times(load[0])
	if finish <= was || kept == nil || len(kept.Uses) == 0 {
		return false
	}
	b.Rewind(b.Placed() - len(load))
	choice.Kept = nil
	t.place(b, load)
	if _, other := b.Times(load[0]); other >= finish || b.Faulty(load[0]) {
		choice.Kept = kept
	}
	return true
}
