package sections

import (
	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// What shifts and downtime have in common.

// settleCalendar checks the headings against their cells: "Day" may be a weekday or a date, and "Holiday" a date or
// a name.
func settleCalendar(t *table.Table) {
	if !t.HasHeader && t.Section == model.Downtime {
		t.Columns[0].Use("date", "its cells are dates")
	}
	for _, c := range t.Columns {
		dated := c.Most(cell.LooksDated) || c.Most(cell.IsCompact)
		switch {
		case c.Named:
		case c.Holds == "hours" && c.Unit == "week":
			c.Demote("scope", "")
			c.Quiet = isLabel(t, c)
		case c.Holds == "hours" && (!c.Most(cell.IsHours) || t.Column("from") != nil),
			c.Holds == "date" && t.Section == model.Downtime && !dated && !c.Most(cell.IsNumber),
			c.Holds == "duration" && t.Column("to") != nil:
			c.Demote("plain", "")
		case c.Holds == "days" && c.All(cell.LooksDated):
			c.Holds = "date"
		case (c.Holds == "days" || c.Holds == "date") && c.All(cell.IsFlag) && len(t.Holding("days", "date")) > 1:
			c.Demote("limit", "its cells say yes or no") // Working day, Holiday
		case c.Holds == "" && isLabel(t, c):
			c.Quiet = true
		case c.Holds == "" && !c.Quiet && (c.Topic == "plain" || c.Topic == "duration") && !c.Has("text") &&
			len(c.Distinct(2)) > 1:
			c.Topic = "scope"
		}
	}
	days := t.Column("days")
	date := t.Column("date")
	if days != nil && date != nil && table.Filled(date.Cells) == t.Len() {
		days.Demote("plain", "every row has a date")
	}
}

// isLabel reports whether a column only names the rows of a calendar. Any other may say when, or where, they hold.
func isLabel(t *table.Table, c *table.Column) bool {
	switch {
	case !c.Known() || !c.Only("shift", "down", "calendar", "name", "number", "type", "time", "duration", "weekday"):
		return false
	case len(c.Distinct(2)) == 1:
		return true
	case c.Unit == "week" || c.Has("calendar"):
		return !c.Has("calendar") && (t.Section == model.Downtime || t.Column("date") != nil)
	case c.Has("type") && !c.Has("shift", "down"):
		return c.All(func(text string) bool {
			return cell.Saying("shut", "working", "break", "stoppage")(text) ||
				spelling.Read("", text).Has("down", "shift")
		})
	}
	return true
}

// The kinds of row in a calendar. Most rows have none.
const (
	kindBreak   = "break"
	kindShut    = "shut"
	kindWorking = "working"
)

// markKinds adds a column of kinds, if some note says that a row is not what the table's rows usually are.
func markKinds(b *table.Book, t *table.Table) {
	usual := kindWorking
	if t.Section == model.Downtime {
		usual = kindShut
	}
	kinds := make([]string, t.Len())
	var source *table.Column
	for _, c := range t.Holding("") {
		if b.Ignores(c.Title) || c.Spent {
			continue
		}
		flags := c.All(cell.IsFlag)
		tells := false
		for row, text := range c.Cells {
			kind := kindOf(c, text, flags)
			if kind != "" && kind != usual && (t.Section == model.Shifts || kind == kindWorking) {
				kinds[row] = kind
				source, tells = c, true
			}
		}
		if tells && (c.Quiet || flags || c.Has("text", "status")) {
			c.Spend("it says which rows are working time")
		}
	}
	if source != nil {
		t.Add("kind", source, func(row int) string { return kinds[row] })
	}
}

// kindOf reads a cell of a note. In a column of flags, the heading says what yes means.
func kindOf(c *table.Column, text string, flags bool) string {
	yes := spelling.Says("yes", text)
	switch {
	case text == "":
	case !flags && spelling.Says("break", text):
		return kindBreak
	case !flags && spelling.Says("shut", text):
		return kindShut
	case !flags && spelling.Says("working", text):
		return kindWorking
	case !flags:
	case c.Has("break", "pause") && yes:
		return kindBreak
	case c.Has("down") || spelling.Says("shut", c.Words()):
		if yes {
			return kindShut
		}
		return kindWorking
	case c.Known() && c.Has("run", "ready") || cell.Saying("working", "open")(c.Words()):
		if yes {
			return kindWorking
		}
		return kindShut
	}
	return ""
}
