package input

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/model"
	"takt/internal/spelling"
)

// gatherRemarks passes on what the columns in use have to say, and cautions about the others.
func (r *reader) gatherRemarks() error {
	var faults model.Faults
	for _, t := range r.tables {
		byTopic, topics := map[string][]*column{}, []string(nil)
		for _, c := range t.columns {
			if c.field != "" {
				faults = append(faults, c.faults...)
				for _, note := range c.notes {
					r.note("%s", note)
				}
				for _, caution := range c.cautions {
					if !t.matrix || c == t.column("duration") {
						r.caution("%s", caution)
					}
				}
			} else if topic := r.topicOf(t, c); topic == "status" || topic == "priority" {
				r.cautionUnused(t, topic, c)
			} else if topic != "plain" {
				if byTopic[topic] == nil {
					topics = append(topics, topic)
				}
				byTopic[topic] = append(byTopic[topic], c)
			}
		}
		for _, topic := range topics {
			r.cautionUnused(t, topic, byTopic[topic]...)
		}
		r.cautionHidden(t)
		if t.section == model.Shifts && t.column("days", "date", weekdayField) == nil {
			r.caution("%s names no days, so its shifts are worked on all seven; add a column \"days\", such as mon-fri", t.place(0, nil))
		}
	}
	if faults != nil {
		return faults[:min(len(faults), model.MaxFaults)]
	}
	return nil
}

// topicOf says what a column that is not used may mean: by its heading, or else by its cells.
func (r *reader) topicOf(t *table, c *column) string {
	if c.spent || c.empty() || strings.HasPrefix(c.why, "--") {
		return "plain"
	}
	says := func(list string) func(string) bool {
		return func(text string) bool { return spelling.Says(list, text) }
	}
	same := t.len() > 1 && len(c.distinct(2)) == 1 && filled(c.cells) == t.len()
	switch {
	case c.quiet && (c.Has("text") || !slices.ContainsFunc(c.distinct(20), says("closed"))):
		return "plain"
	case c.Topic == "status" && same && spelling.Says("open", c.cells[0]), c.Topic == "priority" && same,
		slices.Contains([]string{"setup", "limit", "status", "after"}, c.Topic) && c.all(func(text string) bool { return text == "0" }) && !c.Has("ready"):
		return "plain"
	case (c.Topic == "" || c.Topic == "plain" || c.quiet) && !c.Has("text") && slices.ContainsFunc(c.distinct(20), says("closed")):
		return "status"
	case (c.Topic == "" || c.Topic == "plain") && !c.Known() && !c.Has("text", "plain", "customer") && t.namesOtherJobs(c):
		return "after"
	case c.Topic == "duration" && c.Has("run", "craft") && !c.Has("time", "duration") && !c.most(isData): // Process: welding
		return "machine"
	case c.Topic == "due" && !c.Has("due", "deadline", "date", "time", "need") && !c.most(isData): // Ship via
		return "plain"
	case c.Topic == "plain" && !c.Known() && c.Only("order", "lot", "task", "item", "material", "family", "group", "step", "of") &&
		c.most(func(text string) bool {
			_, isFlag := cell.Flag(text)
			return isFlag || cell.IsNumber(text) && len(text) < 5
		}):
		return "unknown"
	case c.Topic != "":
		return c.Topic
	case c.heading == "" && (!c.most(isData) || c.index == 0 && !c.repeats()), same && !c.most(isData):
		return "plain"
	case c.most(func(text string) bool {
		return strings.Contains(text, " ") && !hasDigit(text) || strings.Count(text, " ") > 2
	}) && (!c.repeats() || t.len() > 20):
		return "plain" // prose, or people's and firms' names
	}
	return "unknown"
}

// namesOtherJobs reports whether a column refers from job to job. Numbers could do so by chance.
func (t *table) namesOtherJobs(c *column) bool {
	id := t.column("id")
	if id == nil || !isWork(t.section) || c.most(cell.IsNumber) || t.len() > 100_000 {
		return false
	}
	ids := idsOf(t)
	return c.all(func(text string) bool { return ids[text] }) && len(t.rowsWhere(func(row int) bool { return c.cells[row] == id.cells[row] })) == 0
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

func (r *reader) cautionUnused(t *table, topic string, columns ...*column) {
	c := columns[0]
	as := func(field string) string { return flag("column", field+"="+cmp.Or(c.heading, fmt.Sprint(c.index+1))) }
	advice := consequences[topic]
	switch {
	case topic == "status":
		advice = "every row counts, even if it is finished or cancelled; choose rows with " + whereAdvice(c)
	case t.section == model.Machines && (topic == "release" || topic == "limit"):
		advice = "the plan does not heed it; give working times as shifts or downtime"
	case t.section == model.Machines && topic == "setup":
		advice = "the plan has no time for it; give setups on the operations, or in a table of setups"
	case t.section == model.Shifts && topic == "limit":
		advice = "each shift is worked from end to end; write a shift with a break as two rows"
	case !isWork(t.section) && advice == "":
		advice = consequences["limit"]
	case topic == "priority":
		advice = "all jobs count alike; say what each value weighs, the most urgent most, as in " + weightsAdvice(c)
	case topic == "start":
		advice = "jobs may start at any time; if it is the earliest start, say " + as("release") + "; if a fixed one, " + as("pinned")
	case advice != "":
	case !slices.Contains(r.fields(t.section), topic):
		advice = consequences["limit"]
	case t.column(topic) != nil && t.column(topic).heading != "":
		advice = fmt.Sprintf("%s alone is the %s; to use the other, say %s", model.Quote(t.column(topic).heading), model.Quote(topic), as(topic))
	default:
		advice = fmt.Sprintf("it has no effect; if it is the %s, say %s", model.Quote(topic), as(topic))
	}
	subject, quiet := t.place(0, c)+" is", "If it is only a note, say "+flag("ignore", c.heading)
	if len(columns) > 1 {
		subject, quiet = strings.TrimPrefix(t.place(0, nil)+", columns ", ", ")+quoteAll(headingsOf(columns))+" are", "Name each that is only a note with --ignore"
		advice = strings.NewReplacer("it has no effect; if it", "they have no effect; if one", "heed it", "heed them", "for it", "for them").Replace(advice)
	} else if c.heading == "" {
		quiet = "If it is only a note, head it \"note\""
	}
	r.caution("%s not used, so %s. %s", subject, advice, quiet)
}

func whereAdvice(c *column) string {
	values := c.distinct(30)
	if closed := slices.DeleteFunc(slices.Clone(values), func(text string) bool { return !spelling.Says("closed", text) }); len(closed) > 0 {
		return flag("where", c.heading+"!="+strings.Join(closed, ","))
	} else if open := slices.DeleteFunc(values, func(text string) bool { return !spelling.Says("open", text) }); len(open) > 0 {
		return flag("where", c.heading+"="+strings.Join(open, ","))
	}
	return flag("where", c.heading+"=…")
}

// weightsAdvice proposes weights for ranks from 1, or for labels that are known; else it only lists the values.
func weightsAdvice(c *column) string {
	values := slices.DeleteFunc(c.distinct(8), isBlank)
	rank := func(text string) float64 {
		if at := slices.IndexFunc([]string{"urgent", "high", "normal", "low"}, func(list string) bool { return spelling.Says(list, text) }); at >= 0 {
			return float64(at)
		} else if cell.IsNumber(text) {
			return amount(text)
		}
		return -1
	}
	known := len(values) > 1 && !slices.ContainsFunc(values, func(text string) bool { return rank(text) < 0 })
	slices.SortStableFunc(values, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	pairs := make([]string, len(values))
	for i, value := range values {
		if pairs[i] = value + "=N"; known {
			pairs[i] = fmt.Sprint(value, "=", len(values)-i)
		}
	}
	return flag("weights", c.heading+":"+strings.Join(pairs, ","))
}
