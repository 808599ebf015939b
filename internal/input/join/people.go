package join

import (
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

// findNeeds makes rows of needs of the columns that name an operator, a crew or a tool.
func findNeeds(b *table.Book) {
	resources := b.ResourceNames()
	for _, t := range b.TablesOf(model.Resources) {
		resources.Add(t.CellsOf("id")...)
	}
	for _, t := range b.TablesOf(model.Jobs, model.Operations, model.Machines) {
		settleResourceColumns(b, t, resources)
		for _, c := range t.Holding("resource") {
			addNeeds(b, t, c)
		}
	}
	if !needsAny(b, "resource") {
		for _, t := range b.TablesOf(model.Resources) {
			findSkills(b, t)
		}
	}
	for _, t := range b.TablesOf(model.Resources) {
		if !needsAny(b, "resource") && !t.Asked && !hasDuty(b) {
			b.Drop(t, `no operation needs these resources; name them in a column such as "Crew" of the machines or `+
				`the operations, or in a table of needs`)
		} else {
			assignShifts(b, t)
		}
	}
}

func needsAny(b *table.Book, field string) bool {
	return slices.ContainsFunc(slices.Concat(b.TablesOf(model.Needs), b.Derived), func(t *table.Table) bool {
		return t.Column(field) != nil
	})
}

func hasDuty(b *table.Book) bool {
	return slices.ContainsFunc(b.TablesOf(model.Shifts, model.Downtime), func(t *table.Table) bool {
		return t.Column("resource") != nil
	})
}

// settleResourceColumns goes by the cells: names that the resources list, or numbers of people.
func settleResourceColumns(b *table.Book, t *table.Table, resources *table.Names) {
	for _, c := range b.NotesOf(t) {
		if !c.Has("text", "customer") && !c.Most(cell.IsNumber) && resources.Lists(c) &&
			(c.Topic == "resource" || !b.UsedMachineNames().Lists(c) && t.Column("resource") == nil) {
			c.Use("resource", "its cells name resources")
			c.Confirm(t, "who or what each operation needs")
		}
	}
	work := b.Work()
	machine := work.Column("machine")
	oneMachine := b.Table(model.Machines) == nil && b.Machines == "" && work.Stages == nil &&
		(machine == nil || len(table.NewNames(nil).AddListed(machine).Exact) < 2)
	for _, c := range t.Holding("resource") {
		switch {
		case c.Named || resources.Lists(c):
		case oneMachine && !hasDuty(b):
			c.Demote("resource", "there is only one machine")
		case c.Has("staff", "setter") && !c.Has("number") && c.All(cell.IsSmall) && t.Column("heads") == nil:
			c.Use("heads", "its cells are counts")
			c.Values = make([]string, t.Len())
			for row, text := range c.Cells {
				c.Values[row], _ = t.Locale.Number(text)
			}
		case c.Has("skill") && len(resources.Exact) == 0:
			c.Demote("resource", "no table says who has which skill")
		}
	}
	heads := t.Column("heads")
	if heads == nil || slices.ContainsFunc(t.Holding("resource"), isCrew) {
		return
	}
	pool := b.Table(model.Resources)
	if pool == nil || header.NameOf(pool.Grid).Has("tool") || pool.Column("group") != nil && pool.Len() > 1 {
		heads.Demote("resource", "no column names the crew that it counts")
		return
	}
	everyone := strings.Join(pool.CellsOf("id"), ", ")
	t.Add("resource", heads, table.Constant(everyone)).Heading = heads.Heading
	heads.Confirm(t, "how many are needed of those in "+pool.Place(0, nil))
}

func isCrew(c *table.Column) bool { return !c.Has("tool", "setter", "setup") || c.Index < 0 }

// addNeeds makes a table of needs of one column. A tool is held throughout. People are free between a setup and its
// run, and do the setup too unless there is a setter.
func addNeeds(b *table.Book, t *table.Table, c *table.Column) {
	var heads *table.Column
	if isCrew(c) {
		heads = t.Column("heads")
	}
	rows := t.RowsWhere(func(row int) bool {
		return !cell.IsBlank(c.Cells[row]) && (heads == nil || cell.Amount(heads.Values[row]) != 0)
	})
	for _, during := range partsHeld(b, c) {
		needs := selectors(t, rows)
		needs.Columns = append(needs.Columns, t.Part(model.Needs, rows, c, heads).Columns...)
		for _, amount := range needs.Holding("heads") {
			amount.Holds = "amount"
		}
		if during != "both" {
			needs.Add("during", nil, table.Constant(during))
		}
		b.Derived = append(b.Derived, needs)
	}
	b.Note("%s says who or what the work needs (--ignore)", t.Place(0, c))
	if c.Has("tool") && slices.ContainsFunc(c.Cells, table.Separator.MatchString) {
		c.Confirm(t, "the tools to choose from, so that one of each list is enough")
	}
	if !b.ResourceNames().Lists(c) {
		c.Confirm(t, "who or what each operation needs")
	}
}

func partsHeld(b *table.Book, c *table.Column) []string {
	setups, setter := b.Table(model.Setups) != nil, false
	for _, t := range b.TablesOf(model.Jobs, model.Operations, model.Machines) {
		setups = setups || t.Column("setup") != nil
		setter = setter || slices.ContainsFunc(t.Holding("resource"), isSetter)
	}
	switch {
	case isSetter(c):
		return []string{"setup"}
	case !c.Has("staff", "skill", "heads"):
		return []string{"both"}
	case setups && !setter && !c.Has("run"):
		return []string{"setup", "run"}
	}
	return []string{"run"}
}

func isSetter(c *table.Column) bool { return c.Has("setter", "setup") && !c.Has("tool") }

// selectors begins a table of needs with the columns that pick the operations of some rows of work, or of machines.
func selectors(t *table.Table, rows []int) *table.Table {
	needs := t.Part(model.Needs, rows)
	copyAs := func(field string, c *table.Column, keep func(row int) bool) {
		if c == nil {
			return
		}
		needs.Add(field, c, func(i int) string {
			if !keep(rows[i]) {
				return ""
			} else if c.Holds == "step" {
				return c.Values[rows[i]]
			}
			return c.Cells[rows[i]]
		})
	}
	always := func(int) bool { return true }
	if t.Section == model.Machines {
		copyAs("machine", t.Numbered(), always)
		return needs
	}
	if t.Section == model.Jobs {
		t.Numbered()
	}
	ids := t.CellsOf("id")
	copyAs("job", t.Column("id"), always)
	if t.Section == model.Operations {
		copyAs("item", t.Column("item"), func(row int) bool { return ids[row] == "" })
	}
	if !t.Routed || t.Stages != nil {
		return needs
	}
	t.NumberSteps()
	steps := stepKeys(t)
	rowsOf := map[[2]string]int{}
	for _, step := range steps {
		rowsOf[step]++
	}
	copyAs("step", t.Column("step"), always)
	copyAs("machine", t.Column("machine"), func(row int) bool { return rowsOf[steps[row]] > 1 || steps[row][1] == "" })
	return needs
}
