package byhand

import (
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// timer is one for the table's orders, loads and people, and if asked, for its starts as the earliest.
func (t *table) timer(withStarts bool) *timer {
	timer := newTimer(t.in.Shop, t.plan)
	timer.firstCome = t.starts == nil
	for operation := range timer.choices {
		choice := &timer.choices[operation]
		choice.Kept = &serial.Kept{Uses: t.uses[operation], SetupFrom: -plant.Never}
		if withStarts && t.starts != nil {
			choice.NotBefore, choice.Kept.SetupFrom = t.starts[operation], t.setupStarts[operation]
		}
	}
	return timer
}

// times times a whole table of a shop, and notes the rules that it breaks.
func (t *table) times() *plant.Timetable {
	shop := t.in.Shop
	switch {
	case t.starts == nil:
		return t.inOrder()
	case !shop.Features().Has(plant.Resources):
		times := t.asWritten(shop)
		t.check(shop, times)
		return times
	}
	before := len(t.faults)
	times := t.staffed()
	if len(t.faults) == before {
		return times
	}
	// What is wrong even without people can be told more exactly, and is then told first.
	unstaffed := withTerms(shop, func(terms *plant.Terms) { terms.Needs, terms.MaxWait = nil, plant.Never })
	for operation, own := range unstaffed.Operations {
		if own.Running { // its people decide when it goes on
			own.Modes[0].Pinned = t.starts[operation]
		}
	}
	withPeople := slices.Clone(t.faults)
	t.faults = t.faults[:before]
	if t.check(unstaffed, t.asWritten(unstaffed)) {
		t.faults = withPeople
	}
	return times
}

// check notes the rules that some times break, and reports whether there are none.
func (t *table) check(shop *plant.Shop, times *plant.Timetable) bool {
	breaches := shop.Breaches(times)
	for _, breach := range breaches {
		t.failAt(breach.Operation, breach.Reason)
	}
	return len(breaches) == 0
}

func (t *table) failAt(operation int, reason string) {
	t.fail(t.rowOf[operation], "", t.in.Describe(operation)+" "+reason, "")
}

// inOrder times a table that has no starts.
func (t *table) inOrder() *plant.Timetable {
	timed := t.timer(false).run()
	for _, j := range timed.jumps {
		machine := model.Quote(t.in.Machines.ID(t.plan.Machine[j.operation]))
		t.failAt(
			j.operation,
			fmt.Sprintf("is behind %s on %s, which cannot start before it", t.in.Describe(j.head), machine),
		)
	}
	firstOf := make(map[int]int)
	for _, operation := range t.plan.Order {
		load := t.plan.Loads[operation]
		if first, seen := firstOf[load]; !seen {
			firstOf[load] = operation
		} else if load != 0 && timed.LoadOf(operation) != timed.LoadOf(first) {
			t.failAt(operation, "cannot share a load with "+t.in.Describe(first))
		}
	}
	t.check(t.in.Shop, timed.Timetable)
	return timed.Timetable
}

// asWritten takes the table's starts as they are, whatever rule they break, in a shop that needs no people.
func (t *table) asWritten(shop *plant.Shop) *plant.Timetable {
	times := shop.NewTimetable()
	copy(times.Machine, t.plan.Machine)
	copy(times.Start, t.starts)
	for _, operation := range t.plan.Order {
		machine := t.plan.Machine[operation]
		times.Lanes[machine] = append(times.Lanes[machine], operation)
		if times.Load != nil {
			times.Load[operation] = int32(t.plan.Loads[operation])
		}
	}
	for number := range shop.Machines {
		machine := &shop.Machines[number]
		free, family := machine.Start, machine.Family
		for load := range times.Loads(number) {
			first := load[0]
			var setup, work int64
			for _, operation := range load {
				setup = max(setup, shop.Setup(operation, family, shop.Mode(times, operation)))
				work = max(work, shop.Mode(times, operation).Work)
			}
			for _, operation := range load {
				times.Finish[operation] = machine.Calendar.Advance(times.Start[operation], work)
			}
			times.Setup[first] = setup
			if setup != plant.Forbidden && machine.Calendar.Advance(free, setup) <= times.Start[first] {
				times.SetupStart[first], times.SetupFinish[first] = machine.SetupBefore(times.Start[first], setup)
			}
			free, family = times.Finish[first], shop.Mode(times, first).Family
		}
	}
	return times
}

// staffed finds people and tools for the table's starts. It notes each operation that has to wait for them, but not
// those that only follow it.
func (t *table) staffed() *plant.Timetable {
	shop := t.in.Shop
	times := t.timer(true).pass(serial.New(withoutLongestWaits(shop))).Timetable
	delayed := func(operation int) bool { return times.Start[operation] != t.starts[operation] }
	onTime := true
	for machine, lane := range times.Lanes {
		for place, operation := range lane {
			follows := slices.ContainsFunc(slices.Collect(shop.Predecessors(operation)), delayed) ||
				place > 0 && delayed(lane[place-1]) && !shop.Machines[machine].Unlimited
			if delayed(operation) && !follows {
				wait := t.in.Span(times.Start[operation] - t.starts[operation])
				t.failAt(operation, "starts "+wait+" too soon, given when people and tools are free and on duty")
				onTime = false
			}
		}
	}
	if onTime {
		t.check(shop, times)
	}
	return times
}
