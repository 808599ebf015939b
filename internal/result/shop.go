package result

import (
	"cmp"
	"slices"

	"github.com/tidwall/gjson"

	"takt/internal/model"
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
	slices.SortStableFunc(jobs, func(a, b job) int {
		return cmp.Or(cmp.Compare(b.Tardiness(), a.Tardiness()), cmp.Compare(a.Finished, b.Finished))
	})
	columns := []column[job]{cells("job", text, func(j job) string { return in.Jobs.ID(j.Index) })}
	columns = append(columns, itemColumns(in, jobIndex)...)
	columns = append(columns, ticks("start", instant, tick, func(j job) int64 { return j.Route[0].Start }),
		ticks("finish", instant, tick, func(j job) int64 { return j.Finished }))
	if r.HasDues() {
		columns = append(columns, ticks("due", dueDate, tick, func(j job) int64 { return j.Due }).where(hasDue),
			ticks("late by", length, tick, job.Tardiness).where(job.Late))
	}
	if in.Jobs.AnyGiven("deadline") {
		deadline := func(j job) int64 { return in.Shop.Jobs[j.Index].Deadline }
		columns = append(columns, ticks("deadline", dueDate, tick, deadline).
			where(func(j job) bool { return in.Jobs.Given("deadline", j.Index) }))
	}
	if in.Jobs.AnyGiven("weight") {
		weight := func(j job) int64 { return in.Shop.Jobs[j.Index].Weight }
		columns = append(columns, ticks("weight", number, in.WeightTick, weight))
	}
	l := list(r, slices.Values(jobs), len(jobs), columns, jobIndex)
	l.late = lateRows(jobs, func(j job) job { return j })
	return l
}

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

// AboutSteps is the headings of the user's own columns of the operations, and the cells of one row of that table.
func (r *Result) AboutSteps(row int) (headings, cells []string) {
	for _, value := range r.operationValues(row) {
		cells = append(cells, asWritten(value))
	}
	return r.operationHeadings(), cells
}

// operationHeadings are those of the user's own columns of the operations. One that the jobs have too says whose it is.
func (r *Result) operationHeadings() []string {
	headings := slices.Clone(r.Instance.Table(model.Operations).Extras)
	for i, name := range headings {
		if slices.Contains(r.Instance.Jobs.Extras, name) {
			headings[i] += " (operation)"
		}
	}
	return headings
}

// operationValues is by [Result.operationHeadings]. An operation that has no row of its own has none of them.
func (r *Result) operationValues(row int) []gjson.Result {
	table := r.Instance.Table(model.Operations)
	if row < 0 || row >= table.Len {
		return make([]gjson.Result, len(table.Extras))
	}
	return table.ExtraValues(row)
}

// operationExtras are the user's own columns of the operations.
func operationExtras[T any](r *Result, rowOf func(T) int) (columns []column[T]) {
	lastRow, values := -1, r.operationValues(-1) // a row's cells are asked for one after another
	for i, name := range r.operationHeadings() {
		columns = append(columns, cells(name, own, func(item T) string {
			if rowOf(item) != lastRow {
				lastRow = rowOf(item)
				values = r.operationValues(lastRow)
			}
			return asWritten(values[i])
		}))
	}
	return columns
}

func lateRows[T any](rows []T, jobOf func(T) job) []bool {
	late := make([]bool, len(rows))
	for i, row := range rows {
		late[i] = jobOf(row).Late()
	}
	return late
}
