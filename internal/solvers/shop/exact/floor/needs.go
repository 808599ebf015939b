package floor

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// use is what a step may hold of one pool, for one need.
type use struct {
	need     int32
	pool     *pool
	parts    point
	part     int64    // the amount of each
	held     lcg.View // it holds the need, from whichever pools
	used     lcg.View // it holds a part or more from this one
	from, to point
}

// demand is the whole of a need, and the pools that can meet it.
type demand struct {
	use
	pools []*pool
}

// needsOf is the needs that a step has in any of its modes.
func needsOf(s *step) (needs []int32) {
	for _, t := range s.tasks {
		needs = append(needs, t.Terms().Needs...)
	}
	slices.Sort(needs)
	return slices.Compact(needs)
}

func (t *task) has(need int32) bool { return slices.Contains(t.Terms().Needs, need) }

// addNeeds has each need met from its pools, and work go on only while all that its load holds is on duty.
func (m *Model) addNeeds() {
	choices := m.addPools()
	for _, s := range m.steps {
		needs := needsOf(s)
		if len(needs) == 0 {
			continue
		}
		setup, run := s.hasSetup, lcg.True
		if slices.ContainsFunc(s.tasks, func(t *task) bool { return t.Work == 0 }) {
			run = m.takesTime(s.run)
		}
		for _, number := range needs {
			whole := use{need: number, from: s.setupStart, to: s.finish}
			switch m.shop.Needs[number].During {
			case plant.DuringSetup:
				whole.held, whole.to = setup, s.setupFinish
			case plant.DuringRun:
				whole.held, whole.from = run, s.start
			case plant.DuringBoth:
				whole.held = m.some(setup, run)
			}
			whole.held = m.all(whole.held, m.charged(s, number))
			m.meet(s, whole, choices[number])
		}
	}
	for _, s := range m.steps {
		m.addDuties(s)
	}
}

// charged is a Boolean that holds if a need falls to a step: its mode has it, and its load does not meet it elsewhere.
func (m *Model) charged(s *step, need int32) lcg.View {
	var exempt []lcg.View
	for _, t := range s.tasks {
		if !t.has(need) {
			exempt = append(exempt, t.on)
			continue
		}
		l := &m.lanes[t.Machine]
		for _, other := range l.companions(t) {
			if other.place < t.place && other.has(need) && m.shop.Needs[need].Shared {
				exempt = append(exempt, l.with.of(t, other))
			}
		}
	}
	return not(m.some(exempt...))
}

// meet shares a need out among pools.
func (m *Model) meet(s *step, u use, pools []*pool) {
	need := &m.shop.Needs[u.need]
	part := m.partOf(need)
	pools = slices.DeleteFunc(slices.Clone(pools), func(p *pool) bool { return p.capacity < part })
	if m.Holds(not(u.held)) {
		return
	}
	u.parts, u.part, u.used = count(u.held), need.Amount, u.held
	s.demands = append(s.demands, demand{u, pools})
	if len(pools) == 1 && pools[0].capacity >= need.Amount {
		u.pool = pools[0]
		s.uses = append(s.uses, &u)
		return
	}
	u.part = part
	wanted := need.Amount / part
	taken, left := []lcg.Term{count(not(u.held)).times(wanted)}, []lcg.Term{count(u.held).times(wanted)}
	var there int64
	for _, p := range pools {
		share, most := u, min(wanted, p.capacity/u.part)
		share.pool, share.parts = p, m.integer(0, most, own(s))
		m.Branch(share.parts.view, ownChoice.priority()/2)
		share.used = share.parts.view
		if most > 1 {
			share.used = m.reaches(share.parts.atLeast(1))
		}
		s.uses, there = append(s.uses, &share), there+most
		taken, left = append(taken, share.parts.times(1)), append(left, share.parts.negated().plus(most).times(1))
	}
	m.atMost(wanted, taken)
	m.atMost(there, left)
}

// addDuties adds the duty of what a step holds to its paces, and to those of the rest of its load.
func (m *Model) addDuties(s *step) {
	for _, u := range s.uses {
		if u.pool.calendar == nil {
			continue
		}
		during := m.shop.Needs[u.need].During
		add := func(to *step, when lcg.View) {
			duty := part{when: when, calendar: u.pool.calendar}
			if during != plant.DuringRun && to.setup != nil {
				to.setup = append(to.setup, duty)
			}
			if during != plant.DuringSetup {
				to.run = append(to.run, duty)
			}
		}
		add(s, u.used)
		for _, t := range s.tasks {
			l := &m.lanes[t.Machine]
			for _, other := range l.companions(t) {
				add(other.step, m.all(u.used, l.with.of(t, other)))
			}
		}
	}
}
