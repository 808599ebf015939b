package join

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

// linkMaterials joins a bill of materials, the stock, and the jobs that make parts for others.
func linkMaterials(b *table.Book) {
	stocked := table.NewNames(nil)
	for _, t := range b.TablesOf(model.Stock) {
		b.RespellColumn(stocked, true, t, t.Column("material"))
	}
	if len(stocked.Exact) > 0 && !needsAny(b, "material") {
		findComponents(b, stocked)
	}
	jobs := b.Table(model.Jobs)
	bills := slices.DeleteFunc(slices.Concat(b.TablesOf(model.Needs), b.Derived), func(t *table.Table) bool {
		return t.Column("material") == nil
	})
	for _, t := range bills {
		if isExport(t) {
			keepOrdered(jobs, t)
			findMakers(b, jobs, t)
		}
	}
	stocked.Add(jobs.ValuesOf("makes")...)
	for _, t := range bills {
		b.RespellColumn(stocked, false, t, t.Column("material"))
		if isExport(t) {
			dropUnstocked(b, t, stocked)
		}
	}
	for _, t := range b.TablesOf(model.Stock) {
		if !needsAny(b, "material") && !t.Asked {
			b.Drop(t, "no operation needs a material; add a bill of materials, "+
				"or join it to the jobs by a query in a mapping")
		}
	}
}

// isExport reports whether a table of needs is a system's bill of materials, which lists far more than is planned.
// In takt's own table, each row is meant.
func isExport(t *table.Table) bool {
	return header.NameOf(t.Grid).Words() != string(model.Needs) && !t.Column("material").IsOwn() ||
		header.NameOf(t.Grid).Has("bom") || t.Column("material").Index < 0
}

// keepOrdered leaves the rows for the jobs and items that are planned. If there are none, the model says so.
func keepOrdered(jobs, bill *table.Table) {
	ids := table.NewNames(jobs.CellsOf("id"))
	items := table.NewNames(jobs.CellsOf("item"))
	owners, wholes := bill.CellsOf("job"), bill.CellsOf("item")
	ordered := func(row int) bool { return ids.Has(owners[row]) || owners[row] == "" && items.Has(wholes[row]) }
	if bill.Any(ordered) {
		bill.Filter(ordered)
	}
}

// findMakers lets a job add its item to the stock, if another needs that item.
func findMakers(b *table.Book, jobs, bill *table.Table) {
	parts := table.NewNames(bill.CellsOf("material"))
	item := jobs.Column("item")
	if jobs.Column("makes") != nil || item == nil || parts.Overlap(item) == 0 {
		return
	}
	jobs.Add("makes", item, func(row int) string {
		if parts.Has(item.Cells[row]) {
			return item.Cells[row]
		}
		return ""
	})
	b.Note("a job whose item is a component in %s adds to its stock when it is finished", bill.Place(0, nil))
}

// dropUnstocked leaves out the materials of which nothing says how much there is.
func dropUnstocked(b *table.Book, bill *table.Table, stocked *table.Names) {
	material := bill.Column("material")
	unknown := slices.DeleteFunc(material.Distinct(bill.Len()), stocked.Has)
	if len(unknown) == 0 {
		return
	}
	resources := bill.CellsOf("resource")
	bill.Filter(func(row int) bool { return resources[row] != "" || stocked.Has(material.Cells[row]) })
	if bill.Len() == 0 && slices.Contains(b.Tables, bill) {
		b.Drop(bill, "no table of stock lists its materials")
		return
	}
	b.Caution("%s: no table of stock lists %s, so no job waits for that; give each a row there, if only with 0",
		cmp.Or(bill.Place(0, material), "the components"), table.QuoteAll(unknown))
}

// findComponents makes needs of a column of the work that names what the stock lists.
func findComponents(b *table.Book, stocked *table.Names) {
	for _, t := range b.TablesOf(model.Operations, model.Jobs) {
		notes := b.NotesOf(t)
		for _, c := range slices.Concat(notes, t.Holding("item")) {
			if !c.Has("component", "material") || c.Has("quantity") || stocked.Overlap(c) == 0 ||
				c.Index < 0 || c.Holds == "item" && (!c.Guess || b.Table(model.Operations) != nil) {
				continue
			}
			at := slices.IndexFunc(notes, func(other *table.Column) bool {
				return other.Has("component", "material") && other != c && other.Most(cell.IsNumber)
			})
			var quantity *table.Column
			if at >= 0 {
				quantity = notes[at]
			}
			addComponents(b, t, c, quantity)
			return
		}
	}
}

// addComponents takes the rows as they were before those that repeat an operation were dropped.
func addComponents(b *table.Book, t *table.Table, component, quantity *table.Column) {
	listed := cmp.Or(t.Whole, t)
	cellsOf := func(c *table.Column) []string { return listed.Columns[c.Index].Cells }
	kept := map[int]int{}
	for row, number := range t.Numbers {
		kept[number] = row
	}
	var rows, lines []int // of the table, and of the rows as they were listed
	for line, number := range listed.Numbers {
		row, planned := kept[cmp.Or(t.RepeatOf[number], number)]
		if planned && !cell.IsBlank(cellsOf(component)[line]) {
			rows, lines = append(rows, row), append(lines, line)
		}
	}
	needs := selectors(t, rows)
	needs.Remove("machine")
	needs.Numbers = table.Pick(listed.Numbers, lines)
	needs.Add("material", component, func(row int) string { return cellsOf(component)[lines[row]] })
	meaning := "one for each piece"
	if quantity == nil {
		needs.Add("each", nil, table.Constant("1"))
	} else {
		field := "amount"
		meaning = quantity.String() + " in all"
		if quantity.Has("per") || strings.HasSuffix(quantity.Words(), " per") || t.Column("id") == nil {
			field, meaning = "each", quantity.String()+" for each piece"
		}
		needs.Add(field, quantity, func(row int) string {
			number, _ := t.Locale.Number(cellsOf(quantity)[lines[row]])
			return cmp.Or(number, cellsOf(quantity)[lines[row]])
		})
		quantity.Demote("plain", table.Heeded)
	}
	if component.Holds == "" {
		component.Demote("plain", table.Heeded)
	}
	b.Derived = append(b.Derived, needs)
	b.Caution("%s was read as what the work takes from stock, %s; confirm it with a table of needs",
		t.Place(0, component), meaning)
}
