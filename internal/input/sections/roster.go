package sections

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// closeBetween reads shifts that are listed one by one, with no weekly ones, as all the working time that there is.
// The model has machines without weekly shifts work always, so they become the downtime between them.
func closeBetween(b *table.Book, t *table.Table) *table.Table {
	owners := t.CellsOf("machine")
	dates := t.ValuesOf("date")
	froms := t.ValuesOf("from")
	tos := t.ValuesOf("to")
	if t.Len() == 0 || table.Filled(t.ValuesOf("days")) > 0 || t.Column("resource") != nil || overlap(b, owners) {
		return t
	}
	stretches := make([][2]string, t.Len())
	for row := range stretches {
		from, to, ok := shift{from: froms[row], to: tos[row]}.minutes()
		if !ok || !cell.IsDate(dates[row]) {
			return t // for the model to refuse
		}
		stretches[row] = [2]string{
			cell.At(dates[row], cell.ClockAt(from)),
			cell.At(cell.NextDay(dates[row], to/minutesADay), cell.ClockAt(to%minutesADay)),
		}
	}
	order := t.AllRows()
	slices.SortStableFunc(order, func(x, y int) int { return strings.Compare(stretches[x][0], stretches[y][0]) })
	longBefore := cell.NextDay(stretches[order[0]][0], -366) + "T12:00"
	open := map[string]string{} // by owner: until when its shifts so far last
	var rows []int
	var gaps [][2]string
	for _, row := range order {
		until := cmp.Or(open[owners[row]], longBefore)
		if until < stretches[row][0] {
			rows = append(rows, row)
			gaps = append(gaps, [2]string{until, stretches[row][0]})
		}
		open[owners[row]] = max(until, stretches[row][1])
	}
	b.Caution("%s lists no shift after %s, so any work that is left by then is planned around the clock; "+
		"add weekly shifts (\"days\") for the time after it",
		cmp.Or(t.Place(0, nil), "the table of shifts"),
		strings.Replace(slices.Min(slices.Collect(maps.Values(open))), "T", " ", 1))
	closed := t.Part(model.Downtime, rows, t.Column("machine"))
	closed.Add("from", t.Column("to"), func(row int) string { return gaps[row][0] })
	closed.Add("to", t.Column("from"), func(row int) string { return gaps[row][1] })
	return closed
}

// overlap reports whether two different cells could name the same machine.
func overlap(b *table.Book, cells []string) bool {
	owners := (&table.Column{Cells: cells}).Distinct(model.MaxMachines)
	if len(owners) == 0 || len(owners) == 1 && table.Filled(cells) == len(cells) {
		return false
	}
	groups := table.NewNames(nil)
	for _, c := range b.Table(model.Machines).Holding("group") {
		groups.Add(c.Cells...)
	}
	isID := func(name string) bool { return !groups.Has(name) }
	return table.Filled(cells) < len(cells) || slices.ContainsFunc(owners, table.Separator.MatchString) ||
		slices.ContainsFunc(owners, groups.Has) && slices.ContainsFunc(owners, isID)
}
