package join

import (
	"cmp"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// linkMachines finds the columns by which the work and the table of machines name the same things.
func linkMachines(b *table.Book) {
	machines := b.Table(model.Machines)
	work := b.Work()
	if machines != nil {
		b.RespellColumn(table.NewNames(nil), true, machines, machines.Column("group"))
		findParents(b, machines)
	}
	if work.Column("machine", "alternative") == nil && work.Stages == nil {
		findMachineColumn(b, work, machines)
		cautionNoMachines(b, work, machines)
	}
	used := table.NewNames(nil)
	for _, t := range b.TablesOf(model.Jobs, model.Operations) {
		centre := t.Column("centre")
		for _, c := range t.Holding("machine") {
			for row := 0; centre != nil && !c.Staged && row < t.Len(); row++ {
				c.Cells[row] = cmp.Or(c.Cells[row], centre.Cells[row])
			}
			used.Add(c.Distinct(1000)...)
		}
	}
	if machines != nil {
		findNamingColumn(b, machines, used)
		keepCountedInGroups(b, machines)
	}
}

// findMachineColumn looks among the work's other columns for one whose cells all name machines, or their kinds.
func findMachineColumn(b *table.Book, work, machines *table.Table) {
	candidates := slices.Concat(b.NotesOf(work), work.Holding("step"))
	for _, c := range candidates {
		byHeading := (c.Field == "machine" || c.Field == "centre") && b.CouldHold(work, c, "machine")
		byCells := machines != nil && (byHeading || !c.Most(cell.IsData) && !c.Has("item", "material", "family")) &&
			slices.ContainsFunc(machines.Columns, func(other *table.Column) bool {
				names := other.Holds == "id" || other.Holds == "group" || isKind(b, other)
				return names && table.NewNames(nil).AddListed(other).Lists(c)
			})
		if !byCells && (!byHeading || !work.Routed) {
			continue
		}
		if c.Holds == "step" {
			c.Guess = true // so that no mapping fixes it as the step alone
			work.Add("machine", c, func(row int) string { return c.Cells[row] })
			b.Note("%s names kinds of machine, so each operation runs on one of its kind", work.Place(0, c))
			return
		}
		c.Values = slices.Clone(c.Cells)
		c.Use("machine", "its cells name machines")
		c.Confirm(work, "the machines that can do the work")
		return
	}
}

// cautionNoMachines speaks up for routes whose steps say nowhere on which machine they run.
func cautionNoMachines(b *table.Book, work, machines *table.Table) {
	if work.Column("machine") != nil || !work.Routed || b.Complete != nil || b.Layout == "parallel" {
		return
	}
	candidates := slices.DeleteFunc(b.NotesOf(work), func(c *table.Column) bool {
		return c.Most(cell.IsData) || !c.Repeats() || c.Has("customer", "item", "material", "order", "status", "money")
	})
	if len(candidates) == 0 && (machines == nil || machines.Len() < 2 || machines.Column("eligible") != nil) {
		return
	}
	heading, where := "HEADING", "all operations run on one"
	if len(candidates) > 0 {
		heading = candidates[0].Title
	}
	if machines != nil || b.Machines != "" {
		where = "each operation may run on any"
	}
	b.Caution(`%s names no machines, so %s; if a column does, say %s, and otherwise add a column "machine" with "any"`,
		cmp.Or(work.Place(0, nil), "the table"), where, table.Flag("column", "machine="+heading))
}

// isKind reports whether a note of the machines could say what kind of work each does.
func isKind(b *table.Book, c *table.Column) bool {
	return c.Holds == "" && !b.Ignores(c.Title) && !c.Most(cell.IsFlag) &&
		(c.Topic != "plain" || c.Has("type", "step", "group", "run", "task", "name")) &&
		!c.Has("status", "staff", "tool")
}
