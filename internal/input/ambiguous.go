package input

import (
	"cmp"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/model"
)

// settleAmbiguous decides the headings that mean one thing in one table, and another in the next.
func (r *reader) settleAmbiguous(t *table) {
	ranged := t.column("max_duration") != nil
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
		case isVague(c) && c.most(cell.IsNumber):
			c.demote("", "its heading does not say that it is a time")
		case c.field == "due" && !c.Exact && (r.Due != "" || c.Guess && !c.most(cell.LooksDated) && !c.Has("due")):
			c.demote("due", "")
		}
	}
	for _, c := range t.holding("first", "middle", "last", "min_duration", "max_duration") {
		if !c.named && slices.ContainsFunc(t.holding(workFields...), func(other *column) bool {
			return other.named || other.Exact || !c.Exact && !ranged && other.Label == ""
		}) {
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

// isVague reports whether a heading's numbers could as well be stock, a flag or a cost: Available, Fixed, Transport.
func isVague(c *column) bool {
	return !c.Exact && c.Words() != c.field && !c.Has("time", "duration", "date", "from", "start", "release", "earliest") &&
		slices.Contains([]string{"release", "pinned", "wait"}, c.field)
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
	own := id != nil && id.heading == "id" && (r.Problem == shopProblem || nameOf(t.Grid).Words() == "jobs" && len(r.tables) > len(r.tablesOf(model.Jobs, model.Machines)))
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
