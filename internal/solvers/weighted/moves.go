package weighted

import (
	"math"
	"math/bits"
	"slices"
)

// edit replaces a machine's places from … to-1.
type edit struct {
	*stretch
	from, to int
	pieces   [3][]slot // what takes their place
	clock    int64     // when they end
	tail     int64     // the stretch's, once it is made
	made     []slot
}

// weigh is what the edits would add to the cost, or else some number above allowed.
func (a *annealer) weigh(edits []edit, allowed int64) (added int64) {
	for i := range edits {
		e := &edits[i]
		clock := e.free(e.from)
		for _, piece := range e.pieces {
			for k := range piece {
				s := &piece[k]
				clock = max(clock, s.release) + s.duration
				added += a.costOf(s, clock) - s.cost
			}
			a.steps += 4 + len(piece)
		}
		e.clock = clock
	}
	// Jobs that shift later gain nothing. So those that shift sooner go first, and the rest can be given up early.
	for i := range edits {
		if e := &edits[i]; e.clock <= e.free(e.to) {
			added = a.shift(e, added, math.MaxInt64)
		}
	}
	for i := range edits {
		if e := &edits[i]; e.clock > e.free(e.to) {
			added = a.shift(e, added, allowed)
		}
	}
	return added
}

// shift adds the change in the cost of the jobs after an edit. It times them until the old times resume, or the sum
// passes allowed.
func (a *annealer) shift(e *edit, added, allowed int64) int64 {
	place, slots, clock := e.to, e.slots, e.clock
	for old := e.free(place); place < len(slots) && clock != old && added <= allowed; place++ {
		s := &slots[place]
		clock, old = max(clock, s.release)+s.duration, s.finish
		added += a.costOf(s, clock) - s.cost
	}
	a.steps += place - e.to
	e.tail = e.stretch.tail
	if clock != e.free(place) && added <= allowed {
		e.tail = a.tailCost(e.stretch, clock)
	}
	return added + e.tail - e.stretch.tail
}

func (a *annealer) costOf(s *slot, finish int64) int64 {
	if a.Cost != nil {
		return a.Cost(s.job, finish)
	}
	return s.weight * max(finish-s.due, 0)
}

// apply makes edits that have been weighed.
func (a *annealer) apply(edits []edit) (gained int64) {
	for i := range edits {
		e := &edits[i]
		e.made = append(append(append(e.made[:0], e.pieces[0]...), e.pieces[1]...), e.pieces[2]...)
	}
	for i := range edits {
		e := &edits[i]
		e.slots, e.stretch.tail = slices.Replace(e.slots, e.from, e.to, e.made...), e.tail
		clock, place := e.free(e.from), e.from
		for ; place < len(e.slots); place++ {
			s := &e.slots[place]
			clock = max(clock, s.release) + s.duration
			if clock == s.finish && place >= e.from+len(e.made) {
				break
			}
			s.finish, s.cost = clock, a.costOf(s, clock)
		}
		a.steps += 10 + 2*(place-e.from)
		gained += a.tidy(e.stretch, e.from, place)
	}
	return gained
}

// tidy swaps neighbours, from one place to another, where that costs less, or the same with the earlier due date
// first. Left to drift, punctual jobs would all end up barely on time, and no move could push any of them.
func (a *annealer) tidy(s *stretch, from, to int) (gained int64) {
	for place := max(from, 1); place <= min(to, len(s.slots)-1); place++ {
		for at := place; at > 0; at-- {
			first, second := &s.slots[at-1], &s.slots[at]
			start := first.finish - first.duration
			a.steps += 4
			if second.release > start || start != s.free(at-1) {
				break
			}
			sooner, later := a.costOf(second, start+second.duration), a.costOf(first, second.finish)
			gain := first.cost + second.cost - sooner - later
			if gain < 0 || gain == 0 && first.due <= second.due {
				break
			}
			*first, *second = *second, *first
			first.finish, first.cost, second.finish, second.cost = start+first.duration, sooner, first.finish, later
			gained, to = gained+gain, max(to, at+1)
		}
	}
	return gained
}

// draw picks a move at random, as an edit for each machine that it changes. Distances are as likely to be in one
// doubling as in another: most moves are cheap, and some carry a job far.
func (a *annealer) draw() []edit {
	one, other := &a.window[0], &a.window[0]
	if m := len(a.window); m > 1 {
		one = &a.window[a.random.Below(m)]
		if a.random.Below(4) == 0 {
			other = one
		} else {
			other = &a.window[a.random.Below(m)]
		}
	}
	switch {
	case one != other && len(one.slots) > 0:
		return a.between(one, other)
	case len(one.slots) > 1:
		return a.within(one)
	}
	return nil
}

// within swaps two jobs of one machine, or moves a few neighbours together.
func (a *annealer) within(s *stretch) []edit {
	n := len(s.slots)
	length := min(1+a.random.Scaled(bits.Len(uint(n))), n)
	from := a.random.Below(n - length + 1)
	e, span := &a.edits[0], s.slots[from:from+length]
	e.stretch, e.from, e.to = s, from, from+length
	switch kind := a.random.Below(8); {
	case kind < 2:
		e.pieces = [3][]slot{span[length-1:], span[1 : length-1], span[:1]}
	default:
		cut := 1
		if kind >= 6 {
			cut = min(2+a.random.Below(3), length-1)
		}
		if kind%2 == 0 {
			cut = length - cut
		}
		e.pieces = [3][]slot{span[cut:], span[:cut]}
	}
	return a.edits[:1]
}

// between trades jobs of two machines: a few neighbours for a few, or all from some time on, or one for one with each
// keeping about its own time.
func (a *annealer) between(one, other *stretch) []edit {
	a.steps += 25
	i := a.random.Below(len(one.slots))
	near := other.placeAt(one.free(i))
	first, second := &a.edits[0], &a.edits[1]
	first.stretch, second.stretch = one, other
	kind := a.random.Below(16)
	if kind < 5 && len(other.slots) > 0 {
		j := a.random.Below(len(other.slots))
		first.trade(i, one.placeAt(other.free(j)), other.slots[j:j+1])
		second.trade(j, near, one.slots[i:i+1])
		return a.edits[:]
	}
	j := near + a.random.Below(3) - 1
	if kind < 8 {
		j = near + a.random.Scaled(bits.Len(uint(len(other.slots)+1)))*(2*a.random.Below(2)-1)
	}
	j = min(max(j, 0), len(other.slots))
	first.from, first.to = i, min(i+1+a.random.Below(7)/5, len(one.slots))
	second.from, second.to = j, min(j+(a.random.Below(8)+1)/3+a.random.Below(8)/7, len(other.slots))
	if kind == 15 {
		first.to, second.to = len(one.slots), len(other.slots)
	}
	first.pieces, second.pieces = [3][]slot{other.slots[j:second.to]}, [3][]slot{one.slots[i:first.to]}
	return a.edits[:]
}

// trade takes out the job at one place, and puts another before some place.
func (e *edit) trade(out, before int, in []slot) {
	if before <= out {
		e.from, e.to, e.pieces = before, out+1, [3][]slot{in, e.slots[before:out]}
	} else {
		e.from, e.to, e.pieces = out, before, [3][]slot{e.slots[out+1 : before], in}
	}
}

// placeAt is the first place whose job is not half done by a time.
func (s *stretch) placeAt(time int64) int {
	low := 0
	for high := len(s.slots); low < high; {
		if middle := (low + high) / 2; s.slots[middle].finish-s.slots[middle].duration/2 <= time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
