package floor

import (
	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// addMaxWaits keeps each step from being finished too long before the next starts.
func (m *Model) addMaxWaits() {
	for _, next := range m.steps {
		s := m.previous(next)
		if s == nil {
			continue
		}
		eachLength(s, func(t *task) int64 { return -t.Terms().MaxWait }, func(length int64, when lcg.View) {
			if length > -plant.Never {
				m.link(next.start.plus(length), s.finish, when)
			}
		})
	}
}

// fixedGap is the time from a step's finish to the next one's start, if its longest wait leaves no choice.
func fixedGap(s *step) (gap int64, fixed bool) {
	if s == nil || overlaps(s) {
		return 0, false
	}
	gap = s.tasks[0].Wait
	for _, t := range s.tasks {
		if t.Wait != gap || t.Terms().MaxWait != gap {
			return 0, false
		}
	}
	return gap, true
}

// relateFixedGaps serves jobs whose steps share one variable. Two such jobs meet on many machines, and their order on
// one settles it on others: two lags between them, one each way, cannot both hold if together they take time.
func (m *Model) relateFixedGaps() {
	rigid := make(map[lcg.View]bool)
	for _, s := range m.steps {
		if _, fixed := fixedGap(m.previous(s)); fixed {
			rigid[s.start.view] = true
		}
	}
	between := make(map[[2]lcg.View][]*lag)
	for _, number := range m.watched {
		l := &m.lags[number]
		if l.timed != nil || !rigid[l.from] || !rigid[l.to] {
			continue
		}
		for _, back := range between[[2]lcg.View{l.to, l.from}] {
			if l.length+back.length > 0 && l.when != not(back.when) {
				m.require(not(l.when), not(back.when))
			}
		}
		key := [2]lcg.View{l.from, l.to}
		const most = 32 // of a pair, as the clauses grow with their square
		if len(between[key]) < most {
			between[key] = append(between[key], l)
		}
	}
}
