package timeline

import (
	"slices"
	"sort"

	"takt/internal/calendar"
	"takt/internal/model"
)

// Machine is a lane of the schedule.
type Machine struct {
	Name, Group string
	Index       int
	Stage       int // as its lane has it
	Start       int64
	Calendar    *calendar.Calendar
	Unlimited   bool
	LoadLimit   int64 // 0 unless it works in loads
	Operations  []Operation

	busy     []int64     // by place: the working time for which the operations before it keep the machine
	downtime []*stopList // its own, its group's and the shop's
}

func (m *Machine) describe(in *model.Instance) {
	starts := in.Machines.Ticks("start")
	switch {
	case in.Shop != nil:
		machine := &in.Shop.Machines[m.Index]
		m.Start, m.Calendar = machine.Start, machine.Calendar
		m.Unlimited, m.LoadLimit = machine.Unlimited, machine.LoadLimit
		m.Group = in.Machines.Text("group", m.Index)
	case m.Index < len(starts):
		m.Start = starts[m.Index]
	default:
		m.Start = in.Top.Ticks("start")[0]
	}
}

// gatherLoads joins the neighbours that have one load's number.
func (m *Machine) gatherLoads() {
	for rest := m.Operations; m.LoadLimit > 0 && len(rest) > 0; {
		load := &Load{Number: rest[0].Operation.Load}
		count, work := 0, int64(0)
		for ; count < len(rest) && rest[count].Operation.Load == load.Number; count++ {
			load.Size += rest[count].Mode.Terms().Size
			work = max(work, rest[count].Work)
		}
		load.Operations, rest = rest[:count], rest[count:]
		for i := range load.Operations {
			load.Operations[i].Load, load.Operations[i].Work = load, work
		}
	}
}

func (m *Machine) countBusyTime() {
	m.busy = make([]int64, len(m.Operations)+1)
	for place := range m.Operations {
		o := &m.Operations[place]
		m.busy[place+1] = m.busy[place]
		if o == o.Lead() {
			m.busy[place+1] += m.keptUntil(o, o.Finish)
		}
	}
}

// keptUntil is the machine's working time that an operation has taken by a moment, with its setup.
func (m *Machine) keptUntil(o *Operation, at int64) int64 {
	return m.Worked(o.SetupStart, min(o.SetupFinish, at)) + m.Worked(o.Start, min(o.Finish, at))
}

// Busy is the working time from one moment to another in which a setup or a run has the machine, even one that
// pauses for its people. An unlimited machine is never busy. O(log n).
func (m *Machine) Busy(from, to int64) int64 {
	if m.Unlimited || from >= to {
		return 0
	}
	return m.busyUntil(to) - m.busyUntil(from)
}

func (m *Machine) busyUntil(at int64) int64 {
	place := sort.Search(len(m.Operations), func(i int) bool { return m.Operations[i].Finish > at })
	if place == len(m.Operations) {
		return m.busy[place]
	}
	return m.busy[place] + m.keptUntil(&m.Operations[place], at)
}

// Worked is the machine's working time from one moment to another.
func (m *Machine) Worked(from, to int64) int64 { return openTime(max(from, m.Start), to, m.Calendar) }

// Gaps is the time from one moment to another that no stretch covers. The stretches are in the order of their starts.
func Gaps(stretches []calendar.Stretch, from, to int64) []calendar.Stretch {
	gaps := []calendar.Stretch{}
	for _, s := range append(slices.Clip(stretches), calendar.Stretch{From: to, To: to}) {
		end := min(s.From, to)
		if from < end {
			gaps = append(gaps, calendar.Stretch{From: from, To: end})
		}
		from = max(from, s.To)
	}
	return gaps
}
