package floor

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// pace is how a setup or a run passes on the clock. Of the parts whose condition holds, it takes the longest work, in
// the time that all their calendars share, and may pause only if each may.
type pace []part

type part struct {
	when     lcg.View
	work     int64
	calendar *calendar.Calendar
	unbroken bool
}

// taking is the pace of some other work, which may pause, in the same working time.
func (p pace) taking(work int64) pace {
	other := pace{{when: lcg.True, work: work}}
	for _, own := range p {
		if own.calendar != nil && work > 0 {
			other = append(other, part{when: own.when, calendar: own.calendar})
		}
	}
	return other
}

// takesTime is a Boolean that holds if a pace has any work.
func (m *Model) takesTime(p pace) lcg.View {
	var reasons []lcg.View
	for _, part := range p {
		if part.work > 0 {
			reasons = append(reasons, part.when)
		}
	}
	return m.some(reasons...)
}

// timed is the working time in a lag.
type timed struct {
	pace pace
	lead int64 // on the clock, before it
	// back leads from a finish to the first start that finishes no sooner. More parts would bring that start forward,
	// so such a lag waits until all that matter are decided.
	back bool
}

// linkWork requires that work which begins at one time is done by another, if a condition holds.
func (m *Model) linkWork(from, to point, when lcg.View, p pace) {
	if len(p) == 1 && p[0].when == lcg.True && p[0].calendar == nil {
		m.link(from.plus(p[0].work), to, when)
		return
	}
	m.linkTimed(from, to, when, p, false)
}

func (m *Model) linkTimed(from, to point, when lcg.View, p pace, back bool) {
	l := lag{length: -to.offset, from: from.view, to: to.view, when: when, timed: &timed{p, from.offset, back}}
	m.addLag(l, from.offset, &timed{p, -to.offset, back})
}

// addWorkingTime ties each finish to its start, once all that has a bearing on their pace is known.
func (m *Model) addWorkingTime() {
	for _, s := range m.steps {
		if s.setup != nil {
			m.linkTimed(s.setupStart, s.setupFinish, lcg.True, s.setup, false)
			m.linkTimed(s.setupFinish, s.setupStart, lcg.True, s.setup, true)
		}
		if s.start.view == s.finish.view {
			continue
		}
		m.linkTimed(s.start, s.finish, lcg.True, s.run, false)
		if !slices.ContainsFunc(s.tasks, m.mayBeLengthened) {
			m.linkTimed(s.finish, s.start, lcg.True, s.run, true)
		}
	}
}

// mayBeLengthened reports whether work that is not modelled may join a task's load.
func (m *Model) mayBeLengthened(t *task) bool {
	return m.lanes[t.Machine].LoadLimit > 0 && m.lanes[t.Machine].strangers
}

// work is a pace, as far as it is known.
type work struct {
	length   int64
	calendar *calendar.Calendar
	pause    bool
}

// workOf adds up the parts that held at a moment. It is not known if a lag that leads back must wait for more.
func (m *Model) workOf(t *timed, moment int32) (w work, known bool) {
	w.pause = true
	m.Work += 6 + 2*len(t.pace)
	for i := range t.pace {
		if p := &t.pace[i]; m.heldAt(p.when, moment) {
			w = work{max(w.length, p.work), m.joint.Of(w.calendar, p.calendar), w.pause && !p.unbroken}
		}
	}
	for i := 0; t.back && i < len(t.pace); i++ {
		p := &t.pace[i]
		if w.changedBy(p) && !m.heldAt(p.when, moment) && !m.heldAt(not(p.when), moment) {
			return w, false
		}
	}
	return w, true
}

func (w work) changedBy(p *part) bool {
	return p.work > w.length || p.calendar != nil && p.calendar != w.calendar || p.unbroken && w.pause
}

// explainPace appends what decided a lag's working time at a moment, if it has any.
func (m *Model) explainPace(into []lcg.Literal, t *timed, moment int32) []lcg.Literal {
	if t == nil {
		return into
	}
	w, _ := m.workOf(t, moment)
	explained := w.length == 0
	for i := range t.pace {
		p := &t.pace[i]
		switch held := m.heldAt(p.when, moment); {
		case held && (p.calendar != nil || p.unbroken || p.work == w.length && !explained):
			into, explained = append(into, p.when.Literal()), explained || p.work == w.length
		case !held && t.back && w.changedBy(p):
			into = append(into, not(p.when).Literal())
		}
	}
	return into
}

// carry takes a bound on a view through the work.
func (w work) carry(t *timed, from lcg.View, near int64) int64 {
	near = max(min(near+t.lead, plant.Never), -plant.Never)
	switch mirrored := from&1 == 1; {
	case (w.calendar == nil || w.length == 0) && t.back:
		return near - w.length
	case w.calendar == nil || w.length == 0:
		return near + w.length
	case !t.back && !mirrored:
		return w.finish(near)
	case !t.back:
		return -w.latest(-near)
	case !mirrored:
		start, finish := w.calendar.Place(w.latest(near-1)+1, w.length, w.pause)
		if finish == plant.Never {
			return plant.Never
		}
		return start
	}
	start := w.latest(w.finish(min(1-near, plant.Never)) - 1)
	if start == -plant.Never {
		return plant.Never
	}
	return -w.finish(start)
}

func (w work) finish(from int64) int64 {
	_, finish := w.calendar.Place(from, w.length, w.pause)
	return finish
}

func (w work) latest(by int64) int64 { return w.calendar.Latest(by, w.length, w.pause) }

// leeway is how far a lag's near end can rise from a bound, with the far end keeping its distance.
func (m *Model) leeway(l *lag, near int64) int64 {
	if l.timed == nil {
		return lcg.Horizon
	}
	w, _ := m.workOf(l.timed, m.Moment())
	if w.calendar == nil || w.length == 0 {
		return lcg.Horizon
	}
	// While both ends stay within a stretch, the far one either keeps up or stands still.
	room := func(at int64) int64 {
		if l.from&1 == 1 {
			return -at - w.calendar.Around(-at-1).From - 1
		}
		if stretch := w.calendar.Around(at); stretch.From <= at {
			return stretch.To - at - 1
		}
		return 0
	}
	far := w.carry(l.timed, l.from, near)
	leeway := min(room(near+l.timed.lead), room(far), lcg.Horizon)
	if leeway <= 0 || w.carry(l.timed, l.from, near+leeway) != far+leeway {
		return 0
	}
	return leeway
}

// shortest is a length that a lag has at least, wherever it lies. One that leads back over breaks has none.
func (m *Model) shortest(l *lag) (length int64, exists bool) {
	if l.timed == nil {
		return l.length, true
	}
	w, known := m.workOf(l.timed, m.Moment())
	if !l.timed.back {
		return l.timed.lead + w.length + l.length, true
	}
	return l.timed.lead - w.length + l.length, known && (w.calendar == nil || w.length == 0 || !w.pause)
}
