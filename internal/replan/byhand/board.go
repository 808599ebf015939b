package byhand

import (
	"fmt"
	"slices"

	"takt/internal/model"
)

// board is a plan to move operations in. Its order has each operation after all that it waits for.
type board struct {
	model.Plan
	in   *model.Instance
	past []past // of a shop, by operation
}

// lane is a machine's operations in order, but for one.
func (b *board) lane(machine, without int) (lane []int) {
	for _, operation := range b.Order {
		if b.Machine[operation] == machine && operation != without {
			lane = append(lane, operation)
		}
	}
	return lane
}

// fixed reports whether an operation must go first on its machine.
func (b *board) fixed(operation int) bool {
	shop := b.in.Shop
	if shop == nil {
		return false
	}
	return shop.Operations[operation].Running || slices.Contains(shop.Machines[b.Machine[operation]].Frozen, operation)
}

// free takes an operation out of its load, and has its job wait for nothing that it waited for.
func (b *board) free(operation int) {
	if b.in.Shop == nil {
		return
	}
	if b.Loads != nil {
		b.Loads[operation] = 0
	}
	job := &b.in.Shop.Jobs[b.in.Shop.Operations[operation].Job]
	for step := job.First; step <= job.Last; step++ {
		if job.EarlyRate == 0 {
			b.past[step].began, b.past[step].waited = anyTime, anyTime
		}
	}
	b.past[operation] = noPast
}

// put gives an operation a machine, and a place among that machine's others. O(n).
func (b *board) put(operation, machine, place int) error {
	lane := b.lane(machine, operation)
	b.Machine[operation] = machine
	now := slices.Index(b.Order, operation)
	before, after := b.links()
	if place < len(lane) && slices.Index(b.Order, lane[place]) < now {
		return b.overtake(operation, lane[place], before, "before %s, which it waits for")
	}
	if place > 0 && slices.Index(b.Order, lane[place-1]) > now {
		// To fall behind is to overtake, with time running backwards.
		slices.Reverse(b.Order)
		defer func() { slices.Reverse(b.Order) }()
		return b.overtake(operation, lane[place-1], after, "behind %s, which waits for it")
	}
	return nil
}

// links lists what each operation follows, and what follows it, whatever the plan.
func (b *board) links() (before, after [][]int) {
	before, after = make([][]int, len(b.Order)), make([][]int, len(b.Order))
	for operation := 0; b.in.Shop != nil && operation < len(b.Order); operation++ {
		for other := range b.in.Shop.Predecessors(operation) {
			before[operation] = append(before[operation], other)
			after[other] = append(after[other], operation)
		}
	}
	return before, after
}

// overtake puts an operation just before another of its machine, which comes earlier in the order. All that waits for
// the other falls behind with it. What the operation needs does not, and so jumps any queue that has such work in it:
// those are the moves that are forced.
func (b *board) overtake(operation, other int, needs [][]int, refusal string) error {
	needed := make([]bool, len(b.Order))
	needed[operation] = true
	for _, later := range slices.Backward(b.Order) {
		for _, earlier := range needs[later] {
			needed[earlier] = needed[earlier] || needed[later]
		}
	}
	if needed[other] {
		return refuse(b.in.Describe(operation)+" cannot go "+fmt.Sprintf(refusal, b.in.Describe(other)), "")
	}
	now := slices.Index(b.Order, operation)
	held, queueHeld := make([]bool, len(b.Order)), make([]bool, b.in.Machines.Len)
	var ahead, behind []int
	for _, o := range b.Order[:now] {
		waits := o == other || queueHeld[b.Machine[o]] ||
			slices.ContainsFunc(needs[o], func(o int) bool { return held[o] })
		if needed[o] || !waits {
			ahead = append(ahead, o)
			continue
		}
		held[o] = true
		queueHeld[b.Machine[o]] = b.in.Shop == nil || !b.in.Shop.Machines[b.Machine[o]].Unlimited
		behind = append(behind, o)
	}
	b.Order = slices.Concat(ahead, []int{operation}, behind, b.Order[now+1:])
	return nil
}
