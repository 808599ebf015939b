package model

import (
	"strings"

	"takt/internal/plant"
)

// Schedule writes a shop's timetable down, in the instance's own names. Each operation must be on a machine that can run it.
func (in *Instance) Schedule(t *plant.Timetable) *Schedule {
	schedule := &Schedule{Tick: in.Tick, Lanes: make([]Lane, len(t.Lanes)), JobRows: in.Jobs.Sources}
	place := 0
	for machine, operations := range t.Lanes {
		lane := Lane{Machine: in.Machines.ID(machine), Operations: make([]Operation, len(operations))}
		first := -1 // of the load, which has its setup
		for i, o := range operations {
			mode := in.Shop.Mode(t, o)
			if i == 0 || t.LoadOf(o) == 0 || t.LoadOf(o) != t.LoadOf(first) {
				first = o
			}
			lane.Operations[i] = Operation{
				Job: in.Shop.Operations[o].Job, Stage: in.Shop.Stage(o), Row: int(mode.Row),
				Start: t.Start[o], Finish: t.Finish[o], Wait: mode.Wait,
				Setup: t.Setup[o], SetupStart: t.SetupStart[o], SetupFinish: t.SetupFinish[o], Load: int(t.LoadOf(o)),
			}
			for _, use := range t.UsesOf(o) {
				need := &in.Shop.Needs[use.Need]
				from, to := need.Holds(t, first)
				schedule.Uses = append(schedule.Uses, Use{
					Operation: place, Need: int(use.Need), Resource: in.Shop.Resources[use.Resource].ID,
					Amount: in.AmountTick.Of(use.Amount), During: need.During.String(), From: from, To: to,
				})
			}
			place++
		}
		schedule.Lanes[machine] = lane
	}
	return schedule
}

// Timetable is the inverse of [Instance.Schedule]. It takes the times as they are, and leaves out what the shop does not
// have, so that [plant.Shop.Check] can judge any schedule, however damaged.
func (in *Instance) Timetable(schedule *Schedule) *plant.Timetable {
	t, machines := in.Shop.NewTimetable(), in.Machines.Index()
	uses, place := in.usesByPlace(schedule), -1
	for _, lane := range schedule.Lanes {
		machine, known := machines[lane.Machine]
		for _, scheduled := range lane.Operations {
			place++
			if !known || !in.holds(scheduled) {
				continue
			}
			o := in.OperationOf(scheduled)
			t.Lanes[machine] = append(t.Lanes[machine], o)
			t.Machine[o], t.Start[o], t.Finish[o] = machine, scheduled.Start, scheduled.Finish
			t.Setup[o], t.SetupStart[o], t.SetupFinish[o] = scheduled.Setup, scheduled.SetupStart, scheduled.SetupFinish
			if t.Load != nil {
				t.Load[o] = int32(scheduled.Load)
			}
			if t.Uses != nil {
				t.Uses[o] = uses[place]
			}
		}
	}
	return t
}

// usesByPlace resolves a schedule's uses. An unknown resource is -1, and an amount that the shop cannot have is 0.
func (in *Instance) usesByPlace(schedule *Schedule) map[int][]plant.Use {
	numbers := make(map[string]int32, len(in.Shop.Resources))
	for number, resource := range in.Shop.Resources {
		numbers[resource.ID] = int32(number) + 1
	}
	uses := make(map[int][]plant.Use)
	for _, use := range schedule.Uses {
		resolved := plant.Use{Need: int32(use.Need), Resource: numbers[use.Resource] - 1}
		if amount, ok := in.AmountTick.Ticks(use.Amount); ok {
			resolved.Amount = amount
		}
		uses[use.Operation] = append(uses[use.Operation], resolved)
	}
	return uses
}

// holds reports whether the instance has such an operation.
func (in *Instance) holds(scheduled Operation) bool {
	if scheduled.Job >= in.Jobs.Len {
		return false
	}
	_, count := in.Route(scheduled.Job)
	return scheduled.Stage <= count
}

// Costs is the parts of what a shop's schedule costs: its objective proper, then each cost beside it that the shop has.
// It is nil for another problem, and for a schedule that is damaged.
func (in *Instance) Costs(schedule *Schedule) []Fact {
	if in.Shop == nil || schedule == nil {
		return nil
	}
	t := in.Timetable(schedule)
	for operation := range in.Shop.Operations {
		if in.Shop.Mode(t, operation) == nil {
			return nil
		}
	}
	costs, features := in.Shop.Costs(t), in.Shop.Features()
	parts := []Fact{{Name: strings.ReplaceAll(in.Goal.Name, "-", "_"), Title: in.Goal.Title, Value: in.CostTick.Of(costs.Main)}}
	add := func(feature plant.Features, name string, cost int64) {
		if features.Has(feature) {
			parts = append(parts, Fact{Name: name, Title: name, Value: in.CostTick.Of(cost)})
		}
	}
	add(plant.EarlinessCost, "earliness", costs.Earliness)
	add(plant.SetupCost, "setups", costs.Setups)
	add(plant.MoveCost, "moves", costs.Moves)
	return parts
}
