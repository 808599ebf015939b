package input

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"takt/internal/input/cell"
	"takt/internal/model"
)

var firstHour = regexp.MustCompile(`(?:^|\s)\d\d?(?::\d\d|[.h]\d\d|\d\d|h| ?[ap]m)? ?(?:[-–—~]|to |bis )\s*\d[^\pL]*(?:(?:[ap]m|h\d*)[^\pL]*)*$`)

// shortShifts reads "mon-fri 06:00-22:00" as rows of days, from and to. Without days, it is every day.
func shortShifts(text string) (rows [][]string, ok bool) {
	at := firstHour.FindStringIndex(strings.ToLower(text))
	if at == nil || len(strings.ToLower(text)) != len(text) {
		return nil, false
	}
	stretches, ok := cell.Hours(strings.TrimSpace(text[at[0]:]))
	for _, stretch := range stretches {
		rows = append(rows, []string{cmp.Or(strings.Trim(text[:at[0]], " :"), "daily"), stretch[0], stretch[1]})
	}
	return rows, ok
}

// shortHolidays reads "2027-03-26,2027-12-24..2027-12-31" as rows of from and to.
func shortHolidays(text string) (rows [][]string) {
	for part := range strings.SplitSeq(text, ",") {
		if from, to, _ := strings.Cut(part, ".."); strings.TrimSpace(from) != "" {
			rows = append(rows, []string{strings.TrimSpace(from), strings.TrimSpace(to)})
		}
	}
	return rows
}

func isHours(text string) bool {
	_, ok := cell.Hours(text)
	return ok
}

// settleCalendar checks the headings of shifts or downtime against their cells: "Day" may be a weekday or a date,
// and "Holiday" a date or a name.
func settleCalendar(t *table) {
	if !t.hasHeader && t.section == model.Downtime {
		t.columns[0].use("date", "its cells are dates")
	}
	dated := func(c *column) bool { return c.most(cell.LooksDated) || c.most(isCompact) }
	for _, c := range t.columns {
		switch {
		case c.named:
		case c.field == "hours" && (!c.most(isHours) || t.column("from") != nil):
			c.demote("plain", "")
		case c.field == "date" && t.section == model.Downtime && !dated(c) && !c.most(cell.IsNumber), c.field == "duration" && t.column("to") != nil:
			c.demote("plain", "")
		case c.field == "days" && c.all(cell.LooksDated):
			c.field = "date"
		case c.field == "" && c.Known() && c.Only("shift", "down", "calendar", "name", "number", "type", "time", "duration", "weekday"):
			c.quiet = true
		}
	}
	if days, date := t.column("days"), t.column("date"); days != nil && date != nil && filled(date.cells) == t.len() {
		days.demote("plain", "every row has a date")
	}
}

// listShifts gives each row days or a date, and one stretch of hours.
func listShifts(t *table) (parts []*table) {
	if weekdays := t.holding(weekdayField); len(weekdays) > 0 {
		days, _ := cell.Days(headingsOf(weekdays))
		for i, c := range weekdays {
			ticked := t.column("from", "hours") != nil
			part := t.part(model.Shifts, t.rowsWhere(func(row int) bool {
				yes, isFlag := cell.Flag(c.cells[row])
				return !isBlank(c.cells[row]) && (yes == "true" || !isFlag) && (ticked || hasDigit(c.cells[row]))
			}), append(t.holding("machine", "from", "to", "hours"), c)...)
			if part.add("days", c, constant(days[i])); !ticked {
				part.column(weekdayField).field = "hours"
			}
			parts = append(parts, splitHours(part))
		}
		return parts
	}
	if days := t.column("days"); days != nil && t.column("date") == nil && slices.ContainsFunc(days.cells, cell.LooksDated) {
		t.add("date", days, func(row int) (date string) {
			if cell.LooksDated(days.cells[row]) {
				date, _ = cell.NewLocale("", "").Instant(days.cells[row])
				date, days.values[row] = cmp.Or(date, days.cells[row]), ""
			}
			return date
		})
	} else if days == nil && t.column("date") == nil {
		t.add("days", nil, constant("mon-sun"))
	}
	return []*table{splitHours(t)}
}

func splitHours(t *table) *table {
	hours := t.column("hours")
	if hours == nil {
		return t
	}
	var rows []int
	var all [][2]string
	for row, text := range hours.cells {
		stretches, ok := cell.Hours(text)
		if !ok && hasDigit(text) {
			stretches = [][2]string{{text, "24:00"}} // for the model to refuse
		}
		for _, stretch := range stretches {
			rows, all = append(rows, row), append(all, stretch)
		}
	}
	t.keep(rows)
	t.add("from", hours, func(row int) string { return all[row][0] })
	t.add("to", hours, func(row int) string { return all[row][1] })
	return t
}

// listDowntime gives each row a from and a to, where it has a date with times of day, or a duration.
func (r *reader) listDowntime(t *table) *table {
	date, length, from, to := t.column("date"), t.column("duration"), t.column("from"), t.column("to")
	if from == nil {
		from = t.add("from", date, constant(""))
	}
	if to == nil {
		to = t.add("to", length, constant(""))
	}
	for row := range t.len() {
		if date != nil && cell.IsDate(date.values[row]) {
			begins, timed := readClock(from.cells[row])
			if timed {
				from.values[row] = at(date.values[row], begins)
			}
			from.values[row] = cmp.Or(from.values[row], date.values[row])
			if ends, ok := readClock(to.cells[row]); ok && timed && ends <= begins {
				to.values[row] = at(nextDay(date.values[row], 1), ends)
			} else if ok {
				to.values[row] = at(date.values[row], ends)
			}
		} else if date != nil {
			from.values[row] = cmp.Or(date.values[row], from.values[row])
		}
		if length != nil && length.values[row] != "" {
			to.values[row] = r.later(from.values[row], length.values[row])
		}
	}
	t.columns = slices.DeleteFunc(t.columns, func(c *column) bool { return c == date || c == length })
	return t
}

// later adds a duration to an instant. What it cannot add it returns, for the model to refuse.
func (r *reader) later(instant, duration string) string {
	seconds := r.seconds(&column{}, duration)
	if seconds == nil || r.Unit == "" && cell.IsNumber(duration) && cell.IsDate(instant) {
		return duration
	}
	if from := r.seconds(&column{}, instant); from != nil {
		unit, _ := model.ParseUnit(r.Unit)
		return secondsAs(from.Add(from, seconds), unit)
	}
	from, err := model.ParseStamp(instant, model.Moment, r.zone())
	if count, _ := seconds.Float64(); err == nil && count < 1e9 {
		return from.Add(time.Duration(count * float64(time.Second))).Format(time.RFC3339)
	}
	return duration
}
