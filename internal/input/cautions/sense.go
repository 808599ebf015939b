package cautions

import (
	"cmp"
	"maps"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// CheckSense cautions about tables, as the model will get them, that are valid and yet hardly what was meant.
func CheckSense(b *table.Book, tables []*table.Table) {
	of := func(sections ...model.Section) []*table.Table {
		return slices.DeleteFunc(slices.Clone(tables), func(t *table.Table) bool {
			return t == nil || !slices.Contains(sections, t.Section)
		})
	}
	checkSetups(b, of(model.Setups), of(model.Jobs, model.Operations))
	checkOwnShifts(b, of(model.Shifts))
	checkCrewShifts(b, of(model.Shifts))
	checkDatedShifts(b, of(model.Shifts), of(model.Downtime))
	for _, t := range of(model.Machines) {
		checkMachineStarts(b, t)
	}
	for _, t := range of(model.Jobs) {
		checkQuantities(b, t)
	}
}

// checkSetups looks for families that the setups should speak of, and do not.
func checkSetups(b *table.Book, setups, work []*table.Table) {
	used := map[string]bool{}
	ownSetups := false
	for _, t := range work {
		ownSetups = ownSetups || t.Column("setup") != nil
		for _, family := range t.ValuesOf("family") {
			used[family] = true
		}
	}
	delete(used, "")
	if len(setups) == 0 || len(used) < 2 {
		return
	}
	listed := map[string]bool{}
	applies := false
	for _, t := range setups {
		tos := t.ValuesOf("to")
		for row, from := range t.ValuesOf("from") {
			listed[from] = true
			listed[tos[row]] = true
			applies = applies || (used[from] || from == "*") && (used[tos[row]] || tos[row] == "*")
		}
	}
	families := slices.Sorted(maps.Keys(used))
	unlisted := slices.DeleteFunc(slices.Clone(families), func(family string) bool { return listed[family] })
	place := cmp.Or(setups[0].Place(0, nil), "the table")
	switch {
	case !applies:
		b.Caution("%s: none of these setups ever applies, as the families in use are %s; name them alike, "+
			"or say which column holds the families with --column family=HEADING", place, table.QuoteAll(families))
	case len(unlisted) > 0 && !ownSetups && !listed["*"] && setups[0].Column("machine") == nil:
		b.Caution("%s: no row of the setups names %s, so a change to or from that takes no time; add its rows",
			place, table.QuoteAll(unlisted))
	}
}

// checkMachineStarts looks for a machine that could work in the past.
func checkMachineStarts(b *table.Book, machines *table.Table) {
	c := machines.Column("start")
	if c == nil || b.Start == "" {
		return
	}
	row := slices.IndexFunc(c.Values, func(value string) bool {
		if !cell.IsDate(value) {
			return cell.IsNumber(b.Start) && cell.IsNumber(value) && cell.Amount(value) < cell.Amount(b.Start)
		}
		free, err := model.ParseStamp(value, model.Moment, b.Zone())
		return err == nil && free.Before(b.StartsAt)
	})
	if row >= 0 && slices.ContainsFunc(b.TablesOf(model.Jobs, model.Operations), func(t *table.Table) bool {
		return t.Column("release") != nil
	}) {
		b.Caution("%s: %s is before the start, so jobs that are released by then are planned in the past; "+
			"empty that cell, or say %s",
			machines.Place(machines.Numbers[row], c), model.Quote(c.Cells[row]), table.Flag("ignore", c.Title))
	}
}

// checkQuantities looks for an order with nothing to make.
func checkQuantities(b *table.Book, jobs *table.Table) {
	c := jobs.Column("quantity")
	if c == nil || !b.Spec.Routed() {
		return
	}
	none := jobs.RowsWhere(func(row int) bool { return cell.Amount(c.Values[row]) == 0 })
	if len(none) == 0 {
		return
	}
	advice := "remove such jobs"
	if cell.Amount(c.Cells[none[0]]) == 0 {
		advice = "leave such jobs out with " + table.Flag("where", c.Title+"!="+c.Cells[none[0]])
	}
	b.Caution("%s: the job has no pieces to make, but its setups, waits and fixed times are planned (%d in all); %s",
		jobs.Place(jobs.Numbers[none[0]], c), len(none), advice)
}
