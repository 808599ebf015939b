package shop

import (
	"errors"
	"fmt"

	"takt/internal/model"
	"takt/internal/plant"
)

func (s *solver) Evaluate(plan model.Plan) (int64, *model.Schedule, error) {
	shop := s.in.Shop
	times, err := shop.Time(plan.Order, plan.Machine)
	if breach, ok := errors.AsType[*plant.Breach](err); ok {
		return 0, nil, fmt.Errorf("%s %s", s.in.Describe(breach.Operation), breach.Reason)
	} else if err != nil {
		return 0, nil, err
	}
	schedule := &model.Schedule{Tick: s.in.Tick, Lanes: make([]model.Lane, len(shop.Machines))}
	for machine, operations := range times.Lanes {
		lane := model.Lane{Machine: s.in.Machines.ID(machine), Operations: make([]model.Operation, len(operations))}
		for i, o := range operations {
			mode := shop.Operations[o].On(machine)
			lane.Operations[i] = model.Operation{Job: shop.Operations[o].Job, Start: times.Start[o], Finish: times.Finish[o],
				Stage: shop.Stage(o), Row: int(mode.Row), Setup: times.Setup[o], Wait: mode.Wait}
		}
		schedule.Lanes[machine] = lane
	}
	return shop.Total(times.Finished), schedule, nil
}
