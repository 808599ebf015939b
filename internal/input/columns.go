package input

import (
	"fmt"
	"slices"
	"strconv"

	"takt/internal/input/cell"
	"takt/internal/model"
)

// helpers are the fields that only tables have. They are turned into the model's.
var helpers = map[model.Section]map[string]model.Kind{
	model.Jobs: {"job": model.Text, "rate": model.Quantity, "base": model.Quantity, "measure": model.Text, "mass": model.Weight,
		"centre": model.Names, "alternative": model.Names, "line": model.Text, "position": model.Text},
	model.Machines: {"count": model.Quantity, "centre": model.Text},
	model.Shifts:   {"hours": model.Text, weekdayField: model.Text},
	model.Downtime: {"date": model.Date, "duration": model.Duration},
}

// fields lists what a table's columns can be, in any problem. Jobs and operations may share a table.
func (r *reader) fields(section model.Section) []string {
	if isWork(section) {
		section = model.Jobs
	}
	names := map[model.Section][]string{model.Jobs: {"id", "job", "rate"}, model.Machines: {"id", "count"}, model.Downtime: {"date", "duration"}}[section]
	for _, spec := range r.specs {
		for _, field := range spec.Fields(section) {
			if !slices.Contains(names, field.Name) && section != model.Top && section != model.Frozen {
				names = append(names, field.Name)
			}
		}
	}
	return names
}

// kind is what a field's values mean; empty for a note.
func (r *reader) kind(section model.Section, name string) model.Kind {
	if isWork(section) {
		section = model.Jobs
	}
	for _, spec := range r.specs {
		if at := slices.IndexFunc(spec.Fields(section), func(f model.Field) bool { return f.Name == name }); at >= 0 {
			return spec.Fields(section)[at].Kind
		}
	}
	if name == "id" {
		return model.Text
	}
	return helpers[section][name]
}

func atoi(text string) int {
	value, _ := strconv.Atoi(text)
	return value
}

// settleColumns decides what each column is, now that its cells and its neighbours are known.
func (r *reader) settleColumns() error {
	if err := r.applyWishes(); err != nil {
		return err
	}
	for _, t := range r.tables {
		if t.typed {
			continue
		}
		if err := r.dropSummaries(t); err != nil {
			return err
		}
		for _, c := range t.columns {
			// An empty column of weights or releases still chooses the problem.
			if t.len() > 0 && c.field != "" && c.empty() && (!c.Exact || c.field != "weight" && c.field != "release") && !t.matrix {
				c.demote("plain", "it is empty")
			}
		}
	}
	for _, t := range r.tablesOf(model.Machines, model.Setups, model.Shifts, model.Downtime) {
		if err := r.settleSide(t); err != nil {
			return err
		}
	}
	for _, t := range r.tablesOf(model.Jobs, model.Operations) {
		if t.len() == 0 {
			return t.fault(0, nil, "there are no "+string(t.section)+" below the header", "")
		}
		r.settleAmbiguous(t)
		r.findMiddles(t)
		r.findStages(t)
		r.settleIDs(t)
		if err := r.settleRivals(t); err != nil {
			return err
		}
		r.settleRoutes(t)
	}
	r.link()
	r.settleRates()
	return nil
}

// settleIDs leaves one column of ids. The others are notes: which of them names a job does not change the answer.
func (r *reader) settleIDs(t *table) {
	ids := t.holding("id")
	if steps := t.holding("step"); len(ids) == 0 && len(steps) > 0 && slices.Contains([]string{"op", "n op", "no op", "op no"}, steps[0].Words()) &&
		t.section == model.Jobs && (len(steps) > 1 || !steps[0].repeats() && t.column("item") == nil) {
		steps[0].use("id", "short for a production order") // in Portuguese and Spanish
		return
	}
	slices.SortStableFunc(ids, byMerit)
	if len(ids) > 1 && !ids[0].named && !ids[0].Has("order") && t.column("step", "machine") != nil { // such an id only numbers the rows
		if at := slices.IndexFunc(ids, func(c *column) bool {
			return c.Has("order", "of") && !c.Has("customer") && !c.Guess && (c.repeats() || t.section == model.Operations)
		}); at > 0 {
			ids[0], ids[at] = ids[at], ids[0]
		}
	}
	for i, c := range ids {
		if i > 0 || (c.Guess || c.Has("customer", "lot")) && !c.named && c.repeats() && t.column("step") == nil && t.section == model.Jobs {
			c.demote("plain", "")
			c.quiet = !c.Guess || c.Topic == "plain" && !c.most(cell.IsNumber)
		}
	}
}

func byMerit(a, b *column) int {
	rank := func(c *column) int {
		if c.Guess || c.Label != "" && !c.named {
			return c.Rank + 1e6
		}
		return c.Rank
	}
	return rank(a) - rank(b)
}

// settleRivals leaves one column to each field: the one whose heading fits best.
func (r *reader) settleRivals(t *table) error {
	for _, c := range t.columns {
		if c.field == "" || c.machine != "" || c.staged || c.field == "alternative" || c.field == "measure" || c.field == weekdayField {
			continue
		}
		rivals := slices.DeleteFunc(t.holding(c.field), func(c *column) bool { return c.staged })
		slices.SortStableFunc(rivals, byMerit)
		if at := slices.IndexFunc(rivals, func(c *column) bool { return c.most(cell.IsNumber) }); c.field == "step" && at > 0 && !rivals[0].named {
			rivals[0], rivals[at] = rivals[at], rivals[0]
		}
		best := rivals[0]
		for _, other := range rivals[1:] {
			switch {
			case other.named || other.Exact && !best.named && r.kind(t.section, c.field) != model.Text && !slices.Equal(other.cells, best.cells):
				return t.fault(0, other, "it and "+best.String()+" could both be "+model.Quote(best.field),
					fmt.Sprintf("choose one with --column %s=HEADING, or its number", best.field))
			case best.named && best.Field != best.field || r.kind(t.section, best.field) == model.Text && best.field != "family" || other.Has("name") ||
				slices.Equal(other.cells, best.cells) || other.Guess && other.Topic == "plain":
				other.demote("plain", best.String()+" is the "+best.field)
			default:
				other.demote(best.field, best.String()+" is the "+best.field)
			}
		}
		r.settleGuess(t, best)
	}
	return nil
}

// settleGuess keeps a guess, with a caution, only for a field that there can be no answer without.
func (r *reader) settleGuess(t *table, c *column) {
	switch {
	case !c.Guess && (c.Number == "" || c.named) || c.field == "id" || c.field == "item":
	case c.field == "due" && t.section == model.Jobs && t.column("tail", "first", "max_duration") == nil,
		slices.Contains([]string{"duration", "each", "rate"}, c.field) && len(t.holding("duration", "each", "rate", "first", "max_duration")) == 1 && t.stages == nil &&
			(t.section != model.Jobs || r.table(model.Operations) == nil):
		c.why = "a guess"
		c.caution("%s was read as %s, which is a guess; confirm it with %s, or say %s",
			t.place(0, c), model.Quote(c.field), flag("column", c.field+"="+c.heading), flag("ignore", c.heading))
	default:
		c.demote("", "")
	}
}

// settleSide decides the columns of the machines, setups, shifts or downtime.
func (r *reader) settleSide(t *table) error {
	if t.typed || t.matrix {
		return nil
	}
	switch t.section {
	case model.Machines:
		for _, c := range t.holding("centre") {
			if c.field = "group"; !slices.ContainsFunc(t.holding("id"), func(id *column) bool { return id.named || id.Exact && !id.Has("name") || id.Has("machine", "line") }) {
				c.field, c.Rank = "id", 0
			}
		}
	case model.Shifts, model.Downtime:
		settleCalendar(t)
		r.joinClocks(t)
	default:
	}
	return r.settleRivals(t)
}
