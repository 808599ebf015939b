package pack

import (
	"math/bits"

	"takt/internal/plant"
)

// amounts holds a number for each machine and resource, side by side. A set bit above each stays set for as long as
// nothing is overdrawn, so all are compared in one subtraction.
type amounts struct{ low, high uint64 }

// profile packs operations into what is free of machines and resources (serial generation).
type profile struct {
	tasks  []task
	waits  [2][][]int32 // by direction, then operation: those before it
	all    amounts      // the capacities, with their guards
	guards amounts

	steps     []step // the first is the beginning of time
	finish    []int64
	finishes  []int32 // by operation: its step
	direction int
	cost      int64
}

type task struct {
	work, wait int64
	heads      [2]int64 // by direction: its earliest start; the other one is what the objective adds to its finish
	needs      amounts
}

// step is a time from which so much is free, until the next.
type step struct {
	at     int64
	free   amounts
	next   int32
	ending int32 // how many operations finish here
}

// newProfile returns nil unless each need has one resource that is always there, and all fit into [amounts].
func newProfile(shop *plant.Shop) packer {
	n := len(shop.Operations)
	p := &profile{tasks: make([]task, n), finish: make([]int64, n), finishes: make([]int32, n)}
	p.waits = [2][][]int32{make([][]int32, n), make([][]int32, n)}
	fields := &fields{profile: p, at: make(map[int]int)}
	for number := range shop.Operations {
		mode := &shop.Operations[number].Modes[0]
		t := &p.tasks[number]
		t.work, t.wait, t.heads = mode.Work, mode.Wait, headsOf(shop, number)
		if !shop.Machines[mode.Machine].Unlimited && !fields.add(t, -1-int(mode.Machine), 1, 1) {
			return nil
		}
		for _, need := range heldNeeds(shop, mode) {
			choices := shop.Needs[need].Choices
			resource := &shop.Resources[choices[0]]
			plain := len(choices) == 1 && resource.Calendar == nil
			if !plain || !fields.add(t, int(choices[0]), shop.Needs[need].Amount, resource.Capacity) {
				return nil
			}
		}
		for earlier := range shop.Predecessors(number) {
			p.waits[forward][number] = append(p.waits[forward][number], int32(earlier))
			p.waits[backward][earlier] = append(p.waits[backward][earlier], int32(number))
		}
	}
	return p
}

// headsOf is an operation's earliest start, and what the objective is at least beyond its finish.
func headsOf(shop *plant.Shop, operation int) [2]int64 {
	job, mode := shop.Operations[operation].Job, &shop.Operations[operation].Modes[0]
	head := max(shop.Jobs[job].Release, shop.Machines[mode.Machine].Start, mode.Terms().Release)
	return [2]int64{head, mode.Wait - min(shop.Curve(job).Due, farAway)}
}

// farAway is the due date of a job that has none. Any plan's times can be added to it.
const farAway = plant.Never / 2

// fields gives each machine and resource its bits.
type fields struct {
	*profile
	at   map[int]int // the lowest of them
	used int
}

// add makes a task need an amount of something, and reports whether there is room for that.
func (f *fields) add(t *task, key int, amount, capacity int64) bool {
	width := bits.Len64(uint64(capacity))
	at, known := f.at[key]
	if !known {
		at = f.used
		if at < 64 && at+width >= 64 {
			at = 64
		}
		f.at[key], f.used = at, at+width+1
		f.all.add(at, uint64(capacity)|1<<width)
		f.guards.add(at, 1<<width)
	}
	t.needs.add(at, uint64(amount))
	return f.used <= 128 && amount <= capacity && f.all.covers(t.needs, f.guards)
}

func (a *amounts) add(at int, amount uint64) {
	if at < 64 {
		a.low += amount << at
	} else {
		a.high += amount << (at - 64)
	}
}

func (a amounts) covers(needs, guards amounts) bool {
	return guards.low&^(a.low-needs.low)|guards.high&^(a.high-needs.high) == 0
}

func (p *profile) before(direction int) [][]int32 { return p.waits[direction] }

func (p *profile) pass(direction int, order, next []int32) (cost int64, work int) {
	p.steps = append(p.steps[:0], step{at: -plant.Never, free: p.all, next: 1}, step{at: plant.Never})
	cost = -plant.Never
	for _, operation := range order {
		t, waits := &p.tasks[operation], p.waits[direction][operation]
		ready, from, fromAt := t.heads[direction], int32(0), -plant.Never
		for _, earlier := range waits {
			finish, wait := p.finish[earlier], t.wait
			if direction == forward {
				wait = p.tasks[earlier].wait
			}
			ready = max(ready, finish+wait)
			if finish > fromAt {
				from, fromAt = p.finishes[earlier], finish
			}
		}
		end, looked := p.place(t, p.split(from, ready))
		p.steps[end].ending++
		p.finishes[operation], p.finish[operation] = end, p.steps[end].at
		cost = max(cost, p.finish[operation]+t.heads[direction^1])
		work += 10 + len(waits) + looked
	}
	// Counting sort, the last finish first. Of those that finish together, the one that was placed later goes first.
	place := int32(len(order))
	for at := int32(0); at != 1; at = p.steps[at].next {
		place, p.steps[at].ending = place-p.steps[at].ending, place
	}
	for _, operation := range order {
		s := &p.steps[p.finishes[operation]]
		s.ending--
		next[s.ending] = operation
	}
	p.direction, p.cost = direction, cost
	return cost, work
}

// split is the step that begins at a time, which is not before that of the step given. It makes one if need be.
func (p *profile) split(from int32, at int64) int32 {
	steps := p.steps
	for steps[steps[from].next].at <= at {
		from = steps[from].next
	}
	if steps[from].at == at {
		return from
	}
	p.steps = append(p.steps, step{at: at, free: steps[from].free, next: steps[from].next})
	p.steps[from].next = int32(len(steps))
	return int32(len(steps))
}

// place books a task from the first step at which it fits, and returns the step of its finish.
func (p *profile) place(t *task, first int32) (end int32, looked int) {
	steps, needs, guards := p.steps, t.needs, p.guards
	finish, last := steps[first].at+t.work, first
	for at := first; steps[at].at < finish; looked++ {
		s := &steps[at]
		last, at = at, s.next
		if !s.free.covers(needs, guards) {
			first, finish = at, steps[at].at+t.work
		}
	}
	end = p.split(last, finish)
	for steps = p.steps; first != end; first = steps[first].next {
		steps[first].free.low -= needs.low
		steps[first].free.high -= needs.high
		looked++
	}
	return end, looked
}

func (p *profile) starts() []int64 {
	starts := make([]int64, len(p.tasks))
	for operation, finish := range p.finish {
		starts[operation] = finish - p.tasks[operation].work
		if p.direction == backward {
			starts[operation] = p.cost - finish
		}
	}
	return starts
}
