package arrange

import (
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// SettleShop makes the decisions that take several of a shop's tables.
func SettleShop(b *table.Book) {
	linkFamilies(b)
	jobs := b.Table(model.Jobs)
	operations := b.Table(model.Operations)
	for _, c := range operations.Holding("due", "deadline", "weight", "after", "quantity", "makes", "early_weight",
		"early_window") {
		other := jobs.Column(c.Holds)
		if operations.Column("id") == nil || other != nil && c.Holds != "quantity" {
			c.Demote("limit", "only a job has one")
		}
	}
	for _, t := range b.TablesOf(model.Jobs, model.Operations) {
		for _, c := range t.Holding("due", "deadline") {
			// ERP systems write this for "never"
			c.Rewrite(func(value string) (string, bool) { return "", cell.IsDate(value) && value >= "2999" })
			if c.Holds == "due" && c.Field == "deadline" && !c.Named {
				c.Note("%s is the due date, which a plan may miss; for a hard limit, say %s", t.Place(0, c),
					table.Flag("column", "deadline="+c.Title))
			}
		}
		if c := t.Column("machine"); c != nil && !c.Staged && table.Filled(c.Cells) < t.Len() &&
			t.Column("centre", "alternative") == nil && b.Table(model.Machines) == nil {
			c.Caution("%s: rows that name no machine, such as row %d, may run on any; write \"any\" there, "+
				"or the machine", t.Place(0, c), t.Numbers[slices.Index(c.Cells, "")])
		}
		if c := t.Column("quantity"); c != nil && !t.Routed {
			cautionNoQuantity(b, t, c)
		}
		if c := t.Column("duration"); c != nil && c.Has("total") && !c.Named && t.Column("setup") != nil {
			c.Caution("%s was read as the time without the setup, which comes on top; if so, say %s; "+
				"if it includes it, %s",
				t.Place(0, c), table.Flag("column", "duration="+c.Title), table.Flag("ignore", t.Column("setup").Title))
		}
		if c := t.Column("duration"); c != nil && (c.Unit == "day" || c.Unit == "week") &&
			b.Table(model.Shifts) != nil {
			c.Caution("%s: a day is 24 hours of work, not one day's shifts; give working days as hours", t.Place(0, c))
		}
	}
}

// cautionNoQuantity speaks of a job that has none, though its work is timed by the piece.
func cautionNoQuantity(b *table.Book, jobs *table.Table, quantity *table.Column) {
	byPiece := map[string]bool{}
	operations := b.Table(model.Operations)
	for _, rate := range operations.Holding("each", "rate") {
		own := operations.Column("quantity") != nil
		for _, key := range operations.Holding("id", "item") {
			for row, name := range key.Values {
				byPiece[key.Holds+name] = byPiece[key.Holds+name] || name != "" && rate.Values[row] != "" && !own
			}
		}
	}
	for _, row := range jobs.RowsWhere(func(row int) bool { return quantity.Values[row] == "" }) {
		if slices.ContainsFunc(jobs.Holding("id", "item", "each", "rate"), func(c *table.Column) bool {
			return byPiece[c.Holds+c.Values[row]] || (c.Holds == "each" || c.Holds == "rate") && c.Values[row] != ""
		}) {
			quantity.Caution("%s has no quantity, so the job was timed as one piece; give one",
				jobs.Place(jobs.Numbers[row], quantity))
			return
		}
	}
}
