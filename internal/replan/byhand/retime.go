package byhand

import (
	"math/big"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/serial"
	"takt/internal/solvers"
)

// Retimer times a schedule's work again, after a change to the plan or to the shop. The orders on the machines do not
// say all: a plan also has work wait, so that other work gets a person first, or so that it is not early. The retimer
// knows where, so that what a change does not touch can stay as it is.
type Retimer struct {
	old  model.Scheduled
	plan model.Plan // in an order in which it can be timed
	past []past     // by operation
}

// NewRetimer studies a shop's schedule. O(n log n).
func NewRetimer(old model.Scheduled) *Retimer {
	in := old.Instance
	plan := old.Schedule.Plan(in, in)
	times := plan.Times
	t := newTimer(in.Shop, plan)
	for operation := range t.choices {
		t.choices[operation].Kept = &serial.Kept{Uses: times.UsesOf(operation), SetupFrom: -plant.Never}
	}
	t.adjust = func(b *serial.Builder, load []int) bool {
		operation := load[0]
		start, _ := b.Times(operation)
		setupFrom, setupTo := b.SetupTimes(operation)
		if start == times.Start[operation] && (setupFrom == setupTo || setupFrom == times.SetupStart[operation]) {
			return false
		}
		choice := &t.choices[operation]
		choice.Kept.SetupFrom = times.SetupStart[operation]
		if start != times.Start[operation] {
			choice.NotBefore = times.Start[operation]
		}
		return true
	}
	plan.Order = t.run().order
	r := &Retimer{old: old, plan: plan, past: make([]past, len(t.choices))}
	for operation, choice := range t.choices {
		r.past[operation] = past{
			uses: choice.Kept.Uses, finish: times.Finish[operation],
			began:  moments{times.SetupStart[operation], times.Start[operation]},
			waited: moments{choice.Kept.SetupFrom, choice.NotBefore},
		}
	}
	return r
}

// In gives the schedule's machines and orders the times that they have in another shop with the same work and the same
// start, such as one with other shifts. The schedule is nil if they break a rule there.
func (r *Retimer) In(to *model.Instance) (*model.Schedule, decimal.Decimal) {
	from := r.old.Instance
	plan := r.old.Schedule.Plan(from, to)
	if slices.Contains(plan.Machine, model.Unassigned) {
		return nil, decimal.None
	}
	resources := make(map[string]int32)
	for number, resource := range to.Shop.Resources {
		resources[resource.ID] = int32(number)
	}
	perTick := new(big.Rat).Quo(secondsPerTick(from), secondsPerTick(to))
	convert := func(ticks int64) int64 {
		if ticks == -plant.Never {
			return ticks
		}
		converted, _ := roundUp(new(big.Rat).Mul(perTick, big.NewRat(ticks, 1)))
		return converted.Int64()
	}
	converted := slices.Repeat([]past{noPast}, len(plan.Order))
	for was, operation := range model.Match(from, to) {
		if operation < 0 {
			continue
		}
		old, now := &r.past[was], &converted[operation]
		now.began = moments{convert(old.began.setup), convert(old.began.run)}
		now.waited = moments{convert(old.waited.setup), convert(old.waited.run)}
		now.finish = convert(old.finish)
		for _, use := range old.uses {
			number, still := resources[from.Shop.Resources[use.Resource].ID]
			if still {
				now.uses = append(now.uses, plant.Use{Need: use.Need, Resource: number})
			}
		}
	}
	plan.Times = bestTimes(to.Shop, plan, converted)
	schedule, objective, _ := solvers.Load(to).Evaluate(plan) // the error only says which rule
	return schedule, objective
}

func secondsPerTick(in *model.Instance) *big.Rat {
	return new(big.Rat).Mul(in.Tick.Of(1).Rat(), big.NewRat(in.Clock.Unit.Seconds(), 1))
}

func roundUp(number *big.Rat) (whole *big.Int, exact bool) {
	whole = new(big.Int).Div(number.Num(), number.Denom())
	if !number.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	return whole, number.IsInt()
}
