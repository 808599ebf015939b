package roles

import (
	"slices"
	"strings"

	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

// floorRoles are the tables whose usual names a sheet of something else may have too: Team, Materials, Requirements.
var floorRoles = []model.Section{model.Resources, model.Needs, model.Stock, model.Frozen, model.Former}

// suits reports whether a grid that has such a name has that table's columns too, and not another's.
func suits(b *table.Book, g *grid.Grid, role model.Section) bool {
	work := header.OutlineOf(b, g, model.Jobs)
	shifts := header.OutlineOf(b, g, model.Shifts)
	own := header.NameOf(g).Words() == string(role)
	switch {
	case own && Fits(b, g, role):
		return true
	case work.Works() && work.Has("due", "deadline", "step"),
		shifts.Has("days") && shifts.Has("from") && shifts.Has("to"):
		return false
	}
	return own || Fits(b, g, role) // if it only lacks a column, the user is told which
}

// settleFloorRoles decides the names that only the other sheets can: Resources, and Purchase orders.
func settleFloorRoles(b *table.Book, grids []*grid.Grid, roles map[*grid.Grid]model.Section) {
	others := func(g *grid.Grid, test func(*grid.Grid) bool) bool {
		return slices.ContainsFunc(grids, func(other *grid.Grid) bool { return other != g && test(other) })
	}
	having := func(role model.Section) func(*grid.Grid) bool {
		return func(g *grid.Grid) bool { return roles[g] == role }
	}
	needsPeople := func(g *grid.Grid) bool {
		return roles[g] == model.Needs && header.OutlineOf(b, g, model.Needs).Has("resource")
	}
	for _, g := range grids {
		name := header.NameOf(g)
		switch {
		case g.Role != "":
		case roles[g] == model.Stock && name.Has("order") && !others(g, having(model.Jobs)) &&
			!others(g, having(model.Needs)) && b.Needs == "":
			roles[g] = model.Jobs // they are the customers' orders
		case roles[g] != model.Machines || strings.TrimSuffix(name.Words(), "s") != "resource":
		case others(g, needsPeople) || b.Needs != "" || header.OutlineOf(b, g, model.Resources).Has("mounted"),
			others(g, having(model.Machines)) && !namesWorkMachines(b, g, grids, roles):
			roles[g] = model.Resources
		}
	}
}

// namesWorkMachines reports whether the work's column of machines has names that a grid lists.
func namesWorkMachines(b *table.Book, g *grid.Grid, grids []*grid.Grid, roles map[*grid.Grid]model.Section) bool {
	scratch := table.NewBook(b.Options, b.Specs)
	own, _ := header.Frame(scratch, g, model.Machines) // its faults show when it is read
	for _, other := range grids {
		if roles[other] != "" && !table.IsWork(roles[other]) {
			continue
		}
		work, _ := header.Frame(scratch, other, model.Jobs)
		id, machine := own.Column("id"), work.Column("machine")
		if id != nil && machine != nil && table.NewNames(id.Cells).Mentioned(machine) > 0 {
			return true
		}
	}
	return false
}
