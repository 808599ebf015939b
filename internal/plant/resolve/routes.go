package resolve

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
)

// route is rows of the operations, by step. Those of one step are its alternatives.
type route struct {
	rows  []int
	steps []step // set once a job uses it
}

// FindRoutes gives each job its route. If some jobs are finished, it returns the others, which alone must be kept.
func (r *Resolver) FindRoutes() (open []int) {
	jobs, operations := &r.in.Jobs, r.in.Table(model.Operations)
	index, byItem := jobs.Index(), make(map[string]*route)
	r.routes = make([]*route, jobs.Len)
	add := func(to *route, row int) *route {
		if to == nil {
			to = &route{}
		}
		to.rows = append(to.rows, row)
		return to
	}
	for row := range operations.Len {
		if name := operations.Text("job", row); name == "" {
			item := operations.Text("item", row)
			byItem[item] = add(byItem[item], row)
		} else if job, ok := index[name]; ok {
			r.routes[job] = add(r.routes[job], row)
		} else {
			r.FailCell(model.Operations, row, "job", "is not one of the jobs", "add it to the jobs, or remove its operations")
		}
	}
	total := 0
	for job := 0; job < jobs.Len && !r.Full(); job++ {
		if r.routes[job] == nil {
			r.routes[job] = byItem[jobs.Text("item", job)]
		}
		route := r.routes[job]
		if route == nil {
			total++
			r.checkOwnOperation(job)
			continue
		}
		if total += len(route.rows); total > model.MaxJobs {
			break
		}
		if route.steps == nil {
			route.steps = r.readSteps(model.Operations, r.orderSteps(route.rows))
		}
	}
	if total > model.MaxJobs {
		r.Fail(model.Fault{Section: model.Top, Field: "operations", Reason: fmt.Sprintf("is over the limit of %d operations, counting each alternative of each job", model.MaxJobs)})
	}
	r.cautionOverruled()
	if r.Failed() {
		return nil
	}
	return r.dropFinished()
}

func (r *Resolver) checkOwnOperation(job int) {
	switch jobs := &r.in.Jobs; {
	case jobs.Given("duration", job) || jobs.Given("each", job):
	case jobs.Given("item", job):
		r.FailCell(model.Jobs, job, "item", "has no operations", `list them in the operations, or give the job a "duration"`)
	default:
		r.FailCell(model.Jobs, job, "duration", "is missing", `give it, or "each", or list the job's operations`)
	}
}

var ownOperationFields = []string{
	"machine", "duration", "each", "setup", "wait", "pause", "pinned",
	"done_quantity", "running_on", "load_size", "transfer_quantity", "max_wait",
}

// cautionOverruled names the fields that a job has for an operation of its own, though it has a route.
func (r *Resolver) cautionOverruled() {
	for _, field := range ownOperationFields {
		if !r.in.Jobs.AnyGiven(field) {
			continue
		}
		for job, route := range r.routes {
			if route != nil && r.in.Jobs.Given(field, job) {
				r.Caution("the field %s is not used on jobs that have operations, such as %s", model.Quote(field), model.Quote(r.in.Jobs.ID(job)))
				break
			}
		}
	}
}

// orderSteps groups a route's rows by step: rising if all steps are numbers, and otherwise as listed.
func (r *Resolver) orderSteps(rows []int) (steps [][]int) {
	operations := r.in.Table(model.Operations)
	type numbered struct {
		row  int
		step int64
	}
	numbers, unnumbered := make([]numbered, 0, len(rows)), 0
	for _, row := range rows {
		number, _, err := decimal.Parse(operations.Text("step", row))
		if step, fits := number.At(decimal.MaxPlaces); err == nil && fits {
			numbers = append(numbers, numbered{row, step})
		} else {
			unnumbered = row
		}
	}
	if len(numbers) == len(rows) {
		slices.SortStableFunc(numbers, func(a, b numbered) int { return cmp.Compare(a.step, b.step) })
		first := 0
		for i, n := range numbers {
			if rows[i] = n.row; i+1 == len(rows) || numbers[i+1].step != n.step {
				steps, first = append(steps, rows[first:i+1]), i+1
			}
		}
		return steps
	}
	if len(numbers) > 0 && !r.mixedSteps {
		r.mixedSteps = true
		r.Caution("routes in which only some steps are numbers run as they are listed: see operations, row %d", unnumbered+1)
	}
	places := make(map[string]int)
	for _, row := range rows {
		key := model.StepKey(operations.Text("step", row))
		if place, ok := places[key]; ok && key != "" {
			steps[place] = append(steps[place], row)
		} else {
			places[key], steps = len(steps), append(steps, []int{row})
		}
	}
	return steps
}
