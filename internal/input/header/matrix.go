package header

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/input/grid"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// FindMatrix is the row that heads a matrix of setups, whose names also run down one of its first columns; or -1.
func FindMatrix(rows []grid.Row) int {
	for at := range min(len(rows)-1, 10) {
		if matrixSide(rows, at) >= 0 {
			return at
		}
	}
	return -1
}

// matrixSide is the column whose names a header repeats, or -1.
func matrixSide(rows []grid.Row, at int) int {
	for side := range min(len(rows[at].Cells)-2, 4) {
		down := table.NewNames(nil)
		found := 0
		for _, row := range rows[at+1:] {
			down.Add(row.Cell(side))
		}
		across := rows[at].Cells[side+1:]
		for _, name := range across {
			if down.Has(name) {
				found++
			}
		}
		if found > 1 && 2*found > len(across) && down.Has(across[0]) && !slices.Contains(across, "") &&
			!(&table.Column{Cells: across}).Repeats() {
			return side
		}
	}
	return -1
}

// matrixHeader takes the unit, and which way round the matrix is, from its corner, the lines above it, or its name.
func matrixHeader(b *table.Book, g *grid.Grid, at int) header {
	side := matrixSide(g.Rows, at)
	top := g.Rows[at]
	corner := spelling.Read("", top.Cell(side))
	unit := ""
	for _, row := range g.Rows[:at+1] {
		for _, text := range row.Cells[:min(len(row.Cells), side+2)] {
			if row.Number != top.Number || text == top.Cell(side) {
				unit = cmp.Or(spelling.Read("", text).Unit, unit)
			}
		}
	}
	first, _, _ := strings.Cut(strings.NewReplacer("\\", "/", "→", "/", ">", "/").Replace(top.Cell(side)), "/")
	down, across := "from", "to"
	if h := spelling.Read("", first); h.Has("to") && !h.Has("from") {
		down, across = across, down
	}
	h := header{rows: g.Rows[at : at+1], body: g.Rows[at+1:]}
	if !corner.Has("from", "to") {
		h.Note("%s: the setups go from each row's family to each column's (head the rows \"to\" for the reverse)",
			table.PlaceOf(g))
	}
	for index, heading := range top.Cells {
		c := &table.Column{Index: index, Title: heading}
		switch {
		case index > side:
			c.Use("duration", "the setups "+across+" this family")
			c.Unit = cmp.Or(unit, NameOf(g).Unit)
			c.Label = heading
		case index == side:
			c.Use(down, "it names the same families as the header")
		default:
			c = classify(b, index, heading, model.Setups)
		}
		h.columns = append(h.columns, c)
	}
	return h
}
