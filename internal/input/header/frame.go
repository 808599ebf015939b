package header

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/option"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Frame finds a grid's header, and puts its body in columns.
func Frame(b *table.Book, g *grid.Grid, section model.Section) (*table.Table, error) {
	t := &table.Table{Grid: g, Section: section, HiddenRows: map[int]bool{}}
	h := read(b, g, section)
	if section == model.Setups && !Outline(h.columns).ListsSetups() {
		at := FindMatrix(g.Rows)
		if at >= 0 {
			h = matrixHeader(b, g, at)
			t.Matrix = true
		}
	}
	t.HasHeader = h.rows != nil
	t.Columns = h.columns
	b.Notes = append(b.Notes, h.Notes...)
	for _, caution := range h.Cautions {
		b.Caution("%s", strings.TrimPrefix(table.PlaceOf(g)+", "+caution, ", "))
	}
	body := slices.DeleteFunc(slices.Clone(h.body), func(row grid.Row) bool { // the header again, on a new page
		return slices.ContainsFunc(h.rows, func(head grid.Row) bool { return slices.Equal(row.Cells, head.Cells) })
	})
	widest := len(t.Columns)
	for _, row := range body {
		if len(row.Cells) > widest && t.HasHeader && g.Sheet == "" {
			return nil, t.Fault(row.Number, nil, fmt.Sprintf("it has %d cells, but the header has %d",
				len(row.Cells), widest),
				"put quotes around a cell that holds the separator, or name the column")
		}
		widest = max(widest, len(row.Cells))
		t.Numbers = append(t.Numbers, row.Number)
		if row.Hidden {
			t.HiddenRows[row.Number] = true
		}
	}
	if widest > model.MaxMachines+100 {
		return nil, t.Fault(0, nil, fmt.Sprintf("the table is over the limit of %d columns", model.MaxMachines+100), "")
	} else if widest*len(body) > grid.MaxCells {
		return nil, grid.ErrTooManyRows
	}
	for index := range widest {
		if index >= len(t.Columns) {
			t.Columns = append(t.Columns, &table.Column{Index: index})
		}
		t.Columns[index].Cells = make([]string, len(body))
	}
	for i, row := range body {
		for index, text := range row.Cells {
			t.Columns[index].Cells[i] = text
		}
	}
	for _, c := range t.Columns {
		takeShownUnits(t, c, body)
	}
	if g.Calculated > 0 {
		b.Note("%s: %d formulas had no stored result, and were worked out here", table.PlaceOf(g), g.Calculated)
	}
	return t, nil
}

// ApplyWishes takes columns by number, and checks that each heading asked for is there.
func ApplyWishes(b *table.Book) error {
	for _, flag := range b.Columns {
		w := option.ParseWish(flag)
		tables := slices.DeleteFunc(slices.Clone(b.Tables), func(t *table.Table) bool {
			return t.Typed || !b.Grants(w, t.Section)
		})
		// a mapping outlives a week without downtime
		if len(tables) == 0 && !table.IsWork(w.Section) && w.Section != "" ||
			!cell.Digits(w.Heading) && slices.ContainsFunc(tables, func(t *table.Table) bool {
				return t.Headed(w.Heading) != nil
			}) {
			continue
		} else if len(tables) == 0 {
			return fmt.Errorf("--column is %s, but there is no table with such a field", model.Quote(flag))
		}
		t := tables[0]
		number := cell.Whole(w.Heading)
		if number < 1 || number > len(t.Columns) {
			return t.Fault(0, nil, cmp.Or(b.Mapping, "--column")+" names "+model.Quote(w.Heading)+
				", which is not a column", "the headings are "+t.Headings())
		}
		t.Columns[number-1].Name(t.Section, w.Field)
	}
	return nil
}

// takeShownUnits heeds the units that a workbook's number formats show. One for the whole column is the column's;
// otherwise each cell is written with its own.
func takeShownUnits(t *table.Table, c *table.Column, body []grid.Row) {
	unitOf := func(row int) string {
		if c.Index >= len(body[row].Units) || !cell.IsNumber(c.Cells[row]) {
			return ""
		}
		return body[row].Units[c.Index]
	}
	if !slices.ContainsFunc(body, func(row grid.Row) bool { return c.Index < len(row.Units) }) {
		return
	}
	shown := t.RowsWhere(func(row int) bool { return unitOf(row) != "" })
	if len(shown) == 0 {
		return
	}
	unit := unitOf(shown[0])
	if c.Unit != "" && c.Unit != unit {
		c.Caution("%s: its heading says %ss, but its cells' format shows %ss, and that was taken; make them agree",
			t.Place(0, c), c.Unit, unit)
	}
	alike := !slices.ContainsFunc(shown, func(row int) bool { return unitOf(row) != unit })
	if alike && (c.Unit == "" || len(shown) == table.Filled(c.Cells)) {
		c.Unit = unit
		return
	}
	for _, row := range shown {
		c.Cells[row] += " " + unitOf(row)
	}
}
