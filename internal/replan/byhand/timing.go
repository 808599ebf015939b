package byhand

import (
	"takt/internal/model"
	"takt/internal/plant"
)

// keepsOrder reports whether a machine takes its work in turn.
func keepsOrder(*plant.Shop, int) bool { return true }

// inOrder times a plan whose order has each operation after all that it waits for. Each machine keeps its order, and
// each operation starts as early as it can, but not before its earliest start, if those are given. The times may break
// pins and deadlines.
func inOrder(shop *plant.Shop, plan model.Plan, earliest []int64, _ *plant.Timetable) *plant.Timetable {
	times := shop.NewTimetable()
	copy(times.Machine, plan.Machine)
	for _, operation := range plan.Order {
		ready := shop.Jobs[shop.Operations[operation].Job].Release
		for before := range shop.Predecessors(operation) {
			ready = max(ready, times.Finish[before]+shop.Mode(times, before).Wait)
		}
		if earliest != nil {
			ready = max(ready, earliest[operation])
		}
		machine, free := appendTo(shop, times, operation)
		start, finish := machine.Place(free, times.Setup[operation], ready, shop.Mode(times, operation))
		setTimes(times, machine, operation, start, finish)
	}
	return times
}

// asWritten times the table: with its starts as they are, whatever rule they break, or else in its order.
func (t *table) asWritten() *plant.Timetable {
	shop := t.in.Shop
	if t.starts == nil {
		return inOrder(shop, t.plan, nil, nil)
	}
	times := shop.NewTimetable()
	copy(times.Machine, t.plan.Machine)
	for _, operation := range t.listed {
		machine, _ := appendTo(shop, times, operation)
		start := t.starts[operation]
		setTimes(times, machine, operation, start, machine.Calendar.Advance(start, shop.Mode(times, operation).Work))
		if times.SetupStart[operation] < times.SetupFinish[operation] && !fits(times, machine, operation) {
			times.SetupStart[operation], times.SetupFinish[operation] = 0, 0
		}
	}
	return times
}

func fits(times *plant.Timetable, machine *plant.Machine, operation int) bool {
	lane, free := times.Lanes[times.Machine[operation]], machine.Start
	if len(lane) > 1 {
		free = times.Finish[lane[len(lane)-2]]
	}
	return times.SetupStart[operation] >= free
}

// appendTo puts an operation last on its machine, with the setup that it needs there.
func appendTo(shop *plant.Shop, times *plant.Timetable, operation int) (machine *plant.Machine, free int64) {
	number := times.Machine[operation]
	machine = &shop.Machines[number]
	free, family := machine.Start, machine.Family
	if lane := times.Lanes[number]; len(lane) > 0 {
		last := lane[len(lane)-1]
		free, family = times.Finish[last], shop.Mode(times, last).Family
	}
	times.Setup[operation] = machine.Setup(family, shop.Mode(times, operation))
	times.Lanes[number] = append(times.Lanes[number], operation)
	return machine, free
}

func setTimes(times *plant.Timetable, machine *plant.Machine, operation int, start, finish int64) {
	times.Start[operation], times.Finish[operation] = start, finish
	times.SetupStart[operation], times.SetupFinish[operation] = machine.SetupBefore(start, times.Setup[operation])
}
