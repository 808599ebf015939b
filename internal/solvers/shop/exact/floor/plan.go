package floor

import (
	"cmp"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// Plan reads the plan of a whole shop, once [Model.Next] has said that it can.
func (m *Model) Plan() model.Plan {
	t := m.shop.NewTimetable()
	bookings := make([][]booking, len(m.pools))
	for _, s := range m.steps {
		t.Start[s.number], t.Finish[s.number] = m.value(s.start), m.value(s.finish)
		for _, u := range s.uses {
			if amount := u.part * m.lower(u.parts); amount > 0 {
				b := booking{s.number, u.need, m.value(u.from), m.value(u.to), amount}
				bookings[u.pool.number] = append(bookings[u.pool.number], b)
			}
		}
	}
	for number, p := range m.pools {
		m.name(p, bookings[number], t)
	}
	var loads int32
	for number := range m.lanes {
		l, family := &m.lanes[number], m.lanes[number].Family
		for _, load := range m.loadsOf(l) {
			if l.LoadLimit > 0 {
				loads++
			}
			for _, member := range load {
				t.Lanes[number], t.Machine[member.step.number] = append(t.Lanes[number], member.step.number), number
				if l.LoadLimit > 0 {
					t.Load[member.step.number] = loads
				}
			}
			if !l.Unlimited {
				m.readSetup(t, l, load, family)
			}
			family = load[0].Family
		}
	}
	for _, uses := range t.Uses {
		slices.SortStableFunc(uses, func(a, b plant.Use) int { return cmp.Compare(a.Need, b.Need) })
	}
	if err := m.shop.Check(t); err != nil {
		panic("the exact search has a plan that is not valid: " + err.Error())
	}
	m.Work += 400 * len(m.steps)
	return model.Plan{Order: t.ByStart(), Machine: t.Machine, Times: t}
}

// loadsOf is a machine's work in order, a load at a time. Within a load, what was in order stays so.
func (m *Model) loadsOf(l *lane) (loads [][]*task) {
	tasks := slices.DeleteFunc(slices.Clone(l.tasks), func(t *task) bool { return !m.Holds(t.on) })
	slices.SortStableFunc(tasks, func(a, b *task) int {
		switch {
		case l.Unlimited:
			return cmp.Compare(m.value(a.step.start), m.value(b.step.start))
		case m.Holds(l.before.of(a, b)):
			return -1
		case m.Holds(l.before.of(b, a)):
			return 1
		case l.seniority(a) != l.seniority(b) || m.shop.Former == nil:
			return l.seniority(a) - l.seniority(b)
		}
		return int(m.shop.Former.Seats[a.step.number].Place - m.shop.Former.Seats[b.step.number].Place)
	})
	for i, t := range tasks {
		if i == 0 || l.Unlimited || !m.Holds(l.with.of(tasks[i-1], t)) {
			loads = append(loads, nil)
		}
		loads[len(loads)-1] = append(loads[len(loads)-1], t)
	}
	return loads
}

// readSetup gives a load its setup. One that needs nothing but the machine is as late as it can be.
func (m *Model) readSetup(t *plant.Timetable, l *lane, load []*task, family int32) {
	first, staffed := load[0].step, false
	var setup int64
	for _, member := range load {
		setup = max(setup, m.setupOf(member, family))
		for _, use := range t.UsesOf(member.step.number) {
			staffed = staffed || m.shop.Needs[use.Need].During != plant.DuringRun
		}
	}
	from, to := l.SetupBefore(t.Start[first.number], setup)
	if staffed && setup > 0 {
		from, to = m.value(first.setupStart), m.value(first.setupFinish)
	}
	t.Setup[first.number], t.SetupStart[first.number], t.SetupFinish[first.number] = setup, from, to
}

// Follow makes decisions lean towards a valid plan, and returns its cost. The plan must be within the objective's
// bound, since it finds the values of the other variables by stating the plan, and drawing the conclusions.
func (m *Model) Follow(plan model.Plan) (cost int64) {
	t := plan.Times
	m.loose = nil
	m.Backtrack(0)
	valid := !m.Broken && m.settle()
	for _, fact := range m.facts(t) {
		if !valid || m.Entails(fact) {
			continue
		}
		if m.Level() == 0 && !m.Entails(fact.Not()) {
			m.Decide(fact)
		} else {
			valid = m.Imply(fact, m.Because(nil))
		}
	}
	cost = m.shop.Costs(t).Sum()
	if !valid || !m.settle() {
		panic("the exact search rules out a valid plan")
	}
	m.guide = m.guide[:0]
	for view := lcg.View(0); int(view) < len(m.Lower); view += 2 {
		value := m.Lower[view]
		if value == 0 && m.Upper(view) == 1 {
			value = 1 // what is left open is stated so that it is better true
		}
		m.guide = append(m.guide, value)
	}
	m.Work += len(m.guide) + 100*len(m.steps)
	m.Backtrack(0)
	return cost
}

// settle draws all conclusions, and reports whether there was no conflict.
func (m *Model) settle() bool {
	m.decisions++
	outcome := lcg.Unfinished
	for outcome == lcg.Unfinished {
		outcome = m.Propagate()
	}
	return outcome == lcg.Settled
}

// facts is what a plan says of the model's variables.
func (m *Model) facts(t *plant.Timetable) (facts []lcg.Literal) {
	state := func(p point, value int64) { facts = append(facts, p.atLeast(value), p.atMost(value)) }
	for number := range m.lanes {
		l := &m.lanes[number]
		var previous *task
		for _, operation := range t.Lanes[number] {
			s := m.stepOf[operation]
			own := s.tasks[slices.IndexFunc(s.tasks, func(t *task) bool { return int(t.Machine) == number })]
			facts = append(facts, own.on.Literal())
			state(s.start, t.Start[operation])
			state(s.finish, t.Finish[operation])
			if l.exact && t.SetupStart[operation] < t.SetupFinish[operation] {
				state(s.setupStart, t.SetupStart[operation])
			}
			switch {
			case previous == nil || l.Unlimited:
			case l.LoadLimit > 0 && t.Load[previous.step.number] == t.Load[operation]:
				facts = append(facts, l.with.of(previous, own).Literal())
			default:
				facts = append(facts, l.before.of(previous, own).Literal())
			}
			previous = own
			for _, u := range s.uses {
				if l.LoadLimit == 0 || !m.shop.Needs[u.need].Shared { // or it may stand on any of the load
					state(u.parts, amountOf(t.UsesOf(operation), u)/u.part)
				}
			}
		}
	}
	return facts
}

func amountOf(uses []plant.Use, u *use) (amount int64) {
	for _, use := range uses {
		if use.Need == u.need && slices.Contains(u.pool.members, use.Resource) {
			amount += use.Amount
		}
	}
	return amount
}
