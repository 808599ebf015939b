package join

import (
	"cmp"
	"maps"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// findSkills reads which machines each person can run: from a column that lists them, or from a tick under each.
func findSkills(b *table.Book, people *table.Table) {
	machines := b.UsedMachineNames()
	ids := people.CellsOf("id")
	able := map[string][]string{} // by machine or group
	var source *table.Column
	for _, c := range slices.Concat(b.NotesOf(people), people.Holding("group")) {
		name, ticks := machines.Find(c.Title)
		ticks = ticks && c.All(cell.IsFlag)
		if !ticks && (c.Most(cell.IsNumber) || c.Has("text") || 2*machines.Mentioned(c) <= len(c.Distinct(1000))) {
			continue
		}
		for row, text := range c.Cells {
			if ticks && spelling.Says("yes", text) {
				able[name] = append(able[name], ids[row])
			}
			for _, written := range machines.Split(text, false) {
				listed, known := machines.Find(written)
				if known && !ticks {
					able[listed] = append(able[listed], ids[row])
				}
			}
		}
		source = cmp.Or(source, c)
		if c.Holds == "" {
			c.Demote("plain", table.Heeded)
		}
	}
	if source == nil {
		return
	}
	byMachine(b.Table(model.Machines), able)
	names := slices.Sorted(maps.Keys(able))
	for _, during := range partsHeld(b, &table.Column{Heading: header.NameOf(people.Grid)}) {
		needs := &table.Table{Grid: people.Grid, Section: model.Needs, Numbers: make([]int, len(names))}
		needs.Add("machine", nil, func(row int) string { return names[row] })
		needs.Add("during", nil, table.Constant(during))
		c := needs.Add("resource", nil, table.Constant(""))
		for _, name := range names {
			c.Lists = append(c.Lists, slices.Compact(slices.Sorted(slices.Values(able[name]))))
		}
		b.Derived = append(b.Derived, needs)
	}
	b.Caution("%s was taken to say who can run which machine, so %s each need one of them, and any other machine "+
		"needs nobody; confirm it with a table of needs", people.Place(0, source), table.QuoteAll(names))
}

// byMachine hands a group's people to each of its machines, so that no machine has two needs.
func byMachine(machines *table.Table, able map[string][]string) {
	if machines.Column("group") == nil {
		return
	}
	ids := machines.CellsOf("id")
	groups := machines.CellsOf("group")
	ofGroups := maps.Clone(able)
	for _, group := range groups {
		delete(able, group)
	}
	for row, id := range ids {
		people := slices.Concat(ofGroups[id], ofGroups[groups[row]])
		if len(people) > 0 {
			able[id] = people
		}
	}
}

// assignShifts gives each resource the hours of the shift that its row names. A crew with a row for each shift gets
// those head counts.
func assignShifts(b *table.Book, people *table.Table) {
	for _, named := range b.NotesOf(people) {
		shifts, label := findShiftNames(b, named)
		if shifts == nil {
			continue
		}
		var rows, owners []int
		for owner, text := range named.Cells {
			worked := table.NewNames(table.NewNames(label.Cells).Split(text, false))
			for _, row := range shifts.RowsWhere(func(row int) bool { return worked.Has(label.Cells[row]) }) {
				rows = append(rows, row)
				owners = append(owners, owner)
			}
		}
		hours := slices.DeleteFunc(slices.Clone(shifts.Columns), func(c *table.Column) bool {
			return slices.Contains([]string{"", "machine", "resource", "count"}, c.Holds)
		})
		duty := shifts.Part(model.Shifts, rows, hours...)
		duty.Asked = true // so that no query is written for it
		id := people.Numbered()
		duty.Add("resource", nil, func(row int) string { return id.Cells[owners[row]] })
		if id.Repeats() {
			counts := people.ValuesOf("capacity")
			if people.Column("capacity") != nil {
				duty.Add("count", nil, func(row int) string { return cmp.Or(counts[owners[row]], "1") })
				people.Column("capacity").Demote("plain", table.Heeded)
			}
			seen := map[string]bool{}
			people.Filter(func(row int) bool {
				first := !seen[id.Cells[row]]
				seen[id.Cells[row]] = true
				return first
			})
		}
		b.Tables = append(b.Tables, duty)
		named.Demote("plain", table.Heeded)
		label.Demote("plain", table.Heeded)
		b.Note("%s names the shifts of %s, so each works those", people.Place(0, named), shifts.Place(0, label))
		return
	}
}

// findShiftNames looks for the column of the shifts whose values a column of the resources lists.
func findShiftNames(b *table.Book, named *table.Column) (*table.Table, *table.Column) {
	for _, t := range b.TablesOf(model.Shifts) {
		for _, c := range t.Holding("") {
			if named.Has("shift") && !t.Asked && table.NewNames(c.Cells).Lists(named) {
				return t, c
			}
		}
	}
	return nil, nil
}
