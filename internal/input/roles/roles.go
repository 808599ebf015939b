// Package roles decides which table each sheet or file is, by its name, its headings and the flags.
package roles

import (
	"fmt"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/sections"
	"takt/internal/input/table"
	"takt/internal/model"
)

// fits reports whether a grid has the columns that a table of this section needs.
func fits(b *table.Book, g *grid.Grid, section model.Section) bool {
	return section == table.Settings || sections.Of(section).Fits(header.OutlineOf(b, g, section), g)
}

// roleOf is the table that a grid's name says it is, or else that its headings can only mean; or empty.
func roleOf(b *table.Book, g *grid.Grid) model.Section {
	name := header.NameOf(g)
	role := model.Section(name.Field)
	if role != "" && (name.Number == "" || role != model.Machines) && (role != table.Settings || !name.Guess) {
		return role
	}
	work := header.OutlineOf(b, g, model.Jobs)
	shifts := header.OutlineOf(b, g, model.Shifts)
	switch {
	case name.Topic == "plain" || work.Has("id", "item", "due"):
	case shifts.Has("days") && shifts.Has("from") && shifts.Has("to"):
		return model.Shifts
	case fits(b, g, model.Setups) && header.OutlineOf(b, g, model.Setups).Has("duration") && work.Has("setup"):
		return model.Setups
	}
	return ""
}

// Assign decides which table each grid is.
func Assign(b *table.Book, grids []*grid.Grid) error {
	roles := map[*grid.Grid]model.Section{}
	for _, g := range grids {
		if len(grids) > 1 {
			roles[g] = roleOf(b, g)
		}
	}
	jobs, operations, err := findWork(b, grids, roles)
	if err != nil {
		return err
	}
	flagged := map[model.Section]bool{model.Operations: b.Operations != "", model.Machines: b.Machines != "",
		model.Setups: b.Setups != "", model.Shifts: b.Shifts != nil, model.Downtime: b.Downtime != ""}
	for _, g := range slices.Concat([]*grid.Grid{jobs},
		slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool { return g == jobs })) {
		role := roles[g]
		switch {
		case g == jobs:
			role = model.Jobs
		case g == operations:
			role = model.Operations
		case len(g.Rows) == 0 && g.Sheet == "" && role != "":
			if role == model.Jobs {
				return fmt.Errorf("%s is empty", g.File)
			}
			b.LeaveOut(g, "it is empty")
			continue
		case len(g.Rows) == 0 || len(g.Rows) == 1 && role != table.Settings && !cell.LooksDated(g.Rows[0].Cell(0)):
			if role != "" && slices.ContainsFunc(g.Rows,
				func(row grid.Row) bool { return slices.ContainsFunc(row.Cells, cell.HasDigit) }) {
				b.LeaveOut(g, "it has no header")
			} else if role != "" {
				b.Note("%s has no rows, so there are no %s from it", table.PlaceOf(g), role)
			}
			continue
		case role == table.Settings:
			readSettings(b, g)
			continue
		case flagged[role]:
			b.Note("%s is not used, as --%s is given", table.PlaceOf(g), role)
			continue
		case role == "" || table.IsWork(role):
			if role == model.Operations || mayMatter(g) && (b.Sheet == "" || !fits(b, g, model.Jobs)) {
				b.LeaveOut(g, "takt cannot tell what it is for. If it holds operations, machines, setups, "+
					"shifts or downtime, name it so")
			}
			continue
		case !fits(b, g, role):
			b.LeaveOut(g, "a table of "+string(role)+" needs the columns "+sections.Of(role).Needs)
			continue
		case !sections.Of(role).Repeats && b.Table(role) != nil:
			b.LeaveOut(g, b.Table(role).Place(0, nil)+" holds the "+string(role))
			continue
		}
		t, err := header.Frame(b, g, role)
		if err != nil {
			return err
		} else if t.Len() > 0 || table.IsWork(role) {
			b.Tables = append(b.Tables, t)
		}
	}
	return nil
}

// mayMatter reports whether a grid that is not used is a table at all, and not one of plain notes.
func mayMatter(g *grid.Grid) bool {
	name := header.NameOf(g)
	wide := 0
	for _, row := range g.Rows[:min(len(g.Rows), grid.HeaderWithin)] {
		if table.Filled(row.Cells) > 1 {
			wide++
		}
	}
	if name.Has("text", "customer") {
		return false
	}
	return wide > 1 || name.Topic != "plain" && name.Topic != ""
}
