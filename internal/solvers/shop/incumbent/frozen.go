package incumbent

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

// Thaw gives a shop without frozen work that has the same plans at the same costs. Frozen operations follow only
// each other, so they are timed alike in every plan. Those of a machine move to a twin of it, pinned at those times,
// and the machine itself starts when they are done. Jobs and operations keep their numbers.
func Thaw(shop *plant.Shop) *plant.Shop {
	frozen := frozenMachines(shop)
	if frozen == nil {
		return shop
	}
	thawed := *shop
	thawed.Operations, thawed.Machines = slices.Clone(shop.Operations), slices.Clone(shop.Machines)
	start, finish := timeFrozen(shop, frozen)
	for _, number := range frozen {
		machine, twin := &thawed.Machines[number], len(thawed.Machines)
		operations, opening := machine.Frozen, machine.Start
		machine.Frozen = nil
		for _, operation := range operations {
			mode := *shop.Operations[operation].On(number)
			machine.Start, machine.Family = finish[operation], mode.Family
			// An earlier pin of its own stays, so that a plan that breaks it is no plan in either shop.
			mode.Machine, mode.Setup, mode.Pinned = int32(twin), 0, min(mode.Pinned, start[operation])
			if mode.Work = finish[operation] - start[operation]; mode.Pinned != start[operation] || finish[operation] >= plant.Never {
				opening = max(opening, mode.Pinned+1)
			}
			thawed.Operations[operation].Modes = []plant.Mode{mode}
		}
		thawed.Machines = append(thawed.Machines, plant.Machine{Start: opening, Family: plant.NoFamily})
	}
	return &thawed
}

// frozenMachines is those that get a twin. With any rule of the floor there are none, since frozen work is then not
// timed alike in every plan.
func frozenMachines(shop *plant.Shop) (machines []int) {
	for number := range shop.Machines {
		if len(shop.Machines[number].Frozen) > 0 {
			machines = append(machines, number)
		}
	}
	if machines != nil && !shop.Features().Within(plant.Sequenced) {
		return nil
	}
	return machines
}

// timeFrozen times the frozen operations, by operation. An instance in which they wait for others is refused.
func timeFrozen(shop *plant.Shop, machines []int) (start, finish []int64) {
	n := len(shop.Operations)
	start, finish = make([]int64, n), make([]int64, n)
	previous, timed := make([]int, n), make([]bool, n)
	for _, machine := range machines {
		last := -1
		for _, operation := range shop.Machines[machine].Frozen {
			previous[operation], last = last, operation
		}
	}
	mode := func(operation int) *plant.Mode { return &shop.Operations[operation].Modes[0] }
	var done func(operation int) int64
	done = func(operation int) int64 {
		if own := mode(operation); !timed[operation] {
			timed[operation] = true
			machine, ready := &shop.Machines[own.Machine], shop.Jobs[shop.Operations[operation].Job].Release
			for before := range shop.Predecessors(operation) {
				ready = max(ready, done(before))
			}
			free, family := machine.Start, machine.Family
			if last := previous[operation]; last >= 0 {
				done(last)
				free, family = finish[last], mode(last).Family
			}
			start[operation], finish[operation] = machine.Place(free, machine.Setup(family, own), ready, own)
		}
		return min(finish[operation]+mode(operation).Wait, plant.Never)
	}
	for _, machine := range machines {
		for _, operation := range shop.Machines[machine].Frozen {
			done(operation)
		}
	}
	return start, finish
}

// Narrow turns a plan of a shop into one of [Thaw] of it.
func Narrow(shop *plant.Shop, plan model.Plan) model.Plan {
	plan.Times = nil // a method that changes the orders would leave them stale
	return move(shop, plan, func(_, rank int) int { return len(shop.Machines) + rank })
}

// Widen is the inverse of [Narrow].
func Widen(shop *plant.Shop, plan model.Plan) model.Plan {
	return move(shop, plan, func(machine, _ int) int { return machine })
}

// move puts the frozen operations first, in their order, on the machines that to gives.
func move(shop *plant.Shop, plan model.Plan, to func(machine, rank int) int) model.Plan {
	frozen := frozenMachines(shop)
	if frozen == nil || plan.Order == nil {
		return plan
	}
	moved, first := model.Plan{Machine: slices.Clone(plan.Machine)}, make([]bool, len(plan.Machine))
	for rank, machine := range frozen {
		for _, operation := range shop.Machines[machine].Frozen {
			moved.Order, moved.Machine[operation], first[operation] = append(moved.Order, operation), to(machine, rank), true
		}
	}
	for _, operation := range plan.Order {
		if !first[operation] {
			moved.Order = append(moved.Order, operation)
		}
	}
	return moved
}
