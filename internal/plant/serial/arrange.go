package serial

import (
	"math"
	"slices"

	"takt/internal/plant"
)

// Arrange places every operation, as near to the order of a list as the rules allow, and returns the order in which it
// did. The list's order may be any. Running work goes first, and then frozen work. Those that go behind on one machine
// keep their order, unless the routes contradict it. An operation that cannot go yet, for want of a material or because
// of the family before it, waits until it can, or until nothing else is left.
//
// Stop, if there is one, is asked now and then whether to give up, and nil is then returned. O(n log n), unless many
// must wait for long.
func (b *Builder) Arrange(list List, stop func() bool) (order []int) {
	b.Rewind(0)
	return b.Dispatch(list, nil, stop)
}

// Rank says how soon an operation should go, if it would start then behind such a setup. The least goes first.
// It must not fall as the start rises, so that one that was worked out earlier is a lower bound.
type Rank func(operation int, start, setup int64) float64

// Dispatch is [Builder.Arrange], but of all the operations that could go next it takes the one of least rank. Only
// those that are [Anchored] at the head of the list keep their place. It goes on from what is placed.
func (b *Builder) Dispatch(list List, rank Rank, stop func() bool) (order []int) {
	a := newArranger(b, list, rank)
	for tries := 0; b.Placed() < len(b.placed); tries++ {
		if tries%256 == 0 && stop != nil && stop() {
			return nil
		}
		if len(a.backlog) > 0 && (a.room > 0 || len(a.ready) == 0) {
			a.room--
			a.enlist(a.backlog.pop().position)
		} else if len(a.ready) == 0 {
			a.try(a.stuck(), true)
		} else if next := a.ready.pop(); next.rank == a.ranks[next.position] {
			a.try(next.position, false)
		}
	}
	return a.order
}

type arranger struct {
	*Builder
	wanted List
	rank   Rank
	head   int // how many operations at the head of the list go first, whatever their rank
	order  []int

	position []int // by operation, in the order wanted
	lacking  []int // by operation: how many of its predecessors are not yet placed
	behind   []int // by operation: the one that must follow it on its machine, or -1
	settled  int   // all before this position are placed

	// Only so many jobs are ranked at once, or a very large shop would take quadratic time. The rest wait their turn.
	room    int
	backlog candidates

	ready   candidates
	ranks   []float64 // by position: that of its newest entry among the ready
	kin     [][]int   // by family: the positions of operations that are ready, rising
	blocked []bool    // by operation
	waiting [][]int   // the blocked operations, by machine and then by material
}

func newArranger(b *Builder, list List, rank Rank) *arranger {
	shop, n := b.shop, len(b.placed)
	a := &arranger{
		Builder: b, wanted: List{fixedFirst(shop, b.fixed, list.Order), list.Choices}, rank: rank,
		position: make([]int, n), lacking: make([]int, n), behind: slices.Repeat([]int{-1}, n),
		ranks: make([]float64, n), kin: make([][]int, len(shop.Families)),
		blocked: make([]bool, n), waiting: make([][]int, len(shop.Machines)+len(shop.Materials)),
	}
	for _, step := range b.steps {
		a.order = append(a.order, step.operation)
	}
	a.room = max(250, 4*len(shop.Machines))
	for _, job := range shop.Jobs {
		if b.Has(job.First) && !b.Has(job.Last) {
			a.room--
		}
	}
	last := slices.Repeat([]int{-1}, len(shop.Machines))
	b.Work += 6 * n
	for position, operation := range a.wanted.Order {
		choice := &list.Choices[operation]
		anchored := Anchored(shop, operation) && !choice.Behind
		if a.head == position && (b.fixed[operation] || anchored) {
			a.head++
		}
		a.position[operation] = position
		if b.Has(operation) {
			a.lacking[operation] = -1
			continue
		}
		if choice.Behind && choice.Machine != AnyMachine && !shop.Machines[choice.Machine].Unlimited {
			if before := last[choice.Machine]; before >= 0 {
				a.behind[before] = operation
				a.lacking[operation]++
			}
			last[choice.Machine] = operation
		}
		for before := range shop.Predecessors(operation) {
			if !b.Has(before) {
				a.lacking[operation]++
			}
		}
		if a.lacking[operation] == 0 || anchored {
			a.lacking[operation] = -1
			a.admit(operation)
		}
	}
	return a
}

// admit makes an operation a candidate, or a new job one for the backlog.
func (a *arranger) admit(operation int) {
	position := a.position[operation]
	switch begins := operation == a.shop.Jobs[a.shop.Operations[operation].Job].First; {
	case begins && a.rank != nil && position >= a.head:
		a.backlog.push(candidate{position: position})
	case begins:
		a.room--
		fallthrough
	default:
		a.enlist(position)
	}
}

func (a *arranger) enlist(position int) {
	family := a.shop.Operations[a.wanted.Order[position]].Modes[0].Family
	a.push(position, unranked)
	if a.rank != nil && family != plant.NoFamily {
		at, _ := slices.BinarySearch(a.kin[family], position)
		a.kin[family] = slices.Insert(a.kin[family], at, position)
	}
}

// unranked is the rank of a candidate that has not been tried since things changed. Such go in the order of the list.
const unranked = -math.MaxFloat64

func (a *arranger) push(position int, rank float64) {
	a.ranks[position] = rank
	a.ready.push(candidate{rank, position})
	a.Work += 6
}

// stuck is the position of the first operation that its job is ready for, when none can go by the rules.
func (a *arranger) stuck() int {
	order := a.wanted.Order
	for a.Has(order[a.settled]) {
		a.settled++
	}
	return a.settled + slices.IndexFunc(order[a.settled:], func(operation int) bool { return !a.Has(operation) && a.follows(operation) })
}

// try places the operation at a position, unless it had better wait.
func (a *arranger) try(position int, must bool) {
	head, before := a.wanted.Order[position], a.Placed()
	if a.Has(head) {
		return
	}
	a.blocked[head], a.ranks[position], a.floors[head] = false, math.NaN(), -plant.Never
	ranked := a.rank != nil && position >= a.head && !must
	if ranked { // most are put back, so look before anything is booked
		found := a.find(head, &a.wanted.Choices[head], nil)
		if found.fault == noFault && a.outranked(position, &found) {
			return
		}
		a.commit(head, &found, a.bestUses)
		if a.tied(head) {
			a.placeTied(a.wanted, head)
		}
	} else {
		a.Place(a.wanted, position)
	}
	for _, step := range a.steps[before:] {
		if why := a.placed[step.operation].fault; !must && (why == outOfTurn || why == noStock) {
			a.block(head, step.operation)
			a.Rewind(before)
			return
		}
	}
	if ranked && a.Placed() > before+1 && a.outranked(position, &a.placed[head]) { // it may have been put off
		a.Rewind(before)
		return
	}
	for _, step := range a.steps[before:] {
		a.order = append(a.order, step.operation)
		a.release(step.operation)
	}
}

// outranked puts a candidate back if another may have a better claim than it has in such a place.
func (a *arranger) outranked(position int, p *placement) bool {
	rank := a.rank(a.wanted.Order[position], p.start, p.setup)
	if len(a.ready) == 0 || rank <= a.ready[0].rank {
		return false
	}
	a.push(position, rank)
	return true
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
	a.recall(a.placed[operation].mode.Family)
	if next := a.behind[operation]; next >= 0 {
		a.count(next)
	}
	if operation < job.Last {
		a.count(operation + 1)
		return
	}
	a.room++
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
		a.admit(operation)
	}
}

func (a *arranger) wake(key int) {
	for _, operation := range a.waiting[key] {
		if a.blocked[operation] {
			a.blocked[operation] = false
			a.push(a.position[operation], unranked)
		}
	}
	a.waiting[key] = a.waiting[key][:0]
}

// recall has the most urgent few of a family ranked again, as they may now need no setup.
func (a *arranger) recall(family int32) {
	const few = 5
	if a.rank == nil || family == plant.NoFamily {
		return
	}
	kin, kept, seen := a.kin[family], 0, 0
	for ; seen < len(kin) && kept < few; seen++ {
		if operation := a.wanted.Order[kin[seen]]; !a.Has(operation) {
			kin[kept] = kin[seen]
			kept++
			a.push(kin[seen], unranked)
		}
	}
	copy(kin[seen-kept:], kin[:kept])
	a.kin[family] = kin[seen-kept:]
}
