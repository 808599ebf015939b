package queries

import (
	"cmp"
	"fmt"
	"strings"

	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/roles"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Write makes a query for each table that one sheet or file gives by itself. A column gets its field's name where
// rename says so, and keeps its heading otherwise, so the queries read the file as it was read without them.
func Write(b *table.Book, rename func(*table.Table, *table.Column) bool) (map[string]string, error) {
	sources, err := sourcesOf(b, b.Grids)
	if err != nil {
		return nil, err
	}
	written := map[string]string{}
	for _, t := range b.Tables {
		if t.Asked || t.Matrix || t.Bare || !t.HasHeader || len(b.TablesOf(t.Section)) > 1 {
			continue
		}
		name := t.Section
		if b.SpecOf(table.ShopProblem).Since(name) > model.FirstRules && header.NameOf(t.Grid).Words() != string(name) {
			continue // a name such as "Bill of materials" or "Operators" says more than the query's would
		}
		if roles.Of(b, t.Grid) == model.Operations {
			name = model.Operations // it may list the jobs too
		}
		for _, s := range sources { // the last one counts, as the name of a single file may change
			if s.table.Grid == t.Grid {
				written[string(name)] = selectFrom(s, t, rename)
			}
		}
	}
	return written, nil
}

func selectFrom(s source, t *table.Table, rename func(*table.Table, *table.Column) bool) string {
	var items []string
	for _, c := range t.Columns {
		if c.Index < 0 || c.Index >= len(s.Headings) {
			continue
		}
		name := cmp.Or(s.table.Columns[c.Index].Title, " ")
		if rename(t, c) {
			name = c.Holds
			if c.Holds == "id" && t.Routed {
				name = "job"
			}
			if c.Unit != "" {
				name += " (" + c.Unit + ")"
			}
		}
		item := quoted(s.Headings[c.Index])
		if name != s.Headings[c.Index] {
			item += " as " + quoted(name)
		}
		items = append(items, item)
	}
	list := strings.Join(items, ",\n       ")
	return fmt.Sprintf("select %s\nfrom %s\norder by %s\n", list, quoted(s.Name), grid.RowColumn)
}

// quoted is a name in SQL. Each is quoted, as many headings are keywords: order, from, to, group, end.
func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
