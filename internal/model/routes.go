package model

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/decimal"
)

// resolver turns a shop's tables into a [plant.Shop]. It checks all that takes reasoning across rows, which SQL leaves
// to it. O(n log n).
type resolver struct {
	*parser
	routes   []*route           // by job; nil where the job is its own operation
	members  map[string][]int32 // the machines that an id or a group stands for, rising
	all      []int32
	families map[string]int32

	daysAhead  int64 // how far shifts are laid out
	mixedSteps bool  // that caution has been given
}

// route is rows of the operations, by step. Those of one step are its alternatives.
type route struct {
	rows  []int
	steps [][]int // set once a job uses it
}

// findRoutes gives each job its route, and works out quantity × each for every row of it that has a rate.
func (r *resolver) findRoutes() {
	jobs, operations := &r.in.Jobs, r.in.Table(Operations)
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
			r.failCell(r.input(Operations, "job"), row, "is not one of the jobs", "add it to the jobs, or remove its operations")
		}
	}
	total := 0
	quantity, own, rate := r.input(Jobs, "quantity"), r.input(Jobs, "each"), r.input(Operations, "each")
	for job := 0; job < jobs.Len && len(r.faults) < MaxFaults; job++ {
		if r.routes[job] == nil {
			r.routes[job] = byItem[jobs.Text("item", job)]
		}
		route := r.routes[job]
		if route == nil {
			total++
			r.checkOwnOperation(job)
			r.multiply(quantity.cell(job), own.cell(job))
			continue
		}
		if total += len(route.rows); total > MaxJobs {
			break
		}
		if route.steps == nil {
			route.steps = r.orderSteps(route.rows)
		}
		for _, step := range route.steps {
			for _, row := range step {
				r.multiply(quantity.cell(job), rate.cell(row))
			}
		}
	}
	if total > MaxJobs {
		r.fail(Fault{Section: Top, Field: "operations", Reason: fmt.Sprintf("is over the limit of %d operations, counting each alternative of each job", MaxJobs)})
	}
	r.cautionOverruled()
}

func (r *resolver) checkOwnOperation(job int) {
	switch jobs := &r.in.Jobs; {
	case jobs.Given("duration", job) || jobs.Given("each", job):
	case jobs.Given("item", job):
		r.failCell(r.input(Jobs, "item"), job, "has no operations", `list them in the operations, or give the job a "duration"`)
	default:
		r.failCell(r.input(Jobs, "duration"), job, "is missing", `give it, or "each", or list the job's operations`)
	}
}

// cautionOverruled names the fields that a job has for an operation of its own, though it has a route.
func (r *resolver) cautionOverruled() {
	for _, field := range []string{"machine", "duration", "each", "setup", "wait", "pause", "pinned"} {
		for job, route := range r.routes {
			if route != nil && r.in.Jobs.Given(field, job) {
				r.caution("the field %s is not used on jobs that have operations, such as %s", Quote(field), Quote(r.in.Jobs.ID(job)))
				break
			}
		}
	}
}

// multiply adds quantity × rate to the batches, with every digit, if there is a rate.
func (r *resolver) multiply(quantity, rate cell) {
	if rate.form == absent {
		return
	} else if quantity.form == absent {
		quantity.digits = 1
	}
	digits, fits := decimal.Mul(quantity.digits, rate.digits)
	if !fits {
		r.failTooLarge()
	}
	product := decimal.New(digits, int(quantity.places+rate.places))
	r.batches.cells = append(r.batches.cells, cell{product.Digits, int8(product.Places), plain})
}

// orderSteps groups a route's rows by step: rising if all steps are numbers, and otherwise as listed.
func (r *resolver) orderSteps(rows []int) (steps [][]int) {
	operations := r.in.Table(Operations)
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
		r.caution("routes in which only some steps are numbers run as they are listed: see operations, row %d", unnumbered+1)
	}
	places := make(map[string]int)
	for _, row := range rows {
		key := stepKey(operations.Text("step", row))
		if place, ok := places[key]; ok && key != "" {
			steps[place] = append(steps[place], row)
		} else {
			places[key], steps = len(steps), append(steps, []int{row})
		}
	}
	return steps
}
