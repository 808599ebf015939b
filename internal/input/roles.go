package input

import (
	"cmp"
	"fmt"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

// settings is the role of a sheet that gives what flags could.
const settings model.Section = "settings"

// needs says what a table of each kind must have.
var needs = map[model.Section]string{
	model.Operations: "job or item, step, machine and duration",
	model.Machines:   "id, and perhaps group, start, family or last",
	model.Setups:     "from, to and duration, or the families both across and down",
	model.Shifts:     "days or date, from and to",
	model.Downtime:   "from or date, and perhaps to and machine",
}

func isWork(section model.Section) bool { return section == model.Jobs || section == model.Operations }

// repeatable reports whether several sheets or files can add to a table.
func repeatable(section model.Section) bool {
	return section == model.Setups || section == model.Shifts || section == model.Downtime
}

// nameOf reads the name of a grid's sheet, or else of its file.
func nameOf(g *grid.Grid) spelling.Heading {
	if name := spelling.Read("tables", g.Sheet); name.Field != "" || g.File == "" {
		return name
	}
	return spelling.Read("tables", stem(g.File))
}

// outline is what a grid's header names, if it is a table of this section.
type outline []*column

func (r *reader) outline(g *grid.Grid, section model.Section) outline {
	return r.readHeader(g.Rows, section).columns
}

func (o outline) has(fields ...string) bool {
	return slices.ContainsFunc(o, func(c *column) bool { return slices.Contains(fields, c.field) && !c.Guess })
}

func (o outline) listsSetups() bool { return o.has("from") && o.has("to") && o.has("duration") }

// works reports whether there are times for work.
func (o outline) works() bool {
	stages := 0
	for _, c := range o {
		if c.Label != "" && (c.field != "" || c.Has("craft")) {
			stages++
		}
	}
	return stages > 1 || o.has("duration", "each", "rate", "first", "min_duration", "max_duration")
}

// plain reports whether it is a table of orders that needs no other.
func (o outline) plain() bool {
	return slices.ContainsFunc(o, func(c *column) bool { return c.field == "duration" && (c.Exact || c.named) }) &&
		o.has("due", "deadline", "tail") && !o.has("step", "machine", "centre")
}

func (r *reader) fits(g *grid.Grid, section model.Section) bool {
	switch o := r.outline(g, section); section {
	case model.Jobs:
		return o.works() || o.has("id", "item") && o.has("due", "deadline", "quantity", "release", "weight")
	case model.Operations:
		return o.works() && len(o) > 1
	case model.Machines:
		return o.has("id", "centre", "start", "last")
	case model.Setups:
		return o.listsSetups() || findMatrix(g.Rows) >= 0
	case model.Shifts:
		return o.has("from") && o.has("to") || o.has("hours") && len(o) > 1 || o.has(weekdayField)
	case model.Downtime:
		return o.has("from", "date") || len(g.Rows) > 0 && cell.LooksDated(g.Rows[0].Cell(0))
	default:
		return section == settings
	}
}

// roleOf is the table that a grid's name says it is, or else that its headings can only mean; or empty.
func (r *reader) roleOf(g *grid.Grid) model.Section {
	name := nameOf(g)
	if role := model.Section(name.Field); role != "" && (name.Number == "" || role != model.Machines) && (role != settings || !name.Guess) {
		return role
	}
	work := r.outline(g, model.Jobs)
	switch shifts := r.outline(g, model.Shifts); {
	case name.Topic == "plain" || work.has("id", "item", "due"):
	case shifts.has("days") && shifts.has("from") && shifts.has("to"):
		return model.Shifts
	case r.fits(g, model.Setups) && r.outline(g, model.Setups).has("duration") && work.has("setup"):
		return model.Setups
	}
	return ""
}

// findTables decides which table each grid is.
func (r *reader) findTables(grids []*grid.Grid) error {
	roles := map[*grid.Grid]model.Section{}
	for _, g := range grids {
		if len(grids) > 1 {
			roles[g] = r.roleOf(g)
		}
	}
	jobs, operations, err := r.findWork(grids, roles)
	if err != nil {
		return err
	}
	flagged := map[model.Section]bool{model.Operations: r.Operations != "", model.Machines: r.Machines != "",
		model.Setups: r.Setups != "", model.Shifts: r.Shifts != nil, model.Downtime: r.Downtime != ""}
	for _, g := range slices.Concat([]*grid.Grid{jobs}, slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool { return g == jobs })) {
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
			r.leaveOut(g, "it is empty")
			continue
		case len(g.Rows) == 0 || len(g.Rows) == 1 && role != settings && !cell.LooksDated(g.Rows[0].Cell(0)):
			if role != "" && slices.ContainsFunc(g.Rows, func(row grid.Row) bool { return slices.ContainsFunc(row.Cells, hasDigit) }) {
				r.leaveOut(g, "it has no header")
			} else if role != "" {
				r.note("%s has no rows, so there are no %s from it", placeOf(g), role)
			}
			continue
		case role == settings:
			r.readSettings(g)
			continue
		case flagged[role]:
			r.note("%s is not used, as --%s is given", placeOf(g), role)
			continue
		case role == "" || isWork(role):
			if role == model.Operations || mayMatter(g) && (r.Sheet == "" || !r.fits(g, model.Jobs)) {
				r.leaveOut(g, "takt cannot tell what it is for. If it holds operations, machines, setups, shifts or downtime, name it so")
			}
			continue
		case !r.fits(g, role):
			r.leaveOut(g, "a table of "+string(role)+" needs the columns "+needs[role])
			continue
		case !repeatable(role) && r.table(role) != nil:
			r.leaveOut(g, r.table(role).place(0, nil)+" holds the "+string(role))
			continue
		}
		t, err := r.frame(g, role)
		if err != nil {
			return err
		} else if t.len() > 0 || isWork(role) {
			r.tables = append(r.tables, t)
		}
	}
	return nil
}

// mayMatter reports whether a grid that is not used is a table at all, and not one of plain notes.
func mayMatter(g *grid.Grid) bool {
	name, wide := nameOf(g), 0
	for _, row := range g.Rows[:min(len(g.Rows), grid.HeaderWithin)] {
		if filled(row.Cells) > 1 {
			wide++
		}
	}
	if name.Has("text", "customer") {
		return false
	}
	return wide > 1 || name.Topic != "plain" && name.Topic != ""
}

func (r *reader) leaveOut(g *grid.Grid, why string) {
	r.caution("%s is not used: %s; if it does not matter, say %s", placeOf(g), why, flag("ignore", cmp.Or(g.Sheet, g.File)))
}

// findWork picks the grid of jobs, and perhaps one of operations.
func (r *reader) findWork(grids []*grid.Grid, roles map[*grid.Grid]model.Section) (jobs, operations *grid.Grid, err error) {
	those := func(test func(*grid.Grid, outline) bool) []*grid.Grid {
		found := slices.DeleteFunc(slices.Clone(grids), func(g *grid.Grid) bool { return g == operations || !test(g, r.outline(g, model.Jobs)) })
		if shown := slices.DeleteFunc(slices.Clone(found), func(g *grid.Grid) bool { return g.Hidden }); len(shown) > 0 {
			return shown
		}
		return found
	}
	free := func(g *grid.Grid) bool { return roles[g] == "" || isWork(roles[g]) }
	if routes := those(func(g *grid.Grid, o outline) bool {
		return roles[g] == model.Operations && o.works() && !o.plain() && len(g.Rows) > 1
	}); len(routes) > 0 && r.Operations == "" {
		operations = routes[0]
	}
	routed := operations != nil || r.Operations != ""
	var found []*grid.Grid
	for _, test := range []func(*grid.Grid, outline) bool{
		func(g *grid.Grid, _ outline) bool { return len(grids) == 1 && r.Sheet == "" || goesBy(g, r.Sheet) },
		func(g *grid.Grid, o outline) bool {
			return roles[g] == model.Jobs && (o.works() || routed && len(o) > 0)
		},
		func(g *grid.Grid, _ outline) bool { return routed && free(g) && r.fits(g, model.Jobs) },
		func(g *grid.Grid, o outline) bool { return !routed && free(g) && o.plain() },
		func(g *grid.Grid, o outline) bool { return !routed && free(g) && o.works() },
		func(_ *grid.Grid, o outline) bool { return !routed && o.works() && o.has("id", "due") },
		func(g *grid.Grid, _ outline) bool {
			return !routed && (roles[g] == model.Jobs || free(g) && r.fits(g, model.Jobs))
		},
	} {
		if found = those(test); len(found) > 0 || r.Sheet != "" && len(grids) > 1 {
			break
		}
	}
	switch {
	case len(found) > 1:
		return nil, nil, fmt.Errorf("the sheets %s could each hold the jobs; choose one with --sheet", quoteAll(namesOf(found)))
	case len(found) == 0 && operations != nil && (r.Sheet == "" || goesBy(operations, r.Sheet)):
		return operations, nil, nil
	case len(found) == 0 && len(grids) == 1 && grids[0].Sheet == "":
		return grids[0], nil, nil
	case len(found) == 0:
		return nil, nil, fmt.Errorf("no sheet of jobs was found among %s; choose one with --sheet", quoteAll(namesOf(grids)))
	}
	// A sheet of times that has no telling name may be the routing for another, which lists the orders.
	if o := r.outline(found[0], model.Jobs); !routed && r.Sheet == "" && roles[found[0]] == "" && !o.has("due", "deadline") && o.has("step", "machine", "centre", "item") {
		if orders := those(func(g *grid.Grid, o outline) bool { return free(g) && !o.works() && r.fits(g, model.Jobs) }); len(orders) == 1 {
			return orders[0], found[0], nil
		}
	}
	return found[0], operations, nil
}

func namesOf(grids []*grid.Grid) (names []string) {
	for _, g := range grids {
		names = append(names, cmp.Or(g.Sheet, g.File))
	}
	return names
}

func goesBy(g *grid.Grid, name string) bool {
	return name != "" && slices.Contains([]string{spelling.Fold(g.Sheet), spelling.Fold(g.File), spelling.Fold(stem(g.File))}, spelling.Fold(name))
}

// readSettings takes a name and a value from each row, or from each column, for the flags that are not given.
func (r *reader) readSettings(g *grid.Grid) {
	options := map[string]*string{"start": &r.Start, "unit": &r.Unit, "timezone": &r.Timezone, "objective": &r.Objective, "problem": &r.Problem, "name": &r.name}
	option := func(name string) string {
		if h := spelling.Read(string(settings), name); !h.Guess {
			return h.Field
		}
		return ""
	}
	var pairs []grid.Row
	if top := g.Rows[0].Cells; len(g.Rows) == 2 && len(top) > 1 && option(top[len(top)-1]) != "" {
		for i, name := range top {
			pairs = append(pairs, grid.Row{Number: g.Rows[1].Number, Cells: []string{name, g.Rows[1].Cell(i)}})
		}
	} else {
		for _, row := range g.Rows {
			pairs = append(pairs, grid.Row{Number: row.Number, Cells: row.Cells[max(slices.IndexFunc(row.Cells, func(c string) bool { return c != "" }), 0):]})
		}
	}
	for i, pair := range pairs {
		name, value, place := option(pair.Cell(0)), pair.Cell(1), fmt.Sprintf("%s, row %d", placeOf(g), pair.Number)
		topic := spelling.Read("", pair.Cell(0)).Topic
		switch {
		case value == "" || i == 0 && !hasDigit(value) && spelling.Read("", value).Has("plain") || r.ignores(pair.Cell(0)): // Setting, Value
		case name != "" && *options[name] == "":
			if unit, ok := spelling.Unit(value); ok && name == "unit" {
				value = unit
			}
			*options[name], r.setBy[name] = value, place
		case name == "" && topic != "plain":
			r.caution("%s: %s is not a setting that takt knows; those are start, unit, timezone, objective, problem and name. If it does not matter, say %s",
				place, model.Quote(pair.Cell(0)), flag("ignore", pair.Cell(0)))
		}
	}
}
