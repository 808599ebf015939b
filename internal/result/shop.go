package result

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"takt/internal/decimal"
	"takt/internal/plant"
	"takt/internal/timeline"
)

type (
	job       = *timeline.Job
	operation = *timeline.Operation
)

func jobIndex(j job) int           { return j.Index }
func operationJob(o operation) int { return o.Job.Index }
func hasDue(j job) bool            { return j.Due != plant.Never }

// orders has a row for each of a shop's jobs: the late ones, worst first, and then the others as they are finished.
func (r *Result) orders() listing {
	in, tick := r.Instance, r.tick()
	var jobs []job
	for i := 0; r.Timeline() != nil && i < in.Jobs.Len; i++ {
		jobs = append(jobs, &r.Timeline().Jobs[i])
	}
	tardiness := func(j job) int64 { return max(j.Finished, j.Due) - j.Due }
	slices.SortStableFunc(jobs, func(a, b job) int {
		return cmp.Or(cmp.Compare(tardiness(b), tardiness(a)), cmp.Compare(a.Finished, b.Finished))
	})
	columns := append([]column[job]{cells("job", text, func(j job) string { return in.Jobs.ID(j.Index) })}, itemColumns(in, jobIndex)...)
	columns = append(columns, ticks("start", instant, tick, func(j job) int64 { return j.Route[0].Start }),
		ticks("finish", instant, tick, func(j job) int64 { return j.Finished }))
	if r.HasDues() {
		columns = append(columns, ticks("due", dueDate, tick, func(j job) int64 { return j.Due }).where(hasDue),
			ticks("late by", length, tick, tardiness).where(job.Late))
	}
	if in.Jobs.AnyGiven("deadline") {
		columns = append(columns, ticks("deadline", dueDate, tick, func(j job) int64 { return in.Shop.Jobs[j.Index].Deadline }).
			where(func(j job) bool { return in.Jobs.Given("deadline", j.Index) }))
	}
	if in.Jobs.AnyGiven("weight") {
		columns = append(columns, ticks("weight", number, in.WeightTick, func(j job) int64 { return in.Shop.Jobs[j.Index].Weight }))
	}
	return list(r, slices.Values(jobs), len(jobs), columns, jobIndex)
}

// workList is a machine's operations in order, for the people who run it.
func (r *Result) workList(machine *timeline.Machine) listing {
	in, tick := r.Instance, r.tick()
	needsSetup := func(o operation) bool { return o.Setup > 0 }
	neighbour := func(by int) func(operation) string {
		return func(o operation) string {
			if i := o.Stage - 1 + by; i >= 0 && i < len(o.Job.Route) {
				return o.Job.Route[i].Machine.Name
			}
			return ""
		}
	}
	columns := slices.Concat([]column[operation]{
		cells("#", number, func(o operation) string { return strconv.Itoa(o.Place + 1) }),
		cells("job", text, func(o operation) string { return in.Jobs.ID(o.Job.Index) }),
		cells("step", text, func(o operation) string { return o.Step }),
	}, itemColumns(in, operationJob), []column[operation]{
		ticks("set up from", instant, tick, operation.SetupFrom).where(needsSetup),
		ticks("setup", hours, tick, func(o operation) int64 { return o.Setup }).where(needsSetup),
		ticks("start", instant, tick, func(o operation) int64 { return o.Start }),
		ticks("finish", instant, tick, func(o operation) int64 { return o.Finish }),
		cells("comes from", text, neighbour(-1)), cells("goes to", text, neighbour(1)),
		cells("note", text, func(o operation) string {
			return joined(either(o.Pinned, "pinned", ""), either(o.Work() < o.Finish-o.Start, "pauses", ""), either(o.Job.Late(), "job is late", ""))
		}),
	})
	operations := make([]operation, len(machine.Operations))
	for i := range operations {
		operations[i] = &machine.Operations[i]
	}
	return list(r, slices.Values(operations), len(operations), columns, operationJob)
}

// loads has a row for each machine, the busiest first. Its working time runs until the plan's end.
func (r *Result) loads() listing {
	type load = timeline.Load
	loads, tick := r.Timeline().Loads(), r.tick()
	slices.SortStableFunc(loads, func(a, b load) int { return cmp.Compare(b.Share(), a.Share()) })
	columns := []column[load]{
		cells("machine", text, func(l load) string { return l.Machine.Name }),
		cells("load", share, loadOf),
		cells("operations", number, func(l load) string { return strconv.Itoa(len(l.Machine.Operations)) }),
		ticks("work", hours, tick, func(l load) int64 { return l.Work }),
		ticks("setups", hours, tick, func(l load) int64 { return l.Setup }),
		ticks("idle", hours, tick, load.Idle),
		ticks("free from", instant, tick, func(l load) int64 { return l.Machine.Operations[len(l.Machine.Operations)-1].Finish }).
			where(func(l load) bool { return len(l.Machine.Operations) > 0 }),
	}
	if queues := func(l load) bool { return l.LateQueue > 0 }; slices.ContainsFunc(loads, queues) {
		columns = append(columns, ticks("late jobs queue", hours, tick, func(l load) int64 { return l.LateQueue }).where(queues))
	}
	return list(r, slices.Values(loads), len(loads), columns, nil)
}

func loadOf(l timeline.Load) string {
	return string(decimal.FromFloat(math.Floor(l.Share()*1e4) / 1e4))
}

// Loads is the machines' loads for people, up to so many rows. The result must have a [Result.Timeline].
func (r *Result) Loads(most int) *Table { return r.forPeople(r.loads(), most) }

// About is what the input says of jobs beside their times: headings, and each job's cells.
func (r *Result) About() (headings []string, rows [][]string) {
	same := func(job int) int { return job }
	jobs := make([]int, r.Instance.Jobs.Len)
	for job := range jobs {
		jobs[job] = job
	}
	about := list(r, slices.Values(jobs), len(jobs), itemColumns(r.Instance, same), same)
	return names(about.headings), slices.Collect(about.rows)
}
