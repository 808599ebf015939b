// Package timeline reads a schedule as a planner does, whatever its problem: each job's route and where its time
// goes, and each machine's work and load. All times are the schedule's ticks.
package timeline

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
)

// Timeline is a schedule with its instance's facts attached.
type Timeline struct {
	Instance   *model.Instance
	Start, End int64 // when the first machine is free, and when the last operation finishes
	Jobs       []Job
	Machines   []Machine // as the schedule lists them
}

// Job is an order, and what the schedule makes of it.
type Job struct {
	Index        int
	Release, Due int64 // Due may be [plant.Never]
	Finished     int64 // when its last wait is over
	Route        []*Operation
}

// Machine is a lane of the schedule.
type Machine struct {
	Name       string
	Index      int
	Stage      int // as its lane has it
	Start      int64
	Calendar   *calendar.Calendar
	Operations []Operation
}

// Operation is one job's stay on one machine.
type Operation struct {
	Job                  *Job
	Machine              *Machine
	Place, Stage         int // on its machine, from 0; in its route, from 1
	Step                 string
	Ready, Start, Finish int64 // Ready is when the job arrives
	Setup, Wait          int64
	Pinned               bool
}

// Late reports whether the job is finished after its due date.
func (j *Job) Late() bool { return j.Finished > j.Due }

// Work is the operation's working time.
func (o *Operation) Work() int64 { return o.Machine.Worked(o.Start, o.Finish) }

// SetupFrom is the last moment at which the operation's setup can begin.
func (o *Operation) SetupFrom() int64 { return o.Machine.Calendar.Latest(o.Start, o.Setup, true) }

// Worked is the machine's working time from one moment to another.
func (m *Machine) Worked(from, to int64) int64 {
	return max(m.Calendar.Worked(to)-m.Calendar.Worked(max(from, m.Start)), 0)
}

// Closed is the time from one moment to another in which the machine does not work.
func (m *Machine) Closed(from, to int64) []calendar.Stretch {
	return Gaps(m.Calendar.Between(max(from, m.Start), to), from, to)
}

// Gaps is the time from one moment to another that no stretch covers. The stretches are in the order of their starts.
func Gaps(stretches []calendar.Stretch, from, to int64) []calendar.Stretch {
	gaps := []calendar.Stretch{}
	for _, s := range append(slices.Clip(stretches), calendar.Stretch{From: to, To: to}) {
		if end := min(s.From, to); from < end {
			gaps = append(gaps, calendar.Stretch{From: from, To: end})
		}
		from = max(from, s.To)
	}
	return gaps
}

// New joins a schedule with its instance. O(n). It is nil if the schedule does not hold each job's route once, which
// only one that was damaged in the database can fail to do.
func New(in *model.Instance, schedule *model.Schedule) *Timeline {
	t := &Timeline{Instance: in, Start: plant.Never, End: -plant.Never, Jobs: make([]Job, in.Jobs.Len), Machines: make([]Machine, len(schedule.Lanes))}
	if in.Shop != nil && len(t.Machines) != len(in.Shop.Machines) {
		return nil
	}
	for i, lane := range schedule.Lanes {
		m := &t.Machines[i]
		*m = Machine{Name: lane.Machine, Index: i, Stage: lane.Stage, Operations: make([]Operation, len(lane.Operations))}
		m.Start, m.Calendar = availability(in, i)
		t.Start = min(t.Start, m.Start)
		for place, o := range lane.Operations {
			job := &t.Jobs[o.Job]
			m.Operations[place] = Operation{Job: job, Machine: m, Place: place, Stage: lane.StageOf(o), Step: in.Step(o),
				Start: o.Start, Finish: o.Finish, Setup: o.Setup, Wait: o.Wait}
			job.Route, t.End = append(job.Route, &m.Operations[place]), max(t.End, o.Finish)
		}
	}
	for index := range t.Jobs {
		if t.Jobs[index].Index = index; !t.follow(&t.Jobs[index]) {
			return nil
		}
	}
	for index := 0; in.Shop != nil && index < len(t.Jobs); index++ {
		first := t.Jobs[index].Route[0]
		for _, other := range in.Shop.Jobs[index].After {
			first.Ready = max(first.Ready, t.Jobs[other].Finished)
		}
	}
	return t
}

func availability(in *model.Instance, lane int) (start int64, working *calendar.Calendar) {
	switch starts := in.Machines.Ticks("start"); {
	case in.Shop != nil:
		return in.Shop.Machines[lane].Start, in.Shop.Machines[lane].Calendar
	case lane < len(starts):
		return starts[lane], nil
	}
	return in.Top.Ticks("start")[0], nil
}

// follow puts a job's route in order, fills in its times, and reports whether the route is whole.
func (t *Timeline) follow(job *Job) bool {
	in := t.Instance
	slices.SortFunc(job.Route, func(a, b *Operation) int { return a.Stage - b.Stage })
	job.Release, job.Due = t.Start, plant.Never
	if due, ok := in.Due(job.Index); ok && !in.Jobs.Given("tail", job.Index) {
		job.Due = due
	}
	switch {
	case in.Shop != nil:
		job.Release, job.Due = in.Shop.Jobs[job.Index].Release, in.Shop.Jobs[job.Index].Due
	case in.Jobs.Given("release", job.Index):
		job.Release = in.Jobs.Ticks("release")[job.Index]
	case in.Jobs.Ticks("release") != nil:
		job.Release = max(t.Start, 0)
	}
	job.Finished = job.Release
	for i, o := range job.Route {
		if o.Ready, job.Finished = job.Finished, o.Finish+o.Wait; o.Stage != i+1 {
			return false
		}
	}
	return len(job.Route) > 0 && (in.Shop == nil || t.markPins(job))
}

func (t *Timeline) markPins(job *Job) (whole bool) {
	shop := t.Instance.Shop
	operations := shop.Operations[shop.Jobs[job.Index].First : shop.Jobs[job.Index].Last+1]
	if len(operations) != len(job.Route) {
		return false
	}
	for i, o := range job.Route {
		mode := operations[i].On(o.Machine.Index)
		o.Pinned = mode != nil && mode.Pinned != plant.Never
	}
	return true
}
