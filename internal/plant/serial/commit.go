package serial

import (
	"slices"

	"takt/internal/plant"
)

// commit books a placement.
func (b *Builder) commit(operation int, found *placement, uses []plant.Use) {
	undo := step{operation: operation, score: b.Score, holds: len(b.holds), uses: len(b.uses)}
	p := &b.placed[operation]
	*p = *found
	b.uses = append(b.uses, uses...)
	p.uses = slices.Clip(b.uses[undo.uses:])
	for _, use := range uses {
		from, to := b.placed[p.first].held(b.shop.Needs[use.Need].During)
		b.hold(&b.resources[use.Resource].held, from, to, use.Amount)
	}
	for _, taken := range b.shop.Operations[operation].Takes {
		if p.fault != noStock {
			b.hold(&b.stock[taken.Material], p.start, plant.Never, taken.Amount)
		}
	}
	if !b.shop.Machines[p.mode.Machine].Unlimited {
		b.enter(operation, &undo)
	}
	b.steps = append(b.steps, undo)
	b.score(operation)
}

func (b *Builder) hold(in *profile, from, to, amount int64) {
	b.Work += 10
	in.add(from, to, amount)
	b.holds = append(b.holds, hold{in, from, to, amount})
}

// enter puts an operation in its lane.
func (b *Builder) enter(operation int, undo *step) {
	p := &b.placed[operation]
	machine, lane := &b.shop.Machines[p.mode.Machine], &b.lanes[p.mode.Machine]
	undo.fixed = lane.fixed
	if int(p.first) != operation {
		b.placed[p.first].filled += p.filled
		b.placed[p.first].joined++
	} else {
		if lane.mounted && p.fault == noFault && p.work > 0 {
			for _, use := range b.staying(&task{mode: p.mode, staffing: p.staffing}, p) {
				b.hold(&b.resources[use.Resource].held, b.placed[lane.loads[p.position-1]].finish, p.start, use.Amount)
			}
		}
		if p.position < len(lane.loads) {
			next := &b.placed[lane.loads[p.position]]
			undo.nextSetup, next.setup = next.setup, machine.Setup(p.mode.Family, next.mode)
			b.Added += b.shop.Rates.Setup * (next.setup - undo.nextSetup)
		}
		lane.loads = slices.Insert(lane.loads, p.position, int32(operation))
		b.noteEnd(p.mode.Machine)
	}
	frozen := lane.frozen < len(machine.Frozen) && machine.Frozen[lane.frozen] == operation
	if frozen {
		lane.frozen++
	}
	if frozen || b.shop.Operations[operation].Running {
		lane.fixed = len(lane.loads)
	}
}

// noteEnd notes how a machine's last load leaves it.
func (b *Builder) noteEnd(machine int32) {
	lane := &b.lanes[machine]
	lane.free, lane.family = b.before(machine, len(lane.loads))
}

// score adds what a placed operation costs, and what it breaks.
func (b *Builder) score(operation int) {
	p, number := &b.placed[operation], b.shop.Operations[operation].Job
	job := &b.shop.Jobs[number]
	b.Added += b.shop.Rates.Setup * p.setup
	if p.fault != noFault {
		b.Breaches++
	}
	b.exceed(p.start - p.mode.Pinned)
	if operation > job.First && b.Has(operation-1) {
		b.exceed(b.overdue(operation - 1))
	}
	if operation < job.Last {
		if next := &b.placed[operation+1]; next.mode != nil { // it is pinned
			b.exceed(b.handedOn(operation, next.mode) - next.start)
			b.exceed(b.overdue(operation))
		}
		return
	}
	finished := p.finish + p.mode.Wait
	b.Added += job.Earliness(finished)
	if cost := b.shop.Cost(number, finished); b.shop.Objective.Sums() {
		b.Main += cost
	} else {
		b.Main = max(b.Main, cost)
	}
	b.exceed(finished - job.Deadline)
	for _, follower := range b.followers[number] {
		if next := &b.placed[b.shop.Jobs[follower].First]; next.mode != nil {
			b.exceed(finished - next.start)
		}
	}
	if job.Makes != nil {
		b.hold(&b.stock[job.Makes.Material], finished, plant.Never, -job.Makes.Amount)
	}
}

// exceed counts a breach of so many ticks, if that is more than none.
func (b *Builder) exceed(ticks int64) {
	if ticks > 0 {
		b.Breaches++
		b.Excess += float64(ticks)
	}
}

// Rewind takes operations back until only so many are placed.
func (b *Builder) Rewind(placed int) {
	for len(b.steps) > placed {
		undo := &b.steps[len(b.steps)-1]
		p := &b.placed[undo.operation]
		for _, held := range b.holds[undo.holds:] {
			held.profile.add(held.from, held.to, -held.amount)
		}
		b.Work += 3 + 8*(len(b.holds)-undo.holds)
		if !b.shop.Machines[p.mode.Machine].Unlimited {
			b.leave(undo)
		}
		b.Score, b.holds, b.uses = undo.score, b.holds[:undo.holds], b.uses[:undo.uses]
		b.steps = b.steps[:len(b.steps)-1]
		p.mode = nil
	}
}

// leave is the inverse of [Builder.enter].
func (b *Builder) leave(undo *step) {
	p := &b.placed[undo.operation]
	machine, lane := &b.shop.Machines[p.mode.Machine], &b.lanes[p.mode.Machine]
	lane.fixed = undo.fixed
	if lane.frozen > 0 && machine.Frozen[lane.frozen-1] == undo.operation {
		lane.frozen--
	}
	if int(p.first) != undo.operation {
		b.placed[p.first].filled -= p.filled
		b.placed[p.first].joined--
		return
	}
	lane.loads = slices.Delete(lane.loads, p.position, p.position+1)
	b.noteEnd(p.mode.Machine)
	if p.position < len(lane.loads) {
		b.placed[lane.loads[p.position]].setup = undo.nextSetup
	}
}

// Lanes is each machine's operations, in order; on an unlimited one, as they were placed.
func (b *Builder) Lanes() [][]int {
	lanes := make([][]int, len(b.lanes))
	var joined map[int32][]int // by the first of their load
	for _, step := range b.steps {
		switch p := &b.placed[step.operation]; {
		case b.shop.Machines[p.mode.Machine].Unlimited:
			lanes[p.mode.Machine] = append(lanes[p.mode.Machine], step.operation)
		case int(p.first) != step.operation && joined == nil:
			joined = map[int32][]int{p.first: {step.operation}}
		case int(p.first) != step.operation:
			joined[p.first] = append(joined[p.first], step.operation)
		}
	}
	for m := range lanes {
		lanes[m] = slices.Grow(lanes[m], len(b.lanes[m].loads))
		for _, first := range b.lanes[m].loads {
			lanes[m] = append(lanes[m], int(first))
			if joined != nil {
				lanes[m] = append(lanes[m], joined[first]...)
			}
		}
	}
	return lanes
}

// Timetable is the plan, once every operation is placed. O(n).
func (b *Builder) Timetable() *plant.Timetable {
	t := b.shop.NewTimetable()
	t.Lanes = b.Lanes()
	for operation := range b.placed {
		p := &b.placed[operation]
		t.Machine[operation], t.Start[operation], t.Finish[operation] = int(p.mode.Machine), p.start, p.finish
		t.Setup[operation], t.SetupStart[operation], t.SetupFinish[operation] = p.setup, p.setupStart, p.setupFinish
		if len(p.uses) > 0 {
			t.Uses[operation] = slices.Clone(p.uses)
		}
	}
	b.shop.Complete(t, func(operation int) bool { return int(b.placed[operation].first) == operation })
	b.Work += 40 * len(b.placed)
	return t
}
