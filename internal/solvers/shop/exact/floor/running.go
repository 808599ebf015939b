package floor

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// addRunning has running work go on at its first working moment, unless it shares its machine, its job or a resource
// with other running work. That it goes first is in lanes.go.
func (m *Model) addRunning() {
	if !m.whole() {
		return // the others might excuse it
	}
	running := slices.DeleteFunc(slices.Clone(m.steps), func(s *step) bool { return !s.Running })
	for _, s := range running {
		if s.tasks[0].Work == 0 || s.tasks[0].Pinned != plant.Never {
			continue
		}
		var excuses []lcg.View
		for _, other := range running {
			if other != s {
				excuses = append(excuses, m.shares(s, other)...)
			}
		}
		if alone := not(m.some(excuses...)); alone != lcg.False {
			m.goOnAtOnce(s, alone)
		}
	}
}

// shares is the conditions on which two running steps have something in common.
func (m *Model) shares(a, b *step) (conditions []lcg.View) {
	if a.Job == b.Job || a.tasks[0].Machine == b.tasks[0].Machine {
		return []lcg.View{lcg.True}
	}
	for _, own := range a.uses {
		for _, other := range b.uses {
			if own.pool == other.pool {
				conditions = append(conditions, m.all(own.used, other.used))
			}
		}
	}
	return conditions
}

// goOnAtOnce limits a step's start, once it is known who works on it.
func (m *Model) goOnAtOnce(s *step, when lcg.View) {
	run := &timed{pace: s.run, back: true}
	check := m.schedule(func() bool {
		w, known := m.workOf(run, m.Moment())
		if !known || !m.Holds(when) {
			return true
		}
		first, _ := w.calendar.Place(m.lanes[s.tasks[0].Machine].Start, w.length, w.pause)
		m.because = append(m.explainPace(m.because[:0], run, m.Moment()), when.Literal())
		return m.Imply(s.start.atMost(first), m.Because(m.because))
	}, cheap)
	m.listen(check, when)
	for _, p := range s.run {
		m.listen(check, p.when, not(p.when))
	}
}
