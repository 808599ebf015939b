package resolve

import (
	"fmt"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// addFormer gives each operation the seat that it had, if moves have a cost.
func (r *Resolver) addFormer() {
	table, shop := r.in.Table(model.Former), r.in.Shop
	if table.Len == 0 || r.in.Top.Number("move_cost", 0).Digits == 0 {
		return
	}
	former := &plant.Former{Seats: slices.Repeat([]plant.Seat{plant.NoSeat}, len(shop.Operations))}
	jobs, machines := r.in.Jobs.Index(), r.in.Machines.Index()
	byStep, rowOf := r.operationsByStep(), make(map[int]int, table.Len)
	for row := range table.Len {
		job, open := jobs[table.Text("job", row)]
		if !open {
			continue
		}
		stage := table.NumberOr("stage", row, one)
		operation := shop.Jobs[job].First + int(min(stage.Digits, model.MaxJobs+1)) - 1
		open = stage.Places == 0 && operation <= shop.Jobs[job].Last
		if table.Given("step", row) {
			operation, open = byStep[jobStep{job, model.StepKey(table.Text("step", row))}]
		}
		if !open {
			continue
		}
		if earlier, twice := rowOf[operation]; twice {
			r.FailCell(model.Former, row, "job", fmt.Sprintf("has this step in row %d too", earlier+1), "keep one of them")
		}
		rowOf[operation] = row
		if machine, known := machines[table.Text("machine", row)]; known {
			former.Seats[operation] = plant.Seat{Machine: int32(machine), Place: int32(row)}
		}
	}
	if former.Count = len(rowOf); former.Count > 0 {
		shop.Former = former
	}
}

type jobStep struct {
	job  int
	step string
}

func (r *Resolver) operationsByStep() map[jobStep]int {
	byStep := make(map[jobStep]int, len(r.in.Shop.Operations))
	for number, operation := range r.in.Shop.Operations {
		byStep[jobStep{operation.Job, model.StepKey(r.in.StepOf(number))}] = number
	}
	return byStep
}

// addCosts finds the greatest unit that divides the objective and every cost beside it, and states their rates in it.
func (r *Resolver) addCosts() {
	shop, jobs := r.in.Shop, &r.in.Jobs
	r.in.CostTick = r.mainScale()
	var setup, move decimal.Number
	if r.in.Top.Given("setup_cost", 0) && shop.Features().Has(plant.Setups) {
		setup = r.perTick(r.in.Top.Number("setup_cost", 0))
	}
	if shop.Former != nil {
		move = r.perMove(r.in.Top.Number("move_cost", 0))
	}
	early := make(map[int]decimal.Number)
	rates := []decimal.Number{setup, move}
	for job := range shop.Jobs {
		weight := jobs.Number("early_weight", job)
		if weight.Digits > 0 && shop.Jobs[job].Due != plant.Never {
			early[job] = r.perTick(weight)
			rates = append(rates, early[job])
		}
	}
	if !slices.ContainsFunc(rates, func(rate decimal.Number) bool { return rate.Digits > 0 }) {
		return
	}
	main := r.in.CostTick.Unit()
	unit := r.commonScale(append(rates, main))
	r.in.CostTick = unit
	shop.Rates = plant.Rates{Main: unit.Count(main), Setup: unit.Count(setup), Move: unit.Count(move)}
	for job, rate := range early {
		shop.Jobs[job].EarlyRate = unit.Count(rate)
		shop.Jobs[job].EarlyBefore = shop.Jobs[job].Due - jobs.Ticks("early_window")[job]
	}
}

// mainScale is the worth of one unit of [plant.Shop.Total].
func (r *Resolver) mainScale() decimal.Scale {
	switch objective := r.in.Shop.Objective; {
	case objective == plant.LateJobs:
		return r.in.WeightTick
	case objective.Sums():
		return r.in.Tick.Times(r.in.WeightTick)
	default:
		return r.in.Tick
	}
}

// finer is how many of the results' unit of time make one of the instance's own. It is 1 unless some time has no exact
// decimal in that. An objective that is a time grows by this factor, and the costs beside it must keep their proportion.
func (r *Resolver) finer() decimal.Number {
	if r.stated == "" {
		return one
	}
	return decimal.Number{Digits: r.stated.Seconds() / r.in.Clock.Unit.Seconds()}
}

// perTick is what a tick costs, at a rate for each unit of time.
func (r *Resolver) perTick(rate decimal.Number) decimal.Number {
	cost := r.exact(rate.Times(r.in.Tick.Unit()))
	if r.in.Goal.Timed || r.finer() == one {
		return cost
	}
	rounded := r.exact(cost.Share(one, r.finer()))
	if r.exact(rounded.Times(r.finer())) != cost {
		r.Caution("the cost of %s of earliness or setups is rounded up to six decimals", r.in.Span(1))
	}
	return rounded
}

func (r *Resolver) perMove(cost decimal.Number) decimal.Number {
	if r.in.Goal.Timed {
		return r.exact(cost.Times(r.finer()))
	}
	return cost
}
