// Package reshape turns grids that do not have a row for each record into ones that do. Each layout is a file.
package reshape

import (
	"slices"

	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Grids returns the grids, with those that it knows another layout of replaced.
func Grids(b *table.Book, grids []*grid.Grid) []*grid.Grid {
	grids = joinMatrices(b, slices.Clone(grids))
	for i, g := range grids {
		role := model.Section(header.NameOf(g).Field)
		if g.Query == "" && (role == "" || table.IsWork(role) || len(grids) == 1) && liesOnItsSide(b, g) {
			grids[i] = turn(b, g)
		}
	}
	return grids
}
