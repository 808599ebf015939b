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

// Fits reports whether a grid has the columns that a table of this section needs.
func Fits(b *table.Book, g *grid.Grid, section model.Section) bool {
	fits := sections.Of(section).Fits
	return section == table.Settings || fits != nil && fits(header.OutlineOf(b, g, section), g)
}

// Of is the table that a grid's name says it is, or else that its headings can only mean; or empty.
func Of(b *table.Book, g *grid.Grid) model.Section {
	name := header.NameOf(g)
	role := model.Section(name.Field)
	switch {
	case g.Role != "":
		return g.Role
	case slices.Contains(floorRoles, role) && !suits(b, g, role):
		role = ""
	}
	if role != "" && (name.Number == "" || role != model.Machines) && (role != table.Settings || !name.Guess) {
		return role
	}
	work := header.OutlineOf(b, g, model.Jobs)
	shifts := header.OutlineOf(b, g, model.Shifts)
	switch {
	case name.Topic == "plain" || work.Has("id", "item", "due"):
	case shifts.Has("days") && shifts.Has("from") && shifts.Has("to"):
		return model.Shifts
	case Fits(b, g, model.Setups) && header.OutlineOf(b, g, model.Setups).Has("duration") && work.Has("setup"):
		return model.Setups
	}
	return ""
}

// Assign decides which table each grid is.
func Assign(b *table.Book, grids []*grid.Grid) error {
	roles := map[*grid.Grid]model.Section{}
	for _, g := range grids {
		if len(grids) > 1 || g.Query != "" {
			roles[g] = Of(b, g)
		}
	}
	settleFloorRoles(b, grids, roles)
	jobs, operations, err := findWork(b, grids, roles)
	if err != nil {
		return err
	}
	flagged := map[model.Section]bool{model.Operations: b.Operations != "", model.Machines: b.Machines != "",
		model.Setups: b.Setups != "", model.Shifts: b.Shifts != nil, model.Downtime: b.Downtime != "",
		model.Resources: b.Resources != "", model.Needs: b.Needs != "", model.Stock: b.Stock != ""}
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
		case len(g.Rows) == 1 && g.Query != "":
			b.Note("%s gives no rows", table.PlaceOf(g))
			continue
		case len(g.Rows) == 0 || len(g.Rows) == 1 && role != table.Settings && !cell.LooksDated(g.Rows[0].Cell(0)):
			switch {
			case role != "" && slices.ContainsFunc(g.Rows,
				func(row grid.Row) bool { return slices.ContainsFunc(row.Cells, cell.HasDigit) }):
				b.LeaveOut(g, "it has no header")
			case role == model.Shifts && !flagged[role]:
				b.LeaveOut(g, "it has no rows, so machines work around the clock")
			case role != "" && role != model.Frozen && role != model.Former:
				b.Note("%s has no rows, so there are no %s from it", table.PlaceOf(g), role)
			}
			continue
		case role == table.Settings:
			readSettings(b, g)
			continue
		case flagged[role]:
			noteReplaced(b, g, role)
			continue
		case b.Sheet != "" && (role == "" || role == model.Jobs) && isAlike(b, g, jobs):
			b.Note("%s is not used, as --sheet chooses another like it", table.PlaceOf(g))
			continue
		case role == "" || table.IsWork(role):
			if role == model.Operations || mayMatter(b, g) {
				b.LeaveOut(g, "takt cannot tell what it is for. If it is one of takt's tables, name it so; "+
					"a query in a mapping can join it to another")
			}
			continue
		case !Fits(b, g, role) && g.Query != "":
			return fmt.Errorf("%s must give the columns %s", table.PlaceOf(g), sections.Of(role).Needs)
		case !Fits(b, g, role):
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

// noteReplaced tells of a sheet that a flag replaces. It is a caution where the user may have meant to add to it.
func noteReplaced(b *table.Book, g *grid.Grid, role model.Section) {
	general := role == model.Shifts && !header.OutlineOf(b, g, role).Has("machine", "date", "resource")
	if sections.Of(role).Repeats && !general {
		b.LeaveOut(g, fmt.Sprintf("--%s replaces it, and does not add to it", role))
	} else {
		b.Note("%s is not used, as --%s is given", table.PlaceOf(g), role)
	}
}

// isAlike reports whether a grid holds jobs in the way that the chosen one does, as another week's might.
func isAlike(b *table.Book, g, jobs *grid.Grid) bool {
	own := header.OutlineOf(b, g, model.Jobs)
	chosen := header.OutlineOf(b, jobs, model.Jobs)
	return own.Works() && chosen.Works() && own.Has("due", "deadline") == chosen.Has("due", "deadline") ||
		slices.Equal(table.HeadingsOf(own), table.HeadingsOf(chosen))
}

// mayMatter reports whether a grid that is not used is a table at all, and not one of plain notes.
func mayMatter(b *table.Book, g *grid.Grid) bool {
	name := header.NameOf(g)
	wide := 0
	for _, row := range g.Rows[:min(len(g.Rows), grid.HeaderWithin)] {
		if table.Filled(row.Cells) > 1 {
			wide++
		}
	}
	switch {
	case name.Has("text"):
		return false
	case name.Has("customer") && name.Only("customer", "matrix", "able", "name", "plain") && name.Known():
		return slices.ContainsFunc(header.OutlineOf(b, g, model.Jobs), func(c *table.Column) bool {
			return c.Topic != "plain" && c.Topic != "" // a customer's priority, or a hold
		})
	}
	return wide > 1 || name.Topic != "plain" && name.Topic != "" ||
		slices.ContainsFunc(g.Rows, func(row grid.Row) bool {
			return len(row.Cells) == 1 && cell.LooksDated(row.Cells[0]) && len(g.Rows) > 2
		})
}
