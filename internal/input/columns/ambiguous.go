package columns

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

// settleAmbiguous decides the headings that mean one thing in one table, and another in the next.
func settleAmbiguous(b *table.Book, t *table.Table) {
	ranged := t.Column("max_duration") != nil
	for _, c := range t.Columns {
		switch {
		case c.Named && c.Holds == "min_duration" && c.Least:
			c.Unit = ""
		case c.Named && c.Holds == "weight" && c.Topic == "priority" && !c.Has("weight"):
			c.Caution("%s is used as weights, so a larger number counts for more; if 1 is the most urgent, "+
				"say instead %s", t.Place(0, c), table.WeightsAdvice(c))
		case c.Named:
		case c.Holds == "duration" && c.Least && ranged:
			c.Holds = "min_duration"
			c.Unit = ""
			c.Exact = true
			c.Rank = 0
		case c.Guess && !slices.Contains([]string{"id", "item", "duration", "each", "rate", "due"}, c.Holds) &&
			c.Label == "":
			c.Demote("", "")
		case c.Holds == "duration" && c.NumbersDays():
			c.Demote("unknown", "it numbers the weeks or days")
		case c.Holds == "due" && c.Has("need") && c.Only("need") && !c.Most(cell.LooksDated) && !c.Most(cell.IsCompact):
			c.Demote("unknown", "its cells are not dates")
		case c.Holds == "pinned" && isFixedTime(c):
			c.Use("duration", "a time for the lot, whatever its quantity")
			c.Rank = b.Spell(t.Section, "time").Rank + 1
		case c.Holds == "tail":
			settleTail(b, t, c)
		case c.Holds == "mass" && t.Column("weight") == nil &&
			c.All(func(text string) bool { return cell.Digits(text) && cell.Whole(text) <= 20 }):
			c.Use("weight", "small whole numbers, so hardly a mass")
			c.Note("%s was read as how much each job counts, not as its mass (--ignore)", t.Place(0, c))
		case c.Holds == "mass":
			c.Demote("", "")
		case c.Holds == "weight" && (c.Bracket != "" || !c.Exact && !c.Most(cell.HasDigit)):
			c.Demote("priority", "")
			if c.Most(cell.HasDigit) {
				c.Topic = "weight"
			}
		case c.Holds == "line" && c.Label == "" && !c.Most(cell.Digits) && t.Column("machine", "centre") == nil:
			c.Holds = "machine"
		case c.Holds == "line" && c.Label == "":
			c.Holds, c.Topic = "position", "machine"
		case c.Holds == "measure" && !c.Most(b.IsUnit):
			c.Demote("plain", "")
		case c.Holds == "pause" && !c.Most(cell.IsFlag):
			c.Demote("limit", "")
		case b.Kind(t.Section, c.Holds).Time() && (!c.Exact || c.Holds == "release") && !c.Empty() &&
			!c.Most(cell.HasDigit) && !c.Most(cell.IsUncalculated):
			c.Demote("", "its cells are not times") // Ready: yes
		case (b.Kind(t.Section, c.Holds) == model.Duration || c.Holds == "each") && !c.Exact && c.Most(cell.LooksDated):
			c.Demote("", "its cells are dates")
		case isVague(c) && c.Most(cell.IsNumber):
			c.Demote("", "its heading does not say that it is a time")
		case c.Holds == "due" && !c.Exact && (b.Due != "" || c.Guess && !c.Most(cell.LooksDated) && !c.Has("due")):
			c.Demote("due", "")
		}
	}
	for _, c := range t.Holding("first", "middle", "last", "min_duration", "max_duration") {
		if !c.Named && slices.ContainsFunc(t.Holding(table.WorkFields...), func(other *table.Column) bool {
			return other.Named || other.Exact || !c.Exact && !ranged && other.Label == ""
		}) {
			c.Demote("duration", "")
		}
	}
	centres := t.Holding("centre")
	if t.Column("machine") == nil {
		for _, c := range centres {
			c.Holds = "machine"
		}
	}
	settleCavities(t)
	settleDeadlines(b, t)
	joinClocks(b, t)
}

// isVague reports whether a heading's numbers could as well be stock, a flag or a cost: Available, Fixed, Transport.
func isVague(c *table.Column) bool {
	return !c.Exact && c.Words() != c.Holds && !c.Has("time", "duration", "date", "from", "start", "release",
		"earliest") &&
		slices.Contains([]string{"release", "pinned", "wait"}, c.Holds)
}

// isFixedTime reports whether a heading such as "Fixed min" stands over lengths of time, and not over fixed starts.
func isFixedTime(c *table.Column) bool {
	return c.Has("time") && !c.Has("start", "date", "due") && !strings.HasPrefix(c.Words(), "pin") &&
		c.Most(cell.IsAmount) && (c.Unit != "" || !c.Most(cell.IsClock))
}

func settleTail(b *table.Book, t *table.Table, c *table.Column) {
	dues := t.Column("due", "deadline") != nil
	switch {
	case c.Words() == "tail" || b.Problem == "max-lateness" && !dues:
	case c.Has("delivery") && (c.Most(cell.LooksDated) || c.Most(cell.IsClock) && (dues || cell.LooksDated(b.Start))):
		c.Holds = "due"
		c.Exact = false
		c.Rank = cmp.Or(b.Spell(t.Section, "delivery date").Rank, 1)
	case c.Has("delivery") && dues:
		c.Demote("due", "")
	case !c.Has("delivery") && (dues || t.Column("each", "rate") != nil):
		c.Holds, c.Exact = "quantity", false
	case c.Has("delivery") || t.Column("release") == nil:
		c.Caution("%s was read as a tail, which is time that a job needs after its work; if so, "+
			"say --problem max-lateness. If it is when the job is due, say %s; if a quantity, %s",
			t.Place(0, c), table.Flag("column", "due="+c.Title), table.Flag("ignore", c.Title))
	}
}

// settleDeadlines keeps a deadline as a hard limit only beside a due date, or in a table that has takt's own names.
func settleDeadlines(b *table.Book, t *table.Table) {
	id := t.Column("id")
	own := id != nil && id.Title == "id" && (b.Problem == table.ShopProblem ||
		header.NameOf(t.Grid).Words() == "jobs" && len(b.Tables) > len(b.TablesOf(model.Jobs, model.Machines)))
	for _, c := range t.Holding("deadline") {
		due := slices.ContainsFunc(t.Holding("due"), func(other *table.Column) bool {
			return other.Named || !other.Guess && other.Rank < b.Spell(t.Section, "promise date").Rank ||
				!other.Guess && !c.Exact
		})
		switch {
		case c.Named:
		case own && c.Title == "deadline" && due:
		case due || own && c.Title == "deadline":
			c.Note("%s is a hard limit: a plan that misses it does not count (--column due=HEADING, --ignore)",
				t.Place(0, c))
		default:
			c.Holds = "due"
		}
	}
}

// joinClocks puts a column of times of day with the column of dates for the same field.
func joinClocks(b *table.Book, t *table.Table) {
	for _, c := range t.Columns {
		if !b.Kind(t.Section, c.Holds).Instant() || len(t.Holding(c.Holds)) < 2 || !c.All(cell.IsClock) {
			continue
		}
		for _, dates := range t.Holding(c.Holds) {
			if dates.Clock == nil && dates != c && (dates.Most(cell.LooksDated) || dates.Most(cell.IsCompact)) &&
				dates.Has("delivery") == c.Has("delivery") {
				dates.Clock = c
				dates.Rank = min(dates.Rank, c.Rank)
				c.Spend("the time of day for " + model.Quote(dates.Title))
				break
			}
		}
	}
}
