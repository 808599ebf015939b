package tabu

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// move puts an operation, in a mode, behind a node.
type move struct {
	operation, after int32
	mode             *plant.Mode
}

// choice is the best move seen, with ties drawn evenly.
type choice struct {
	move
	rating float64
	ties   int
}

// walk is a tabu search. Each step takes the move on one critical path that looks best, and forbids for a while to
// restore an order that it reversed, or to go back to a machine that it left.
type walk struct {
	*graph
	random    search.Random
	record    solution
	step      uint32
	stalled   int      // steps since the record
	forbidden []uint32 // until which step, by a hash of two nodes; a collision only forbids a little more
	shift     uint
	tenure    int // drawn for each walk: flexible shops like it short, and classic ones longer

	path            []int32
	allowed, barred choice
}

// widestBlock is how far a move goes within a block, unless by a draw: an estimate takes as long as its move is far.
const widestBlock = 24

func newWalk(shop *plant.Shop, random search.Random) *walk {
	size := min(bits.Len(uint(len(shop.Operations)))+6, 16)
	return &walk{graph: newGraph(shop), random: random, forbidden: make([]uint32, 1<<size), shift: uint(32 - size)}
}

func (w *walk) begin(s *solution) {
	w.load(s)
	w.store(&w.record)
	w.step, w.stalled = 1, 0
	w.tenure = 2 + w.random.Below(5) + min(len(w.shop.Jobs)/len(w.shop.Machines), 10)
	clear(w.forbidden)
}

// ban is until when first may not come before then; or, if then is a machine's node, be on that machine.
func (w *walk) ban(first, then int32) *uint32 {
	return &w.forbidden[(uint32(first)*0x9e3779b1+uint32(then)*0x85ebca6b)>>(w.shift&31)]
}

// advance takes a step, and reports whether there was one.
func (w *walk) advance() bool {
	w.tracePath()
	w.allowed, w.barred = choice{rating: math.Inf(1)}, choice{}
	for from := 0; from < len(w.path); {
		to := from + 1
		for to < len(w.path) && w.nodes[w.path[to]].prev == w.path[to-1] {
			to++
		}
		w.weighBlock(w.path[from:to], from == 0, to == len(w.path))
		from = to
	}
	for _, i := range w.path {
		if len(w.shop.Operations[i].Modes) > 1 {
			w.weighMachines(i)
		}
	}
	chosen := w.allowed
	if chosen.ties == 0 {
		if chosen = w.barred; chosen.ties == 0 {
			return false
		}
	}
	w.forbidReturn(chosen.move)
	w.apply(chosen.move)
	w.step++
	if w.stalled++; w.objective < w.record.Objective {
		w.store(&w.record)
		w.stalled = 0
	}
	return true
}

// tracePath draws one of the critical paths.
func (w *walk) tracePath() {
	i, ties := int32(0), 0
	for k := range w.shop.Jobs {
		last := int32(w.shop.Jobs[k].Last)
		if v := &w.nodes[last]; v.done()+w.nodes[v.after].tail == w.objective && (!v.awaited || v.done()+w.delivery(k) == w.objective) {
			if ties++; ties == 1 || w.random.Below(ties) == 0 {
				i = last
			}
		}
	}
	for w.path = w.path[:0]; i < w.n; {
		v := &w.nodes[i]
		w.path = append(w.path, i)
		switch {
		case w.nodes[v.prev].finish+v.setup == v.head() && (w.nodes[v.before].done() < v.head() || w.random.Coin()):
			i = v.prev
		case v.awaits:
			_, i = w.released(i)
		default:
			i = v.before
		}
	}
	slices.Reverse(w.path)
	w.work += 5*len(w.path) + len(w.shop.Jobs)
}

// weighBlock looks at the moves of N7 (Zhang and others 2007): into a block from its ends, and out to them. Without
// setups, no other change of a block's order can shorten the path.
func (w *walk) weighBlock(block []int32, begins, ends bool) {
	last := len(block) - 1
	if last == 0 {
		return
	}
	// A block that begins the path, with nothing in it ready sooner, gains nothing from another first; and likewise
	// one that ends it (Nowicki and Smutnicki 1996). Between them, moves that cannot gain at once are the way out of a minimum.
	front, back := w.setups || !begins, w.setups || !ends
	head, tail := w.nodes[block[0]].head(), w.nodes[block[last]].tail-w.nodes[block[last]].work
	for _, i := range block {
		v := &w.nodes[i]
		front, back = front || w.nodes[v.before].done() < head, back || w.nodes[v.after].tail+v.wait < tail
	}
	for k := 1; k <= last; k++ {
		if k > widestBlock && w.random.Below(k) >= widestBlock/2 {
			continue
		}
		if front {
			if w.weighShift(block[:k+1], false); k > 1 {
				w.weighShift(block[:k+1], true)
			}
		}
		if back && (k < last || !front) {
			if w.weighShift(block[last-k:], true); k > 1 {
				w.weighShift(block[last-k:], false)
			}
		}
		if w.setups && last > 2 {
			from := 1 + w.random.Below(last-2)
			w.weighShift(block[from:from+2+w.random.Below(min(last-1-from, widestBlock))], w.random.Coin())
		}
	}
}

// weighShift estimates the longest path through a run of operations, once its first has gone to its end (later), or
// its last to its front. The heads and tails around it are taken to stay as they are.
func (w *walk) weighShift(run []int32, later bool) {
	nodes, last := w.nodes, len(run)-1
	prev, next := nodes[run[0]].prev, nodes[run[last]].next
	m, banned := move{operation: run[last], after: prev}, false
	w.held = w.held[:0]
	if later {
		if m = (move{operation: run[0], after: run[last]}); !w.mayFollow(run[0], run[last]) {
			return
		}
		for _, i := range run[1:] {
			w.held, banned = append(w.held, i), banned || *w.ban(i, run[0]) > w.step
		}
		w.held = append(w.held, run[0])
	} else {
		if !w.mayPrecede(run[last], run[0]) {
			return
		}
		w.held = append(w.held, run[last])
		for _, i := range run[:last] {
			w.held, banned = append(w.held, i), banned || *w.ban(run[last], i) > w.step
		}
	}
	// A path leaves the run by some operation's job, or by the machine at its end.
	estimate, free := int64(math.MinInt64), nodes[prev].finish
	for _, i := range w.held {
		v := &nodes[i]
		if w.setups {
			free, prev = free+w.setup(prev, w.modes[i]), i
		}
		free = max(free, nodes[v.before].done()) + v.work
		estimate = max(estimate, free+v.wait+nodes[v.after].tail)
	}
	if next < w.n {
		estimate = max(estimate, free+w.setup(prev, w.modes[next])+nodes[next].tail)
	}
	m.mode = w.modes[m.operation]
	w.work += 8 + 4*len(run)
	w.weigh(m, estimate, banned)
}

// weighMachines looks at the places on other machines that could be best for an operation: from the first that does
// not delay it to the first that it does not delay (Mastrolilli and Gambardella 2000).
func (w *walk) weighMachines(i int32) {
	nodes, v, modes := w.nodes, &w.nodes[i], w.shop.Operations[i].Modes
	ready, closed := nodes[v.before].done(), unbounded
	if v.next < w.n { // the path that is left where it was
		closed = nodes[v.prev].finish + w.setup(v.prev, w.modes[v.next]) + nodes[v.next].tail
	}
	for k := range modes {
		mode := &modes[k]
		tail := nodes[v.after].tail + mode.Wait
		if w.work += 2; mode == w.modes[i] || w.rate(i, mode, ready+mode.Work+tail) > w.allowed.rating {
			continue
		}
		lane, ring := w.lanes[mode.Machine], w.n+mode.Machine
		prev, banned := ring, *w.ban(i, ring) > w.step
		if place := sort.Search(len(lane), func(k int) bool { return nodes[lane[k]].finish > ready }); place > 0 {
			prev = lane[place-1]
		}
		least, after := int64(math.MaxInt64), int32(-1)
		for places := 0; places < 4*widestBlock && w.mayFollow(i, prev); places++ {
			next, behind := nodes[prev].next, unbounded
			if next < w.n {
				if behind = nodes[next].tail; w.setups {
					behind += w.shop.Machines[mode.Machine].Setup(mode.Family, w.modes[next])
				}
			}
			if estimate := max(ready, nodes[prev].finish+w.setup(prev, mode)) + mode.Work + max(tail, behind); estimate < least && w.mayPrecede(i, next) {
				least, after = estimate, prev
			}
			if prev, w.work = next, w.work+5; behind <= tail || next >= w.n {
				break
			}
		}
		if w.work += 15; after >= 0 {
			w.weigh(move{i, after, mode}, max(least, closed), banned)
		}
	}
}

// thrift is what a tick more of work counts for, against a tick more of the path. Where the machines are full, many
// moves leave the path as long as it was, and those to quicker machines make room for the next.
const thrift = 0.2

// rate says how bad a move looks, from the estimate of the longest path through it.
func (w *walk) rate(operation int32, mode *plant.Mode, estimate int64) float64 {
	return float64(estimate) + thrift*float64(mode.Work-w.nodes[operation].work)
}

func (w *walk) weigh(m move, estimate int64, banned bool) {
	c, rating := &w.allowed, w.rate(m.operation, m.mode, estimate)
	switch {
	case banned && estimate >= w.record.Objective:
		c = &w.barred
	case rating > c.rating:
		return
	case rating < c.rating:
		c.rating, c.ties = rating, 0
	}
	if c.ties++; c.ties == 1 || w.random.Below(c.ties) == 0 {
		c.move = m
	}
}

func (w *walk) forbidReturn(m move) {
	i, until := m.operation, w.step+uint32(w.tenure+w.random.Below(w.tenure+1))
	if old := w.modes[i]; old != m.mode {
		*w.ban(i, w.n+old.Machine) = until + uint32(w.random.Below(len(w.path)/10+1))
		return
	}
	lane, to := w.lanes[m.mode.Machine], int32(-1)
	if m.after < w.n {
		to = w.place[m.after]
	}
	for k := w.place[i] + 1; k <= to; k++ {
		*w.ban(i, lane[k]) = until
	}
	for k := to + 1; k < w.place[i]; k++ {
		*w.ban(lane[k], i) = until
	}
}
