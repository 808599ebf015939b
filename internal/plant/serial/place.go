package serial

import (
	"slices"

	"takt/internal/plant"
)

// mostDelays bounds how often the steps that longest waits tie together are put off before they are left broken.
const mostDelays = 500

// mostMachines is how many of an operation's machines are tried with their people, the most promising first.
const mostMachines = 3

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

// task is an operation in one of its modes, with what the others of its load add to it.
type task struct {
	operation int
	mode      *plant.Mode
	staffing  *staffing
	choice    *Choice
	company   []int // that its load waits for
	ready     int64
	work      int64
	pause     bool
}

func (b *Builder) placeOne(operation int, choice *Choice, company []int) {
	b.Work += 12
	modes := b.shop.Operations[operation].Modes
	stocked := b.stocked(operation)
	ready := max(b.jobReady(operation), b.floors[operation])
	if !b.shop.Operations[operation].Running {
		ready = max(ready, choice.NotBefore)
	}
	if stocked < plant.Never {
		ready = max(ready, stocked)
	}
	var best placement
	var buffer [mostMachines]int
	for _, i := range b.shortlist(buffer[:0], operation, choice, ready) {
		t := task{operation: operation, mode: &modes[i], staffing: b.staffing(operation, i), choice: choice}
		b.prepare(&t, ready, company)
		found := b.seek(&t)
		if best.mode == nil || b.better(&found, &best) {
			best = found
			b.bestUses = append(b.bestUses[:0], b.picks...)
		}
	}
	if stocked == plant.Never {
		best.fault = noStock
	}
	b.commit(operation, &best, b.bestUses)
}

// thrift is what a tick of setup weighs in the choice of a machine, beside its part in the finish.
const thrift = 1

func (b *Builder) better(p, other *placement) bool {
	late := func(p *placement) bool { return p.start > p.mode.Pinned }
	if p.fault != other.fault || late(p) != late(other) {
		return p.fault == noFault && (other.fault != noFault || !late(p))
	}
	return p.finish+p.mode.Wait+thrift*p.setup < other.finish+other.mode.Wait+thrift*other.setup
}

// shortlist appends the modes that are worth trying in full.
func (b *Builder) shortlist(list []int, operation int, choice *Choice, ready int64) []int {
	modes := b.shop.Operations[operation].Modes
	for i := 0; i < len(modes) && choice.Machine != AnyMachine; i++ {
		if modes[i].Machine == choice.Machine {
			return append(list, i)
		}
	}
	if len(modes) <= mostMachines {
		for i := range modes {
			list = append(list, i)
		}
		return list
	}
	var found [mostMachines]placement
	for i := range modes {
		t := task{operation: operation, mode: &modes[i], staffing: &noStaffing, choice: choice}
		b.prepare(&t, ready, nil)
		p := b.seek(&t)
		rank := len(list)
		for rank > 0 && b.better(&p, &found[rank-1]) {
			rank--
		}
		if rank < mostMachines {
			list = slices.Insert(list[:min(len(list), mostMachines-1)], rank, i)
			copy(found[rank+1:], found[rank:])
			found[rank] = p
		}
	}
	return list
}

// jobReady is when an operation may start in any mode, by its job's release and by the jobs that are placed before it.
func (b *Builder) jobReady(operation int) int64 {
	number := b.shop.Operations[operation].Job
	job := &b.shop.Jobs[number]
	if operation > job.First {
		return -plant.Never
	}
	ready := b.shop.Ready(number)
	for _, other := range job.After {
		if last := &b.placed[b.shop.Jobs[other].Last]; last.mode != nil {
			ready = max(ready, last.finish+last.mode.Wait)
		}
	}
	b.Work += len(job.After)
	return ready
}

// stocked is when all that an operation takes is there for good, or Never.
func (b *Builder) stocked(operation int) int64 {
	at := -plant.Never
	for _, taken := range b.shop.Operations[operation].Takes {
		at = b.stock[taken.Material].clearFrom(at, plant.Never, -taken.Amount)
	}
	return at
}

// prepare works out when a task is ready, and how long it takes.
func (b *Builder) prepare(t *task, ready int64, company []int) {
	mode, operation := t.mode, &b.shop.Operations[t.operation]
	machine, job := &b.shop.Machines[mode.Machine], &b.shop.Jobs[operation.Job]
	t.ready, t.work, t.pause = max(ready, machine.Start, b.modeReady(t.operation, mode)), mode.Work, mode.Pause
	if t.choice.Punctual && t.operation == job.Last && job.EarlyRate > 0 && !operation.Running && mode.Pinned == plant.Never {
		t.ready = max(t.ready, Punctual(b.shop, job, mode))
	}
	if machine.LoadLimit == 0 || mode.Pinned != plant.Never || mode.Terms().MaxWait != plant.Never {
		return
	}
	size := mode.Terms().Size
	for i, other := range company {
		own := b.shop.Operations[other].On(int(mode.Machine))
		if own == nil || own.Family != mode.Family || b.Has(other) || !b.follows(other) || b.stocked(other) == plant.Never {
			return
		}
		size += own.Terms().Size
		if size > machine.LoadLimit || own.Terms().MaxWait != plant.Never || b.shop.Operations[other].Running != operation.Running {
			return
		}
		t.ready = max(t.ready, b.jobReady(other), b.modeReady(other, own), b.stocked(other))
		t.work, t.pause, t.company = max(t.work, own.Work), t.pause && own.Pause, company[:i+1]
	}
}

// Punctual is the first start of a job's last step from which the job is not early.
func Punctual(shop *plant.Shop, job *plant.Job, mode *plant.Mode) int64 {
	return shop.Machines[mode.Machine].Calendar.Latest(job.EarlyBefore-mode.Wait-1, mode.Work, mode.Pause) + 1
}

// follows reports whether all that an operation follows is placed.
func (b *Builder) follows(operation int) bool {
	for before := range b.shop.Predecessors(operation) {
		if !b.Has(before) {
			return false
		}
	}
	return true
}

// modeReady is when an operation may start in a mode, by its own release, its pin, and the step before it.
func (b *Builder) modeReady(operation int, mode *plant.Mode) int64 {
	ready := mode.Terms().Release
	if mode.Pinned != plant.Never {
		ready = max(ready, mode.Pinned)
	}
	if operation > b.shop.Jobs[b.shop.Operations[operation].Job].First && b.Has(operation-1) {
		ready = max(ready, b.handedOn(operation-1, mode))
	}
	return ready
}

// handedOn is when the step behind a placed operation may start, in a mode.
func (b *Builder) handedOn(operation int, next *plant.Mode) int64 {
	p := &b.placed[operation]
	arrived := p.finish + p.mode.Wait
	if p.mode.Terms().Overlap == nil {
		return arrived
	}
	firstLot, lastLot, overlap := b.shop.Lots(p.mode, next)
	if !overlap {
		return arrived
	}
	return HandedOn(b.shop, p.hours.Advance(p.start, firstLot)+p.mode.Wait, arrived, lastLot, next)
}

// HandedOn is when a step may start that overlaps the one before it, given when its first and its last lot arrive.
func HandedOn(shop *plant.Shop, first, last, lastLot int64, mode *plant.Mode) int64 {
	if mode.Work == 0 {
		return last
	}
	// Its people are not yet known. They can only slow it, which leaves more for the last lot.
	starved := shop.Machines[mode.Machine].Calendar.Latest(last, mode.Work-max(lastLot, 1), true)
	return min(max(first, starved), last)
}
