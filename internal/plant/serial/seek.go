package serial

import (
	"slices"
	"sort"

	"takt/internal/plant"
)

// seek finds the first place for a task on its machine. What it would hold is left in the builder's picks.
func (b *Builder) seek(t *task) placement {
	machine, lane := &b.shop.Machines[t.mode.Machine], &b.lanes[t.mode.Machine]
	if machine.Unlimited {
		return b.fit(t, 0, machine.Start, 0)
	}
	end := len(lane.loads)
	if !b.inTurn(t, machine, lane) {
		return b.force(t, end, outOfTurn)
	}
	from := b.firstGap(t, lane)
	joins := machine.LoadLimit > 0 && !t.choice.Alone
	if joins && from > 0 {
		if p, ok := b.join(t, lane, from-1); ok {
			return p
		}
	}
	for position := from; position < end; position++ {
		b.Work += 2
		if p, ok := b.fitGap(t, lane, position); ok {
			return p
		}
		if joins {
			if p, ok := b.join(t, lane, position); ok {
				return p
			}
		}
	}
	free, family := b.before(t.mode.Machine, end)
	return b.fit(t, end, free, b.setup(t, family))
}

// inTurn reports whether an operation may be the next on a machine that has running or frozen work.
func (b *Builder) inTurn(t *task, machine *plant.Machine, lane *lane) bool {
	if b.shop.Operations[t.operation].Running {
		return lane.frozen == 0 && lane.fixed == len(lane.loads)
	}
	return lane.frozen == len(machine.Frozen) || machine.Frozen[lane.frozen] == t.operation
}

// firstGap is the first position in a lane that is worth trying.
func (b *Builder) firstGap(t *task, lane *lane) int {
	position, lowest := len(lane.loads), lane.fixed
	if t.choice.Behind || lane.mounted {
		return position
	}
	if b.Reach > 0 && b.shop.Machines[t.mode.Machine].LoadLimit == 0 {
		lowest = max(lowest, position-b.Reach)
	}
	for near := position - 8; position > lowest && b.placed[lane.loads[position-1]].start >= t.ready; position-- {
		if position == near {
			later := func(i int) bool { return b.placed[lane.loads[lowest+i]].start >= t.ready }
			return lowest + sort.Search(position-lowest, later)
		}
	}
	return position
}

// before is when a machine is free at a position of its lane, and what it is then set up for.
func (b *Builder) before(number int32, position int) (free int64, family int32) {
	if position == 0 {
		machine := &b.shop.Machines[number]
		return machine.Start, machine.Family
	}
	last := &b.placed[b.lanes[number].loads[position-1]]
	return last.finish, last.mode.Family
}

// setup is the working time of a task's setup, which is the longest of its load.
func (b *Builder) setup(t *task, family int32) int64 {
	setup := b.shop.Setup(t.operation, family, t.mode)
	for _, other := range t.company {
		setup = max(setup, b.shop.Setup(other, family, b.shop.Operations[other].On(int(t.mode.Machine))))
	}
	return setup
}

// fitGap places a task before the load at a position, if that need not move.
func (b *Builder) fitGap(t *task, lane *lane, position int) (p placement, ok bool) {
	next := &b.placed[lane.loads[position]]
	free, family := b.before(t.mode.Machine, position)
	until := next.start
	if next.setupStart != next.setupFinish {
		until = next.setupStart
	}
	if until-max(free, t.ready) < t.work {
		return p, false
	}
	machine := &b.shop.Machines[t.mode.Machine]
	setup, nextSetup := b.setup(t, family), machine.Setup(t.mode.Family, next.mode)
	// A setup that holds something, or that is a whole load's, must stay what it is.
	rigid := next.staffing.inSetup || machine.LoadLimit > 0
	if setup == plant.Forbidden || nextSetup == plant.Forbidden || rigid && nextSetup != next.setup {
		return p, false
	}
	if machine.LoadLimit > 0 && (family != t.mode.Family || family == plant.NoFamily) && next.joined > 0 {
		return p, false // the others in that load may have longer setups than its first
	}
	if next.setupStart != next.setupFinish {
		nextSetup = 0
	}
	b.Work += 6
	_, soonest := machine.Calendar.Place(max(t.ready, machine.Calendar.Advance(free, setup)), t.work, t.pause)
	if machine.Calendar.Advance(soonest, nextSetup) > until {
		return p, false
	}
	p = b.fit(t, position, free, setup)
	return p, p.fault == noFault && machine.Calendar.Advance(p.finish, nextSetup) <= until
}

// force places a task that has no proper place as if it needed nothing but its machine's next turn.
func (b *Builder) force(t *task, position int, why fault) placement {
	lane := &b.lanes[t.mode.Machine]
	free, _ := b.before(t.mode.Machine, position)
	p := b.blank(t, position)
	p.fault, b.picks = why, b.picks[:0]
	p.start, p.finish = lane.hours.Place(max(free, t.ready), t.work, t.pause)
	if p.finish >= plant.Never {
		p.start = max(free, t.ready)
		p.finish = p.start + t.work
	}
	return p
}

func (b *Builder) blank(t *task, position int) placement {
	return placement{
		mode: t.mode, staffing: t.staffing, hours: b.lanes[t.mode.Machine].hours, position: position,
		first: int32(t.operation), filled: t.mode.Terms().Size, work: t.work, company: len(t.company),
	}
}

// fit times a task behind a setup on a machine that is free from some time on, with the people and tools for both.
func (b *Builder) fit(t *task, position int, free, setup int64) placement {
	if setup == plant.Forbidden {
		return b.force(t, position, outOfTurn)
	}
	p := b.blank(t, position)
	p.setup, b.picks = setup, b.picks[:0]
	open, needy := p.hours, len(t.staffing.needs) > 0
	switch ready := max(t.ready, open.Advance(free, setup)); {
	case needy && setup > 0 && t.staffing.inSetup:
		b.fitSetupAndRun(t, &p, free)
	case needy && t.work > 0:
		run := part{staffing: t.staffing, crew: t.choice.Crew, kept: t.choice.Kept, hours: open, work: t.work, pause: t.pause, own: plant.DuringRun}
		kept := b.staying(t, &p)
		for _, use := range kept {
			run.crew = append(slices.Clip(run.crew), use.Resource)
		}
		p.start, p.finish, p.hours = b.staff(&run, ready)
		if p.finish < plant.Never && !b.canStay(kept, free, p.start) {
			return b.force(t, position, outOfTurn)
		}
	default:
		p.start, p.finish = open.Place(ready, t.work, t.pause)
	}
	if p.finish >= plant.Never {
		return b.force(t, position, noRoom)
	}
	return p
}

// fitSetupAndRun is for a setup that holds something. It is done as early as it can be, unless that would tie up what
// the run needs too, or block a machine until a pin.
func (b *Builder) fitSetupAndRun(t *task, p *placement, free int64) {
	open, from := p.hours, free
	if t.staffing.both || t.mode.Pinned != plant.Never {
		from = max(free, open.Latest(t.ready, p.setup, true))
	}
	if kept := t.choice.Kept; kept != nil && kept.SetupFrom != -plant.Never {
		from = max(free, kept.SetupFrom)
	}
	setup := part{staffing: t.staffing, crew: t.choice.Crew, kept: t.choice.Kept, hours: open, work: p.setup, pause: true, own: plant.DuringSetup, runAfter: t.work}
	for range mostRounds {
		b.picks = b.picks[:0]
		p.setupStart, p.setupFinish, _ = b.staff(&setup, from)
		if p.setupFinish > t.mode.Pinned && from > free && p.setupFinish < plant.Never {
			from, free = free, plant.Never // just in time was too late, so try as early as can be, once
			continue
		}
		run := part{staffing: t.staffing, crew: t.choice.Crew, kept: t.choice.Kept, hours: open, work: t.work, pause: t.pause, own: plant.DuringRun, rest: plant.DuringRun}
		held := len(b.picks)
		for _, pick := range b.picks {
			if b.shop.Needs[pick.Need].During == plant.DuringBoth {
				run.hours = b.with(run.hours, pick.Resource)
			}
		}
		p.start, p.finish, p.hours = max(t.ready, p.setupFinish), max(t.ready, p.setupFinish), run.hours
		if t.work > 0 && p.start < plant.Never {
			p.start, p.finish, p.hours = b.staff(&run, p.start)
		}
		if p.finish >= plant.Never {
			return
		}
		from = p.setupStart
		for _, pick := range b.picks[:held] {
			if b.shop.Needs[pick.Need].During == plant.DuringBoth {
				from = max(from, b.resources[pick.Resource].held.clearFrom(p.setupStart, p.finish, b.spare(&run, pick.Resource)))
			}
		}
		if from == p.setupStart {
			return
		}
	}
	p.finish = plant.Never
}

// staying is the mounted tools of the load before a task that it needs too, and has no setup to change.
func (b *Builder) staying(t *task, p *placement) (kept []plant.Use) {
	if !t.staffing.mounted || p.setup > 0 || p.position == 0 {
		return nil
	}
	for _, use := range b.placed[b.lanes[t.mode.Machine].loads[p.position-1]].uses {
		needed := slices.Contains(t.mode.Terms().Needs, use.Need) && b.shop.Needs[use.Need].During != plant.DuringSetup
		if needed && b.shop.Resources[use.Resource].Mounted {
			kept = append(kept, use)
		}
	}
	return kept
}

// canStay reports whether tools were picked again, and nothing else holds them in the gap.
func (b *Builder) canStay(kept []plant.Use, from, to int64) bool {
	for _, use := range kept {
		r := &b.resources[use.Resource]
		if !slices.Contains(b.picks, use) || r.held.clearFrom(from, to, r.capacity-use.Amount) != from {
			return false
		}
	}
	return true
}

// join puts a task in the load at a position, if that need not change.
func (b *Builder) join(t *task, lane *lane, position int) (p placement, ok bool) {
	first := int(lane.loads[position])
	load, machine := &b.placed[first], &b.shop.Machines[t.mode.Machine]
	switch {
	case load.start < t.ready || load.start > t.mode.Pinned || load.mode.Family != t.mode.Family || load.fault != noFault,
		load.filled+t.mode.Terms().Size > machine.LoadLimit || t.mode.Work > load.work,
		!t.mode.Pause && load.finish-load.start != load.work,
		b.shop.Operations[first].Running != b.shop.Operations[t.operation].Running,
		position < lane.fixed-1: // it would stand among frozen work
		return p, false
	}
	_, family := b.before(t.mode.Machine, position)
	if b.shop.Setup(t.operation, family, t.mode) > load.setup || !b.staffLate(t, load) {
		return p, false
	}
	p = b.blank(t, position)
	p.company = 0
	p.first, p.start, p.finish, p.hours = int32(first), load.start, load.finish, load.hours
	return p, true
}

// staffLate picks what a task adds to the needs of a load, from what is free and on duty all through it.
func (b *Builder) staffLate(t *task, load *placement) bool {
	b.picks = b.picks[:0]
	whole := part{own: plant.DuringSetup}
	for _, n := range t.staffing.needs {
		inSetup, inRun := n.Held(load.setup, load.work)
		if !inSetup && !inRun || n.Shared && slices.Contains(load.mode.Terms().Needs, n.number) {
			continue
		}
		if n.Shared || t.staffing.mounted || inSetup && load.setupStart == load.setupFinish {
			return false
		}
		from, to := load.held(n.During)
		suits := func(choice int32) bool {
			always := b.with(b.lanes[t.mode.Machine].hours, choice) == b.lanes[t.mode.Machine].hours
			limit := b.spare(&whole, choice) - n.Amount
			return always && limit >= 0 && b.resources[choice].held.clearFrom(from, to, limit) == from
		}
		found := slices.IndexFunc(n.choices, suits)
		if found < 0 {
			return false
		}
		b.pick(n.number, n.choices[found], n.Amount)
	}
	return true
}

// held is when a load holds what it needs during a part.
func (p *placement) held(during plant.During) (from, to int64) {
	from, to = p.start, p.finish
	if p.setupStart != p.setupFinish && during != plant.DuringRun {
		from = p.setupStart
	}
	if during == plant.DuringSetup {
		to = p.setupFinish
	}
	return from, to
}
