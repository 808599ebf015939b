package floor

import (
	"slices"

	"takt/internal/solvers/tools/lcg"
)

// overlaps reports whether the next step may start before this one is finished, in some modes.
func overlaps(s *step) bool {
	return slices.ContainsFunc(s.tasks, func(t *task) bool { return t.Terms().Overlap != nil })
}

// addOverlaps lets the next step start once the first lot has come, and finish once it has done the last.
// It reads the steps' paces, so it comes after the rules that add to them.
func (m *Model) addOverlaps() {
	for _, s := range m.steps {
		if s.number == m.shop.Jobs[s.Job].Last || !overlaps(s) {
			continue
		}
		next := m.stepOf[s.number+1]
		shortest, _ := least(s, wait)
		m.link(s.start.plus(shortest), next.start, lcg.True)
		m.link(s.finish.plus(shortest), next.finish, lcg.True)
		for _, this := range s.tasks {
			for _, then := range next.tasks {
				m.addLots(this, then)
			}
		}
	}
}

func (m *Model) addLots(this, then *task) {
	both, arrived := m.all(this.on, then.on), this.step.finish.plus(this.Wait)
	first, last, overlap := m.shop.Lots(this.Mode, then.Mode)
	if !overlap {
		m.link(arrived, then.step.start, both)
		return
	}
	m.linkWork(this.step.start, then.step.start.plus(-this.Wait), both, this.step.run.taking(first))
	m.linkWork(arrived, then.step.finish, both, then.step.run.taking(last))
}
