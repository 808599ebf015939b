package bound

import "takt/internal/plant"

// jobCost is a job's part of a sum, in the cost's unit: nothing until due, and then a jump and a slope.
// Under a greatest cost it is nothing at all, as deadlines take its place.
type jobCost struct {
	due         int64
	jump, slope float64
}

func (c *jobCost) at(finished int64) float64 {
	if finished <= c.due {
		return 0
	}
	return c.jump + c.slope*float64(finished-c.due)
}

// latest is a time after which the job would cost more than budget.
func (c *jobCost) latest(budget float64) int64 {
	if budget < c.jump && c.jump > 0 {
		return c.due
	}
	span := max(budget, 0)/c.slope*(1+0x1p-40) + 1
	if span < 0x1p61 && c.due != plant.Never {
		return min(c.due+int64(span), plant.Never)
	}
	return plant.Never
}

// jobCosts counts each from the earliest finish where it could be negative, as the flow time of a running job can.
func (r *routes) jobCosts() []jobCost {
	costs, rate := make([]jobCost, len(r.Jobs)), float64(r.MainRate())
	for j := range costs {
		curve := r.Curve(j)
		if curve.Straight {
			curve.Due = min(curve.Due, r.finished[j])
		}
		costs[j] = jobCost{due: plant.Never}
		if r.Objective.Sums() {
			costs[j] = jobCost{curve.Due, rate * float64(curve.Jump), rate * float64(curve.Slope)}
		}
	}
	return costs
}

// fee is the least that a mode adds to the costs of setups and moves.
func (r *routes) fee(operation int, mode *plant.Mode, number int) int64 {
	fee := r.Rates.Setup * r.portion(mode, r.setups[number].always)
	if r.Former != nil {
		if seat := r.Former.Seats[operation]; seat != plant.NoSeat && seat.Machine != mode.Machine {
			fee += r.Rates.Move
		}
	}
	return fee
}

// addedCosts is the least that every plan pays beside its main objective.
type addedCosts struct {
	fees        int64 // of each operation's cheapest mode
	lostSeats   int64 // for the moves off machines that are gone
	firstSetups int64 // for what each family's first setup takes beyond the fees
}

func (a addedCosts) sum() int64 { return a.fees + a.lostSeats + a.firstSetups }

func (r *routes) addedCosts() (added addedCosts) {
	if !r.features.Has(plant.SetupCost | plant.MoveCost) {
		return added
	}
	extras := make(map[int32]int64) // by family
	for o := range r.Operations {
		least := plant.Never
		r.usable(o, func(mode *plant.Mode, number int) { least = min(least, r.fee(o, mode, number)) })
		added.fees += least
		t := r.task(o)
		extras[t.family] = max(extras[t.family], t.extra)
	}
	for _, extra := range extras {
		added.firstSetups += r.Rates.Setup * extra
	}
	if r.Former != nil {
		lost := r.Former.Count
		for _, seat := range r.Former.Seats {
			if seat != plant.NoSeat {
				lost--
			}
		}
		added.lostSeats = r.Rates.Move * int64(lost)
	}
	return added
}

// uncounted is what a sum's [jobCost]s leave out. It is 0 or less.
func (r *routes) uncounted() (total int64) {
	for j, cost := range r.costs {
		if cost.due != plant.Never {
			total += r.MainRate() * r.Cost(j, cost.due)
		}
	}
	return total
}
