package floor

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/solvers/tools/lcg"
)

// addSteps gives each operation its times, and one of its modes.
func (m *Model) addSteps() {
	m.earliest = plant.Never
	for _, machine := range m.shop.Machines {
		m.earliest = min(m.earliest, machine.Start)
	}
	m.stepOf = make([]*step, len(m.shop.Operations))
	for _, job := range m.jobs {
		for number := m.shop.Jobs[job].First; number <= m.shop.Jobs[job].Last; number++ {
			s := &step{Operation: &m.shop.Operations[number], number: number}
			m.addTasks(s)
			m.addTimes(s)
			m.steps, m.stepOf[number] = append(m.steps, s), s
		}
	}
}

func (m *Model) addTasks(s *step) {
	var choices []lcg.View
	for i := range s.Modes {
		t := &task{Mode: &s.Modes[i], step: s, on: lcg.True}
		if len(s.Modes) == 2 && i == 1 {
			t.on = not(choices[0])
		} else if len(s.Modes) > 1 {
			t.on = m.boolean(own(s))
		}
		s.tasks, choices = append(s.tasks, t), append(choices, t.on)
	}
	if len(choices) > 2 {
		m.oneIf(lcg.True, choices)
	}
}

// addTimes gives a step its start and finish. Where one follows from another time, they share a variable.
func (m *Model) addTimes(s *step) {
	before := m.previous(s)
	if gap, fixed := fixedGap(before); fixed {
		s.start = before.finish.plus(gap)
	} else {
		s.start = m.time()
	}
	s.setupStart, s.setupFinish = s.start, s.start
	work, alike := least(s, func(t *task) int64 { return t.Work })
	s.finish = s.start.plus(work)
	if !alike || slices.ContainsFunc(s.tasks, m.varies) {
		s.finish = m.time()
		m.link(s.start.plus(work), s.finish, lcg.True)
	}
	m.holdBack(s, func(t *task) int64 { return max(m.shop.Machines[t.Machine].Start, t.Terms().Release) })
	m.clause(s.finish.atMost(lcg.Horizon))
	for _, t := range s.tasks {
		own := part{lcg.True, t.Work, m.shop.Machines[t.Machine].Calendar, !t.Pause}
		if t.on != lcg.True {
			m.linkWork(s.start, s.finish, t.on, pace{own}) // so that a mode which would take too long is ruled out
		}
		own.when = t.on
		s.run = append(s.run, own)
		if t.Pinned != plant.Never {
			m.imply(t.on, s.start.atLeast(t.Pinned))
			m.imply(t.on, s.start.atMost(t.Pinned))
		}
	}
}

// varies reports whether a task may take longer on the clock than its own work.
func (m *Model) varies(t *task) bool {
	machine := &m.shop.Machines[t.Machine]
	sometimesAway := func(resource int32) bool { return m.shop.Resources[resource].Calendar != nil }
	return machine.Calendar != nil || machine.LoadLimit > 0 || slices.ContainsFunc(t.Terms().Needs, func(need int32) bool {
		return slices.ContainsFunc(m.shop.Needs[need].Choices, sometimesAway)
	})
}

// previous is the step before one in its route, or nil.
func (m *Model) previous(s *step) *step {
	if s.number == m.shop.Jobs[s.Job].First {
		return nil
	}
	return m.stepOf[s.number-1]
}

// least is the least value of a step's tasks, and whether all have it.
func least(s *step, value func(*task) int64) (least int64, alike bool) {
	least, alike = value(s.tasks[0]), true
	for _, t := range s.tasks[1:] {
		least, alike = min(least, value(t)), alike && value(t) == least
	}
	return least, alike
}

// eachLength states a constraint that tightens with a length: for the least of a step's tasks whatever the mode, and
// for each greater one on the condition of its mode.
func eachLength(s *step, length func(*task) int64, state func(length int64, when lcg.View)) {
	shortest, _ := least(s, length)
	state(shortest, lcg.True)
	for _, t := range s.tasks {
		if length(t) > shortest {
			state(length(t), t.on)
		}
	}
}

// holdBack keeps a step from starting before a time that depends on its mode.
func (m *Model) holdBack(s *step, ready func(*task) int64) {
	eachLength(s, ready, func(at int64, when lcg.View) { m.imply(when, s.start.atLeast(at)) })
}

func wait(t *task) int64 { return t.Wait }

// addRoutes puts each job's steps in order, between its release and its deadline.
func (m *Model) addRoutes() {
	m.finished = make([]point, len(m.shop.Jobs))
	for _, number := range m.jobs {
		job := &m.shop.Jobs[number]
		m.clause(m.stepOf[job.First].start.atLeast(m.shop.Ready(number)))
		for _, s := range m.stepOf[job.First:job.Last] {
			if next := m.stepOf[s.number+1]; !overlaps(s) {
				eachLength(s, wait, func(wait int64, when lcg.View) { m.link(s.finish.plus(wait), next.start, when) })
			}
		}
		m.finished[number] = m.endOf(m.stepOf[job.Last])
		m.clause(m.finished[number].atMost(min(job.Deadline, lcg.Horizon)))
	}
	for _, number := range m.jobs {
		job := &m.shop.Jobs[number]
		for _, other := range job.After {
			if m.stepOf[m.shop.Jobs[other].First] != nil {
				m.link(m.finished[other], m.stepOf[job.First].start, lcg.True)
			}
		}
	}
	m.closeAfter()
}

// endOf is when a step's wait is over.
func (m *Model) endOf(s *step) point {
	shortest, alike := least(s, wait)
	if alike {
		return s.finish.plus(shortest)
	}
	end := m.time()
	m.link(s.finish.plus(shortest), end, lcg.True)
	for _, t := range s.tasks {
		m.tie(s.finish.plus(t.Wait), end, t.on)
	}
	return end
}

// jobSet has a bit for each job.
type jobSet []uint64

// closeAfter finds all that each job comes after, directly or not.
func (m *Model) closeAfter() {
	m.follows = make([]jobSet, len(m.shop.Jobs))
	for _, number := range m.shop.JobOrder() {
		job := &m.shop.Jobs[number]
		if len(job.After) == 0 || m.stepOf[job.First] == nil {
			continue
		}
		set := make(jobSet, (len(m.shop.Jobs)+63)/64)
		for _, other := range job.After {
			set[other/64] |= 1 << (other % 64)
			for i, word := range m.follows[other] {
				set[i] |= word
			}
		}
		m.follows[number] = set
	}
}

// ordered reports whether the routes alone have one step finished before another starts.
func (m *Model) ordered(a, b *step) bool {
	if a.Job == b.Job {
		waitedFor := func(s *step) bool { return !overlaps(s) }
		return a.number < b.number && slices.ContainsFunc(m.stepOf[a.number:b.number], waitedFor)
	}
	set := m.follows[b.Job]
	return set != nil && set[a.Job/64]>>(a.Job%64)&1 == 1
}
