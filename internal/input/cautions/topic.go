package cautions

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// TopicOf says what a column that is not used may mean: by its heading, or else by its cells.
func TopicOf(b *table.Book, t *table.Table, c *table.Column) string {
	if c.IsSettled() {
		return "plain"
	}
	topic := topicByHeading(t, c)
	if topic == "plain" {
		return cmp.Or(topicByCells(b, t, c), topic)
	}
	return topic
}

func topicByHeading(t *table.Table, c *table.Column) string {
	says := func(list string) func(string) bool {
		return func(text string) bool { return spelling.Says(list, text) }
	}
	same := t.Len() > 1 && len(c.Distinct(2)) == 1 && table.Filled(c.Cells) == t.Len()
	switch {
	case c.Quiet && (c.Has("text") || !slices.ContainsFunc(c.Distinct(20), says("closed"))):
		return "plain"
	case c.Topic == "status" && same && spelling.Says("open", c.Cells[0]), c.Topic == "priority" && same,
		slices.Contains([]string{"setup", "limit", "status", "after"}, c.Topic) &&
			c.All(func(text string) bool { return text == "0" }) && !c.Has("ready"):
		return "plain"
	case (c.Topic == "" || c.Topic == "plain" || c.Quiet) && !c.Has("text") && slices.ContainsFunc(c.Distinct(20),
		says("closed")):
		return "status"
	case (c.Topic == "" || c.Topic == "plain") && !c.Known() && !c.Has("text", "plain", "customer") &&
		namesOtherJobs(t, c):
		return "after"
	// Process: welding
	case c.Topic == "duration" && c.Has("run", "craft") && !c.Has("time", "duration") && !c.Most(cell.IsData):
		return "machine"
	case c.Topic == "due" && !c.Has("due", "deadline", "date", "time", "need") && !c.Most(cell.IsData): // Ship via
		return "plain"
	case c.Topic == "plain" && !c.Known() && c.Only("order", "lot", "task", "item", "material", "family", "group",
		"step", "of") &&
		c.Most(func(text string) bool {
			_, isFlag := cell.Flag(text)
			return isFlag || cell.IsNumber(text) && len(text) < 5
		}):
		return "unknown"
	case c.Topic != "":
		return c.Topic
	case c.Title == "" && (!c.Most(cell.IsData) || c.Index == 0 && !c.Repeats()), same && !c.Most(cell.IsData):
		return "plain"
	case c.Most(func(text string) bool {
		return strings.Contains(text, " ") && !cell.HasDigit(text) || strings.Count(text, " ") > 2
	}) && (!c.Repeats() || t.Len() > 20):
		return "plain" // prose, or people's and firms' names
	}
	return "unknown"
}

// namesOtherJobs reports whether a column refers from job to job. Numbers could do so by chance.
func namesOtherJobs(t *table.Table, c *table.Column) bool {
	id := t.Column("id")
	if id == nil || !table.IsWork(t.Section) || c.Most(cell.IsNumber) || t.Len() > 100_000 {
		return false
	}
	ids := table.IDs(t)
	return c.All(func(text string) bool { return ids[text] }) && len(t.RowsWhere(func(row int) bool {
		return c.Cells[row] == id.Cells[row]
	})) == 0
}

// namesOtherMachines reports whether a note of the work names machines, and not those that its rows are to run on.
func namesOtherMachines(b *table.Book, t *table.Table, c *table.Column) bool {
	own := t.Column("machine")
	if !table.IsWork(t.Section) || own == nil || c.Most(cell.IsData) {
		return false
	}
	machines := table.NewNames(own.Distinct(model.MaxMachines))
	for _, id := range b.Table(model.Machines).Holding("id") {
		machines = table.NewNames(id.Cells)
	}
	return machines.Lists(c) && t.Any(func(row int) bool {
		return !cell.IsBlank(c.Cells[row]) && cell.LooseKey(c.Cells[row]) != cell.LooseKey(own.Cells[row])
	})
}

// namesWork reports whether a note of the machines names items, families or jobs.
func namesWork(b *table.Book, c *table.Column) bool {
	for _, t := range b.TablesOf(model.Jobs, model.Operations) {
		for _, other := range t.Columns {
			names := other.Holds == "id" || other.Has("item", "family", "material") && !other.Has("text")
			if names && !c.Most(cell.IsNumber) && table.NewNames(other.Distinct(1000)).Mentioned(c) > 0 {
				return true
			}
		}
	}
	return false
}

// topicByCells finds the notes that are not harmless, though each word of their headings is. It is empty for the
// others.
func topicByCells(b *table.Book, t *table.Table, c *table.Column) string {
	record := c.Has("text", "customer", "money", "cost", "late") || c.Has("plain", "order") && c.Known() &&
		!c.Has("material", "lot", "step")
	switch {
	case c.Has("text"):
	case namesOtherMachines(b, t, c):
		return "machine"
	case c.Quiet:
	case t.Section == model.Machines && (c.Has("maximum", "minimum", "able") || namesWork(b, c)):
		return "limit"
	case table.IsWork(t.Section) && !c.Has("customer") && slices.ContainsFunc(c.Distinct(20), cell.Saying("outside")):
		return "limit"
	case (t.Section == model.Stock || t.Section == model.Needs) && c.Has("quantity") && c.Most(cell.IsNumber):
		return "limit"
	case c.Has("quantity") && c.Most(cell.IsNumber) && b.TimedByPiece() && !c.Has("money", "cost", "material"):
		return "quantity"
	case !record && c.Most(cell.LooksDated) && t.Section != model.Resources:
		return "start"
	case c.Unit != "" && c.Most(cell.IsAmount) && !c.Has("money", "cost", "late", "pace") && !c.NumbersDays():
		return "unknown"
	}
	return ""
}
