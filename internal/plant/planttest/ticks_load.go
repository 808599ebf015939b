package planttest

import (
	"slices"

	"takt/internal/plant"
)

// How [Cheapest] places one load: its members, then its resources, then its setup.

// load is work that starts together.
type load struct {
	members     []int
	machine     int
	free, start int64
	setup, work int64
	pause       bool
}

// demand is a need of a load, and the member that lists what meets it.
type demand struct {
	need   int32
	member int
}

type holding struct{ from, to, amount int64 }

// fill tries each further member of a load that starts now.
func (e *ticks) fill(number int, members []int, now int64) {
	machine, lane := &e.shop.Machines[number], e.Lanes[number]
	if now < machine.Start || !machine.Unlimited && len(lane) > 0 && now < e.Finish[lane[len(lane)-1]] {
		return
	}
	for operation := range e.shop.Operations {
		mode := e.shop.Operations[operation].On(number)
		if e.placed[operation] || mode == nil || slices.Contains(members, operation) {
			continue
		}
		if !e.ready(operation, mode, now) || !e.mayFollow(number, members, operation, now) {
			continue
		}
		e.Machine[operation] = number
		more := append(slices.Clip(members), operation)
		e.begin(number, more, now)
		if machine.LoadLimit > 0 {
			e.fill(number, more, now)
		}
	}
}

// ready reports whether an operation might start now. What it follows may still be to place, if that takes no time.
func (e *ticks) ready(operation int, mode *plant.Mode, now int64) bool {
	for before := range e.shop.Predecessors(operation) {
		if !e.placed[before] {
			if e.shop.Operations[before].Quickest().Work > 0 {
				return false
			}
			continue
		}
		earlier := e.mode(before)
		sent := e.Finish[before]
		if firstLot, _, overlap := e.shop.Lots(earlier, mode); overlap {
			sent = e.Start[before] + firstLot
		}
		if now < sent+earlier.Wait {
			return false
		}
	}
	released := now >= mode.Terms().Release && now >= e.shop.Ready(e.shop.Operations[operation].Job)
	return released && (mode.Pinned == plant.Never || mode.Pinned == now)
}

// mayFollow reports whether an operation may be next in a lane. Where the order tells nothing, it is by number.
func (e *ticks) mayFollow(number int, members []int, operation int, now int64) bool {
	machine, lane := &e.shop.Machines[number], e.Lanes[number]
	if machine.Unlimited {
		return len(lane) == 0 || e.Start[lane[len(lane)-1]] < now || lane[len(lane)-1] < operation
	}
	if len(members) > 0 && e.shop.Former == nil && machine.Frozen == nil && operation < members[len(members)-1] {
		return false
	}
	if e.shop.Operations[operation].Running {
		return true
	}
	waiting := func(other int) bool { return !e.placed[other] && !slices.Contains(members, other) }
	for other := range e.shop.Operations {
		if e.shop.Operations[other].Running && e.shop.Operations[other].On(number) != nil && waiting(other) {
			return false
		}
	}
	next := slices.IndexFunc(machine.Frozen, waiting)
	return next < 0 || machine.Frozen[next] == operation
}

// begin works out what a load takes and needs.
func (e *ticks) begin(number int, members []int, now int64) {
	machine, lane := &e.shop.Machines[number], e.Lanes[number]
	l, family := &load{members: members, machine: number, free: machine.Start, start: now, pause: true}, machine.Family
	if len(lane) > 0 && !machine.Unlimited {
		l.free, family = e.Finish[lane[len(lane)-1]], e.mode(lane[len(lane)-1]).Family
	}
	var size int64
	for _, member := range members {
		mode := e.mode(member)
		l.setup, l.work = max(l.setup, e.shop.Setup(member, family, mode)), max(l.work, mode.Work)
		l.pause = l.pause && mode.Pause
		size += mode.Terms().Size
		if mode.Family != e.mode(members[0]).Family || size > machine.LoadLimit || l.setup > now-l.free {
			return
		}
	}
	var demands []demand
	for _, member := range members {
		for _, need := range e.mode(member).Terms().Needs {
			inSetup, inRun := e.shop.Needs[need].Held(l.setup, l.work)
			listed := e.shop.Needs[need].Shared && slices.ContainsFunc(demands, func(d demand) bool { return d.need == need })
			if (inSetup || inRun) && !listed {
				demands = append(demands, demand{need, member})
			}
		}
	}
	e.staff(l, demands, 0, 0)
}

// staff tries each way to meet the demands. The first has got so much from its choices before this one.
func (e *ticks) staff(l *load, demands []demand, choice int, got int64) {
	if len(demands) == 0 {
		e.time(l)
		return
	}
	need, member := &e.shop.Needs[demands[0].need], demands[0].member
	if got == need.Amount {
		e.staff(l, demands[1:], 0, 0)
		return
	}
	if choice == len(need.Choices) {
		return
	}
	part, before := e.shop.Whole, e.Uses[member]
	if need.Amount%part != 0 {
		part = need.Amount
	}
	for amount := part; got+amount <= need.Amount; amount += part {
		use := plant.Use{Need: demands[0].need, Resource: need.Choices[choice], Amount: amount}
		e.Uses[member] = append(slices.Clip(before), use)
		e.staff(l, demands, choice+1, got+amount)
	}
	e.Uses[member] = before
	e.staff(l, demands, choice+1, got)
}

// time tries each time for a load's setup. One will do if nothing is held for it.
func (e *ticks) time(l *load) {
	e.steps--
	setupTime, runTime := e.shop.WorkingTime(e.Timetable, l.members, &e.joint)
	start, finish := runTime.Place(l.start, l.work, l.pause)
	if start != l.start || finish == plant.Never {
		return
	}
	first, staffed := l.members[0], false
	for _, member := range l.members {
		e.Start[member], e.Finish[member] = start, finish
		e.Setup[member], e.SetupStart[member], e.SetupFinish[member] = 0, 0, 0
		for _, use := range e.UsesOf(member) {
			staffed = staffed || e.shop.Needs[use.Need].During != plant.DuringRun
		}
	}
	if l.setup == 0 {
		e.place(l)
		return
	}
	for from := l.start - l.setup; from >= l.free; from-- {
		begins, ends := setupTime.Place(from, l.setup, true)
		if begins != from || ends > l.start {
			continue
		}
		e.Setup[first], e.SetupStart[first], e.SetupFinish[first] = l.setup, begins, ends
		e.place(l)
		if !staffed {
			return
		}
	}
}

// place adds a timed load to the plan, and goes on from there if its resources have room.
func (e *ticks) place(l *load) {
	e.steps--
	lane, held, room := e.Lanes[l.machine], slices.Clone(e.held), true
	for _, member := range l.members {
		e.placed[member] = true
		if e.shop.Machines[l.machine].LoadLimit > 0 {
			e.Load[member] = int32(l.members[0] + 1)
		} else if e.Load != nil {
			e.Load[member] = 0
		}
		for _, use := range e.UsesOf(member) {
			from, to := e.shop.Needs[use.Need].Holds(e.Timetable, l.members[0])
			e.held[use.Resource] = append(e.held[use.Resource], holding{from, to, use.Amount})
			room = room && peak(e.held[use.Resource]) <= e.shop.Resources[use.Resource].Capacity
		}
	}
	if room && e.steps > 0 {
		e.Lanes[l.machine] = append(lane, l.members...)
		e.extend(l.start, l.machine)
	}
	e.Lanes[l.machine], e.held = lane, held
	for _, member := range l.members {
		e.placed[member] = false
	}
}

// peak is the most that is held at one moment.
func peak(held []holding) (most int64) {
	for _, rise := range held {
		var level int64
		for _, other := range held {
			if other.from <= rise.from && rise.from < other.to {
				level += other.amount
			}
		}
		most = max(most, level)
	}
	return most
}
