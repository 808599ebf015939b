package join

import (
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Which column of the machines is their group, and what to do where one is not enough.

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
		if count > most && (!c.Most(cell.IsNumber) || c.Field == "id") &&
			(id == nil || !slices.Equal(c.Cells, id.Cells)) {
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
