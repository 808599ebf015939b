package shop

import (
	"errors"
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/incumbent"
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
	decoded, err := shop.Decode(plan.Order, plan.Machine)
	if err != nil {
		return nil, err
	}
	return decoded.Timetable, nil
}

func (s *solver) Repair(hint model.Plan) (model.Plan, bool) {
	if !s.in.Shop.Features().Within(plant.Sequenced) {
		return hint, false
	}
	result := follow(incumbent.Thaw(s.in.Shop), incumbent.Narrow(s.in.Shop, hint))
	return incumbent.Widen(s.in.Shop, result.Plan), result.Breaches == 0
}

// Explain says what it would cost to work by due date, if that breaks no pin or deadline.
func (s *solver) Explain(model.Plan) []model.Fact {
	if !slices.ContainsFunc(s.in.Shop.Jobs, func(job plant.Job) bool { return min(job.Due, job.Deadline) < plant.Never }) {
		return nil
	}
	if !s.in.Shop.Features().Within(plant.Sequenced) {
		return nil
	}
	result := dispatch.ByDueDate(incumbent.Thaw(s.in.Shop))
	if result.Breaches > 0 {
		return nil
	}
	return []model.Fact{{Name: "by_due_date", Title: "working by due date", Value: s.Scale().Of(result.Objective)}}
}
