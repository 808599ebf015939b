package certificate

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

// asShop states a tardiness problem as a shop. Of the machines with one curve, a job would choose the first to start.
//
// Every job gets the same deadline, which some optimal schedule keeps: once all jobs and machines are ready, a job that
// starts later than an even share of the other work would do better on another machine.
func asShop(in *model.Instance, curves []*Steps) *plant.Shop {
	shop, starts := &plant.Shop{Objective: plant.WeightedTardiness}, in.Machines.Ticks("start")
	if starts == nil {
		starts = in.Top.Ticks("start")
	}
	earliest := map[*Steps]int{}
	for machine, start := range starts {
		shop.Machines = append(shop.Machines, plant.Machine{Start: start, Family: plant.NoFamily})
		other, found := earliest[curves[machine]]
		if !found || start < starts[other] {
			earliest[curves[machine]] = machine
		}
	}
	durations, dues := in.Jobs.Ticks("duration"), in.Jobs.Ticks("due")
	releases, weights := in.Jobs.Ticks("release"), in.Jobs.Ticks("weight")
	ready, work, longest := slices.Max(starts), int64(0), slices.Max(durations)
	for j, duration := range durations {
		job, operation := plant.Job{First: j, Last: j, Release: starts[0], Due: dues[j], Weight: 1}, plant.Operation{Job: j}
		if releases != nil {
			job.Release, job.Weight = releases[j], weights[j]
		}
		for _, machine := range earliest {
			mode := plant.Mode{Machine: int32(machine), Family: plant.NoFamily, Work: duration, Pinned: plant.Never, Pause: true}
			operation.Modes = append(operation.Modes, mode)
		}
		shop.Jobs, shop.Operations = append(shop.Jobs, job), append(shop.Operations, operation)
		ready, work = max(ready, job.Release), work+duration
	}
	for j := range shop.Jobs {
		shop.Jobs[j].Deadline = ready + (work-longest)/int64(len(starts)) + longest
	}
	return shop
}
