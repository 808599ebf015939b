// Package sections holds what is special about each table of an instance, a file for each. The stages ask [Of] for it,
// so a new table is a file here, its headings in package spelling, and a line in the list below.
package sections

import (
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Rules are what the stages need to know of a table. Settle and List may be nil.
type Rules struct {
	Needs   string // the columns that it must have, in words
	Repeats bool   // several sheets or files can add to it

	// Fits reports whether a grid with this header could be such a table.
	Fits func(o header.Outline, g *grid.Grid) bool
	// Settle checks the columns' headings against their cells.
	Settle func(b *table.Book, t *table.Table)
	// List rewrites the table, once its values are read, as rows that the model takes.
	List func(b *table.Book, t *table.Table) []*table.Table
}

var rules = map[model.Section]Rules{
	model.Jobs:       jobs,
	model.Operations: operations,
	model.Machines:   machines,
	model.Setups:     setups,
	model.Shifts:     shifts,
	model.Downtime:   downtime,
	model.Resources:  resources,
	model.Needs:      needs,
	model.Stock:      stock,
	model.Frozen:     frozen,
	model.Former:     former,
}

// Of gives the rules of a table.
func Of(section model.Section) Rules { return rules[section] }
