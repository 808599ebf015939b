package anneal

import (
	"slices"

	"takt/internal/solvers/shop/dispatch"
)

// home is where the plan started from has an operation.
type home struct {
	machine, prev int32 // a machine of -1: it is new
}

// upset is how much an operation's place differs from its home.
func (h home) upset(v *node) int {
	switch {
	case h.machine < 0:
		return 0
	case v.mode.Machine != h.machine:
		return 2
	case v.prev != h.prev:
		return 1
	}
	return 0
}

// settleIn notes each operation's home, if the solve starts from another's plan. To leave it then costs a little
// while annealing, and a polish brings back what it can without loss.
func (a *Annealer) settleIn() {
	hint, ok := a.best.Former()
	if !ok {
		return
	}
	a.goal.home = slices.Repeat([]home{{machine: -1}}, int(a.n))
	for machine, lane := range dispatch.Lanes(a.shop, hint) {
		prev := a.n + int32(machine)
		for _, i := range lane {
			a.goal.home[i], prev = home{int32(machine), prev}, int32(i)
		}
	}
}

func (a *Annealer) countUpset() (total int) {
	for i, home := range a.goal.home {
		total += home.upset(&a.nodes[i])
	}
	return total
}

// goHome puts an operation back behind the nearest of those that it followed, with those that still follow it, or
// with the rest of its job.
func (a *Annealer) goHome(i int32) {
	if a.goal.home[i].upset(&a.nodes[i]) == 0 {
		return
	}
	switch job := &a.shop.Jobs[a.nodes[i].job]; a.random.Below(3) {
	case 0:
		for j := job.First; j <= job.Last && j < job.First+mostRelocations; j++ {
			a.returnOne(int32(j))
		}
	case 1:
		for a.block = append(a.block[:0], i); len(a.block) < mostRelocations; a.block = append(a.block, i) {
			if i = a.nodes[i].next; i >= a.n || a.goal.home[i].upset(&a.nodes[i]) == 1 {
				break
			}
		}
		for _, j := range a.block {
			a.returnOne(j)
		}
	default:
		a.returnOne(i)
	}
}

func (a *Annealer) returnOne(i int32) {
	home := a.goal.home[i]
	if home.machine < 0 {
		return
	}
	after := home.prev
	for ; a.nodes[after].mode.Machine != home.machine; a.work += 2 {
		after = a.goal.home[after].prev
	}
	a.relocate(i, a.shop.Operations[i].On(int(home.machine)), after, a.nodes[after].finish)
}
