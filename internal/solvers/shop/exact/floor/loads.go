package floor

import "takt/internal/solvers/tools/lcg"

// mayShare reports whether two tasks could be in one load.
func (m *Model) mayShare(l *lane, a, b *task) bool {
	fit := l.LoadLimit > 0 && a.Terms().Size+b.Terms().Size <= l.LoadLimit
	apart := a.Work+b.Work > 0 && (m.ordered(a.step, b.step) || m.ordered(b.step, a.step))
	return fit && !apart && a.Family == b.Family && a.step.Running == b.step.Running
}

// addLoads has the tasks of a load start and finish together, at the pace of all, and within the machine's limit.
// The first of them in the lane's list leads the load.
func (m *Model) addLoads() {
	for l := range m.orderedLanes {
		if l.LoadLimit == 0 {
			continue
		}
		for _, t := range l.tasks {
			var sizes []lcg.Term
			leads := []lcg.View{t.on}
			for _, other := range l.companions(t) {
				with := l.with.of(t, other)
				t.step.run = append(t.step.run, part{when: with, work: other.Work, unbroken: !other.Pause})
				sizes = append(sizes, count(with).times(other.Terms().Size))
				if other.place < t.place {
					leads = append(leads, not(with))
					m.tie(t.step.start, other.step.start, with)
					m.tie(t.step.finish, other.step.finish, with)
				}
			}
			m.atMost(l.LoadLimit-t.Terms().Size, sizes)
			l.leads[t.place] = m.all(leads...)
		}
	}
}

// companions is the other tasks that may be in a task's load.
func (l *lane) companions(t *task) (others []*task) {
	if l.LoadLimit == 0 {
		return nil
	}
	for _, other := range l.tasks {
		if other != t && l.with.of(t, other) != lcg.False {
			others = append(others, other)
		}
	}
	return others
}
