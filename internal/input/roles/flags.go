package roles

import (
	"fmt"
	"slices"

	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/option"
	"takt/internal/input/sections"
	"takt/internal/input/source"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// AddSideFiles adds the tables that flags give.
func AddSideFiles(b *table.Book) error {
	type side struct {
		section model.Section
		path    string
	}
	sides := []side{{model.Operations, b.Operations}, {model.Setups, b.Setups}, {model.Downtime, b.Downtime},
		{model.Resources, b.Resources}, {model.Needs, b.Needs}, {model.Stock, b.Stock}}
	if !b.CountsMachines() {
		sides = append(sides, side{model.Machines, b.Machines})
	}
	for _, text := range b.Shifts {
		rows, short := option.ShortShifts(text)
		if short {
			addTyped(b, model.Shifts, "--shifts "+model.Quote(text), []string{"days", "from", "to"}, rows)
		} else {
			sides = append(sides, side{model.Shifts, text})
		}
	}
	for _, text := range b.Holidays {
		addTyped(b, model.Downtime, "--holidays", []string{"from", "to"}, option.ShortHolidays(text))
	}
	for _, s := range sides {
		if s.path == "" {
			continue
		}
		if err := addSideFile(b, s.section, s.path); err != nil {
			return err
		}
	}
	return nil
}

func addSideFile(b *table.Book, section model.Section, path string) error {
	grids, err := source.SideGrids(b, path, path, section)
	if err != nil {
		other := map[model.Section]string{model.Machines: "a count, or ",
			model.Shifts: `days and hours, like "mon-fri 06:00-22:00", or `}[section]
		return source.Error{File: "--" + string(section) + " " + path,
			Err: fmt.Errorf("%w; give %sa table of %s", err, other, section)}
	}
	named := slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool {
		return spelling.Read("tables", g.Sheet).Field != string(section)
	})
	if len(named) == 0 && section == model.Setups {
		named = slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool { return !Fits(b, g, section) })
	}
	if len(named) == 0 && len(grids) > 0 {
		at := max(slices.IndexFunc(grids, func(g *grid.Grid) bool { return Fits(b, g, section) }), 0)
		named = grids[at : at+1]
	}
	for i, g := range named {
		if i > 0 && !sections.Of(section).Repeats {
			b.LeaveOut(g, "another sheet holds the "+string(section))
			continue
		}
		t, err := header.Frame(b, g, section)
		switch {
		case err != nil:
			return err
		case t.Len() == 0 && sections.Of(section).Repeats && t.HasHeader:
			continue // no downtime this week
		case !Fits(b, g, section) && !table.IsWork(section) || t.Len() == 0:
			return t.Fault(0, nil, "no table of "+string(section)+" was found",
				"give it a header with "+sections.Of(section).Needs+", and a row for each")
		}
		t.Asked = true
		b.Tables = append(b.Tables, t)
	}
	return nil
}

// addTyped adds a table that is written out in a flag.
func addTyped(b *table.Book, section model.Section, flag string, fields []string, rows [][]string) {
	t := &table.Table{Grid: &grid.Grid{File: flag}, Section: section, Asked: true, Typed: true,
		Numbers: make([]int, len(rows))}
	for i, field := range fields {
		c := &table.Column{Index: i, Holds: field, Named: true, Why: "typed"}
		for _, row := range rows {
			c.Cells = append(c.Cells, row[i])
		}
		t.Columns = append(t.Columns, c)
	}
	b.Tables = append(b.Tables, t)
}
