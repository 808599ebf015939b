package floor

import (
	"cmp"
	"slices"

	"takt/internal/solvers/tools/lcg"
)

// hold is an amount of a pool that a step has from one time to another. Unless the amount is 0, that takes time.
type hold struct {
	from, to point
	units    point
	unit     int64
	used     lcg.View // the amount is not 0
	step     *step
	place    int // in its pool
}

// addCapacities keeps what is held of each pool within its capacity.
//
// Holds of which each two overlap all share a moment. So where some are too much together, one of them must end before
// another begins, and there is a Boolean for each such precedence. The time table (profile.go) only sees that sooner.
func (m *Model) addCapacities() {
	for _, s := range m.steps {
		byPool := make(map[*pool][]*use)
		for _, u := range s.uses {
			byPool[u.pool] = append(byPool[u.pool], u)
		}
		for _, u := range s.uses {
			m.addHolds(u.pool, s, byPool[u.pool])
			delete(byPool, u.pool)
		}
	}
	m.pools = append(m.pools, m.crews()...)
	for number, p := range m.pools {
		p.number = int32(number)
		p.precedes = newRelation(len(p.holds))
		shared := false // some holds may overlap
		for i := range p.holds {
			for k := range p.holds[:i] {
				shared = m.addPrecedences(p, &p.holds[k], &p.holds[i]) || shared
			}
		}
		if shared {
			m.addProfile(p)
		}
	}
}

// addHolds adds some of a step's uses to a pool. Those that it holds at the same times count as one.
func (m *Model) addHolds(p *pool, s *step, uses []*use) {
	for len(uses) > 0 {
		first := uses[0]
		h := hold{first.from, first.to, first.parts, first.part, first.used, s, len(p.holds)}
		var terms []lcg.Term
		var used []lcg.View
		var least, most int64
		uses = slices.DeleteFunc(uses, func(u *use) bool {
			alongside := u.from == first.from && u.to == first.to
			if alongside {
				terms, used = append(terms, u.parts.times(u.part)), append(used, u.used)
				least, most = least+u.part*m.lower(u.parts), most+u.part*m.upper(u.parts)
			}
			return alongside
		})
		if len(terms) > 1 {
			most = min(most, p.capacity)
			h.units, h.unit, h.used = m.integer(min(least, most), most, meaning{}), 1, m.some(used...)
			m.atMost(most, append(terms, h.units.negated().plus(most).times(1)))
			m.imply(h.used, h.units.atLeast(1))
		}
		p.holds = append(p.holds, h)
	}
}

// smallest is the least amount of a hold that is used.
func (m *Model) smallest(h *hold) int64 { return h.unit * max(m.lower(h.units), 1) }

// addPrecedences lets either of two holds end before the other begins. It reports whether they may also overlap.
func (m *Model) addPrecedences(p *pool, a, b *hold) (mayOverlap bool) {
	if m.apart(a, b) || m.apart(b, a) {
		return false
	}
	first, second := m.precedence(a, b), m.precedence(b, a)
	p.precedes[a.place][b.place], p.precedes[b.place][a.place] = first, second
	if m.smallest(a)+m.smallest(b) <= p.capacity {
		return true
	}
	m.require(not(a.used), not(b.used), first, second)
	for _, either := range []lcg.View{first, second} {
		if either > lcg.False && m.meanings[either/2].kind == precedence {
			m.meanings[either/2].kind = exclusion
			m.watch(m.meanings[either/2].lag)
			m.Branch(either, exclusion.priority())
		}
	}
	return false
}

// apart reports whether other rules keep two holds from overlapping: a's route, or their machine.
func (m *Model) apart(a, b *hold) bool {
	if b.from == b.step.start && (a.to == a.step.finish || a.to == a.step.setupFinish) && m.ordered(a.step, b.step) {
		return true
	}
	if a.step == b.step || len(a.step.tasks) > 1 || len(b.step.tasks) > 1 {
		return false
	}
	l := &m.lanes[a.step.tasks[0].Machine]
	return a.step.tasks[0].Machine == b.step.tasks[0].Machine && !l.Unlimited && l.LoadLimit == 0
}

// precedence is a Boolean that holds only if one hold ends before another begins. All pools share it.
func (m *Model) precedence(a, b *hold) lcg.View {
	length := a.to.offset - b.from.offset
	if a.to.view == b.from.view {
		return lcg.View(min(max(length, 0), 1)) // true or false
	}
	key := [2]point{a.to, b.from}
	precedes, known := m.precedences[key]
	if !known {
		precedes = m.integer(0, 1, between(precedence, a.step, b.step)).view
		unwatched := lag{length: length, from: a.to.view, to: b.from.view, when: precedes}
		m.meanings[precedes/2].lag = m.addPair(unwatched, length, nil)
		m.precedences[key] = precedes
	}
	return precedes
}

// crowd is the first holds of a pool that are too much together in the plan in hand, and when. None can be left out.
func (m *Model) crowd(p *pool) (crowd []*hold, at int64) {
	amount := func(h *hold) int64 { return h.unit * m.lower(h.units) }
	holds := m.scratch[:0]
	for i := range p.holds {
		if h := &p.holds[i]; amount(h) > 0 && m.value(h.from) < m.value(h.to) {
			holds = append(holds, h)
		}
	}
	slices.SortFunc(holds, func(a, b *hold) int { return cmp.Compare(m.value(a.from), m.value(b.from)) })
	m.scratch = holds
	m.Work += 25 * len(p.holds)
	var level int64
	for _, h := range holds {
		at = m.value(h.from)
		crowd, level = append(crowd, h), level+amount(h)
		if level <= p.capacity {
			continue
		}
		crowd = slices.DeleteFunc(crowd, func(other *hold) bool { return m.value(other.to) <= at })
		level = 0
		for _, member := range crowd {
			level += amount(member)
		}
		excess := level - p.capacity
		if excess <= 0 {
			continue
		}
		slices.SortStableFunc(crowd, func(a, b *hold) int { return cmp.Compare(amount(a), amount(b)) })
		for ; amount(crowd[0]) < excess; crowd = crowd[1:] {
			excess -= amount(crowd[0])
		}
		return crowd, at
	}
	return nil, 0
}

// relieve takes a decision that thins the first crowd of the plan in hand, if there is one.
func (m *Model) relieve() lcg.Outcome {
	var first []*hold
	var firstAt int64
	var crowded *pool
	for _, p := range m.pools {
		if p.members == nil {
			continue
		}
		crowd, at := m.crowd(p)
		if crowd != nil && (first == nil || at < firstAt) {
			crowded, first, firstAt = p, crowd, at
		}
	}
	if first == nil {
		return lcg.Settled
	}
	best, bestScore := lcg.False, int64(0)
	m.because = m.because[:0]
	for _, a := range first {
		m.because = append(m.because, a.units.atLeast(m.lower(a.units)))
		for _, b := range first {
			if a == b {
				continue
			}
			precedes := crowded.precedes[a.place][b.place]
			if m.Holds(not(precedes)) {
				m.because = append(m.because, not(precedes).Literal())
			} else if latest := m.upper(b.from); m.lower(a.to) > latest {
				m.because = append(m.because, a.to.atLeast(latest+1), b.from.atMost(latest))
			} else if score := m.promise(a, b); best == lcg.False || score > bestScore {
				best, bestScore = precedes, score
			}
		}
	}
	if best == lcg.False {
		m.Fail(m.because)
		return lcg.Conflict
	}
	m.Decide(best.Literal())
	return lcg.Unfinished
}

// promise is high if one hold had best end before another begins: in the plan to follow, or else by the delay.
func (m *Model) promise(a, b *hold) int64 {
	if m.follow(between(order, a.step, b.step)) {
		return m.guided(b.from) - m.guided(a.to)
	}
	return m.value(b.from) - m.value(a.to)
}
