package serial

import (
	"slices"

	"takt/internal/plant"
)

// mostDelays bounds how often the steps that longest waits tie together are put off before they are left broken.
const mostDelays = 500

// Place places the operation at a position of a list, unless it is there already. The steps that a longest wait ties
// to it are placed with it.
func (b *Builder) Place(list List, position int) {
	head := list.Order[position]
	if b.Has(head) {
		return
	}
	company := list.Order[position+1:]
	for i, other := range company {
		if !list.Choices[other].Joins {
			company = company[:i]
			break
		}
	}
	b.floors[head] = -plant.Never
	before := b.Placed()
	b.placeOne(head, &list.Choices[head], company)
	if !b.fillLoad(list, head, company[:b.placed[head].company]) {
		b.Rewind(before)
		b.placeOne(head, &list.Choices[head], nil)
	}
	if b.tied(head) {
		b.placeTied(list, head)
	}
}

// fillLoad puts into a new load the operations that it has waited for, and reports whether they all could join it.
func (b *Builder) fillLoad(list List, first int, company []int) bool {
	load := &b.placed[first]
	machine, lane := &b.shop.Machines[load.mode.Machine], &b.lanes[load.mode.Machine]
	for _, operation := range company {
		modes := b.shop.Operations[operation].Modes
		i := slices.IndexFunc(modes, func(mode plant.Mode) bool { return mode.Machine == load.mode.Machine })
		t := task{operation: operation, mode: &modes[i], staffing: b.staffing(operation, i), choice: &list.Choices[operation]}
		t.ready = max(b.jobReady(operation), b.modeReady(operation, t.mode), b.stocked(operation))
		p, ok := b.join(&t, lane, load.position)
		if !ok || !b.inTurn(&t, machine, lane) {
			return false
		}
		b.commit(operation, &p, b.picks)
	}
	return true
}

// tied reports whether a placed operation has a longest wait, before a step that is not yet placed.
func (b *Builder) tied(operation int) bool {
	return b.placed[operation].mode.Terms().MaxWait != plant.Never && !b.Has(operation+1)
}

// placeTied places the steps behind head. Where one starts too late, the one before it is put off, and placed again.
func (b *Builder) placeTied(list List, head int) {
	furthest, delays := head, 0
	for operation := head + 1; ; {
		if operation > furthest {
			furthest, b.floors[operation] = operation, -plant.Never
		}
		b.placeOne(operation, &list.Choices[operation], nil)
		if operation > head && b.overdue(operation-1) > 0 && delays < mostDelays && b.putOff(operation-1) {
			delays++
			operation--
			b.Rewind(b.Placed() - 2)
			continue
		}
		if !b.tied(operation) {
			return
		}
		operation++
	}
}

// overdue is by how much the step behind an operation waits too long. Both are placed.
func (b *Builder) overdue(operation int) int64 {
	p := &b.placed[operation]
	return max(b.placed[operation+1].start-p.finish, 0) - p.mode.Terms().MaxWait
}

// putOff makes an operation start so late that the step behind it need not wait too long, if it may be put off.
func (b *Builder) putOff(operation int) bool {
	p := &b.placed[operation]
	if p.mode.Pinned != plant.Never || b.shop.Operations[operation].Running || p.fault != noFault || b.Faulty(operation+1) {
		return false
	}
	finish := p.finish + b.overdue(operation)
	b.floors[operation] = max(p.hours.Latest(finish-1, p.mode.Work, p.mode.Pause), p.start) + 1
	return true
}

func (b *Builder) placeOne(operation int, choice *Choice, company []int) {
	found := b.find(operation, choice, company)
	b.commit(operation, &found, b.bestUses)
}
