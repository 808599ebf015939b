package weighted

import (
	"math/bits"
	"slices"

	"takt/internal/solvers/search"
)

// longestList is the most machines for a list, whose moves take time in proportion.
const longestList = 32

// list is a window of a schedule as one order, in which each job goes to the machine that is free first. Where jobs
// wait for their releases, one move here does what takes many between lanes, as the later jobs change machines to suit.
type list struct {
	*annealer
	slots    []slot
	machines int
	free     []int64 // by place, and one more: when the machines are free for it, rising
	clocks   []int64 // scratch
}

// annealList is anneal for a list. It sees only some of the jobs after the window, so its result may be no better.
func (a *annealer) annealList(machines lanes, from, to int64, r round) lanes {
	m, finish := len(machines), a.finishes(machines)
	order := search.Rising(a.starts(machines))
	first := max(slices.IndexFunc(order, func(job int) bool { return finish[job] >= from }), 0)
	width := slices.IndexFunc(order[first:], func(job int) bool { return finish[job]-a.Jobs[job].Duration > to })
	if width < 0 {
		width = len(order) - first
	}
	if width < 2 {
		return machines
	}
	l := &list{annealer: a, machines: m, clocks: slices.Sorted(slices.Values(a.Starts))}
	for _, job := range order[:first] {
		place(l.clocks, a.Jobs[job].Release, a.Jobs[job].Duration)
	}
	for _, job := range order[first:min(first+width+4*m+width/4, len(order))] {
		l.slots = append(l.slots, a.slot(job, 0))
	}
	l.free = slices.Repeat(l.clocks, len(l.slots)+1)
	l.retime(0, len(l.slots))
	a.steps += 50 * len(order)
	var low, high, cut int
	change := func(undo bool) {
		switch span := l.slots[low:high]; {
		case cut == 0:
			span[0], span[len(span)-1] = span[len(span)-1], span[0]
		case cut > 0 != undo:
			search.Move(span, 0, len(span)-1)
		default:
			search.Move(span, len(span)-1, 0)
		}
	}
	a.cool(r, a.delayCost(l.slots[:width]), func(allowed int64, leaving func()) int64 {
		length := min(1+a.random.Scaled(bits.Len(uint(width))), width)
		low, cut = a.random.Below(width-length+1), a.random.Below(3)-1
		high = low + length
		change(false)
		added := l.weigh(low, high, allowed)
		if added > 0 {
			if change(true); added > allowed {
				return 0
			}
			leaving()
			change(false)
		}
		l.retime(low, high)
		return added
	}, func() {
		for i := range width {
			order[first+i] = l.slots[i].job
		}
		a.steps += width
	})
	return a.inOrder(order)
}

// place gives a job to the first of some rising times, keeps them rising, and returns its finish.
func place(clocks []int64, release, duration int64) (finish int64) {
	finish = max(clocks[0], release) + duration
	last := len(clocks) - 1
	for k := range last {
		clocks[k] = min(clocks[k+1], max(clocks[k], finish))
	}
	clocks[last] = max(clocks[last], finish)
	return finish
}

func (l *list) freeAt(at int) []int64 { return l.free[at*l.machines:][:l.machines] }

// weigh is what a change of places from … to-1 adds to the cost, or else some number above allowed.
func (l *list) weigh(from, to int, allowed int64) (added int64) {
	copy(l.clocks, l.freeAt(from))
	at := from
	for ; at < len(l.slots); at++ {
		if at >= to {
			// If no machine is free sooner than before, no job will gain.
			sooner, later := int64(0), int64(0)
			for k, old := range l.freeAt(at) {
				sooner, later = max(sooner, old-l.clocks[k]), max(later, l.clocks[k]-old)
			}
			if sooner == 0 && (later == 0 || added > allowed) {
				break
			}
		}
		s := &l.slots[at]
		added += l.costOf(s, place(l.clocks, s.release, s.duration)) - s.cost
	}
	l.steps += (at - from) * (2 + l.machines)
	return added
}

// retime works out the times again after a change of places from … to-1.
func (l *list) retime(from, to int) {
	copy(l.clocks, l.freeAt(from))
	for at := from; at < len(l.slots); at++ {
		s := &l.slots[at]
		s.cost = l.costOf(s, place(l.clocks, s.release, s.duration))
		l.steps += 4 + l.machines
		if at+1 >= to && slices.Equal(l.clocks, l.freeAt(at+1)) {
			return
		}
		copy(l.freeAt(at+1), l.clocks)
	}
}
