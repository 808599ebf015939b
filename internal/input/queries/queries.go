// Package queries lets a mapping say in SQL what no heading can. Each sheet or file becomes a table of text, and each
// query's answer becomes a grid like any other. Package temporary runs the SQL.
package queries

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/roles"
	"takt/internal/input/sections"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Apply returns the queries' answers, and those of the grids that still have a part to play.
func Apply(b *table.Book, grids []*grid.Grid) ([]*grid.Grid, error) {
	if len(b.Queries) == 0 {
		return grids, nil
	}
	queries, err := list(b)
	if err != nil {
		return nil, err
	}
	sources, err := sourcesOf(b, grids)
	if err != nil {
		return nil, err
	}
	plain := make([]grid.Source, len(sources))
	for i, s := range sources {
		plain[i] = s.Source
	}
	answers, err := b.Runner(plain, queries, b.Zone().String())
	if err != nil {
		return nil, explain(err, sources)
	}
	var kept []*grid.Grid
	for i, answer := range answers {
		kept = append(kept, gridOf(queries[i].Name, answer, sources))
		for _, s := range table.Pick(sources, answer.Read) {
			s.table.Queried = true
			if len(s.table.HiddenRows) > 0 && b.Hidden == "" {
				b.Caution("%s: rows that are hidden were given to the queries like the others; "+
					"say --hidden skip or --hidden keep", table.PlaceOf(s.table.Grid))
			}
		}
	}
	return append(kept, stillUsed(b, grids)...), nil
}

// list puts the queries in the order of their tables.
func list(b *table.Book) (queries []grid.Query, err error) {
	var names []string
	for _, section := range append(slices.Clone(model.Sections[1:]), table.Settings) {
		names = append(names, string(section))
		text := b.Queries[string(section)]
		if strings.TrimSpace(text) != "" {
			queries = append(queries, grid.Query{Name: string(section), SQL: text})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.Queries)) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("the query %s is for no table; those are %s", model.Quote(name),
				strings.Join(names, ", "))
		} else if strings.TrimSpace(b.Queries[name]) == "" {
			return nil, fmt.Errorf("the query %s is empty; write it, or remove it", model.Quote(name))
		}
	}
	if b.Runner == nil {
		return nil, errors.New("the mapping has queries, which need a database; leave out --no-db")
	}
	return queries, nil
}

// stillUsed leaves out the grids that the queries take in or replace. One that a query only joins to, such as the
// machines, is still its own table.
func stillUsed(b *table.Book, grids []*grid.Grid) []*grid.Grid {
	return slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool {
		role := roles.Of(b, g)
		replaced := b.Queries[string(role)] != "" || g.Queried && b.Queries[header.NameOf(g).Words()] != ""
		switch {
		case g.Queried:
			return replaced || !roles.Fits(b, g, role) || table.IsWork(role) && len(grids) == 1 ||
				role == model.Operations && !header.OutlineOf(b, g, role).Has("id", "item")
		case replaced && len(g.Rows) > 1 && !sections.Of(role).Repeats:
			b.LeaveOut(g, "no query reads it, and one gives the "+string(role))
			return true
		}
		return false
	})
}

// gridOf has the answer's headings in row 0, so that its rows count from 1.
func gridOf(name string, answer grid.Answer, sources []source) *grid.Grid {
	g := &grid.Grid{Query: name, Role: model.Section(name), Rows: []grid.Row{{}}}
	for _, s := range table.Pick(sources, answer.Read) {
		g.Semicolon = g.Semicolon || s.table.Semicolon
		g.From1904 = g.From1904 || s.table.From1904
	}
	numbering := slices.IndexFunc(answer.Columns, func(c grid.AnswerColumn) bool { return c.Heading == grid.RowColumn })
	shown := func(cells []string) []string {
		if numbering < 0 {
			return cells
		}
		return slices.Concat(cells[:numbering], cells[numbering+1:])
	}
	var columns []int
	for i, c := range answer.Columns {
		if i != numbering {
			columns = append(columns, i)
			g.Rows[0].Cells = append(g.Rows[0].Cells, grid.Tidy(c.Heading))
			g.Numeric = append(g.Numeric, c.Numeric || c.Source >= 0 && isNumberCells(sources[c.Source], c.Column))
		}
	}
	for row, cells := range answer.Rows {
		if table.Filled(shown(cells)) > 0 {
			g.Rows = append(g.Rows, grid.Row{Number: row + 1, Cells: shown(cells)})
		}
	}
	g.Origin = func(number, column int) string {
		cells := answer.Rows[number-1]
		if numbering >= 0 && answer.Columns[numbering].Source >= 0 && cells[numbering] != "" {
			from := sources[answer.Columns[numbering].Source].table
			if column < 0 || answer.Columns[columns[column]].Source < 0 ||
				answer.Columns[columns[column]].Source == answer.Columns[numbering].Source {
				return " (from " + from.Place(cell.Whole(cells[numbering]), nil) + ")"
			}
		}
		if column < 0 || cells[columns[column]] == "" {
			return ""
		}
		return originOf(cells[columns[column]], answer.Columns[columns[column]], answer.Read, sources)
	}
	return g
}

// isNumberCells reports whether a workbook's column holds numbers in the form that its number cells are given in.
func isNumberCells(s source, column int) bool {
	return s.table.Sheet != "" && column >= 0 && s.table.Columns[column].All(func(text string) bool {
		return cell.Digits(strings.Replace(strings.TrimPrefix(text, "-"), ".", "", 1))
	})
}

// originOf looks for a text in the column that it came from; or else in all that was read, if only one cell has it.
func originOf(text string, c grid.AnswerColumn, read []int, sources []source) string {
	place, count := "", 0
	if c.Source >= 0 {
		place, count = sources[c.Source].find(text, c.Column)
	} else {
		for _, s := range table.Pick(sources, read) {
			found, more := s.find(text, -1)
			place, count = cmp.Or(place, found), count+more
		}
	}
	switch {
	case count == 1:
		return " (from " + place + ")"
	case count > 1 && c.Source >= 0:
		return " (as in " + place + ")"
	}
	return ""
}

// explain adds to the database's refusal what only the sources can tell.
func explain(err error, sources []source) error {
	refusal, ok := errors.AsType[grid.QueryError](err)
	if !ok {
		return err
	}
	if refusal.Unknown && refusal.Hint == "" {
		var tables []string
		for _, s := range sources {
			tables = append(tables, fmt.Sprintf("%s (%s)", model.Quote(s.Name), table.QuoteAll(s.Headings)))
		}
		refusal.Hint = "the tables are " + strings.Join(tables, ", ")
	}
	for _, s := range sources {
		place, count := s.find(refusal.Value, -1)
		if refusal.Value != "" && count > 0 {
			refusal.Hint = "that text stands in " + place + "; correct it, or leave the cell as text for takt to read"
			break
		}
	}
	return refusal
}
