package shop

import (
	"errors"
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/incumbent"
	"takt/internal/solvers/shop/list"
)

// Evaluate checks a plan's times as they are. A plan that has none is timed first.
func (s *solver) Evaluate(plan model.Plan) (int64, *model.Schedule, error) {
	shop := s.in.Shop
	times, err := timed(shop, plan)
	if err == nil {
		err = shop.Check(times)
	}
	if breach, ok := errors.AsType[*plant.Breach](err); ok {
		return 0, nil, fmt.Errorf("%s %s", s.in.Describe(breach.Operation), breach.Reason)
	} else if err != nil {
		return 0, nil, err
	}
	return shop.Costs(times).Sum(), s.in.Schedule(times), nil
}

func timed(shop *plant.Shop, plan model.Plan) (*plant.Timetable, error) {
	if plan.Times != nil {
		return plan.Times, nil
	}
	if shop.Features().Has(plant.Floor) {
		return timedOnFloor(shop, plan)
	}
	decoded, err := shop.Decode(plan.Order, plan.Machine)
	if err != nil {
		return nil, err
	}
	return decoded.Timetable, nil
}

// timedOnFloor starts each operation as early as its machine's order, its people and its materials allow.
func timedOnFloor(shop *plant.Shop, plan model.Plan) (*plant.Timetable, error) {
	lanes := make([][]int, len(shop.Machines))
	for _, operation := range plan.Order {
		machine := plan.Machine[operation]
		if shop.Operations[operation].On(machine) == nil {
			return nil, &plant.Breach{Operation: operation, Reason: "is on a machine that cannot run it"}
		}
		lanes[machine] = append(lanes[machine], operation)
	}
	times := list.NewDispatcher(shop).Keep(plan, true).Times
	for m, lane := range lanes {
		if !shop.Machines[m].Unlimited && !slices.Equal(lane, times.Lanes[m]) {
			return nil, plant.ErrDeadlock
		}
	}
	return times, nil
}

func (s *solver) Repair(hint model.Plan) (model.Plan, bool) {
	shop := s.in.Shop
	if !shop.Features().Has(plant.Floor) {
		result := follow(incumbent.Thaw(shop), incumbent.Narrow(shop, hint))
		return incumbent.Widen(shop, result.Plan), result.Breaches == 0
	}
	if hint.Times != nil && shop.Check(hint.Times) == nil {
		return hint, true
	}
	built := list.NewDispatcher(shop).Follow(hint)
	return incumbent.PlanOf(built.Times), built.Breaches == 0
}

// Explain says what it would cost to work by due date, if that breaks no rule.
func (s *solver) Explain(model.Plan) []model.Fact {
	if !slices.ContainsFunc(s.in.Shop.Jobs, func(job plant.Job) bool { return min(job.Due, job.Deadline) < plant.Never }) {
		return nil
	}
	objective, breaches := byDueDate(s.in.Shop)
	if breaches > 0 {
		return nil
	}
	return []model.Fact{{Name: "by_due_date", Title: "working by due date", Value: s.Scale().Of(objective)}}
}

func byDueDate(shop *plant.Shop) (objective int64, breaches int) {
	if shop.Features().Has(plant.Floor) {
		built := list.NewDispatcher(shop).Dispatch(list.ByDueDate)
		return built.Objective, built.Breaches
	}
	result := dispatch.ByDueDate(incumbent.Thaw(shop))
	return result.Objective, result.Breaches
}
