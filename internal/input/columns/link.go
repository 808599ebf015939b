package columns

import (
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// link finds the columns by which the operations belong to the jobs, by their cells where the headings do not say.
func link(b *table.Book) {
	jobs := b.Table(model.Jobs)
	operations := b.Table(model.Operations)
	if jobs == nil || operations == nil {
		return
	}
	best := func(t *table.Table, other *table.Column) (found *table.Column) {
		known := table.NewNames(other.Cells)
		most := 0
		for _, c := range t.Columns {
			count := known.Overlap(c)
			if slices.Contains([]string{"", "id", "item"}, c.Holds) && !b.Ignores(c.Title) &&
				(count > most || count == most && count > 0 && c.Holds == "item") &&
				(c.Holds != "" || c.Field == "item" || c.Field == "id" || !c.Most(cell.IsNumber)) {
				found, most = c, count
			}
		}
		return found
	}
	id, owner := jobs.Column("id"), operations.Column("id")
	if owner != nil && !owner.Named && !owner.Has("order", "of") && (id == nil || operations.Column("item") != nil ||
		table.NewNames(id.Cells).Overlap(owner) == 0) {
		owner.Demote("plain", "it names the operations")
	}
	if operations.Column("id", "item") == nil && id != nil {
		c := best(operations, id)
		if c != nil && c.Field != "id" {
			c.Use("id", "its cells name the jobs")
		}
	}
	item := operations.Column("item")
	if item == nil || operations.Column("id") != nil &&
		table.Filled(operations.Column("id").Cells) == operations.Len() {
		return
	}
	c := best(jobs, item)
	old := jobs.Column("item")
	if c != nil && c != old && (old == nil || !old.Named) {
		if old != nil {
			old.Demote("plain", "")
		}
		if c.Holds == "id" {
			jobs.Add("item", c, func(row int) string { return c.Cells[row] })
		} else {
			c.Use("item", "its cells name the routes")
		}
	}
}
