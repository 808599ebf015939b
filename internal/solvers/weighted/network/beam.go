package network

import (
	"cmp"
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// The largest problem that a beam takes.
const (
	mostJobs     = 320
	mostMachines = 6
)

type jobSet [mostJobs / 64]uint64

func (s *jobSet) has(job int32) bool { return s[job>>6]>>(job&63)&1 != 0 }

// partial is a schedule of some jobs, with each machine at a node of the network.
type partial struct {
	done        jobSet
	free, nodes [mostMachines]int32 // by rising free; a machine that has ended is free at never
	key         uint64              // a hash of done
	cost, tie   int64               // tie is the second aim
	credit      int64               // the multipliers of the jobs that are not done
	bound, rank int64               // rank is its own bound; bound is the greatest of that and its parents'
	last        step
}

// step is the last job of a partial schedule, and the place in the layer before of the rest.
type step struct{ parent, job, finish int32 }

const never = math.MaxInt32

// beam is a dynamic program over sets of jobs and the times at which the machines are free. Each layer adds a job to
// the machine that is free first, along the network. Where a layer is too wide it keeps the most promising, so it is a
// beam search for a schedule; and the least bound among those that it dropped is a bound on the optimum.
type beam struct {
	*Search
	*network
	detours  *detours
	machines int
	width    int

	next    []partial
	table   []int32 // places in next, plus 1, by open addressing
	worst   int64   // no partial schedule of this rank or more gets into next
	cutoff  int64
	dropped int64 // the least bound
}

// sweep searches from the partial schedules that begin yields, offers the best schedule, and returns a scaled bound.
// It follows a call of relax. O(width × jobs² × machines × choices at a node).
func (b *beam) sweep(begin func(yield func(free, nodes []int32))) (bound int64) {
	b.table, b.worst, b.dropped, b.cutoff = make([]int32, 8*b.width), infinite, infinite, b.Search.cutoff()
	begin(func(free, nodes []int32) {
		first := partial{credit: search.Sum(b.multipliers), bound: -infinite}
		copy(first.free[:], free)
		copy(first.nodes[:], nodes)
		b.admit(&first)
	})
	var layer []partial
	var steps [][]step
	for range b.Duration {
		b.narrow()
		layer, b.next, b.worst, b.cutoff = b.next, layer[:0], infinite, b.Search.cutoff()
		steps = append(steps, search.Column(layer, func(p partial) step { return p.last }))
		clear(b.table)
		for parent := range layer {
			b.extend(layer[parent], int32(parent))
		}
	}
	if len(b.next) == 0 {
		return b.dropped
	}
	best := slices.MinFunc(b.next, func(p, q partial) int { return cmp.Compare(p.cost, q.cost) })
	starts := make([]int64, len(b.Duration))
	for at, depth := best.last, len(steps)-1; depth >= 0; at, depth = steps[depth][at.parent], depth-1 {
		starts[at.job] = int64(b.trueStart(int(at.job), int(at.finish)))
	}
	b.offer(search.Rising(starts))
	return min(b.dropped, best.cost)
}

// extend tries each job that may come next on the machine that is free first, and that machine's end.
func (b *beam) extend(p partial, parent int32) {
	for p.free[0] != never {
		rest, at := p.cost+p.credit, p.nodes[0]
		for _, node := range p.nodes[1:b.machines] {
			rest += b.onward[node]
		}
		mayEnd, looked := false, 0
		for ; at > end && rest+b.onward[at] <= b.cutoff; at, looked = b.nodes[at].skip, looked+1 {
			switch v := &b.nodes[at]; {
			case int(v.job) == len(b.Duration):
				mayEnd = true
			case !p.done.has(v.job) && rest+v.cost-b.multipliers[v.job]+b.onward[v.take] <= b.cutoff && p.cost+v.cost <= b.cutoff:
				child := p
				child.done[v.job>>6] |= 1 << (v.job & 63)
				child.key, child.last = p.key+search.KeyOf(0, int64(v.job)).Low, step{parent, v.job, v.finish}
				child.cost, child.credit = p.cost+v.cost, p.credit-b.multipliers[v.job]
				child.tie += int64(b.trueStart(int(v.job), int(v.finish)) * b.Duration[v.job] * (len(b.Duration) - int(v.job)))
				child.move(b.machines, v.finish, v.take)
				b.admit(&child)
			}
		}
		if b.Spend(20 + 2*looked); !mayEnd && at != end {
			return
		}
		p.move(b.machines, never, end)
	}
}

// move takes the first machine to another node, and to its place among the others.
func (p *partial) move(machines int, free, node int32) {
	k := 0
	for ; k+1 < machines && p.free[k+1] < free; k++ {
		p.free[k], p.nodes[k] = p.free[k+1], p.nodes[k+1]
	}
	p.free[k], p.nodes[k] = free, node
}

// slot is the entry of the table that holds the same jobs and times, or else an empty one.
func (b *beam) slot(p *partial) *int32 {
	hash := p.key
	for _, free := range p.free[:b.machines] {
		hash = (hash + uint64(free)) * 0x9e3779b97f4a7c15
	}
	for i := int(hash >> 32 * uint64(len(b.table)) >> 32); ; i = (i + 1) % len(b.table) {
		if at := b.table[i]; at == 0 || b.next[at-1].free == p.free && b.next[at-1].done == p.done {
			return &b.table[i]
		}
	}
}

// admit puts a partial schedule in the next layer, unless its bound rules it out, or one of the same jobs and times is
// as good. That one, followed by the rest of any schedule, is no worse in either aim.
func (b *beam) admit(p *partial) {
	b.Spend(25)
	base := p.cost + p.credit
	for _, node := range p.nodes[:b.machines] {
		base += b.onward[node]
	}
	if base >= b.worst {
		b.dropped = min(b.dropped, max(base, p.bound))
		return
	}
	slot := b.slot(p)
	if *slot != 0 {
		if twin := &b.next[*slot-1]; twin.cost < p.cost || twin.cost == p.cost && twin.tie <= p.tie {
			return
		}
	}
	longest := b.detours.longest(p.nodes[:b.machines], &p.done)
	b.Spend(20 + len(b.Duration)*(1+b.machines)/2)
	p.bound = max(p.bound, p.cost, base+longest)
	p.rank = max(p.cost, base+longest)
	switch {
	case p.bound > b.cutoff:
	case p.rank >= b.worst:
		b.dropped = min(b.dropped, p.bound)
	case *slot != 0:
		b.next[*slot-1] = *p
	default:
		b.next = append(b.next, *p)
		*slot = int32(len(b.next))
		if len(b.next) == 2*b.width {
			b.narrow()
		}
	}
}

// narrow drops all but the width best of the next layer.
func (b *beam) narrow() {
	if len(b.next) <= b.width {
		return
	}
	ranks := search.Column(b.next, func(p partial) int64 { return p.rank })
	b.worst = min(b.worst, quantile(ranks, b.width))
	ties := b.width
	for _, rank := range ranks {
		if rank < b.worst {
			ties--
		}
	}
	clear(b.table)
	all := b.next
	b.next = b.next[:0]
	for i := range all {
		p := &all[i]
		if p.rank == b.worst {
			ties--
		}
		if p.rank > b.worst || p.rank == b.worst && ties < 0 {
			b.dropped = min(b.dropped, p.bound)
			continue
		}
		b.next = append(b.next, *p)
		*b.slot(p) = int32(len(b.next))
	}
	b.Spend(30 * len(all))
}
