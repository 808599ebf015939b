package serial

import (
	"container/heap"
	"slices"

	"takt/internal/plant"
)

// Arrange places every operation, as near to the order of a list as the rules allow, and returns the order in which it
// did. The list's order may be any. Running work goes first, and then frozen work. Those that go behind on one
// machine keep their order, unless the routes contradict it. An operation that cannot go yet, for
// want of a material or because of the family before it, waits until it can, or until nothing else is left.
// Stop is asked now and then whether to give up, and nil is then returned. O(n log n), unless many must wait for long.
func (b *Builder) Arrange(list List, stop func() bool) (order []int) {
	b.Rewind(0)
	a := newArranger(b, list)
	for b.Placed() < len(b.placed) {
		if len(a.order)%256 == 0 && stop != nil && stop() {
			return nil
		}
		if len(a.ready) > 0 {
			a.try(heap.Pop(&a.ready).(int), false)
		} else {
			a.try(a.stuck(), true)
		}
	}
	return a.order
}

type arranger struct {
	*Builder
	wanted   List
	position []int // by operation, in the order wanted
	lacking  []int // by operation: how many of its predecessors are not yet placed
	behind   []int // by operation: the one that must follow it on its machine, or -1
	ready    positions
	settled  int     // all before this position are placed
	blocked  []bool  // by operation
	waiting  [][]int // the blocked operations, by machine and then by material
	order    []int
}

func newArranger(b *Builder, list List) *arranger {
	shop, n := b.shop, len(b.placed)
	a := &arranger{
		Builder: b, wanted: List{fixedFirst(shop, list.Order), list.Choices},
		position: make([]int, n), lacking: make([]int, n), blocked: make([]bool, n),
		behind:  slices.Repeat([]int{-1}, n),
		waiting: make([][]int, len(shop.Machines)+len(shop.Materials)),
	}
	last := slices.Repeat([]int{-1}, len(shop.Machines))
	for position, operation := range a.wanted.Order {
		a.position[operation] = position
		if choice := &list.Choices[operation]; choice.Behind && choice.Machine != AnyMachine && !shop.Machines[choice.Machine].Unlimited {
			if before := last[choice.Machine]; before >= 0 {
				a.behind[before] = operation
				a.lacking[operation]++
			}
			last[choice.Machine] = operation
		}
		for range shop.Predecessors(operation) {
			a.lacking[operation]++
		}
		if a.lacking[operation] == 0 || Anchored(shop, operation) && !list.Choices[operation].Behind {
			a.lacking[operation] = -1
			a.ready = append(a.ready, position) // rising, and so a heap
		}
	}
	return a
}

// Anchored reports whether an operation is pinned so that it may be listed before its predecessors.
func Anchored(shop *plant.Shop, operation int) bool {
	own := &shop.Operations[operation]
	loose := func(mode plant.Mode) bool { return mode.Pinned == plant.Never }
	return len(own.Takes) == 0 && !own.Running && !slices.ContainsFunc(own.Modes, loose)
}

// stuck is the position of the first operation that its job is ready for, when none can go by the rules.
func (a *arranger) stuck() int {
	order := a.wanted.Order
	for a.Has(order[a.settled]) {
		a.settled++
	}
	return a.settled + slices.IndexFunc(order[a.settled:], func(operation int) bool { return !a.Has(operation) && a.follows(operation) })
}

// try places the operation at a position, and takes it back if it had better wait.
func (a *arranger) try(position int, must bool) {
	head, before := a.wanted.Order[position], a.Placed()
	a.blocked[head] = false
	a.Place(a.wanted, position)
	for _, step := range a.steps[before:] {
		if why := a.placed[step.operation].fault; !must && (why == outOfTurn || why == noStock) {
			a.block(head, step.operation)
			a.Rewind(before)
			return
		}
	}
	for _, step := range a.steps[before:] {
		a.order = append(a.order, step.operation)
		a.release(step.operation)
	}
}

// block has head wait for a change to any machine or material of an operation that is placed with it.
func (a *arranger) block(head, operation int) {
	a.blocked[head] = true
	own := &a.shop.Operations[operation]
	if a.placed[operation].fault == noStock {
		for _, taken := range own.Takes {
			key := len(a.lanes) + int(taken.Material)
			a.waiting[key] = append(a.waiting[key], head)
		}
	}
	if a.placed[operation].fault == outOfTurn {
		for _, mode := range own.Modes {
			a.waiting[mode.Machine] = append(a.waiting[mode.Machine], head)
		}
	}
}

// release makes ready what was waiting for an operation that has been placed.
func (a *arranger) release(operation int) {
	number := a.shop.Operations[operation].Job
	job := &a.shop.Jobs[number]
	a.wake(int(a.placed[operation].mode.Machine))
	if next := a.behind[operation]; next >= 0 {
		a.count(next)
	}
	if operation < job.Last {
		a.count(operation + 1)
		return
	}
	for _, follower := range a.followers[number] {
		a.count(a.shop.Jobs[follower].First)
	}
	if job.Makes != nil {
		a.wake(len(a.lanes) + int(job.Makes.Material))
	}
}

func (a *arranger) count(operation int) {
	a.lacking[operation]--
	if a.lacking[operation] == 0 {
		heap.Push(&a.ready, a.position[operation])
	}
}

func (a *arranger) wake(key int) {
	for _, operation := range a.waiting[key] {
		if a.blocked[operation] {
			a.blocked[operation] = false
			heap.Push(&a.ready, a.position[operation])
		}
	}
	a.waiting[key] = a.waiting[key][:0]
}

// positions is a heap.
type positions []int

func (p positions) Len() int           { return len(p) }
func (p positions) Less(i, j int) bool { return p[i] < p[j] }
func (p positions) Swap(i, j int)      { p[i], p[j] = p[j], p[i] }
func (p *positions) Push(position any) { *p = append(*p, position.(int)) }

func (p *positions) Pop() any {
	last := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return last
}
