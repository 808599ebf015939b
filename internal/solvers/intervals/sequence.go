package intervals

import (
	"slices"

	"takt/internal/solvers/search"
)

// sequence is the dynamic program's space: it builds a group's order from the front, block by block.
//
// A job that gains a segment stands between an usher, whose range ends where the segment begins, and a follower, whose
// range begins where it ends. The follower may gain the next segment or usher it in, and so on in an unbroken chain.
// Any other job runs in its turn or, if a chain would pass it by, just before the chain. So a state is how far the
// turn has come, the few jobs that have run ahead of it, and the chain, if that can go on.
type sequence struct {
	*group
	outlook *outlook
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
	tail      int   // its last item, or -1 at the start of the group
	gainFrom  int64 // where a segment for that item would begin, or endless
	usherFrom int64 // where one that it ushers in would begin, or endless
	waitUntil int64 // a job can go before the chain if its range begins by then
	shift     int64 // what each such job costs the chain
}

var (
	broken  = chain{tail: -1, gainFrom: endless, usherFrom: endless, waitUntil: -1}
	unbegun = chain{tail: -1, gainFrom: endless, usherFrom: -1, waitUntil: -1} // the first job needs no usher
)

// move gives a job a segment. The usher is -1 if the chain goes on, and the follower is -1 at the end of the group.
type move struct {
	usher, gainer, follower int
	shift                   int64 // the chain's, afterwards
}

// takeTurn places the next item, and breaks the chain.
var takeTurn = move{usher: -1, gainer: -1, follower: -1}

func newSequence(g *group, o *outlook) *sequence {
	return &sequence{group: g, outlook: o, position: position{key: search.KeyOf(1, int64(g.offset)), chain: unbegun}}
}

func (s *sequence) Key() search.Key {
	key := s.key
	if s.chain != broken {
		for kind, value := range [...]int64{int64(s.tail), s.gainFrom, s.usherFrom, s.waitUntil, s.shift} {
			key = key.Plus(search.KeyOf(2+kind, value))
		}
	}
	return key
}

func (s *sequence) Moves(meter *search.Meter, yield func(m move, cost, floor int64)) {
	// emit completes a move whose gainer stands at place, given what it costs the jobs before that.
	emit := func(usher int, o opening, place int, cost, shift int64) {
		gain := s.gain(o.gainer, o.from, o.to, place)
		if s.worth(0) > 1 {
			shift += gain / s.worth(s.offset+place)
		}
		floor := -s.ahead(s.outlook, o.to)
		if o.follower >= 0 {
			delay := s.delay(o.follower, place+1) // an exact outlook counts this too
			cost, floor, shift = cost+delay, floor-max(delay, 0), shift+s.delay(o.follower, s.before[o.follower]+1)
		}
		yield(move{usher, o.gainer, o.follower, shift}, cost-gain, floor)
	}
	if s.gainFrom != endless {
		s.followers(s.next, s.gainFrom, s.end(s.nextUnplaced(s.next, s.waitUntil)), func(follower int, begins int64, waiting int) {
			o := opening{s.tail, follower, s.gainFrom, min(begins, s.end(s.tail)), waiting}
			emit(-1, o, s.jobs-1+waiting, int64(waiting)*s.shift, s.shift)
		})
	}
	if s.next == len(s.items) {
		return
	}
	if s.usherFrom != endless {
		s.openings(s.next, s.usherFrom, s.waitUntil, meter, func(o opening) { emit(-1, o, s.jobs+o.waiting, int64(o.waiting)*s.shift, s.shift) })
	}
	it, second := &s.items[s.next], s.nextUnplaced(s.next+1, -1)
	yield(takeTurn, s.delay(s.next, s.jobs), -s.outlook.Gains[second+1])
	if it.bundle() || !it.fixed() && s.end(second) == it.to && !s.items[second].bundle() {
		return // the one after it will do as well for an usher
	}
	var twins int64 // the delays to fixed jobs that wait: they can only be the usher's twins
	for i, place := second, s.jobs; s.end(i) == it.to && s.items[i].fixed(); i = s.nextUnplaced(i+1, -1) {
		twins, place = twins+s.delay(i, place), place+len(s.items[i].jobs)
	}
	s.openings(s.next, it.to, it.to, meter, func(o opening) {
		emit(s.next, o, s.jobs+o.waiting, twins+s.delay(s.next, s.jobs+o.waiting-1), s.delay(s.next, s.before[s.next]+1))
	})
}

func (s *sequence) Do(m move) {
	s.past = append(s.past, s.position)
	waitUntil := s.waitUntil
	if m.usher >= 0 {
		waitUntil = s.end(m.usher)
	}
	if m == takeTurn {
		s.place(s.next)
	} else {
		for i := s.next; i < len(s.items) && (m.follower < 0 || s.end(i) < s.items[m.follower].from); i++ {
			s.place(i)
		}
		s.place(m.gainer)
		s.place(m.follower)
	}
	if s.next, s.chain = s.nextUnplaced(s.next, -1), broken; m.follower >= 0 {
		s.extendChain(m, waitUntil)
	}
}

// extendChain keeps only what can still matter, so that more states are the same.
func (s *sequence) extendChain(m move, waitUntil int64) {
	last, limit := &s.items[m.follower], s.end(s.nextUnplaced(s.next, waitUntil))
	if from := max(s.end(m.gainer), last.from); from < min(last.to, limit) {
		s.tail, s.gainFrom = m.follower, from
	}
	if last.to < limit && s.next < len(s.items) {
		s.usherFrom = last.to
	}
	for i := s.next; s.chain != broken && s.lowest[i] <= waitUntil; i++ {
		if !s.placed[i] && s.items[i].from <= waitUntil {
			s.waitUntil, s.shift = waitUntil, m.shift
			return
		}
	}
}

func (s *sequence) place(i int) {
	if i >= 0 && !s.placed[i] {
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

// spell turns moves into an order of jobs. Those that play no part are put in midpoint order among themselves.
func (s *sequence) spell(moves []move, midpointPlace []int) (order []int) {
	var loose, linked []int // the jobs before the chain, and in it
	flush := func() {
		slices.SortFunc(loose, func(a, b int) int { return midpointPlace[a] - midpointPlace[b] })
		order, loose, linked = append(append(order, loose...), linked...), loose[:0], linked[:0]
	}
	for _, m := range moves {
		if len(linked) > 0 && (m.usher >= 0 || m.gainer < 0) {
			flush()
		}
		count := s.count
		s.Do(m)
		fresh := s.order[count:]
		for _, i := range fresh {
			switch it := &s.items[i]; {
			case i == m.usher || i == m.gainer || i == m.follower:
			case it.fixed() && s.worth(0) > 1: // its place counts
				linked = append(linked, it.jobs...)
				flush()
			default:
				loose = append(loose, it.jobs...)
			}
		}
		for _, i := range [...]int{m.usher, m.gainer, m.follower} {
			if slices.Contains(fresh, i) {
				linked = append(linked, s.items[i].jobs...)
			}
		}
	}
	flush()
	for _, m := range moves {
		s.Undo(m)
	}
	return order
}
