package byhand

import (
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers"
)

// Retime gives a schedule's machines and orders the times that they have in another shop with the same work, such as
// one with other shifts. The schedule is nil if they break a rule there.
func Retime(from model.Scheduled, to *model.Instance) (*model.Schedule, decimal.Decimal) {
	plan := from.Schedule.Plan(from.Instance, to)
	if slices.Contains(plan.Machine, model.Unassigned) {
		return nil, decimal.None
	}
	plan.Order, _ = untangle(to, plan)
	plan.Times = inOrder(to.Shop, plan, nil, nil)
	schedule, objective, _ := solvers.Load(to).Evaluate(plan) // the error only says which rule
	return schedule, objective
}
