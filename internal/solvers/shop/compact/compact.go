// Package compact takes the needless idling out of a plan, under every rule of a shop. An operation goes into the
// first gap on its machine where it starts sooner, no other starts later, and the setups grow no longer in all; until
// none can. That is a global left shift, and it leaves an active schedule (Sprecher, Kolisch and Drexl 1995).
//
// A load moves whole. It keeps its people and tools, or changes one of them for another that the need allows.
// Running and frozen work keeps its order.
package compact

import (
	"cmp"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
)

// load is what a machine does at one time: one operation, unless it works in loads.
type load struct {
	seat
	operations []int
	modes      []*plant.Mode
	machine    *plant.Machine
	work       int64
	family     int32
	pause      bool
	pinned     bool
	fixed      bool // it is running or frozen, so it keeps its place in the order

	// Its neighbours. A lane begins with a load of no operations, which stands for the machine's first state.
	// On an unlimited machine that is every load's prev, and none has a next.
	prev, next *load

	gap gap // before it
}

// seat is all that a shift may change of a load.
type seat struct {
	start, finish           int64
	setup                   int64 // working time
	setupStart, setupFinish int64 // equal unless the setup holds something
	crew                    []member
	hours                   *calendar.Calendar // in which its run goes on

	staying []plant.Use // the tools that stay mounted from the load before it
	free    int64       // when that load is finished
}

// compactor is a plan that is being compacted.
type compactor struct {
	shop   *plant.Shop
	meter  *search.Meter
	loads  []*load
	loadOf []*load // by operation
	lanes  []lane

	held    []serial.Profile // by resource
	lacking []serial.Profile // by material; it must not rise above 0
	joint   calendar.Joint
}

// Timetable is a valid plan with its idling taken out, or nil if it has none. If the meter says stop, it is the plan
// as far as the work has come. No job is finished later in it, so only earliness and moves can cost more.
func Timetable(shop *plant.Shop, t *plant.Timetable, meter *search.Meter) *plant.Timetable {
	c := newCompactor(shop, t, meter)
	if !c.sweep() {
		return nil
	}
	for c.sweep() { // a shift may leave room, or a shorter setup, for a load that has had its turn
	}
	return c.timetable()
}

func newCompactor(shop *plant.Shop, t *plant.Timetable, meter *search.Meter) *compactor {
	c := &compactor{shop: shop, meter: meter, loadOf: make([]*load, len(shop.Operations))}
	c.lanes = make([]lane, len(shop.Machines))
	for number := range shop.Machines {
		machine := &shop.Machines[number]
		last := &load{seat: seat{finish: machine.Start}, family: machine.Family}
		c.lanes[number].head = last
		for operations := range t.Loads(number) {
			l := c.newLoad(t, operations)
			l.prev = last
			if !machine.Unlimited {
				l.staying, _ = c.staying(last, l.crew, l.setup)
				l.free = last.finish
				last.next, last = l, l
			}
		}
		c.lanes[number].listFamilies()
		for _, operation := range machine.Frozen {
			c.loadOf[operation].fixed = true
		}
	}
	c.sortLoads()
	c.bookAll()
	return c
}

func (c *compactor) newLoad(t *plant.Timetable, operations []int) *load {
	first := operations[0]
	l := &load{operations: operations, machine: &c.shop.Machines[t.Machine[first]], pause: true}
	l.start, l.finish, l.setup = t.Start[first], t.Finish[first], t.Setup[first]
	for _, operation := range operations {
		mode := c.shop.Mode(t, operation)
		l.modes = append(l.modes, mode)
		l.work = max(l.work, mode.Work)
		l.family = mode.Family
		l.pause = l.pause && mode.Pause
		l.pinned = l.pinned || mode.Pinned != plant.Never
		l.fixed = c.shop.Operations[operation].Running
		for _, use := range t.UsesOf(operation) {
			l.crew = append(l.crew, member{use, operation})
		}
		c.loadOf[operation] = l
	}
	_, l.hours = c.workingTime(l.machine, l.crew)
	if c.setupHolds(l.crew, l.setup) {
		l.setupStart, l.setupFinish = t.SetupStart[first], t.SetupFinish[first]
	}
	c.loads = append(c.loads, l)
	return l
}

// sortLoads puts the loads in order of start. Those that start together on one machine keep their order.
func (c *compactor) sortLoads() {
	inLanes := slices.DeleteFunc(c.loads, func(l *load) bool { return !l.machine.Unlimited })
	for i := range c.lanes {
		for l := c.lanes[i].head.next; l != nil; l = l.next {
			inLanes = append(inLanes, l)
		}
	}
	c.loads = inLanes
	slices.SortStableFunc(c.loads, func(a, b *load) int { return cmp.Compare(a.start, b.start) })
}

// sweep gives each load a turn, in order of start, and reports whether any moved.
func (c *compactor) sweep() (moved bool) {
	for i := range c.lanes {
		c.lanes[i].blocks = nil
	}
	for _, l := range c.loads {
		if c.meter.Spend(50) {
			break
		}
		if c.shift(l) {
			moved = true
		}
	}
	c.sortLoads()
	return moved
}

func (c *compactor) timetable() *plant.Timetable {
	t := c.shop.NewTimetable()
	for _, l := range c.loads {
		first, machine := l.operations[0], int(l.modes[0].Machine)
		t.Lanes[machine] = append(t.Lanes[machine], l.operations...)
		t.Setup[first], t.SetupStart[first], t.SetupFinish[first] = l.setup, l.setupStart, l.setupFinish
		for _, operation := range l.operations {
			t.Machine[operation], t.Start[operation], t.Finish[operation] = machine, l.start, l.finish
		}
		for _, m := range l.crew {
			t.Uses[m.operation] = append(t.Uses[m.operation], m.Use)
		}
	}
	c.shop.Complete(t, func(operation int) bool { return c.loadOf[operation].operations[0] == operation })
	return t
}
