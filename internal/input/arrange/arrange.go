// Package arrange turns the tables as people keep them into those of the model.
package arrange

import (
	"slices"

	"takt/internal/input/layout"
	"takt/internal/input/sections"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Tables turns the tables as people keep them into those of the model.
func Tables(b *table.Book) (tables []*table.Table, err error) {
	whole := func(t *table.Table) *table.Table { // the report keeps the columns as they were understood
		if t == nil {
			return nil
		}
		copied := *t
		copied.Columns = nil
		for _, c := range t.Columns {
			own := *c
			copied.Columns = append(copied.Columns, &own)
		}
		return &copied
	}
	jobs := whole(b.Table(model.Jobs))
	machines, err := sections.ExpandMachines(whole(b.Table(model.Machines)))
	if err == nil && jobs != nil && !b.Spec.Routed() {
		machines, err = layout.AlignMiddles(jobs, machines)
	}
	if err != nil || !b.Spec.Routed() && len(b.TablesOf(model.Jobs, model.Machines)) == len(b.Tables) {
		return []*table.Table{jobs, machines}, err
	}
	var parts []*table.Table
	for _, t := range b.Tables {
		switch t.Section {
		case model.Jobs:
			parts = append(parts, jobs)
			if t.Stages != nil {
				jobs.Numbered()
				parts = append(parts, layout.Unstack(b, jobs)...)
				jobs.Columns = slices.DeleteFunc(jobs.Columns, func(c *table.Column) bool {
					return c.Staged || slices.Contains(layout.StepFields, c.Holds)
				})
			} else if t.Routed {
				jobs.Section = model.Operations
			}
		case model.Operations:
			if t.Stages != nil {
				parts = append(parts, layout.Unstack(b, whole(t))...)
			} else {
				parts = append(parts, whole(t))
			}
		case model.Machines:
		default:
			list := sections.Of(t.Section).List
			if list == nil {
				parts = append(parts, whole(t))
			} else {
				parts = append(parts, list(b, whole(t))...)
			}
		}
	}
	parts = nameResources(b, append(parts, b.Derived...))
	machines, err = nameMachines(b, parts, machines)
	if err != nil {
		return nil, err
	}
	if jobs != nil && jobs.Routed {
		jobs = nil
	}
	for _, t := range parts {
		if table.IsWork(t.Section) {
			if t, err = foldRates(b, t, jobs); err != nil {
				return nil, err
			}
		}
		if t.Section == model.Operations {
			lifted := liftJobs(b, t, jobs)
			if jobs == nil && b.Table(model.Jobs) != nil {
				tables = append(tables, lifted)
			}
		}
		tables = append(tables, t)
	}
	return append(tables, machines), nil
}
