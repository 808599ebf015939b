// Package timeline reads a schedule as a planner does, whatever its problem: each job's route and where its time
// goes, and the work and load of each machine, person and tool. It takes the stored times as they are, and needs no
// solver. All times are the schedule's ticks.
package timeline

import (
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

// Timeline is a schedule with its instance's facts attached. Nothing in it changes once it is made.
type Timeline struct {
	Instance   *model.Instance
	Start, End int64 // when the first machine is free, and when the last operation finishes
	Jobs       []Job
	Machines   []Machine // as the schedule lists them
	Resources  []Resource
	Materials  []Material

	features plant.Features
	empty    emptyShop
}

// Job is an order, and what the schedule makes of it.
type Job struct {
	Index        int
	Release, Due int64 // Due may be [plant.Never]
	Finished     int64 // when its last wait is over
	Route        []*Operation
	After        *Job // of the jobs that it comes after, the last to be finished; nil if there is none

	earlyBefore int64 // to be finished before this has a cost
}

// Late reports whether the job is finished after its due date.
func (j *Job) Late() bool { return j.Finished > j.Due }

// Tardiness is how late the job is; 0 if it is on time.
func (j *Job) Tardiness() int64 { return max(j.Finished, j.Due) - j.Due }

// New joins a schedule with its instance. O(n log n). It is nil if the schedule does not hold each job's route once,
// on machines that can run it, which only one that was damaged in the database can fail to do.
func New(in *model.Instance, schedule *model.Schedule) *Timeline {
	t := &Timeline{Instance: in, Start: plant.Never, End: -plant.Never}
	t.Jobs = make([]Job, in.Jobs.Len)
	t.Machines = make([]Machine, len(schedule.Lanes))
	if in.Shop != nil && len(t.Machines) != len(in.Shop.Machines) {
		return nil
	}
	for index := range schedule.Lanes {
		t.addLane(index, &schedule.Lanes[index])
	}
	for index := range t.Jobs {
		t.Jobs[index].Index = index
		if !t.follow(&t.Jobs[index]) {
			return nil
		}
	}
	if in.Shop != nil && !t.addShop(schedule) {
		return nil
	}
	for index := range t.Machines {
		t.Machines[index].countBusyTime()
	}
	return t
}

func (t *Timeline) addLane(index int, lane *model.Lane) {
	m := &t.Machines[index]
	*m = Machine{Name: lane.Machine, Index: index, Stage: lane.Stage}
	m.Operations = make([]Operation, len(lane.Operations))
	m.describe(t.Instance)
	t.Start = min(t.Start, m.Start)
	for place, stored := range lane.Operations {
		job := &t.Jobs[stored.Job]
		o := &m.Operations[place]
		*o = Operation{Operation: stored, Job: job, Machine: m, Place: place, Step: t.Instance.Step(stored)}
		o.Stage = lane.StageOf(stored)
		o.Work = m.Worked(o.Start, o.Finish)
		switch {
		case o.Setup == 0:
			o.SetupStart, o.SetupFinish = o.Start, o.Start
		case o.SetupStart == o.SetupFinish: // a plan that does not say has its setups as late as they can be
			o.SetupStart, o.SetupFinish = m.Calendar.Place(m.Calendar.Latest(o.Start, o.Setup, true), o.Setup, true)
		}
		job.Route = append(job.Route, o)
		t.End = max(t.End, o.Finish)
	}
}

// follow puts a job's route in order, fills in its times, and reports whether the route is whole.
func (t *Timeline) follow(job *Job) bool {
	if len(job.Route) == 0 {
		return false
	}
	slices.SortFunc(job.Route, func(a, b *Operation) int { return a.Stage - b.Stage })
	job.Release, job.Due = t.dates(job.Index)
	job.Finished = job.Release
	for i, o := range job.Route {
		if o.Stage != i+1 {
			return false
		}
		o.Ready = min(job.Finished, o.Start)
		job.Finished = o.Finish + o.Wait
	}
	return true
}

func (t *Timeline) dates(job int) (release, due int64) {
	in := t.Instance
	if in.Shop != nil {
		return in.Shop.Jobs[job].Release, in.Shop.Jobs[job].Due
	}
	due, has := in.Due(job)
	if !has || in.Jobs.Given("tail", job) {
		due = plant.Never
	}
	switch {
	case in.Jobs.Given("release", job):
		return in.Jobs.Ticks("release")[job], due
	case in.Jobs.Ticks("release") != nil:
		return max(t.Start, 0), due
	}
	return t.Start, due
}

// addShop adds what only a shop has, and reports whether the schedule fits the shop.
func (t *Timeline) addShop(schedule *model.Schedule) bool {
	t.features = t.Instance.Shop.Features()
	for index := range t.Jobs {
		if !t.addModes(&t.Jobs[index]) {
			return false
		}
	}
	for index := range t.Machines {
		t.Machines[index].gatherLoads()
	}
	t.addDowntime()
	t.addMaterials()
	return t.addResources(schedule)
}

func (t *Timeline) addModes(job *Job) (whole bool) {
	shop := t.Instance.Shop
	planned := &shop.Jobs[job.Index]
	operations := shop.Operations[planned.First : planned.Last+1]
	if len(operations) != len(job.Route) {
		return false
	}
	for i, o := range job.Route {
		o.Mode = operations[i].On(o.Machine.Index)
		if o.Mode == nil {
			return false
		}
		o.Work = o.Mode.Work
		o.Pinned = o.Mode.Pinned != plant.Never
		o.Running = operations[i].Running
	}
	job.earlyBefore = -plant.Never
	if planned.EarlyRate > 0 {
		job.earlyBefore = planned.EarlyBefore
	}
	first := job.Route[0]
	if first.Running && job.Release > t.Start { // its release does not hold
		job.Release, first.Ready = t.Start, t.Start
	}
	for _, other := range planned.After {
		if job.After == nil || t.Jobs[other].Finished > job.After.Finished {
			job.After = &t.Jobs[other]
			first.Ready = min(max(job.Release, job.After.Finished), first.Start)
		}
	}
	return true
}
