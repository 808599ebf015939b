package anneal

import (
	"slices"

	"takt/internal/plant"
)

// A move makes a trial's relocations, around one operation. It may make none.
type move func(a *Annealer, i int32)

var moves = [...]move{
	(*Annealer).swapCritical,
	func(a *Annealer, i int32) { a.slide(i, 1) },
	func(a *Annealer, i int32) { a.slide(i, 1+a.random.Scaled(4)) },
	func(a *Annealer, i int32) { a.exchange(i, 1, 0) },
	func(a *Annealer, i int32) { a.exchange(i, 1, 1) },
	func(a *Annealer, i int32) { a.exchange(i, a.random.Scaled(3), a.random.Scaled(3)-1) },
	(*Annealer).joinFamily,
	(*Annealer).slideBatch,
	(*Annealer).moveJob,
	(*Annealer).swapJobs,
	(*Annealer).reinsert,
	(*Annealer).goHome, // last, as only a replan has it
}

// mostRelocations caps a move, as long routes and deep assemblies would drag on without end.
const mostRelocations = 40

// swapCritical reverses the critical arc into an operation, or into the first before it in its job that has one.
func (a *Annealer) swapCritical(i int32) {
	for a.nodes[i].byJob && !a.nodes[i].first {
		i--
	}
	if v := &a.nodes[i]; v.prev < a.n && a.nodes[v.prev].job != v.job {
		a.relocate(v.prev, a.nodes[v.prev].mode, i, v.start)
	}
}

// fitsBefore and fitsAfter say that an operation surely makes no cycle there: a path from that node to the job's
// step before, or to that node from its next step, would show in the times.
func (a *Annealer) fitsBefore(i, next int32) bool {
	return next >= a.n || a.nodes[i].first || next != i-1 && a.nodes[next].finish > a.nodes[i-1].start
}

func (a *Annealer) fitsAfter(i, prev int32) bool {
	return a.nodes[i].last || prev != i+1 && a.nodes[prev].start < a.nodes[i+1].finish
}

// gather fills block with so many operations in a row, from i on, or as many as there are.
func (a *Annealer) gather(block []int32, i int32, count int) []int32 {
	for block = block[:0]; i < a.n && len(block) < count; i = a.nodes[i].next {
		block = append(block, i)
	}
	return block
}

// slide moves a block earlier or later on its machine, no further than its jobs' other steps allow.
func (a *Annealer) slide(i int32, count int) {
	a.block = a.gather(a.block, i, count)
	a.slideBlock(a.random.Scaled(a.reach), a.random.Coin())
}

func (a *Annealer) slideBlock(places int, later bool) {
	after := a.nodes[a.block[0]].prev
	if later {
		after = a.block[len(a.block)-1]
	}
	moved := false
walk:
	for ; places > 0; places-- {
		passed := after
		if later {
			passed = a.nodes[after].next
		}
		if passed >= a.n {
			break
		}
		for k := 0; a.routed && k < len(a.block); k++ {
			if later && !a.fitsAfter(a.block[k], passed) || !later && !a.fitsBefore(a.block[k], passed) {
				break walk
			}
		}
		if after, moved = passed, true; !later {
			after = a.nodes[passed].prev
		}
		a.work += 2
	}
	if moved {
		a.putBlock(a.block, after)
	}
}

// putBlock puts operations in a row behind a node, as far as they can run on its machine.
func (a *Annealer) putBlock(block []int32, after int32) {
	machine := int(a.nodes[after].mode.Machine)
	for _, i := range block {
		if mode := a.shop.Operations[i].On(machine); mode != nil {
			at := a.nodes[after].start
			if after >= a.n {
				at = a.nodes[after].finish - int64(len(block))
			}
			a.relocate(i, mode, after, at)
			after = i
		}
	}
}

// spread is a length of time, from a fraction of an operation to a good part of the plan, either way.
func (a *Annealer) spread() int64 {
	length := int64(min(a.goal.scale*a.stride*float64(a.random.Scaled(a.reach+1))*a.random.Float(), 1<<59))
	if a.random.Coin() {
		return -length
	}
	return length
}

// nearby is a time near an operation's start, at which its job's other steps could stay as they are.
func (a *Annealer) nearby(i int32) int64 {
	v := &a.nodes[i]
	at := v.start + a.spread()
	ready, _ := a.ready(i, v)
	if !v.last && at > a.nodes[i+1].start || at < ready && !v.first {
		latest := v.finish
		if !v.last {
			latest = a.nodes[i+1].start
		}
		at = ready + int64(a.random.Float()*float64(latest-ready))
	}
	return max(at, ready)
}

func (a *Annealer) anyMode(i int32) *plant.Mode {
	modes := a.shop.Operations[i].Modes
	if len(modes) == 1 {
		return &modes[0]
	}
	// The quicker of two, as most are poor where the times differ much.
	mode, other := &modes[a.random.Below(len(modes))], &modes[a.random.Below(len(modes))]
	if other.Work < mode.Work {
		return other
	}
	return mode
}

// exchange swaps a block with one at about the same time, on any machine that can take it. The other may be empty.
func (a *Annealer) exchange(i int32, count, others int) {
	machine := a.anyMode(i).Machine
	after := a.locate(machine, a.nearby(i))
	if others > 0 && after < a.n && a.random.Coin() {
		after = a.nodes[after].prev
	}
	a.block, a.other = a.gather(a.block, i, count), a.gather(a.other, a.nodes[after].next, others)
	before, end := a.nodes[i].prev, a.nodes[a.block[len(a.block)-1]].next
	behind := a.nodes[after].next
	if len(a.other) > 0 {
		behind = a.nodes[a.other[len(a.other)-1]].next
	}
	for _, j := range a.block {
		if j == after || j == behind || len(a.other) > 0 && j == a.other[0] || !a.fitsAfter(j, after) || !a.fitsBefore(j, behind) {
			return
		}
	}
	for _, j := range a.other {
		if j == i || !a.fitsAfter(j, before) || !a.fitsBefore(j, end) || a.shop.Operations[j].On(int(a.nodes[i].mode.Machine)) == nil {
			return
		}
	}
	a.putBlock(a.block, after)
	a.putBlock(a.other, before)
}

// gatherBatch sets a.block to the operations of i's family that run with it, or to those of them up to or from i.
func (a *Annealer) gatherBatch(i int32) {
	family, first, part := a.nodes[i].mode.Family, i, a.random.Below(4)
	for k := 0; part != 0 && k < mostRelocations/2 && a.nodes[first].prev < a.n && a.nodes[a.nodes[first].prev].mode.Family == family; k++ {
		first = a.nodes[first].prev
	}
	a.block = a.block[:0]
	for j := first; j < a.n && a.nodes[j].mode.Family == family && len(a.block) < mostRelocations; j = a.nodes[j].next {
		if a.block = append(a.block, j); j == i && part == 1 {
			break
		}
	}
}

// slideBatch moves a batch of one family past some whole batches.
func (a *Annealer) slideBatch(i int32) {
	if a.nodes[i].mode.Family == plant.NoFamily {
		return
	}
	a.gatherBatch(i)
	later, places, j := a.random.Coin(), 0, a.block[0]
	if later {
		j = a.block[len(a.block)-1]
	}
	j = a.neighbour(j, later)
	for batches := a.random.Scaled(3); batches > 0 && j < a.n && places < 200; places++ {
		next := a.neighbour(j, later)
		if a.nodes[next].mode.Family != a.nodes[j].mode.Family {
			batches--
		}
		j = next
	}
	a.slideBlock(places, later)
}

func (a *Annealer) neighbour(i int32, later bool) int32 {
	if later {
		return a.nodes[i].next
	}
	return a.nodes[i].prev
}

// joinFamily puts an operation, or its batch, beside another of its family, and takes the rest of each job along.
func (a *Annealer) joinFamily(i int32) {
	mode := a.anyMode(i)
	if mode.Family == plant.NoFamily {
		return
	}
	if a.block = append(a.block[:0], i); a.random.Below(3) == 0 {
		a.gatherBatch(i)
	}
	later, mate := a.random.Coin(), a.locate(mode.Machine, a.nodes[i].start+a.spread())
	for steps := 0; mate >= a.n || a.nodes[mate].mode.Family != mode.Family || mate == i; steps++ {
		if mate = a.neighbour(mate, later); mate >= a.n || steps > 30 {
			return
		}
		a.work += 2
	}
	if slices.Contains(a.block, mate) {
		return
	}
	if a.random.Coin() {
		if mate = a.nodes[mate].prev; mate == a.block[len(a.block)-1] {
			return
		}
	}
	a.putBlock(a.block, mate)
	for _, j := range a.block {
		if v := &a.nodes[j]; a.routed {
			at := max(a.nodes[v.prev].finish, v.start)
			if v.prev < a.n && a.nodes[v.prev].seed {
				at = v.start
			}
			if !a.fitsBefore(j, v.next) {
				a.pullBefore(j, at)
			} else if !a.fitsAfter(j, v.prev) {
				a.pushAfter(j, at+v.work+v.wait)
			}
		}
	}
}
