package floor

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// mayMount reports whether a task may hold a mounted tool.
func (m *Model) mayMount(t *task) bool {
	mounted := func(resource int32) bool { return m.shop.Resources[resource].Mounted }
	return slices.ContainsFunc(t.Terms().Needs, func(need int32) bool {
		return slices.ContainsFunc(m.shop.Needs[need].Choices, mounted)
	})
}

// heir is a task that may come straight after another with no setup, and hold a mounted tool for the same need.
type heir struct {
	*task
	when lcg.View
}

// addMounted leaves a tool on its machine for such an heir: the heir's load has the same one, and it is held until then.
func (m *Model) addMounted() {
	for _, s := range m.steps {
		for _, u := range s.uses {
			if u.pool.mounted {
				m.keepMounted(s, u)
			}
		}
	}
}

func (m *Model) keepMounted(s *step, u *use) {
	var kept []lcg.View
	for _, t := range s.tasks {
		l := &m.lanes[t.Machine]
		if l.next == nil || !t.has(u.need) {
			continue
		}
		heirs, first := m.heirs(l, t, u.need), m.firstOfItsKind(l, t, u)
		for _, h := range heirs {
			m.passOn(u, h.when, heirs)
			if kept == nil {
				u.to = m.time()
				m.link(s.finish, u.to, lcg.True)
			}
			kept = append(kept, m.all(h.when, u.used, first))
			m.tie(h.step.start, u.to, kept[len(kept)-1])
		}
	}
	if kept != nil {
		m.link(u.to, s.finish, not(m.some(kept...)))
	}
}

func (m *Model) heirs(l *lane, t *task, need int32) (heirs []heir) {
	if m.shop.Needs[need].During == plant.DuringSetup {
		return nil // with no setup, nothing is held for it
	}
	for _, b := range l.tasks {
		var mounts []lcg.View
		for _, u := range b.step.uses {
			if u.need == need && u.pool.mounted && b.has(need) {
				mounts = append(mounts, u.used)
			}
		}
		if mounts != nil && b != t {
			when := m.all(m.adjoins(l, t, b), not(b.step.hasSetup), m.some(mounts...))
			heirs = append(heirs, heir{b, when})
		}
	}
	return heirs
}

// adjoins is a Boolean that holds if the load of b comes straight after that of a.
func (m *Model) adjoins(l *lane, a, b *task) lcg.View {
	if l.LoadLimit == 0 {
		return l.next.of(a, b)
	}
	conditions := []lcg.View{l.before.of(a, b)}
	for _, c := range l.tasks {
		conditions = append(conditions, not(m.all(l.before.of(a, c), l.before.of(c, b))))
	}
	return m.all(conditions...)
}

// passOn requires that, if there is an heir, some heir holds just what a use does.
func (m *Model) passOn(u *use, when lcg.View, heirs []heir) {
	options := []lcg.View{not(when), not(u.used)}
	for _, h := range heirs {
		if h.when == when || m.lanes[h.Machine].LoadLimit > 0 {
			options = append(options, m.all(h.when, m.holdsAlike(h.step, u)))
		}
	}
	m.require(options...)
}

// firstOfItsKind is a Boolean that holds unless an earlier task of the load holds just the same, and so stands for both.
func (m *Model) firstOfItsKind(l *lane, t *task, u *use) lcg.View {
	var twins []lcg.View
	for _, other := range l.companions(t) {
		if other.place < t.place {
			twins = append(twins, m.all(l.with.of(t, other), m.holdsAlike(other.step, u)))
		}
	}
	return not(m.some(twins...))
}

// holdsAlike is a Boolean that holds if a step has as much of the same pool for the same need, and that is not nothing.
func (m *Model) holdsAlike(s *step, u *use) lcg.View {
	i := slices.IndexFunc(s.uses, func(other *use) bool { return other.need == u.need && other.pool == u.pool })
	if i < 0 {
		return lcg.False
	}
	other := s.uses[i]
	conditions := []lcg.View{other.used}
	for level := int64(2); level <= max(m.upper(u.parts), m.upper(other.parts)); level++ {
		a, b := m.reaches(u.parts.atLeast(level)), m.reaches(other.parts.atLeast(level))
		conditions = append(conditions, m.some(a, not(b)), m.some(not(a), b))
	}
	return m.all(conditions...)
}
