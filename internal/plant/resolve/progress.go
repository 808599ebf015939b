package resolve

import (
	"fmt"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
)

// step is one step of a route, and what is said of its progress.
type step struct {
	section model.Section // of its rows: the jobs, where a job is its own operation
	rows    []int         // its alternatives
	first   bool          // of the route as written

	done                decimal.Number
	runningOn           string
	doneRow, runningRow int
}

func (s *step) running() bool { return s.runningOn != "" }

// begun reports whether the step has taken its materials.
func (s *step) begun() bool { return s.running() || s.done.Digits > 0 }

// readSteps reads the progress of a route's steps. It speaks of the whole step, on whichever row it stands.
func (r *Resolver) readSteps(section model.Section, rowsByStep [][]int) []step {
	table, steps := r.in.Table(section), make([]step, len(rowsByStep))
	for i, rows := range rowsByStep {
		s := &steps[i]
		*s = step{section: section, rows: rows, first: i == 0, doneRow: -1, runningRow: -1}
		differs := func(field string, row, earlier int) {
			reason := fmt.Sprintf("differs from row %d, which is the same step", earlier+1)
			r.FailCell(section, row, field, reason, "it speaks of the whole step: give it once")
		}
		for _, row := range rows {
			if table.Given("done_quantity", row) {
				if s.doneRow >= 0 && s.done != table.Number("done_quantity", row) {
					differs("done_quantity", row, s.doneRow)
				}
				s.done, s.doneRow = table.Number("done_quantity", row), row
			}
			if table.Given("running_on", row) {
				if s.running() && s.runningOn != table.Text("running_on", row) {
					differs("running_on", row, s.runningRow)
				}
				s.runningOn, s.runningRow = table.Text("running_on", row), row
			}
		}
	}
	return steps
}

// allSteps is a job's route as written.
func (r *Resolver) allSteps(job int) []step {
	if route := r.routes[job]; route != nil {
		return route.steps
	}
	return r.readSteps(model.Jobs, [][]int{{job}})
}

// openSteps is what is left of a job's route. The caller must not change it.
func (r *Resolver) openSteps(job int) (open []step, running bool) {
	steps := r.allSteps(job)
	if !slices.ContainsFunc(steps, func(s step) bool { return s.begun() }) {
		return steps, false
	}
	for _, s := range slices.Backward(steps) {
		passed := running && !s.running() // a later step is running
		through := s.done.Digits > 0 && s.done.Cmp(r.quantity(job)) >= 0
		running = running || s.running()
		if !passed && !through {
			open = append(open, s)
		}
	}
	slices.Reverse(open)
	return open, running
}

// dropFinished forgets the jobs that have no step left, and returns the others; or nil if that is all of them.
func (r *Resolver) dropFinished() (open []int) {
	jobs := &r.in.Jobs
	if !jobs.AnyGiven("done_quantity") && !r.in.Table(model.Operations).AnyGiven("done_quantity") {
		return nil
	}
	for job := range jobs.Len {
		r.checkDone(job)
		if steps, _ := r.openSteps(job); len(steps) > 0 {
			open = append(open, job)
		} else {
			r.finished[jobs.ID(job)] = true
		}
	}
	switch len(open) {
	case jobs.Len:
		return nil
	case 0:
		r.Fail(model.Fault{Reason: "every job is finished, so there is nothing to plan", Hint: `check "done_quantity"`})
	}
	r.in.Warnings = append(r.in.Warnings, fmt.Sprintf("jobs that are finished, and left out: %d", len(r.finished)))
	r.routes = model.Select(r.routes, open)
	return open
}

func (r *Resolver) checkDone(job int) {
	quantity := r.quantity(job)
	for _, s := range r.allSteps(job) {
		if s.done.Digits > 0 && s.done.Cmp(quantity) > 0 {
			reason := fmt.Sprintf("is more than the quantity of job %s, which is %s", model.Quote(r.in.Jobs.ID(job)), quantity.Decimal())
			r.FailCell(s.section, s.doneRow, "done_quantity", reason, `correct it, or the job's "quantity"`)
		}
	}
}

// WorkingTimes lists the times that follow from the routes, which the tick must divide too.
// They are rounded up to so many decimals.
func (r *Resolver) WorkingTimes(places int) (times []decimal.Number) {
	r.places = places
	for job := 0; job < r.in.Jobs.Len && !r.Failed(); job++ {
		steps, _ := r.openSteps(job)
		for i := range steps {
			for _, row := range steps[i].rows {
				if steps[i].done.Digits > 0 {
					times = append(times, r.workLeft(job, &steps[i], row))
				} else if r.in.Table(steps[i].section).Given("each", row) {
					times = append(times, r.pieceWork(job, &steps[i], row))
				}
				times = append(times, r.lots(job, steps[i:], row)...)
			}
		}
	}
	return times
}

// pieceWork is quantity × each.
func (r *Resolver) pieceWork(job int, s *step, row int) decimal.Number {
	return r.exact(r.quantity(job).Times(r.in.Table(s.section).Number("each", row))).RoundedUp(r.places)
}

// piecesLeft is how many pieces are not yet through a step.
func (r *Resolver) piecesLeft(job int, s *step) decimal.Number {
	return r.exact(r.quantity(job).Minus(s.done))
}

// workLeft is the working time that remains of one row of a step.
func (r *Resolver) workLeft(job int, s *step, row int) decimal.Number {
	work := r.exact(r.in.Table(s.section).Number("duration", row).Plus(r.pieceWork(job, s, row)))
	if s.done.Digits == 0 {
		return work
	}
	return r.exact(work.Share(r.piecesLeft(job, s), r.quantity(job))).RoundedUp(r.places)
}

// lots is the working time of one lot in a row of the first of some steps, and then in each row of the next step.
// It is nil unless the pieces go on in lots.
func (r *Resolver) lots(job int, steps []step, row int) (times []decimal.Number) {
	table := r.in.Table(steps[0].section)
	if len(steps) < 2 || !table.Given("transfer_quantity", row) {
		return nil
	}
	size := table.Number("transfer_quantity", row)
	lot := func(s *step, row int) decimal.Number {
		work, pieces := r.workLeft(job, s, row), r.piecesLeft(job, s)
		if size.Cmp(pieces) >= 0 {
			return work
		}
		return r.exact(work.Share(size, pieces)).RoundedUp(r.places)
	}
	times = append(times, lot(&steps[0], row))
	for _, next := range steps[1].rows {
		times = append(times, lot(&steps[1], next))
	}
	return times
}
