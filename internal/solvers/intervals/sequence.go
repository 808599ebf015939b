package intervals

import (
	"slices"

	"takt/internal/solvers/search"
)

// sequence is the dynamic program's space: it builds a group's order from the front, block by block.
//
// A triple's successor may own the next segment, or precede its owner, and so on: a chain of jobs that cannot be parted.
// Some optimal order has this form:
//   - The first job of a chain ends lowest of all from there on, since a successor, and so every later range's end,
//     is above its end.
//   - Jobs in no chain run by the ends of their ranges, as a rule. That is admissible, and it has the fixed ones as early
//     as they can be and the rest as late, which moves every segment forward to a place that is worth no less.
//   - The exception is a job that ends below a chain's last successor. It runs just before the chain.
//
// So a state is how far the order by ends has come, the few jobs that have run ahead of it, and the chain, if that can
// go on.
type sequence struct {
	*group
	bounds *gainBounds
	position
	order []int // the placed items, though not in their final order
	past  []position
}

type position struct {
	next        int // the first unplaced item
	count, jobs int // placed
	key         search.Key
	chain
}

type chain struct {
	latest     int   // its last item, if that can still have a segment
	latestFrom int64 // where that segment would begin, or endless
	nextFrom   int64 // where a segment for the job after it would begin, or endless
	movable    int64 // a job can run before the chain if its range begins by then
	shift      int64 // what each such job costs the chain, by moving it one place on
}

var (
	noChain = chain{latest: none, latestFrom: endless, nextFrom: endless, movable: none}
	opening = chain{latest: none, latestFrom: endless, nextFrom: none, movable: none} // the first job needs no predecessor
)

// move gives a job a segment. It names a predecessor only if it begins a chain.
type move struct {
	predecessor, owner, successor int
	shift                         int64 // the chain's, afterwards
}

// advance places the next item, and ends the chain.
var advance = move{predecessor: none, owner: none, successor: none}

// newSequence takes a number that no other group has, as they share a memo.
func newSequence(g *group, number int, bounds *gainBounds) *sequence {
	return &sequence{group: g, bounds: bounds, position: position{key: search.KeyOf(1, int64(number)), chain: opening}}
}

func (s *sequence) Key() search.Key {
	key := s.key
	if s.chain != noChain {
		for kind, value := range [...]int64{int64(s.latest), s.latestFrom, s.nextFrom, s.movable, s.shift} {
			key = key.Plus(search.KeyOf(2+kind, value))
		}
	}
	return key
}

func (s *sequence) Moves(meter *search.Meter, yield func(m move, cost, floor int64)) {
	// emit completes a move whose owner stands at place, given what it costs the jobs before that.
	emit := func(predecessor int, t triple, place int, cost, shift int64) {
		gain, floor := s.gain(t, place), -s.gainAbove(s.bounds, t.to)
		shift += s.slope * gain / s.worth(place)
		if t.successor != none {
			delay := s.delay(t.successor, place+1) // an exact bound counts this too
			cost, floor, shift = cost+delay, floor-delay, shift+s.delay(t.successor, s.before[t.successor]+1)
		}
		yield(move{predecessor, t.owner, t.successor, shift}, cost-gain, floor)
	}
	if s.latestFrom != endless { // the chain's last job has the segment
		s.successors(s.next, s.latestFrom, s.end(s.nextUnplaced(s.next, s.movable)), func(successor int, begins int64, passed int) {
			t := triple{s.latest, successor, s.latestFrom, min(begins, s.end(s.latest)), passed}
			emit(none, t, s.jobs-1+passed, int64(passed)*s.shift, s.shift)
		})
	}
	if s.next == len(s.items) {
		return
	}
	if s.nextFrom != endless { // the job after it has
		s.triples(s.next, s.nextFrom, s.movable, meter, func(t triple) {
			emit(none, t, s.jobs+t.passed, int64(t.passed)*s.shift, s.shift)
		})
	}
	end, second := s.end(s.next), s.nextUnplaced(s.next+1, none)
	yield(advance, s.delay(s.next, s.jobs), -s.bounds.Gains[second+1])
	// All that end together run before the owner, so the last of them may as well begin the chain. It is fixed only
	// if they all are, and so no fixed job is ever passed.
	if s.end(second) > end {
		s.triples(s.next, end, end, meter, func(t triple) {
			emit(s.next, t, s.jobs+t.passed, s.delay(s.next, s.jobs+t.passed-1), s.delay(s.next, s.before[s.next]+1))
		})
	}
}

func (s *sequence) Do(m move) {
	s.past = append(s.past, s.position)
	movable := s.movable
	if m.predecessor != none {
		movable = s.end(m.predecessor)
	}
	if m == advance {
		s.place(s.next)
	} else {
		for i := s.next; i < len(s.items) && (m.successor == none || s.end(i) < s.items[m.successor].from); i++ {
			s.place(i)
		}
		s.place(m.owner)
		s.place(m.successor)
	}
	if s.next, s.chain = s.nextUnplaced(s.next, none), noChain; m.successor != none {
		s.extendChain(m, movable)
	}
}

// extendChain keeps only what can still matter, so that more states are the same. No segment of the chain can begin at
// or above the end of an unplaced job that cannot run before it.
func (s *sequence) extendChain(m move, movable int64) {
	last, limit := &s.items[m.successor], s.end(s.nextUnplaced(s.next, movable))
	if from := max(s.end(m.owner), last.from); from < min(last.to, limit) {
		s.latest, s.latestFrom = m.successor, from
	}
	if last.to < limit && s.next < len(s.items) {
		s.nextFrom = last.to
	}
	for i := s.next; s.chain != noChain && s.lowest[i] <= movable; i++ {
		if !s.placed[i] && s.items[i].from <= movable {
			s.movable, s.shift = movable, m.shift
			return
		}
	}
}

func (s *sequence) place(i int) {
	if i != none && !s.placed[i] {
		s.placed[i], s.order = true, append(s.order, i)
		s.count, s.jobs, s.key = s.count+1, s.jobs+len(s.items[i].jobs), s.key.Plus(search.KeyOf(0, int64(i)))
	}
}

func (s *sequence) Undo(move) {
	s.position, s.past = s.past[len(s.past)-1], s.past[:len(s.past)-1]
	for _, i := range s.order[s.count:] {
		s.placed[i] = false
	}
	s.order = s.order[:s.count]
}

// replay turns moves into an order of jobs. Those whose places do not count are in midpoint order among themselves.
func (s *sequence) replay(moves []move, midpointPlace []int) (order []int) {
	var loose, chained []int // the jobs before the chain, and in it
	flush := func() {
		slices.SortFunc(loose, func(a, b int) int { return midpointPlace[a] - midpointPlace[b] })
		order, loose, chained = append(append(order, loose...), chained...), loose[:0], chained[:0]
	}
	for _, m := range moves {
		if len(chained) > 0 && (m.predecessor != none || m == advance) {
			flush()
		}
		count := s.count
		s.Do(m)
		fresh := s.order[count:]
		for _, i := range fresh {
			switch it := &s.items[i]; {
			case i == m.predecessor || i == m.owner || i == m.successor:
			case it.fixed() && s.slope > 0: // its place counts
				chained = append(chained, it.jobs...)
				flush()
			default:
				loose = append(loose, it.jobs...)
			}
		}
		for _, i := range [...]int{m.predecessor, m.owner, m.successor} {
			if slices.Contains(fresh, i) {
				jobs := s.items[i].jobs
				loose, chained = append(loose, jobs[:len(jobs)-1]...), append(chained, jobs[len(jobs)-1])
			}
		}
	}
	flush()
	for _, m := range moves {
		s.Undo(m)
	}
	return order
}
