package cautions

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/table"
	"takt/internal/model"
)

// consequences says what comes of leaving out a column, by its topic.
var consequences = map[string]string{
	"efficiency": "every machine works at full speed and makes no scrap; allow for it in the times",
	"capacity": "a machine does one job at a time, in all its working time; list each machine, or give " +
		`a column "count", or for an oven "load_limit"`,
	"resource": "no job waits for these people or tools; list them in a table of resources, " +
		"and what they are for in one of needs",
	"limit":   "the plan does not heed it",
	"scope":   "each row holds every week, and for all that it names; give rows that do not by their dates",
	"each":    "it does not count; to use it in place of the duration, --ignore that column",
	"unknown": "it has no effect; if it holds one of takt's fields, name it with --column FIELD=HEADING",
}

func cautionUnused(b *table.Book, t *table.Table, topic string, columns ...*table.Column) {
	c := columns[0]
	as := func(field string) string {
		return table.Flag("column", field+"="+cmp.Or(c.Title, fmt.Sprint(c.Index+1)))
	}
	advice := consequences[topic]
	switch {
	case topic == "status" && (!c.HoldsStatuses() || !table.IsWork(t.Section) && t.Section != model.Machines):
		advice = consequences["limit"]
		if c.Has("done") && b.CouldHold(t, c, "quantity") && table.IsWork(t.Section) {
			advice = "work that is done is planned again; give what is left to do"
		}
	case topic == "status":
		advice = "every row counts, even if it is finished or cancelled; choose rows with " + table.WhereAdvice(c)
	case t.Section == model.Machines && topic == "limit" && c.Has("item", "family", "material"):
		advice = "any machine may make anything; if it lists all that each can make, say " + as("machines.eligible")
	case t.Section == model.Machines && (topic == "release" ||
		topic == "limit" && c.Has("shift", "calendar", "down", "time")):
		advice = "the plan does not heed it; give working times as shifts or downtime"
	case t.Section == model.Machines && topic == "setup":
		advice = "the plan has no time for it; give setups on the operations, or in a table of setups"
	case t.Section == model.Shifts && topic == "limit":
		advice = "each shift is worked from end to end; write a shift with a break as two rows"
	case !table.IsWork(t.Section) && advice == "":
		advice = consequences["limit"]
	case topic == "priority" && len(c.Distinct(31)) > 30:
		advice = "all jobs count alike"
		if b.CouldHold(t, c, "weight") {
			advice += "; if a larger number counts for more, say " + as("weight")
		}
	case topic == "priority":
		advice = "all jobs count alike; say what each value weighs, the most urgent most, as in " +
			table.WeightsAdvice(c)
	case topic == "start" && !b.CouldHold(t, c, "release"):
		advice = consequences["limit"]
	case topic == "start":
		advice = "jobs may start at any time; if it is the earliest start, say " + as("release") +
			"; if a fixed one, " + as("pinned")
	case advice != "":
	case !slices.Contains(b.Fields(t.Section), topic) || !b.CouldHold(t, c, topic):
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
