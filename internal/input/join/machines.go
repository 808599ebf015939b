package join

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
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

// findParents reads a column that names other rows of the machines as their group. Those rows are no machines.
func findParents(b *table.Book, machines *table.Table) {
	id := machines.Column("id")
	if id == nil {
		return
	}
	ids := table.NewNames(id.Cells)
	group := machines.Column("group")
	candidates := b.NotesOf(machines)
	if group != nil && group.Title != "group" { // under takt's own heading, a group may share a machine's name
		candidates = append(candidates, group)
	}
	for _, c := range candidates {
		parents := table.NewNames(c.Cells)
		isParent := func(row int) bool { return parents.Has(id.Cells[row]) }
		ownParent := func(row int) bool { return cell.LooseKey(c.Cells[row]) == cell.LooseKey(id.Cells[row]) }
		hasRoot := machines.Any(func(row int) bool { return isParent(row) && cell.IsBlank(c.Cells[row]) })
		if !c.All(ids.Has) || !hasRoot || machines.Any(ownParent) || c.Has("other", "after", "to") ||
			c.Most(cell.IsNumber) && !c.Has("parent", "group") {
			continue
		}
		if group != nil && group != c {
			group.Demote("plain", c.String()+" is the group")
		}
		c.Values = slices.Clone(c.Cells)
		c.Use("group", "it names other rows")
		names := table.Pick(id.Cells, machines.RowsWhere(isParent))
		c.Confirm(machines, "the machines' groups, so "+table.QuoteAll(names)+" did not count as machines")
		machines.Filter(func(row int) bool { return !isParent(row) })
		return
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
		(c.Topic != "plain" || c.Has("type", "step", "group", "run", "task", "name")) && !c.Has("status", "staff", "tool")
}

// findNamingColumn looks for the column of the machines by which the work names them, if it is not their id or group.
func findNamingColumn(b *table.Book, machines *table.Table, used *table.Names) {
	id := machines.Column("id")
	group := machines.Column("group")
	if group != nil && (group.Named || used.Overlap(group) > 0) {
		return
	}
	var best *table.Column
	most := 0
	for _, c := range slices.Concat(b.NotesOf(machines), machines.Holding("group")) {
		count := used.Mentioned(c)
		if count > most && (!c.Most(cell.IsNumber) || c.Field == "id") && (id == nil || !slices.Equal(c.Cells, id.Cells)) {
			best, most = c, count
		}
	}
	byID := id != nil && used.Overlap(id) > 0
	if best == nil || byID && group != nil {
		return
	}
	const why = "the work names the machines by it"
	best.Values = slices.Clone(best.Cells)
	switch {
	case used.Overlap(best) < most:
		expandKinds(b, machines, best)
		best.Spend(why)
	case !byID && !best.Repeats() && best.Field == "id":
		best.Use("id", why)
		if id != nil {
			id.Demote("plain", "")
		}
	default:
		best.Use("group", why)
		b.RespellColumn(table.NewNames(nil), true, machines, best)
		if group != nil {
			best.Guess = true // so that no mapping fixes it, as the old group may still be named
			group.Demote("plain", "the work does not name it")
			keepGroupsNamed(b, machines, group)
		}
	}
}

// keepGroupsNamed lets the calendars and setups go on naming machines by a column that is no longer their group.
func keepGroupsNamed(b *table.Book, machines *table.Table, old *table.Column) {
	for _, t := range b.TablesOf(model.Setups, model.Shifts, model.Downtime) {
		replaceKinds(machines, old, t.Column("machine"))
	}
}

// expandKinds writes out the machines for each kind of work, where a machine does several and so has no one group.
func expandKinds(b *table.Book, machines *table.Table, kinds *table.Column) {
	for _, t := range b.Tables {
		for _, c := range t.Holding("machine") {
			replaceKinds(machines, kinds, c)
		}
	}
}

// keepCountedInGroups writes out the members of groups, if a row with a count is in one. That row becomes a group
// itself, and a machine has only one.
func keepCountedInGroups(b *table.Book, machines *table.Table) {
	group := machines.Column("group")
	counts := machines.ValuesOf("count")
	ids := machines.CellsOf("id")
	if group != nil && machines.Any(func(row int) bool {
		return cell.Amount(counts[row]) > 1 && group.Cells[row] != "" && group.Cells[row] != ids[row]
	}) {
		expandKinds(b, machines, group)
	}
}

// replaceKinds rewrites each cell that names a value of a column of the machines as the list of those that have it.
func replaceKinds(machines *table.Table, kinds, c *table.Column) {
	if c == nil {
		return
	}
	ids := machines.Numbered().Cells
	members := map[string][]string{}
	for row, text := range kinds.Cells {
		for _, kind := range table.NewNames(nil).Split(text, false) {
			members[cell.LooseKey(kind)] = append(members[cell.LooseKey(kind)], ids[row])
		}
	}
	for row, text := range c.Cells {
		list := members[cell.LooseKey(text)]
		if list != nil {
			c.Cells[row] = strings.Join(list, ", ")
		}
	}
}

// park finds the rows of the machines that a cell names.
type park struct {
	*table.Table
	ids     []string
	names   *table.Names
	members map[string][]int // by id and by group
	found   map[string][]int // by cell
}

func newPark(b *table.Book) *park {
	t := b.Table(model.Machines)
	p := &park{Table: t, ids: t.Numbered().Cells, members: map[string][]int{}, found: map[string][]int{}}
	p.names = b.MachineNames()
	for _, c := range t.Holding("id", "group") {
		for row, name := range c.Cells {
			p.members[name] = append(p.members[name], row)
		}
	}
	return p
}

// named is nil if the cell has a name that is unknown. The model will refuse that.
func (p *park) named(text string) []int {
	rows, done := p.found[text]
	if done {
		return rows
	}
	if cell.IsBlank(text) || spelling.Says("all", text) && !p.names.Has(text) {
		rows = p.AllRows()
	} else {
		for _, written := range p.names.Split(text, false) {
			name, known := p.names.Find(written)
			if !known {
				return nil
			}
			rows = append(rows, p.members[name]...)
		}
	}
	slices.Sort(rows)
	p.found[text] = slices.Compact(rows)
	return p.found[text]
}

// list writes some machines as a cell.
func (p *park) list(rows []int) string { return strings.Join(table.Pick(p.ids, rows), ", ") }

// machineColumn is the work's, which is made if there is none.
func machineColumn(work *table.Table) *table.Column {
	c := work.Column("machine")
	if c == nil {
		return work.Add("machine", nil, table.Constant(""))
	}
	return c
}
