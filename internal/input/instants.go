package input

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
)

func isCompact(text string) bool {
	_, ok := cell.Compact(text)
	return ok
}

// every reports whether the column has values, and all of them pass the test.
func (c *column) every(test func(string) bool) bool {
	return filled(c.values) > 0 && !slices.ContainsFunc(c.values, func(value string) bool { return value != "" && !test(value) })
}

func (c *column) rewrite(change func(value string) (string, bool)) {
	for row, value := range c.values {
		if changed, ok := change(value); ok {
			c.values[row] = changed
		}
	}
}

// settleInstants reads what only a whole column of dates or times can show.
func (r *reader) settleInstants(t *table, c *column, d *document) {
	if r.Dates != "numbers" {
		r.readNumberedDates(t, c, d)
	}
	midnights := c.every(func(value string) bool {
		return cell.IsDate(value) && len(value) > 10 && strings.Trim(value[11:], "0:.") == ""
	}) && !slices.ContainsFunc(c.cells, func(text string) bool { return strings.Contains(text, "24:00") && !strings.Contains(text, ":24:00") })
	switch kind := r.kind(t.section, c.field); {
	case midnights && (kind == model.Date || c.clock != nil || kind == model.Deadline && r.Midnight != "start" && (isWork(t.section) || t.endsAsItBegins(c))):
		if c.rewrite(func(value string) (string, bool) { return value[:min(len(value), 10)], true }); kind == model.Deadline && r.Midnight == "" && c.clock == nil {
			c.caution("%s: every time is midnight, so these were read as bare dates, which mean the end of the day; say --midnight end, or --midnight start if the day's beginning is meant", t.place(0, c))
		}
	case kind == model.Deadline && isWork(t.section) && r.Midnight == "" && c.every(func(value string) bool {
		return strings.HasSuffix(value, "T00:00:00Z") || strings.HasSuffix(value, "T00:00:00.000Z")
	}):
		c.caution("%s: every time is midnight UTC, so each job is due as that day begins; say --midnight start, or --midnight end if they are bare dates", t.place(0, c))
	case kind == model.Deadline && r.Midnight == "end" && c.every(func(value string) bool { return cell.IsDate(value) && strings.Contains(value, "T00:00") }):
		c.rewrite(func(value string) (string, bool) { return value[:min(len(value), 10)], true })
	case t.section != model.Downtime && c.all(isClock):
		r.readTimesOfDay(t, c, d)
	}
	for row := 0; c.clock != nil && row < t.len(); row++ {
		if clock, ok := cell.TimeOfDay(c.clock.cells[row]); ok && cell.IsDate(c.values[row]) {
			c.values[row] = at(c.values[row], clock)
		}
	}
	if t.Sheet != "" {
		r.checkSwapped(t, c)
	}
}

// endsAsItBegins reports whether some downtime would last no time at all, unless its midnights are bare dates.
func (t *table) endsAsItBegins(to *column) bool {
	from := t.column("from")
	return from != nil && len(t.rowsWhere(func(row int) bool { return from.cells[row] == to.cells[row] })) > 0
}

// at is a time of day on a date.
func at(date, clock string) string {
	if strings.HasPrefix(clock, "24") {
		return nextDay(date, 1) + "T00:00"
	}
	return date[:10] + "T" + clock
}

func nextDay(date string, days int) string {
	day, err := time.Parse(time.DateOnly, date[:10])
	if err != nil {
		return date[:10]
	}
	return day.AddDate(0, 0, days).Format(time.DateOnly)
}

// readNumberedDates reads dates that are written as plain numbers: 20270301, Unix time, or a spreadsheet's count of days.
// Without a dated start they may be plain numbers after all, and the model cautions if they are implausibly large.
func (r *reader) readNumberedDates(t *table, c *column, d *document) {
	numbers := slices.DeleteFunc(slices.Clone(c.values[:min(t.len(), 10_000)]), func(value string) bool { return !cell.IsNumber(value) || value == "0" })
	all := func(read func(string) (string, bool)) bool {
		return !slices.ContainsFunc(numbers, func(value string) bool { _, ok := read(value); return !ok })
	}
	serial := func(value string) (string, bool) {
		days, err := strconv.ParseFloat(value, 64)
		return grid.SerialDate(days, t.From1904, false), err == nil && (days >= 35064 && days <= 54789 || r.Dates == "serial" && days >= 0 && days < 3e6)
	}
	dated := !d.start.IsZero() || c.clock != nil || r.kind(t.section, c.field) == model.Date || slices.ContainsFunc(c.values, cell.IsDate)
	switch {
	case len(numbers) == 0:
	case r.Dates == "serial":
		c.rewrite(serial)
	case all(cell.Compact) && (dated || r.Dates == "ymd" || c.Has("date") && r.hasUnit()):
		c.note("%s: numbers such as %s were read as year, month and day (--dates numbers)", t.place(0, c), numbers[0])
		c.rewrite(cell.Compact)
		c.rewrite(func(value string) (string, bool) {
			return "", value == "0" || value == "99999999" || value == "99991231"
		})
	case all(cell.Unix) && (dated || r.Dates == "unix"):
		c.note("%s: numbers such as %s were read as Unix time (--dates numbers)", t.place(0, c), numbers[0])
		c.rewrite(cell.Unix)
	case !all(serial):
	case dated && r.nearStart(d, numbers[0], serial) && (c.Has("date") || slices.ContainsFunc(c.values, cell.IsDate) || r.countsLong(t)):
		c.note("%s: numbers such as %s were read as a spreadsheet's count of days (--dates numbers)", t.place(0, c), numbers[0])
		c.rewrite(serial)
	case dated && r.nearStart(d, numbers[0], serial):
		c.caution("%s: numbers such as %s were read as a spreadsheet's count of days, as that puts them near the start; say --dates serial, or --dates numbers if they count from the start", t.place(0, c), numbers[0])
		c.rewrite(serial)
	case dated && r.hasUnit() || slices.ContainsFunc(c.values, cell.IsDate) || r.isTimed(t) || c.field == "due" && 10*totalWork(t) < amount(numbers[0]):
		example, _ := serial(numbers[0])
		c.faults = t.fault(0, c, "these look like a spreadsheet's serial numbers for dates, such as "+example, "say which they are: --dates serial or --dates numbers")
	}
}

func (r *reader) nearStart(d *document, number string, read func(string) (string, bool)) bool {
	date, _ := read(number)
	years := atoi(date[:4]) - d.start.Year()
	return years >= -1 && years <= 1
}

func (r *reader) hasUnit() bool {
	return r.Unit != "" || slices.ContainsFunc(r.tables, func(t *table) bool {
		return slices.ContainsFunc(t.holding(workFields...), func(c *column) bool { return c.Unit != "" })
	})
}

// countsLong reports whether plain numbers are hours or days, of which 40,000 would be years.
func (r *reader) countsLong(t *table) bool {
	unit, _ := model.ParseUnit(r.Unit)
	if work := t.column(workFields...); work != nil && unit == "" {
		unit = model.Unit(work.Unit)
	}
	return unit == model.Hour || unit == model.Day
}

// isTimed reports whether the table's work is written in real time, as in 1h30m.
func (r *reader) isTimed(t *table) bool {
	return slices.ContainsFunc(t.holding(workFields...), func(c *column) bool { return !c.empty() && !c.most(cell.IsNumber) })
}

func totalWork(t *table) (sum float64) {
	for _, c := range t.holding("duration", "first", "max_duration") {
		for _, text := range c.cells {
			if value := amount(text); value > 0 {
				sum += value
			}
		}
	}
	return sum
}

// readTimesOfDay puts times such as 10:00 on the day of the job's release, or else of the start.
func (r *reader) readTimesOfDay(t *table, c *column, d *document) {
	release, rolled := t.column("release"), false
	if release == c || release != nil && !release.every(cell.IsDate) || release != nil && release.all(isClock) {
		release = nil
	}
	if d.start.IsZero() && release == nil {
		c.rewrite(cell.TimeOfDay) // 2:30 PM
		if r.Start == "" && len(slices.DeleteFunc(t.holding("release", "start"), func(other *column) bool { return !other.all(isClock) })) == 0 && r.Dates != "numbers" {
			c.caution("%s: times such as %s were read as so long after the start; if they are times of day, say when work begins, as in --start \"2027-03-01 06:00\"; if not, say --start 0",
				t.place(0, c), model.Quote(c.distinct(1)[0]))
		}
		return
	} else if r.Dates == "numbers" {
		return
	}
	for row, text := range c.cells {
		clock, ok := cell.TimeOfDay(text)
		from := d.start.Format("2006-01-02T15:04")
		if release != nil && release.values[row] != "" {
			from = release.values[row]
		}
		if !ok {
			continue
		}
		// A due time that has passed is tomorrow's. So is a release after midnight, for work that starts in the evening.
		if c.values[row] = at(from, clock); c.values[row] < from[:min(len(from), 16)] && (c.field != "release" && c.field != "start" || atoi(from[11:13])-atoi(clock[:2]) > 12) {
			c.values[row], rolled = at(nextDay(from, 1), clock), true
		}
	}
	if c.note("%s holds times of day (--dates numbers reads them as so long after the start)", t.place(0, c)); rolled {
		c.caution("%s: times of day before the start were taken to be on the next day; add their dates if that is wrong", t.place(0, c))
	}
}

// checkSwapped notices a workbook into which day-first text was opened month first, or the reverse: the dates that
// could be swapped became date cells, and the others stayed text.
func (r *reader) checkSwapped(t *table, c *column) {
	text, suspect := "", -1
	for row, written := range c.cells {
		switch {
		case !cell.IsDate(written):
			if text == "" && !cell.IsNumber(written) && cell.DayFirstText(written) {
				text = written
			}
		case atoi(written[8:10]) > 12:
			return
		case written[5:7] != written[8:10] && suspect < 0:
			suspect = row
		}
	}
	if text != "" && suspect >= 0 {
		c.caution("%s mixes date cells with text such as %s, so the spreadsheet may have swapped day and month in the others, such as %s in row %d; check them, and enter them all as dates",
			t.place(0, c), model.Quote(text), c.cells[suspect][:10], t.numbers[suspect])
	}
}
