package roles

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// findWork picks the grid of jobs, and perhaps one of operations.
func findWork(b *table.Book, grids []*grid.Grid, roles map[*grid.Grid]model.Section) (jobs, operations *grid.Grid,
	err error) {
	those := func(test func(*grid.Grid, header.Outline) bool) []*grid.Grid {
		found := slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool {
			return g == operations || !test(g, header.OutlineOf(b, g, model.Jobs))
		})
		shown := slices.DeleteFunc(slices.Clone(found), func(g *grid.Grid) bool { return g.Hidden })
		if len(shown) > 0 {
			return shown
		}
		return found
	}
	free := func(g *grid.Grid) bool { return roles[g] == "" || table.IsWork(roles[g]) }
	routes := those(func(g *grid.Grid, o header.Outline) bool {
		return roles[g] == model.Operations && o.Works() && !o.Plain() && len(g.Rows) > 1
	})
	asked := func(role model.Section) func(*grid.Grid, header.Outline) bool {
		return func(g *grid.Grid, _ header.Outline) bool { return g.Query == string(role) }
	}
	routes = append(those(asked(model.Operations)), routes...)
	if len(routes) > 0 && b.Operations == "" {
		operations = routes[0]
	}
	routed := operations != nil || b.Operations != ""
	var found []*grid.Grid
	for i, test := range []func(*grid.Grid, header.Outline) bool{
		asked(model.Jobs),
		func(g *grid.Grid, _ header.Outline) bool {
			return len(grids) == 1 && b.Sheet == "" || goesBy(g, b.Sheet)
		},
		func(g *grid.Grid, o header.Outline) bool {
			return roles[g] == model.Jobs && (o.Works() || routed && len(o) > 0)
		},
		func(g *grid.Grid, _ header.Outline) bool { return routed && free(g) && Fits(b, g, model.Jobs) },
		func(g *grid.Grid, o header.Outline) bool { return !routed && free(g) && o.Plain() },
		func(g *grid.Grid, o header.Outline) bool { return !routed && free(g) && o.Works() },
		func(_ *grid.Grid, o header.Outline) bool { return !routed && o.Works() && o.Has("id", "due") },
		func(g *grid.Grid, _ header.Outline) bool {
			return !routed && (roles[g] == model.Jobs || free(g) && Fits(b, g, model.Jobs))
		},
	} {
		found = those(test)
		if len(found) > 0 || i > 0 && b.Sheet != "" && len(grids) > 1 {
			break
		}
	}
	switch {
	case len(found) > 1:
		return nil, nil, fmt.Errorf("the sheets %s could each hold the jobs; choose one with --sheet",
			table.QuoteAll(namesOf(found)))
	case len(found) == 0 && operations != nil && (b.Sheet == "" || goesBy(operations, b.Sheet)):
		return operations, nil, nil
	case len(found) == 0 && len(grids) == 1 && grids[0].Sheet == "":
		return grids[0], nil, nil
	case len(found) == 0:
		return nil, nil, fmt.Errorf("no sheet of jobs was found among %s; choose one with --sheet",
			table.QuoteAll(namesOf(grids)))
	}
	// A sheet of times that has no telling name may be the routing for another, which lists the orders.
	o := header.OutlineOf(b, found[0], model.Jobs)
	if !routed && b.Sheet == "" && roles[found[0]] == "" && !o.Has("due", "deadline") && o.Has("step", "machine",
		"centre", "item") {
		orders := those(func(g *grid.Grid, o header.Outline) bool {
			return free(g) && !o.Works() && Fits(b, g, model.Jobs)
		})
		if len(orders) == 1 {
			return orders[0], found[0], nil
		}
	}
	return found[0], operations, nil
}

func namesOf(grids []*grid.Grid) (names []string) {
	for _, g := range grids {
		names = append(names, cmp.Or(g.Query, g.Sheet, g.File))
	}
	return names
}

func goesBy(g *grid.Grid, name string) bool {
	return name != "" && slices.Contains([]string{spelling.Fold(g.Sheet), spelling.Fold(g.File),
		spelling.Fold(grid.Stem(g.File))}, spelling.Fold(name))
}
