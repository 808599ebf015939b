package serial

import "takt/internal/plant"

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
		t.ready = max(t.ready, machine.Calendar.Latest(job.EarlyBefore-mode.Wait-1, mode.Work, mode.Pause)+1)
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
	if next.Work == 0 {
		return arrived
	}
	first := p.hours.Advance(p.start, firstLot) + p.mode.Wait
	// Its people are not yet known. They can only slow it, which leaves more for the last lot.
	starved := b.shop.Machines[next.Machine].Calendar.Latest(arrived, next.Work-max(lastLot, 1), true)
	return min(max(first, starved), arrived)
}
