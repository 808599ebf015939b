package floor

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/shop/exact/machine"
	"takt/internal/solvers/tools/lcg"
)

// lane is a machine, with the tasks that it may get.
type lane struct {
	*plant.Machine
	tasks       []*task
	running     int  // operations, modelled or not
	strangers   bool // work that is not modelled may go on it too
	exact       bool // its setups have times of their own
	changeovers machine.Changeovers

	// Each of these holds only if both tasks are on the machine. On an unlimited one there are none.
	before relation // the first is finished before the second starts
	with   relation // they share a load; each task does so with itself
	next   relation // the load that the second leads comes straight after that of the first; see setups.go

	leads []lcg.View // by place: the task stands for its load
}

// relation is a Boolean for each two tasks of a lane.
type relation [][]lcg.View

func newRelation(tasks int) (r relation) {
	for range tasks {
		r = append(r, slices.Repeat([]lcg.View{lcg.False}, tasks))
	}
	return r
}

func (r relation) of(a, b *task) lcg.View { return r[a.place][b.place] }

// addLanes puts each machine's tasks in an order.
func (m *Model) addLanes() {
	m.lanes = make([]lane, len(m.shop.Machines))
	for number, operation := range m.shop.Operations {
		for i := 0; m.stepOf[number] == nil && i < len(operation.Modes); i++ {
			m.lanes[operation.Modes[i].Machine].strangers = true
		}
		if operation.Running {
			m.lanes[operation.Modes[0].Machine].running++
		}
	}
	for _, s := range m.steps {
		for _, t := range s.tasks {
			l := &m.lanes[t.Machine]
			t.place, l.tasks = len(l.tasks), append(l.tasks, t)
		}
	}
	for number := range m.lanes {
		m.lanes[number].Machine = &m.shop.Machines[number]
	}
	for l := range m.orderedLanes {
		l.before, l.with = newRelation(len(l.tasks)), newRelation(len(l.tasks))
		for _, b := range l.tasks {
			l.with[b.place][b.place], l.leads = b.on, append(l.leads, b.on)
			for _, a := range l.tasks[:b.place] {
				m.addOrder(l, a, b)
			}
		}
		m.rankInstants(l)
	}
}

// orderedLanes yields the machines that take their work in an order.
func (m *Model) orderedLanes(yield func(*lane) bool) {
	for number := range m.lanes {
		l := &m.lanes[number]
		if !l.Unlimited && len(l.tasks) > 0 && !yield(l) {
			return
		}
	}
}

// seniority is low for work that must go early: what is running, then what is frozen, in its order.
func (l *lane) seniority(t *task) int {
	if t.step.Running {
		return -1
	}
	if place := slices.Index(l.Frozen, t.step.number); place >= 0 {
		return place
	}
	return len(l.Frozen)
}

// mayPrecede reports whether a can go before b, for all that is known beforehand.
func (m *Model) mayPrecede(l *lane, a, b *task) bool {
	return l.seniority(a) <= l.seniority(b) && (a.Work+b.Work == 0 || !m.ordered(b.step, a.step))
}

// addOrder has one of two tasks go before the other, or share its load, if both are on the machine.
func (m *Model) addOrder(l *lane, a, b *task) {
	type way struct {
		holds *lcg.View
		means meaning
	}
	var ways []way
	if m.mayPrecede(l, a, b) {
		ways = append(ways, way{&l.before[a.place][b.place], between(order, a.step, b.step)})
	}
	if m.mayPrecede(l, b, a) {
		ways = append(ways, way{&l.before[b.place][a.place], between(order, b.step, a.step)})
	}
	if m.mayShare(l, a, b) {
		ways = append(ways, way{&l.with[a.place][b.place], between(sharing, a.step, b.step)})
	}
	switch sure := a.on == lcg.True && b.on == lcg.True; {
	case len(ways) == 1:
		*ways[0].holds = m.all(a.on, b.on)
	case len(ways) == 2 && sure:
		*ways[0].holds = m.boolean(ways[0].means)
		*ways[1].holds = not(*ways[0].holds)
	default:
		var options []lcg.View
		for _, w := range ways {
			*w.holds = m.boolean(w.means)
			m.require(not(*w.holds), a.on)
			m.require(not(*w.holds), b.on)
			options = append(options, *w.holds)
		}
		m.atMostOne(options)
		m.require(append(options, not(a.on), not(b.on))...)
	}
	l.with[b.place][a.place] = l.with.of(a, b)
}

// rankInstants keeps the order of tasks that take no time free of cycles. Their times cannot.
func (m *Model) rankInstants(l *lane) {
	instants := slices.DeleteFunc(slices.Clone(l.tasks), func(t *task) bool { return t.Work > 0 })
	if len(instants) < 3 {
		return
	}
	var ranks []point
	for i, b := range instants {
		ranks = append(ranks, m.integer(0, int64(len(instants)), meaning{}))
		for k, a := range instants[:i] {
			m.link(ranks[k].plus(1), ranks[i], l.before.of(a, b))
			m.link(ranks[i].plus(1), ranks[k], l.before.of(b, a))
			m.tie(ranks[i], ranks[k], l.with.of(a, b))
		}
	}
}

// findEdges adds edge finding on a machine that takes one task at a time.
func (m *Model) findEdges(l *lane) {
	if l.LoadLimit > 0 || len(l.tasks) < 3 {
		return
	}
	tasks := &machine.Lane{Calendar: l.Calendar}
	check := m.schedule(func() bool { return m.finder.Find(tasks) }, dear)
	for _, t := range l.tasks {
		lead := machine.Impossible
		for _, other := range l.tasks {
			if other != t {
				lead = min(lead, l.lag(other, t))
			}
		}
		start := t.step.start
		tasks.Tasks = append(tasks.Tasks, machine.Task{
			Start: start.view, Offset: start.offset, On: t.on, Work: t.Work, Pause: t.Pause,
			Lead: lead % machine.Impossible, // none for a task that can only be the first
		})
		m.listen(check, start.view, start.view^1, t.on)
	}
}
