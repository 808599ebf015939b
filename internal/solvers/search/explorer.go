package search

import (
	"math"
	"slices"
)

// Space is a problem that is solved one move at a time, standing at some state.
type Space[Move any] interface {
	// Key names the state. States with one key must have the same cost to come, and the same moves in the same order.
	Key() Key
	// Moves yields each move, with its cost and a lower bound on the cost after it. A complete state has none.
	Moves(meter *Meter, yield func(move Move, cost, floor int64))
	Do(move Move)
	Undo(move Move)
}

// Explorer finds the cheapest way through a [Space]: depth first, best move first, under a limit, with a [Memo].
// An entry's tag is the number of the best move, or [TagBound].
type Explorer[Move any] struct {
	Space Space[Move]
	Memo  *Memo
	Meter *Meter
	stack []option[Move]
}

// TagBound marks a memo entry whose value is only a lower bound.
const TagBound = -1

const (
	tagComplete = -2
	batchSize   = 16 // moves that a level holds at once; it asks again for more, so memory follows depth alone
	// FrameBytes is about what a level of a depth-first search takes.
	FrameBytes = 1 << 10
)

// FitsDepth reports whether searches so many levels deep, in all, fit in their share of the run's memory.
// The cap is below Go's limit on a stack.
func (r *Run) FitsDepth(levels int) bool {
	return int64(levels)*FrameBytes <= min(max(r.Memory/4, 1<<20), 400<<20)
}

type option[Move any] struct {
	move        Move
	cost, bound int64
	number      int32
}

func (a *option[Move]) before(b *option[Move]) bool {
	return a.bound < b.bound || a.bound == b.bound && a.number < b.number
}

// Solve returns the least cost from the current state if that is below limit. Otherwise it returns a lower bound that
// is no less than limit, or the exact cost if that happens to be known. After a stop, what it returns means nothing.
func (e *Explorer[Move]) Solve(limit int64) Entry {
	key := e.Space.Key()
	if known, found := e.Memo.Get(key); found && (known.Tag != TagBound || known.Value >= limit) {
		return known
	}
	began, base := e.Meter.Used(), len(e.stack)
	best, last := Entry{Value: math.MaxInt64, Tag: TagBound}, option[Move]{bound: math.MinInt64}
	for more := true; more && !e.Meter.Spend(40); {
		count, left := e.pushBatch(last, limit)
		if count == 0 {
			return Entry{Tag: tagComplete}
		}
		for i := base; i < len(e.stack); i++ {
			last = e.stack[i]
			value := last.bound
			if value < limit && !e.Meter.Spend(20) {
				e.Space.Do(last.move)
				value = max(value, last.cost+e.Solve(limit-last.cost).Value)
				e.Space.Undo(last.move)
			}
			if value < limit {
				limit, best = value, Entry{Value: value, Tag: last.number}
			}
			best.Value = min(best.Value, value)
		}
		e.stack, more = e.stack[:base], left < limit
		if !more {
			best.Value = min(best.Value, left)
		}
	}
	if e.Meter.Spend(0) {
		return Entry{Value: limit, Tag: TagBound}
	}
	e.Memo.Put(key, best, e.Meter.Used()-began)
	return best
}

// pushBatch pushes the best moves after last that are below limit, in order.
// It returns the number of moves in all, and the least bound among those still to come.
func (e *Explorer[Move]) pushBatch(last option[Move], limit int64) (count int32, left int64) {
	base := len(e.stack)
	left = math.MaxInt64
	e.Space.Moves(e.Meter, func(move Move, cost, floor int64) {
		fresh := option[Move]{move, cost, cost + floor, count}
		count++
		if !last.before(&fresh) {
			return
		}
		at := len(e.stack)
		for fresh.bound < limit && at > base && fresh.before(&e.stack[at-1]) {
			at--
		}
		if fresh.bound >= limit || at == base+batchSize {
			left = min(left, fresh.bound)
			return
		}
		e.stack = slices.Insert(e.stack, at, fresh)
		if len(e.stack) > base+batchSize {
			left, e.stack = min(left, e.stack[base+batchSize].bound), e.stack[:base+batchSize]
		}
	})
	return count, left
}

// Follow returns the moves of a cheapest way, given its cost. It solves again whatever the memo has forgotten.
func (e *Explorer[Move]) Follow(cost int64) (moves []Move, ok bool) {
	return e.walk(func() func(number int32, cost, floor int64) int64 {
		best := e.Solve(cost + 1)
		return func(number int32, step, _ int64) int64 {
			if number != best.Tag {
				return 1
			}
			cost -= step
			return 0
		}
	})
}

// Dive returns the moves that look best, one after another. Blur, which may be random, changes how each looks.
func (e *Explorer[Move]) Dive(blur func(cost int64) int64) (moves []Move, ok bool) {
	return e.walk(func() func(int32, int64, int64) int64 {
		return func(_ int32, cost, floor int64) int64 { return blur(cost) + floor }
	})
}

// walk takes the least-ranked move at each state until none is left, and then undoes them all.
func (e *Explorer[Move]) walk(ranking func() func(number int32, cost, floor int64) int64) (moves []Move, ok bool) {
	for !e.Meter.Spend(20) {
		rank, best, count := ranking(), option[Move]{bound: math.MaxInt64}, int32(0)
		e.Space.Moves(e.Meter, func(move Move, cost, floor int64) {
			if value := rank(count, cost, floor); value < best.bound {
				best = option[Move]{move: move, bound: value}
			}
			count++
		})
		if count == 0 {
			break
		}
		e.Space.Do(best.move)
		moves = append(moves, best.move)
	}
	for _, move := range slices.Backward(moves) {
		e.Space.Undo(move)
	}
	return moves, !e.Meter.Spend(0)
}

// Climb is [Ladder.Climb] from the current state. It hands found the moves of an optimal way.
func (e *Explorer[Move]) Climb(gap Gap, method string, ladder *Ladder, found func(moves []Move)) {
	ladder.Climb(gap, e.Meter, method, e.Solve, func(cost int64) {
		if moves, ok := e.Follow(cost); ok {
			found(moves)
		}
	})
}
