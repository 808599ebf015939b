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
