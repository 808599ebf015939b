package input

import (
	"cmp"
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
	var names []string
	if isWork(section) {
		section, names = model.Jobs, []string{"id", "job", "rate"}
	} else if section == model.Machines {
		names = []string{"id", "count"}
	} else if section == model.Downtime {
		names = []string{"date", "duration"}
	}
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
			// An empty column of weights or releases still chooses the problem, and one of middle times still names a machine.
			if t.len() > 0 && c.field != "" && c.empty() && !(c.Exact && (c.field == "weight" || c.field == "release")) && !t.matrix {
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

// settleAmbiguous decides the headings that mean one thing in one table, and another in the next.
func (r *reader) settleAmbiguous(t *table) {
	ranged, timed := t.column("max_duration") != nil, t.column("duration", "each", "rate") != nil
	for _, c := range t.columns {
		switch {
		case c.named && c.field == "min_duration" && c.Least:
			c.Unit = ""
		case c.named && c.field == "weight" && c.Topic == "priority" && !c.Has("weight"):
			c.caution("%s is used as weights, so a larger number counts for more; if 1 is the most urgent, say instead %s", t.place(0, c), weightsAdvice(c))
		case c.named:
		case c.field == "duration" && c.Least && ranged:
			c.field, c.Unit, c.Exact, c.Rank = "min_duration", "", true, 0
		case c.Guess && !slices.Contains([]string{"id", "item", "duration", "each", "rate", "due"}, c.field) && c.Label == "":
			c.demote("", "")
		case c.field == "tail":
			r.settleTail(t, c)
		case c.field == "mass" && t.column("weight") == nil && c.all(func(text string) bool { return cell.Digits(text) && atoi(text) <= 20 }):
			c.use("weight", "small whole numbers, so hardly a mass")
			c.note("%s was read as how much each job counts, not as its mass (--ignore)", t.place(0, c))
		case c.field == "mass":
			c.demote("", "")
		case c.field == "weight" && (c.Bracket != "" || !c.Exact && !c.most(hasDigit)):
			c.demote(map[bool]string{true: "weight", false: "priority"}[c.most(hasDigit)], "")
		case c.field == "line" && c.Label == "" && !c.most(cell.Digits) && t.column("machine", "centre") == nil:
			c.field = "machine"
		case c.field == "line" && c.Label == "":
			c.field, c.Topic = "position", "machine"
		case c.field == "measure" && !c.most(r.isUnit):
			c.demote("plain", "")
		case c.field == "pause" && !c.most(func(text string) bool { _, ok := cell.Flag(text); return ok }):
			c.demote("limit", "")
		case r.kind(t.section, c.field).Time() && (!c.Exact || c.field == "release") && !c.empty() && !c.most(hasDigit) && !c.most(isUncalculated):
			c.demote("", "its cells are not times") // Ready: yes
		case r.kind(t.section, c.field) == model.Duration && !c.Exact && c.most(cell.LooksDated):
			c.demote("", "its cells are dates")
		case c.field == "due" && !c.Exact && (r.Due != "" || c.Guess && !c.most(cell.LooksDated) && !c.Has("due")):
			c.demote("due", "")
		}
	}
	for _, c := range t.holding("first", "middle", "last", "min_duration", "max_duration") {
		if timed && t.column("duration", "each", "rate") != nil && !c.named {
			c.demote("duration", "")
		}
	}
	if centres := t.holding("centre"); t.column("machine") == nil {
		for _, c := range centres {
			c.field = "machine"
		}
	}
	r.settleDeadlines(t)
	r.joinClocks(t)
}

func (r *reader) settleTail(t *table, c *column) {
	dues := t.column("due", "deadline") != nil
	switch {
	case c.Words() == "tail" || r.Problem == "max-lateness" && !dues:
	case c.Has("delivery") && (c.most(cell.LooksDated) || c.most(isClock) && (dues || cell.LooksDated(r.Start))):
		c.field, c.Exact, c.Rank = "due", false, cmp.Or(r.spell(t.section, "delivery date").Rank, 1)
	case c.Has("delivery") && dues:
		c.demote("due", "")
	case !c.Has("delivery") && (dues || t.column("each", "rate") != nil):
		c.field, c.Exact = "quantity", false
	case c.Has("delivery") || t.column("release") == nil:
		c.caution("%s was read as a tail, which is time that a job needs after its work; if so, say --problem max-lateness. If it is when the job is due, say %s; if a quantity, %s",
			t.place(0, c), flag("column", "due="+c.heading), flag("ignore", c.heading))
	}
}

// settleDeadlines keeps a deadline as a hard limit only beside a due date, or in a table that has takt's own names.
func (r *reader) settleDeadlines(t *table) {
	id := t.column("id")
	own := nameOf(t.Grid).Words() == "jobs" && id != nil && id.heading == "id" && r.table(model.Operations) != nil
	for _, c := range t.holding("deadline") {
		due := slices.ContainsFunc(t.holding("due"), func(other *column) bool {
			return other.named || !other.Guess && other.Rank < r.spell(t.section, "promise date").Rank || !other.Guess && !c.Exact
		})
		switch {
		case c.named:
		case own && c.heading == "deadline" && due:
		case due || own && c.heading == "deadline":
			c.note("%s is a hard limit: a plan that misses it does not count (--column due=HEADING, --ignore)", t.place(0, c))
		default:
			c.field = "due"
		}
	}
}

// joinClocks puts a column of times of day with the column of dates for the same field.
func (r *reader) joinClocks(t *table) {
	for _, c := range t.columns {
		if !r.kind(t.section, c.field).Instant() || len(t.holding(c.field)) < 2 || !c.all(isClock) {
			continue
		}
		for _, dates := range t.holding(c.field) {
			if dates.clock == nil && dates != c && (dates.most(cell.LooksDated) || dates.most(isCompact)) && dates.Has("delivery") == c.Has("delivery") {
				dates.clock, dates.Rank = c, min(dates.Rank, c.Rank)
				c.spend("the time of day for " + model.Quote(dates.heading))
				break
			}
		}
	}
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
