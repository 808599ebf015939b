package columns

import (
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// settleNewFields checks the columns of the fields that came after the first rules. A file that was made before them
// may have a note under such a heading, so one whose cells cannot be the field stays a note, with a caution.
func settleNewFields(b *table.Book, t *table.Table) {
	resources := b.ResourceNames()
	for _, c := range t.Columns {
		kind := b.Kind(t.Section, c.Holds)
		people := table.IsHelper(t.Section, c.Holds) && (c.Holds == "resource" || c.Holds == "heads")
		if table.IsWork(t.Section) && c.Holds == "machine" && !c.Named && c.Words() == "resource" &&
			resources.Lists(c) {
			c.Use("resource", "its cells name resources")
		}
		if !b.IsNew(t.Section, c.Holds) && !people {
			continue
		}
		row := slices.IndexFunc(c.Cells, func(text string) bool { return !cell.IsBlank(text) && !canBe(c, kind, text) })
		switch {
		case !b.MayBeShop() && !c.Named && (table.IsWork(t.Section) || t.Section == model.Machines):
			c.Demote("", "only a shop has that")
		case c.Guess && !c.Named:
			c.Demote("", "")
		case row >= 0 && c.Named:
			c.Fail(t, row, "is not "+kindNames[kind], "correct it")
		case row >= 0 && c.IsOwn():
			b.Caution("%s: %s is not %s, so the column is kept as a note, and is not the field %s; correct it, "+
				"or say %s",
				t.Place(t.Numbers[row], c), model.Quote(c.Cells[row]), kindNames[kind], model.Quote(c.Holds),
				table.Flag("ignore", c.Title))
			c.Demote("plain", table.Misfit)
		case row >= 0, c.Holds == "done_quantity" && !c.Has("quantity", "piece") && !c.Named && c.All(cell.IsFlag):
			c.Demote("", "its cells are not "+c.Holds)
		case c.Holds == "resource" && people && c.All(cell.IsFlag) && !c.All(cell.Digits) && !c.Named:
			c.Demote("resource", "its cells say yes or no")
		}
	}
}

var kindNames = map[model.Kind]string{
	model.Quantity: "a number", model.Duration: "a duration", model.Flag: "yes or no",
}

// canBe reports whether a cell can be a value of a kind.
func canBe(c *table.Column, kind model.Kind, text string) bool {
	switch kind {
	case model.Quantity:
		number, doubt := cell.NewLocale("", "").Number(strings.TrimSuffix(text, "%"))
		return (doubt != nil || cell.IsNumber(number)) && (c.Holds == "done_quantity" || !strings.HasSuffix(text, "%"))
	case model.Duration:
		return cell.IsAmount(text)
	case model.Flag:
		return cell.IsFlag(text)
	default:
		return true
	}
}
