// Package cautions tells the user what was left out, and what makes no sense as it was read.
package cautions

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// Gather passes on what the columns in use have to say, and cautions about the others.
func Gather(b *table.Book) error {
	var faults model.Faults
	for _, t := range b.Tables {
		byTopic := map[string][]*table.Column{}
		topics := []string(nil)
		for _, c := range t.Columns {
			if c.Holds != "" {
				faults = append(faults, c.Faults...)
				for _, note := range c.Notes {
					b.Note("%s", note)
				}
				for _, caution := range c.Cautions {
					if !t.Matrix || c == t.Column("duration") {
						b.Caution("%s", caution)
					}
				}
			} else if topic := TopicOf(t, c); topic == "status" || topic == "priority" {
				cautionUnused(b, t, topic, c)
			} else if topic != "plain" {
				if byTopic[topic] == nil {
					topics = append(topics, topic)
				}
				byTopic[topic] = append(byTopic[topic], c)
			}
		}
		for _, topic := range topics {
			cautionUnused(b, t, topic, byTopic[topic]...)
		}
		cautionHidden(b, t)
		if t.Section == model.Shifts && t.Column("days", "date", table.WeekdayField) == nil && !slices.ContainsFunc(t.Holding("from"), func(c *table.Column) bool { return c.Most(cell.LooksDated) }) {
			b.Caution("%s names no days, so its shifts are worked on all seven; add a column \"days\", such as mon-fri", t.Place(0, nil))
		}
	}
	if faults != nil {
		return faults[:min(len(faults), model.MaxFaults)]
	}
	return nil
}

// TopicOf says what a column that is not used may mean: by its heading, or else by its cells.
func TopicOf(t *table.Table, c *table.Column) string {
	if c.Spent || c.Empty() || strings.HasPrefix(c.Why, "--") {
		return "plain"
	}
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

// consequences says what comes of leaving out a column, by its topic.
var consequences = map[string]string{
	"efficiency": "every machine works at full speed and makes no scrap; allow for it in the times",
	"capacity":   "a machine does one job at a time, in all its working time; list each machine, or give a column \"count\"",
	"resource":   "tools and people never hold up a job, as takt does not model them",
	"limit":      "the plan does not heed it",
	"each":       "it does not count; to use it in place of the duration, --ignore that column",
	"unknown":    "it has no effect; if it holds one of takt's fields, name it with --column FIELD=HEADING",
}

func cautionUnused(b *table.Book, t *table.Table, topic string, columns ...*table.Column) {
	c := columns[0]
	as := func(field string) string {
		return table.Flag("column", field+"="+cmp.Or(c.Title, fmt.Sprint(c.Index+1)))
	}
	advice := consequences[topic]
	switch {
	case topic == "status":
		advice = "every row counts, even if it is finished or cancelled; choose rows with " + table.WhereAdvice(c)
	case t.Section == model.Machines && (topic == "release" || topic == "limit"):
		advice = "the plan does not heed it; give working times as shifts or downtime"
	case t.Section == model.Machines && topic == "setup":
		advice = "the plan has no time for it; give setups on the operations, or in a table of setups"
	case t.Section == model.Shifts && topic == "limit":
		advice = "each shift is worked from end to end; write a shift with a break as two rows"
	case !table.IsWork(t.Section) && advice == "":
		advice = consequences["limit"]
	case topic == "priority":
		advice = "all jobs count alike; say what each value weighs, the most urgent most, as in " +
			table.WeightsAdvice(c)
	case topic == "start":
		advice = "jobs may start at any time; if it is the earliest start, say " + as("release") +
			"; if a fixed one, " + as("pinned")
	case advice != "":
	case !slices.Contains(b.Fields(t.Section), topic):
		advice = consequences["limit"]
	case t.Column(topic) != nil && t.Column(topic).Title != "":
		advice = fmt.Sprintf("%s alone is the %s; to use the other, say %s", model.Quote(t.Column(topic).Title),
			model.Quote(topic), as(topic))
	default:
		advice = fmt.Sprintf("it has no effect; if it is the %s, say %s", model.Quote(topic), as(topic))
	}
	subject := t.Place(0, c) + " is"
	quiet := "If it is only a note, say " + table.Flag("ignore", c.Title)
	if len(columns) > 1 {
		subject = strings.TrimPrefix(t.Place(0, nil)+", columns ", ", ") +
			table.QuoteAll(table.HeadingsOf(columns)) + " are"
		quiet = "Name each that is only a note with --ignore"
		advice = strings.NewReplacer("it has no effect; if it", "they have no effect; if one", "heed it",
			"heed them", "for it", "for them").Replace(advice)
	} else if c.Title == "" {
		quiet = "If it is only a note, head it \"note\""
	}
	b.Caution("%s not used, so %s. %s", subject, advice, quiet)
}

// cautionHidden speaks of the hidden rows that --where has left.
func cautionHidden(b *table.Book, t *table.Table) {
	hidden := t.RowsWhere(func(row int) bool { return t.HiddenRows[t.Numbers[row]] })
	if len(hidden) > 0 && b.Hidden == "" {
		b.Caution("%s: rows that are hidden, by a filter or by hand, were used like the others (%d, from row %d); "+
			"say --hidden skip or --hidden keep",
			table.PlaceOf(t.Grid), len(hidden), t.Numbers[hidden[0]])
	}
}
