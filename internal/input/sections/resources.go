package sections

import (
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

var resources = Rules{
	Needs:   "id, and perhaps group, capacity or mounted",
	Repeats: true,
	Fits:    func(o header.Outline, _ *grid.Grid) bool { return o.Has("id") || o.Has("group") && o.Has("capacity") },
	Settle:  settleResources,
}

// settleResources tells apart the columns whose headings all name people: who they are, their crew, and how many.
func settleResources(b *table.Book, t *table.Table) {
	if t.Column("id") == nil && t.Column("group") != nil {
		t.Column("group").Use("id", "no other column names the rows")
	}
	for _, c := range t.Holding("capacity") {
		if !c.IsOwn() && !c.Most(cell.IsNumber) {
			c.Demote("", "its cells are not counts") // Available: yes
		}
	}
	ids := slices.DeleteFunc(t.Holding("id"), func(c *table.Column) bool { return c.Named })
	machines := b.UsedMachineNames()
	for _, c := range ids {
		if len(t.Holding("id")) == 1 {
			break
		}
		switch {
		case c.Has("machine") && machines.Lists(c):
			c.Demote("machine", "")
		case c.Has("staff", "tool") && !c.Has("number") && c.All(cell.IsNumber) && t.Column("capacity") == nil:
			c.Use("capacity", "its cells are counts")
		case c.Repeats() && t.Column("group") == nil && slices.ContainsFunc(ids, isUniqueName):
			c.Use("group", "several rows share each value")
		}
	}
	for _, c := range t.Holding("") {
		if c.Words() == "size" && c.All(cell.Digits) && t.Column("capacity") == nil &&
			!header.NameOf(t.Grid).Has("tool") {
			c.Use("capacity", "the size of a crew")
		}
	}
	// Of a number and a name, the one counts by which the other tables call them.
	called := NamedResources(b)
	for _, c := range t.Holding("id") {
		if called.Overlap(c) > 0 && !c.Named {
			c.Rank, c.Guess = 0, false
		} else if !c.Named {
			c.Rank++
		}
	}
}

func isUniqueName(c *table.Column) bool {
	return c.Holds == "id" && !c.Repeats() && !c.All(cell.IsSmall)
}

// NamedResources are those that the work, the machines or the needs call for.
func NamedResources(b *table.Book) *table.Names {
	names := table.NewNames(nil)
	for _, t := range b.TablesOf(model.Jobs, model.Operations, model.Machines, model.Needs) {
		for _, c := range t.Holding("resource") {
			names.AddListed(c)
		}
	}
	return names
}

// settleDuty decides which rows of shifts or downtime are for people and tools. "Resource" is a usual heading for
// machines too, and a "Crew" that nothing needs only labels the machines' shifts.
func settleDuty(b *table.Book, t *table.Table) {
	known := NamedResources(b)
	for _, listed := range b.TablesOf(model.Resources) {
		for _, c := range listed.Holding("id", "group") {
			known.AddListed(c)
		}
	}
	for _, c := range t.Holding("resource") {
		switch {
		case c.Named || known.Mentioned(c) > 0 ||
			c.Exact && (len(known.Exact) > 0 || b.Work() == nil && t.Column("count") != nil):
		case c.Exact && t.Column("machine") == nil:
			c.Holds = "machine"
		case c.All(cell.IsNumber) && t.Column("count") == nil:
			c.Use("count", "its cells are counts")
		default:
			c.Demote("resource", "nothing needs what it names")
		}
	}
	if len(known.Exact) > 0 {
		machines := b.UsedMachineNames()
		move(t, "resource", "machine", func(text string) bool { return machines.Has(text) && !known.Has(text) })
		move(t, "machine", "resource", func(text string) bool { return known.Has(text) && !machines.Has(text) })
	}
	for _, c := range t.Holding("count") {
		if t.Column("resource") == nil && !c.Named {
			c.Demote("resource", "no column names the crew that it counts")
		}
	}
}

// move takes some cells to the column of another field, where that is empty.
func move(t *table.Table, from, to string, belongs func(string) bool) {
	source := t.Column(from)
	if source == nil || source.Named || !slices.ContainsFunc(source.Cells, belongs) {
		return
	}
	target := t.Column(to)
	if target == nil {
		target = t.Add(to, source, table.Constant(""))
	}
	for row, text := range source.Cells {
		if belongs(text) && target.Cells[row] == "" {
			target.Cells[row], source.Cells[row] = text, ""
		}
	}
	source.Split = true
}
