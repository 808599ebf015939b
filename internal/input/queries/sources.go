package queries

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/roles"
	"takt/internal/input/table"
	"takt/internal/model"
)

// onlySource is the name of a file that is not in a folder, beside its own, which may change from week to week.
const onlySource = "input"

// source is a grid as queries see it.
type source struct {
	grid.Source
	table *table.Table
}

// sourcesOf makes a table of text of each grid that has any rows.
func sourcesOf(b *table.Book, grids []*grid.Grid) (sources []source, err error) {
	var names []string
	for _, g := range grids {
		if len(g.Rows) == 0 {
			continue
		}
		t, err := frame(b, g)
		if err != nil {
			return nil, err
		}
		s := source{table: t, Source: grid.Source{Numbers: t.Numbers}}
		s.Name = unique(nameOf(b, g, grids), names)
		names = append(names, s.Name)
		for _, c := range t.Columns {
			heading := cmp.Or(c.Title, fmt.Sprint("column", c.Index+1))
			s.Headings = append(s.Headings, unique(heading, append(slices.Clip(s.Headings), grid.RowColumn)))
			s.Columns = append(s.Columns, c.Cells)
		}
		sources = append(sources, s)
	}
	if len(sources) == 1 && sources[0].Name != onlySource {
		alias := sources[0]
		alias.Name = onlySource
		sources = append(sources, alias)
	}
	return sources, nil
}

// frame finds a grid's header as the other stages would. Where they find none, a first row of words is taken for it.
func frame(b *table.Book, g *grid.Grid) (*table.Table, error) {
	scratch := table.NewBook(b.Options, b.Specs) // what it remarks is about fields, of which a source has none
	t, err := header.Frame(scratch, g, cmp.Or(roles.Of(b, g), model.Jobs))
	if err != nil {
		return nil, err
	}
	if !t.HasHeader && !slices.ContainsFunc(g.Rows[0].Cells, cell.IsData) {
		for _, c := range t.Columns {
			c.Title = c.Cells[0]
		}
		t.Filter(func(row int) bool { return row > 0 })
	}
	for _, c := range t.Columns {
		if c.Unit != "" && b.Spell(t.Section, c.Title).Unit != c.Unit { // a row of units, or a format, gives it
			c.Title += " (" + c.Unit + ")"
		}
	}
	if b.Hidden == "skip" {
		t.Filter(func(row int) bool { return !t.HiddenRows[t.Numbers[row]] })
	}
	return t, nil
}

// nameOf is a sheet's name, unless it is the only one of a file in a folder; and otherwise the file's.
func nameOf(b *table.Book, g *grid.Grid, grids []*grid.Grid) string {
	alone := !slices.ContainsFunc(grids, func(other *grid.Grid) bool {
		return other != g && other.File == g.File && len(other.Rows) > 0
	})
	if g.File != "" && alone {
		return grid.Stem(g.File)
	}
	return cmp.Or(g.Sheet, b.Stem, onlySource)
}

// unique is a name in lower case and on one line that PostgreSQL keeps whole, with a number if it is taken.
func unique(name string, taken []string) string {
	const longest = 63 // bytes
	name = strings.Join(strings.Fields(strings.ToLower(name)), " ")
	cut := func(size int) string { return strings.ToValidUTF8(name[:min(len(name), size)], "") }
	free := cut(longest)
	for number := 2; slices.Contains(taken, free); number++ {
		suffix := fmt.Sprint("_", number)
		free = cut(longest-len(suffix)) + suffix
	}
	return free
}

// find names the first cell that has a text, in one column or, for -1, in any. It counts such cells too.
func (s source) find(text string, column int) (place string, count int) {
	for i, cells := range s.Columns {
		for row := 0; row < len(cells) && (column < 0 || column == i); row++ {
			if cells[row] != text {
				continue
			}
			count++
			if count == 1 {
				place = s.table.Place(s.Numbers[row], s.table.Columns[i])
			}
		}
	}
	return place, count
}
