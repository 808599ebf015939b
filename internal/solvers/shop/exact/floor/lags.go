package floor

import (
	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// lag says that one time lies so far beyond another, if a condition holds. Lags come in pairs: the second is the mirror
// image of the first, between the negations. Working time makes the distance vary, but the far end never falls as the
// near one rises.
type lag struct {
	length         int64 // on the clock; after the working time, if there is any
	from, to, when lcg.View
	number         int32
	timed          *timed // nil if all is on the clock
}

type graph struct {
	lags    []lag
	watched []int32 // the lags that rule out their condition as soon as they do not fit
	lagIndex
	// The other lags are many, and seldom in force. They are looked at only while their condition holds.
	inForce [][]lag // by view; some may have lapsed
	listed  []bool  // by lag: it is there
	cycles
}

type lagIndex struct {
	leaving lists[lag]   // by view: the lags from it that may yet matter
	waiting lists[int32] // by view of a Boolean: the lags that depend on it
}

// lists is a list for each view, end to end.
type lists[T any] struct {
	items  []T
	starts []int32
}

func (l *lists[T]) of(view lcg.View) []T { return l.items[l.starts[view]:l.starts[view+1]] }

// fill makes the lists of what a function adds. It calls it twice.
func (l *lists[T]) fill(views int, each func(add func(lcg.View, T))) {
	l.starts = append(l.starts[:0], make([]int32, views+1)...)
	each(func(view lcg.View, _ T) { l.starts[view]++ })
	for view := range views {
		l.starts[view+1] += l.starts[view]
	}
	l.items = append(l.items[:0], make([]T, l.starts[views])...)
	each(func(view lcg.View, item T) {
		l.starts[view]--
		l.items[l.starts[view]] = item
	})
}

// link requires that one time is not before another, if a condition holds.
func (m *Model) link(from, to point, when lcg.View) {
	length := from.offset - to.offset
	switch {
	case from.view != to.view:
		m.addLag(lag{length: length, from: from.view, to: to.view, when: when}, length, nil)
	case length > 0:
		m.require(not(when))
	}
}

// tie requires that two times are the same, if a condition holds.
func (m *Model) tie(a, b point, when lcg.View) {
	m.link(a, b, when)
	m.link(b, a, when)
}

func (m *Model) addLag(l lag, mirrorLength int64, mirrorTimed *timed) {
	if m.Holds(not(l.when)) {
		return
	}
	m.watch(m.addPair(l, mirrorLength, mirrorTimed))
}

func (m *Model) watch(number int32) { m.watched = append(m.watched, number, number+1) }

func (m *Model) addPair(l lag, mirrorLength int64, mirrorTimed *timed) (number int32) {
	l.number = int32(len(m.lags))
	m.lags = append(m.lags, l, lag{mirrorLength, l.to ^ 1, l.from ^ 1, l.when, l.number + 1, mirrorTimed})
	return l.number
}

// index sorts the lags by what they depend on. It leaves out those that can never matter. No decision may be in force.
func (m *Model) index() {
	var live []*lag
	for _, number := range m.watched {
		l := &m.lags[number]
		if !m.Holds(not(l.when)) && (l.timed != nil || m.Upper(l.from)+l.length > m.Lower[l.to]) {
			live = append(live, l)
		}
	}
	m.leaving.fill(len(m.Lower), func(add func(lcg.View, lag)) {
		for _, l := range live {
			add(l.from, *l)
		}
	})
	m.waiting.fill(len(m.Lower), func(add func(lcg.View, int32)) {
		for _, l := range live {
			add(l.when, l.number)
			for i := 0; l.timed != nil && i < len(l.timed.pace); i++ {
				add(l.timed.pace[i].when, l.number)
				add(not(l.timed.pace[i].when), l.number)
			}
		}
	})
	m.Work += 3*len(m.watched) + 10*len(live) + 2*len(m.Lower)
}

// followLags draws what follows from a view's rise.
func (m *Model) followLags(view lcg.View) bool {
	lower, leaving := m.Lower, m.leaving.of(view)
	m.Work += 2 * len(leaving)
	for i := range leaving {
		l := &leaving[i]
		// A lag matters if it is in force and raises the far end, or is still open and passes its other bound.
		limit := -lower[l.to^1]
		if m.Holds(l.when) {
			limit = lower[l.to]
		}
		if (lower[view]+l.length > limit || l.timed != nil) && !m.Holds(not(l.when)) && !m.apply(l) {
			return false
		}
	}
	for _, number := range m.waiting.of(view) {
		if !m.apply(&m.lags[number]) {
			return false
		}
	}
	if means := &m.meanings[view/2]; means.kind == precedence {
		return view&1 == 1 || m.enforce(&m.lags[means.lag]) && m.enforce(&m.lags[means.lag+1])
	}
	return m.followInForce(view)
}

// enforce takes up a lag that is not watched, as its condition has come to hold.
func (m *Model) enforce(l *lag) bool {
	if !m.listed[l.number] {
		m.listed[l.number], m.inForce[l.from] = true, append(m.inForce[l.from], *l)
	}
	return m.apply(l)
}

func (m *Model) followInForce(view lcg.View) bool {
	lags := m.inForce[view]
	m.Work += 2 * len(lags)
	for i := len(lags) - 1; i >= 0; i-- {
		l := &lags[i]
		if !m.Holds(l.when) {
			m.listed[l.number], *l, lags = false, lags[len(lags)-1], lags[:len(lags)-1]
			m.inForce[view] = lags
		} else if m.Lower[view]+l.length > m.Lower[l.to] && !m.apply(l) {
			return false
		}
	}
	return true
}

func (m *Model) apply(l *lag) bool {
	m.Work += 4
	if m.Holds(not(l.when)) {
		return true
	}
	far := m.reach(l, m.Lower[l.from], m.Moment())
	switch {
	case m.Holds(l.when) && far > m.Lower[l.to]:
		return m.Imply(lcg.Literal{View: l.to, Bound: far}, lcg.Reason{Kind: byLag, A: l.number}) && m.watchCycles(l)
	case far > m.Upper(l.to):
		return m.Imply(not(l.when).Literal(), lcg.Reason{Kind: byNoRoom, A: l.number})
	}
	return true
}

// reach is the least value of a lag's far end, given that of its near end, by what was known at a moment.
func (m *Model) reach(l *lag, near int64, moment int32) int64 {
	if l.timed == nil {
		return near + l.length
	}
	work, known := m.workOf(l.timed, moment)
	if !known {
		return -plant.Never
	}
	return work.carry(l.timed, l.from, near) + l.length
}

// origin is the weakest bound on a lag's near end that takes its far end to this one. The mirror image gives it.
func (m *Model) origin(l *lag, far int64, moment int32) lcg.Literal {
	return lcg.Literal{View: l.from, Bound: 1 - m.reach(&m.lags[l.number^1], 1-far, moment)}
}

func (m *Model) explainLag(into []lcg.Literal, l *lag, far int64, moment int32) []lcg.Literal {
	return append(m.explainPace(into, l.timed, moment), l.when.Literal(), m.origin(l, far, moment))
}

// explainNoRoom appends two bounds that leave no room for a lag. Any slack goes to the one that was set later.
func (m *Model) explainNoRoom(into []lcg.Literal, l *lag, moment int32) []lcg.Literal {
	into = m.explainPace(into, l.timed, moment)
	near, nearSince := m.LowerAt(l.from, moment)
	far, farSince := m.LowerAt(l.to^1, moment)
	if nearSince > farSince {
		return append(into, m.origin(l, 1-far, moment), lcg.Literal{View: l.to ^ 1, Bound: far})
	}
	reached := lcg.Literal{View: l.to, Bound: m.reach(l, near, moment)}
	return append(into, lcg.Literal{View: l.from, Bound: near}, reached.Not())
}
