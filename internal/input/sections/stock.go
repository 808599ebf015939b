package sections

import (
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

var stock = Rules{
	Needs:   "material, and perhaps quantity and at",
	Repeats: true,
	Fits:    func(o header.Outline, _ *grid.Grid) bool { return o.Has("material") && o.Has("quantity", "at") },
	Settle:  settleStock,
	List:    listStock,
}

// settleStock tells amounts from dates under a heading such as "Available", and what is there from what is to come.
func settleStock(_ *table.Book, t *table.Table) {
	for _, c := range t.Holding("at", "quantity") {
		dated := c.Most(cell.LooksDated) || c.Most(cell.IsCompact)
		switch {
		case c.IsOwn():
		case c.Holds == "quantity" && dated:
			c.Holds = "at"
		case c.Holds == "quantity" && (!c.Most(cell.HasDigit) ||
			c.Only("order") && !strings.HasPrefix(c.Words(), "on ")):
			c.Demote("plain", "") // the number of an order
		case c.Holds == "at" && !dated && c.Has("ready") && !c.Has("date", "time", "from"):
			c.Holds = "quantity"
		}
	}
	quantities := t.Holding("quantity")
	there := slices.IndexFunc(quantities, func(c *table.Column) bool { return c.Has("stock") })
	coming := slices.IndexFunc(quantities, func(c *table.Column) bool { return c.Has("order", "ordered", "receipt") })
	if there >= 0 && coming >= 0 && there != coming && t.Column("at") != nil {
		quantities[coming].Use("incoming", "it arrives on the row's date")
	}
}

// listStock makes two rows of one that has both a stock and a receipt.
func listStock(_ *table.Book, t *table.Table) []*table.Table {
	quantity := t.Column("quantity")
	if quantity != nil && !quantity.IsOwn() { // in an export, an empty cell is none, and not as much as is needed
		quantity.Rewrite(func(value string) (string, bool) { return "0", value == "" })
	}
	incoming := t.Column("incoming")
	if incoming == nil {
		return []*table.Table{t}
	}
	rows := t.RowsWhere(func(row int) bool { return incoming.Values[row] != "" })
	receipts := t.Part(model.Stock, rows, t.Column("material"), incoming, t.Column("at"))
	receipts.Column("incoming").Holds = "quantity"
	t.Remove("incoming", "at")
	return []*table.Table{t, receipts}
}
