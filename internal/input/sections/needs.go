package sections

import (
	"slices"
	"strings"

	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
)

var needs = Rules{
	Needs:   "resource or material, and perhaps job, item, step, machine, amount, each or during",
	Repeats: true,
	Fits: func(o header.Outline, _ *grid.Grid) bool {
		items := slices.DeleteFunc(slices.Clone(o), func(c *table.Column) bool { return c.Holds != "item" })
		return o.Has("resource", "material") || len(items) > 1
	},
	Settle: settleNeeds,
}

// settleNeeds reads a bill of materials: which column is the whole and which the part, and what its quantity is for.
func settleNeeds(_ *table.Book, t *table.Table) {
	items := t.Holding("item")
	materials := t.Holding("material")
	isPart := func(c *table.Column) bool { return c.Has("component") || c.Named }
	switch {
	case len(materials) == 0 && len(items) > 1 && slices.ContainsFunc(items, isWhole):
		at := slices.IndexFunc(items, func(c *table.Column) bool { return !isWhole(c) })
		if at >= 0 {
			items[at].Use("material", "it stands beside its parent")
		}
	case len(items) == 0 && len(materials) > 1 && slices.ContainsFunc(materials, isPart):
		at := slices.IndexFunc(materials, func(c *table.Column) bool { return !isPart(c) })
		if at >= 0 {
			materials[at].Use("item", "it stands beside its components")
		}
	}
	for _, c := range t.Holding("amount") {
		switch {
		case c.IsOwn() || t.Column("material") == nil || t.Column("each") != nil:
		case c.Has("per") || strings.HasSuffix(c.Words(), " per"):
			c.Holds = "each"
		case t.Column("job") == nil && !c.Has("total"):
			c.Holds = "each"
			c.Confirm(t, "the amount for each piece")
		}
	}
}

func isWhole(c *table.Column) bool { return c.Has("parent", "bom") }
