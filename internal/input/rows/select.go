// Package rows decides which rows count: not totals, nor those that the flags leave out.
package rows

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// unifyIDs makes the operations name their jobs and items as the jobs do.
func unifyIDs(b *table.Book, jobs, operations *table.Table) {
	if jobs != nil && jobs.Routed {
		b.RespellColumn(table.NewNames(nil), true, jobs, jobs.Column("id"))
	}
	id := jobs.Column("id")
	if id != nil && operations != nil {
		b.RespellColumn(table.NewNames(id.Cells), false, operations, operations.Column("id"))
	}
	item := operations.Column("item")
	if item != nil {
		items := table.NewNames(nil)
		b.RespellColumn(items, true, operations, item)
		b.RespellColumn(items, false, jobs, jobs.Column("item"))
	}
}

// Select leaves out the rows that the user does not want, and what depends on them.
func Select(b *table.Book) error {
	jobs := b.Table(model.Jobs)
	operations := b.Table(model.Operations)
	unifyIDs(b, jobs, operations)
	var before []map[string]bool
	if b.Where != nil || b.Hidden == "skip" {
		before = []map[string]bool{table.IDs(jobs), table.IDs(operations)}
	}
	for _, t := range b.Tables {
		if b.Hidden == "skip" && len(t.HiddenRows) > 0 {
			b.Note("%s: hidden rows left out: %d", table.PlaceOf(t.Grid), t.Filter(func(row int) bool {
				return !t.HiddenRows[t.Numbers[row]]
			}))
		}
	}
	for _, condition := range b.Where {
		if err := applyWhere(b, condition); err != nil {
			return err
		}
	}
	gone := map[string]bool{}
	for i, t := range []*table.Table{jobs, operations} {
		if before != nil {
			left := table.IDs(t)
			maps.DeleteFunc(before[i], func(id string, _ bool) bool { return left[id] })
			maps.Copy(gone, before[i])
		}
	}
	for _, t := range []*table.Table{jobs, operations} {
		id := t.Column("id")
		if id != nil && len(gone) > 0 {
			t.Filter(func(row int) bool { return !gone[id.Cells[row]] })
		}
		if t != nil && t.Len() == 0 {
			return t.Fault(0, nil, "no row is left", "loosen --where, or say --hidden keep")
		}
	}
	for _, t := range b.TablesOf(model.Needs, model.Frozen, model.Former) {
		b.RespellColumn(table.NewNames(jobs.CellsOf("id")), false, t, t.Column("job"))
		b.RespellColumn(table.NewNames(jobs.CellsOf("item")), false, t, t.Column("item"))
		owners := t.CellsOf("job")
		t.Filter(func(row int) bool { return !gone[owners[row]] })
	}
	for _, t := range []*table.Table{jobs, operations} {
		readAfter(b, t, gone)
	}
	return applyWeights(b)
}

// applyWhere filters each table that has the column. Where several have it, one that holds none of the values is left
// alone: the status of a machine is not that of an order.
func applyWhere(b *table.Book, condition string) error {
	heading, list, found := strings.Cut(condition, "=")
	heading, negated := strings.CutSuffix(heading, "!")
	if !found || strings.TrimSpace(heading) == "" {
		return fmt.Errorf("--where is %s; write it like Status=Open,Released or 'Status!=Done'", model.Quote(condition))
	}
	wanted := map[string]bool{cell.LooseKey(list): true}
	for value := range strings.SplitSeq(list, ",") {
		wanted[cell.LooseKey(value)] = true
	}
	listed := func(text string) bool { return wanted[cell.LooseKey(text)] }
	tables := slices.DeleteFunc(slices.Clone(b.Tables), func(t *table.Table) bool {
		return t.FindColumn(heading) == nil
	})
	if len(tables) == 0 {
		return fmt.Errorf("--where names %s, which is not a column; the headings are %s", model.Quote(heading),
			b.Tables[0].Headings())
	}
	matching := slices.DeleteFunc(slices.Clone(tables), func(t *table.Table) bool {
		return !slices.ContainsFunc(t.FindColumn(heading).Cells, listed)
	})
	if len(matching) > 0 {
		tables = matching
	} else if tables = tables[:1]; !negated {
		return tables[0].Fault(0, tables[0].FindColumn(heading), "no row has "+model.Quote(list)+
			", which --where asks for", "the values are "+table.QuoteAll(tables[0].FindColumn(heading).Distinct(30)))
	}
	for _, t := range tables {
		c := t.FindColumn(heading)
		spreadOverJob(t, c)
		c.Quiet = true
		if c.Holds == "" {
			c.Why = "--where"
		}
		b.Note("%s: rows left out by --where: %d", t.Place(0, c), t.Filter(func(row int) bool {
			return listed(c.Cells[row]) != negated
		}))
	}
	return nil
}

// spreadOverJob copies a cell down a job's rows, in a column that is filled only in each job's first row.
func spreadOverJob(t *table.Table, c *table.Column) {
	id := t.Column("id")
	due := t.Column("due")
	goesOn := func(row int) bool { return row > 0 && id.Cells[row] == id.Cells[row-1] }
	if !t.Routed || id == nil ||
		len(t.RowsWhere(func(row int) bool { return goesOn(row) && c.Cells[row] != "" })) > 0 ||
		due == nil || len(t.RowsWhere(func(row int) bool { return goesOn(row) && due.Cells[row] != "" })) > 0 {
		return
	}
	for _, row := range t.RowsWhere(goesOn) {
		c.Cells[row] = c.Cells[row-1]
	}
}
