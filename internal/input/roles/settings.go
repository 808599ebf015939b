package roles

import (
	"fmt"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// readSettings takes a name and a value from each row, or from each column, for the flags that are not given.
func readSettings(b *table.Book, g *grid.Grid) {
	options := map[string]*string{"start": &b.Start, "unit": &b.Unit, "timezone": &b.Timezone,
		"objective": &b.Objective, "problem": &b.Problem, "name": &b.Name}
	option := func(name string) string {
		h := spelling.Read(string(table.Settings), name)
		if !h.Guess {
			return h.Field
		}
		return ""
	}
	var pairs []grid.Row
	top := g.Rows[0].Cells
	if len(g.Rows) == 2 && len(top) > 1 && option(top[len(top)-1]) != "" {
		for i, name := range top {
			pairs = append(pairs, grid.Row{Number: g.Rows[1].Number, Cells: []string{name, g.Rows[1].Cell(i)}})
		}
	} else {
		for _, row := range g.Rows {
			pairs = append(pairs, grid.Row{Number: row.Number,
				Cells: row.Cells[max(slices.IndexFunc(row.Cells, func(c string) bool { return c != "" }), 0):]})
		}
	}
	names := func(column int) bool {
		return slices.ContainsFunc(pairs, func(pair grid.Row) bool { return option(pair.Cell(column)) != "" })
	}
	valueFirst := !names(0) && names(1)
	for i, pair := range pairs {
		if valueFirst {
			pair.Cells = []string{pair.Cell(1), pair.Cell(0)}
		}
		name := option(pair.Cell(0))
		value := pair.Cell(1)
		place := fmt.Sprintf("%s, row %d", table.PlaceOf(g), pair.Number)
		topic := spelling.Read("", pair.Cell(0)).Topic
		switch {
		case value == "" || i == 0 && !cell.HasDigit(value) && spelling.Read("", value).Has("plain") ||
			b.Ignores(pair.Cell(0)): // Setting, Value
		case name == "setup_cost" || name == "move_cost":
			b.Costs[name], b.SetBy[name] = value, place
		case name != "" && *options[name] == "":
			if unit, ok := spelling.Unit(value); ok && name == "unit" {
				value = unit
			}
			*options[name], b.SetBy[name] = value, place
		case name == "" && topic != "plain":
			b.Caution("%s: %s is not a setting that takt knows; those are start, unit, timezone, objective, "+
				"problem, name, setup_cost and move_cost. If it does not matter, say %s",
				place, model.Quote(pair.Cell(0)), table.Flag("ignore", pair.Cell(0)))
		}
	}
}
