package list

import (
	"cmp"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// Keep times a plan as it is given: each machine takes its own operations in order, unless the routes contradict that,
// with the loads that the plan names and, if asked, its crews. The rest go to the first gap that they fit.
func (d *Dispatcher) Keep(plan model.Plan, crews bool) *Built {
	return d.build(d.listOf(plan, crews), nil)
}

func (d *Dispatcher) listOf(plan model.Plan, crews bool) serial.List {
	list := serial.List{Order: slices.Clone(plan.Order), Choices: freeChoices(d.shop)}
	for operation, machine := range plan.Machine {
		if d.shop.Operations[operation].On(machine) == nil {
			continue
		}
		choice := &list.Choices[operation]
		choice.Machine, choice.Behind = int32(machine), true
		if crews && plan.Crews != nil {
			choice.Crew = plan.Crews[operation]
		}
	}
	if plan.Loads != nil {
		serial.GatherLoads(list, func(operation int) int { return plan.Loads[operation] })
	}
	return list
}

// Follow is the best of a few ways to keep to an earlier plan, and fit in the operations that it does not place.
func (d *Dispatcher) Follow(hint model.Plan) *Built {
	best := d.Keep(hint, true)
	if best == nil {
		return nil
	}
	lists := []serial.List{d.rushed(hint, best.Times)}
	if hint.Crews != nil {
		lists = append(lists, d.listOf(hint, false))
	}
	for _, list := range lists {
		if built := d.build(list, nil); built.Better(best) {
			best = built
		}
	}
	if best.Breaches == 0 {
		return best
	}
	loose := d.listOf(hint, false)
	for operation := range loose.Choices {
		loose.Choices[operation].Behind = false
	}
	if built := d.build(loose, nil); built.Better(best) {
		return built
	}
	return best
}

// rushed lists the new operations as soon as they are ready, among the others at their times.
func (d *Dispatcher) rushed(hint model.Plan, times *plant.Timetable) serial.List {
	list, starts := d.listOf(hint, false), slices.Clone(times.Start)
	for _, job := range d.shop.Jobs {
		ready := job.Release
		for operation := job.First; operation <= job.Last; operation++ {
			mode := d.shop.Mode(times, operation)
			if list.Choices[operation].Machine == serial.AnyMachine {
				starts[operation] = min(starts[operation], max(ready, mode.Terms().Release))
			}
			ready = d.shop.Machines[mode.Machine].Calendar.Advance(starts[operation], mode.Work) + mode.Wait
		}
	}
	slices.SortStableFunc(list.Order, func(a, b int) int { return cmp.Compare(starts[a], starts[b]) })
	return list
}
