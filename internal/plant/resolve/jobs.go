package resolve

import (
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

func (r *Resolver) addJobs() {
	shop, jobs, start := r.in.Shop, &r.in.Jobs, r.in.Top.Ticks("start")[0]
	shop.Jobs = make([]plant.Job, jobs.Len)
	modes := 0
	for job := range shop.Jobs {
		steps, running := r.openSteps(job)
		shop.Jobs[job] = plant.Job{
			First: len(shop.Operations), Last: len(shop.Operations) + len(steps) - 1,
			Release:  jobs.TicksOr("release", job, start),
			Due:      jobs.TicksOr("due", job, plant.Never),
			Deadline: jobs.TicksOr("deadline", job, plant.Never),
			Weight:   jobs.Ticks("weight")[job],
			Running:  running,
		}
		for i := range steps {
			operation := r.operation(job, steps[i:])
			modes += len(operation.Modes)
			if modes > model.MaxCells {
				reason := fmt.Sprintf("is over the limit of %d pairs of an operation and a machine that can run it", model.MaxCells)
				r.Fail(model.Fault{Section: model.Top, Field: "operations", Reason: reason})
			}
			if r.Failed() {
				return
			}
			shop.Operations = append(shop.Operations, operation)
		}
	}
	if r.in.Machines.Rows == nil && r.in.Machines.IDs != nil {
		r.cautionIdle()
	}
}

// checkAfter resolves "after", and refuses a cycle in it.
func (r *Resolver) checkAfter() {
	shop := r.in.Shop
	if !r.in.Jobs.AnyGiven("after") {
		return
	}
	index := r.in.Jobs.Index()
	for job := range shop.Jobs {
		j := &shop.Jobs[job]
		for _, name := range r.in.Jobs.Names("after", job) {
			other, known := index[name]
			if known && !j.Running {
				j.After = append(j.After, other)
			}
			if !known && !r.finished[name] {
				r.Fail(model.Fault{Section: model.Jobs, Row: job, Field: "after", Value: name, Reason: "is not one of the jobs", Hint: "correct it, or remove it if that job is done"})
			}
		}
		slices.Sort(j.After)
		j.After = slices.Compact(j.After)
	}
	ordered := make([]bool, len(shop.Jobs))
	for _, job := range shop.JobOrder() {
		ordered[job] = true
	}
	job := slices.Index(ordered, false)
	if job < 0 || r.Failed() {
		return
	}
	// Each job that was left out comes after another such, so a walk back from one must come round.
	var walk []int
	place := make(map[int]int)
	for place[job] == 0 {
		walk = append(walk, job)
		place[job] = len(walk)
		before := shop.Jobs[job].After
		job = before[slices.IndexFunc(before, func(other int) bool { return !ordered[other] })]
	}
	cycle := slices.Concat(walk[place[job]-1:], []int{job})
	r.Fail(model.Fault{Section: model.Jobs, Row: job, Field: "after", Hint: "remove one of these links",
		Reason: "makes a cycle, in which each job waits for the next: " + some(len(cycle), func(i int) string { return r.in.Jobs.ID(cycle[i]) })})
}
