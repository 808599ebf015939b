package floor

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/shop/exact/machine"
	"takt/internal/solvers/tools/lcg"
)

// addSetups keeps a machine's tasks apart by their setups. On most machines a lag between each two says all. Where it
// does not, each load chooses the one that it comes straight after, and its setup gets times of its own.
func (m *Model) addSetups() {
	m.measureChangeovers()
	for l := range m.orderedLanes {
		if m.needsExactSetups(l) {
			l.exact = true
			m.addSetupTimes(l)
		}
	}
	for l := range m.orderedLanes {
		m.addSetupLags(l)
		m.findEdges(l)
	}
	for l := range m.orderedLanes {
		if l.exact {
			m.addSetupWork(l, m.addArrivals(l))
		}
	}
	for _, s := range m.steps {
		s.hasSetup = m.takesTime(s.setup)
		m.link(s.start, s.setupStart, not(s.hasSetup))
	}
}

func (m *Model) measureChangeovers() {
	modelled := machine.NewClasses(m.shop)
	var all *machine.Classes
	if !m.whole() {
		all = machine.AllClasses(m.shop)
		m.Work += 30 * len(m.shop.Operations)
	}
	for l := range m.orderedLanes {
		for _, t := range l.tasks {
			t.class = modelled.Add(t.Mode)
		}
		var work int
		l.changeovers, work = modelled.Measure(int(l.tasks[0].Machine), l.Machine, all)
		m.Work += work
	}
}

// lag is the least working time between two tasks, whatever comes between. Running work needs no setup, so it is a
// detour that the changeovers do not know of.
func (l *lane) lag(a, b *task) int64 {
	if b.step.Running || a.step.Running && l.running > 1 {
		return 0
	}
	return l.changeovers.Lag(a.class, b.class)
}

// families is what a machine may be set up for, beginning with what it is at first.
func (l *lane) families() []int32 {
	families := []int32{l.Family}
	for _, t := range l.tasks {
		if !slices.Contains(families, t.Family) {
			families = append(families, t.Family)
		}
	}
	return families
}

// needsExactSetups reports whether it matters which setups are made on a machine, and when.
func (m *Model) needsExactSetups(l *lane) bool {
	if l.strangers {
		return false
	}
	families := l.families()
	return l.changeovers.Detours || slices.ContainsFunc(l.tasks, func(t *task) bool {
		hasSetup := slices.ContainsFunc(families, func(from int32) bool { return m.setupOf(t, from) > 0 })
		staffed := slices.ContainsFunc(t.Terms().Needs, func(need int32) bool {
			return m.shop.Needs[need].During != plant.DuringRun
		})
		holds := staffed && (hasSetup || l.LoadLimit > 0) // in a load, for the setup of any other too
		return m.mayMount(t) || holds || hasSetup && (m.shop.Rates.Setup > 0 || l.running > 1)
	})
}

func (m *Model) setupOf(t *task, from int32) int64 { return m.shop.Setup(t.step.number, from, t.Mode) }

func (m *Model) addSetupTimes(l *lane) {
	for _, t := range l.tasks {
		s := t.step
		if s.setup == nil {
			s.setupStart, s.setupFinish = m.time(), m.time()
			m.link(s.setupFinish, s.start, lcg.True)
		}
		s.setup = append(s.setup, part{when: t.on, calendar: l.Calendar})
		m.imply(t.on, s.setupStart.atLeast(l.Start))
	}
}

func (m *Model) addSetupLags(l *lane) {
	for _, b := range l.tasks {
		first := l.changeovers.Lag(l.changeovers.Initial(), b.class)
		switch {
		case l.running > 0: // that changes the machine's family, with no setup
		case first >= machine.Impossible:
			m.require(not(b.on))
		default:
			m.imply(b.on, b.step.start.atLeast(l.Calendar.Advance(l.Start, first)))
		}
		for _, a := range l.tasks {
			before, lag := l.before.of(a, b), l.lag(a, b)
			if l.exact {
				m.link(a.step.finish, b.step.setupStart, before)
			}
			switch {
			case lag >= machine.Impossible:
				m.require(not(before))
			case lag > 0:
				m.linkWork(a.step.finish, b.step.start, before, pace{{when: lcg.True, work: lag, calendar: l.Calendar}})
			case !l.exact:
				m.link(a.step.finish, b.step.start, before)
			}
		}
	}
}

// arrival says that the machine was last set up for a family, when a task's turn comes.
type arrival struct {
	family int32
	when   lcg.View
}

// addArrivals gives each task, by place, its arrivals. Just one of them holds if it is on the machine.
func (m *Model) addArrivals(l *lane) (arrivals [][]arrival) {
	families := l.families()
	if !slices.ContainsFunc(l.tasks, func(t *task) bool { return m.mayMount(t) || m.setupDepends(t, families) }) {
		for _, t := range l.tasks {
			arrivals = append(arrivals, []arrival{{l.Family, t.on}})
		}
		return arrivals
	}
	first := m.addNext(l)
	for _, b := range l.tasks {
		var own []arrival
		var options []lcg.View
		for i, family := range families {
			var causes []lcg.View
			if family == l.Family {
				causes = append(causes, first[b.place])
			}
			for _, a := range l.tasks {
				if a.Family == family {
					causes = append(causes, l.next.of(a, b))
				}
				if a.place < b.place && l.with.of(a, b) != lcg.False {
					causes = append(causes, m.all(l.with.of(a, b), arrivals[a.place][i].when))
				}
			}
			own = append(own, arrival{family, m.some(causes...)})
			options = append(options, own[i].when)
		}
		m.oneIf(b.on, options)
		arrivals = append(arrivals, own)
	}
	return arrivals
}

// setupDepends reports whether a task's setup depends on which of some families it follows.
func (m *Model) setupDepends(t *task, families []int32) bool {
	return slices.ContainsFunc(families, func(from int32) bool { return m.setupOf(t, from) != m.setupOf(t, families[0]) })
}

// addNext has each leader of a load either be the first, or choose a leader before it that no other has chosen.
// The second then has only the first to choose, and so on: each has the one straight before it.
func (m *Model) addNext(l *lane) (first []lcg.View) {
	l.next = newRelation(len(l.tasks))
	for _, b := range l.tasks {
		options := []lcg.View{m.boolean(meaning{})}
		first = append(first, options[0])
		for _, a := range l.tasks {
			before := l.before.of(a, b)
			if m.Holds(not(before)) {
				continue
			}
			next := m.boolean(meaning{})
			m.require(not(next), before)
			m.require(not(next), l.leads[a.place])
			m.require(not(options[0]), not(before))
			l.next[a.place][b.place], options = next, append(options, next)
		}
		m.oneIf(l.leads[b.place], options)
	}
	m.atMostOne(first)
	for _, row := range l.next {
		m.atMostOne(row)
	}
	return first
}

// addSetupWork gives each task the longest setup of its load, and rules out the changes that are forbidden.
func (m *Model) addSetupWork(l *lane, arrivals [][]arrival) {
	for _, t := range l.tasks {
		s := t.step
		var own pace
		for _, a := range arrivals[t.place] {
			work := m.setupOf(t, a.family)
			if work == plant.Forbidden {
				m.require(not(a.when))
				continue
			}
			own = append(own, part{when: a.when, work: work})
			if work > 0 {
				m.link(s.setupStart.plus(work), s.setupFinish, a.when)
			}
			for _, other := range l.companions(t) {
				if longer := m.setupOf(other, a.family); longer > work && longer != plant.Forbidden {
					own = append(own, part{when: m.all(a.when, l.with.of(t, other)), work: longer})
				}
			}
		}
		for _, other := range l.companions(t) {
			m.link(s.setupStart, other.step.setupStart, l.with.of(t, other))
		}
		s.setup = append(s.setup, own...)
		m.chargeSetup(l.leads[t.place], own)
	}
}
