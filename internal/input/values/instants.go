package values

import (
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/table"
	"takt/internal/model"
)

// settleInstants reads what only a whole column of dates or times can show.
func settleInstants(b *table.Book, t *table.Table, c *table.Column) {
	if b.Dates != "numbers" {
		readNumberedDates(b, t, c)
	}
	midnights := c.Every(func(value string) bool {
		return cell.IsDate(value) && len(value) > 10 && strings.Trim(value[11:], "0:.") == ""
	}) && !slices.ContainsFunc(c.Cells, func(text string) bool {
		return strings.Contains(text, "24:00") && !strings.Contains(text, ":24:00")
	})
	kind := b.Kind(t.Section, c.Holds)
	switch {
	case midnights && (kind == model.Date || c.Clock != nil || kind == model.Deadline && b.Midnight != "start" &&
		(table.IsWork(t.Section) || endsAsItBegins(t, c))):
		c.Rewrite(func(value string) (string, bool) { return value[:min(len(value), 10)], true })
		if kind == model.Deadline && b.Midnight == "" && c.Clock == nil {
			c.Caution("%s: every time is midnight, so these were read as bare dates, which mean the end of the day; "+
				"say --midnight end, or --midnight start if the day's beginning is meant", t.Place(0, c))
		}
	case kind == model.Deadline && table.IsWork(t.Section) && b.Midnight == "" && c.Every(func(value string) bool {
		return strings.HasSuffix(value, "T00:00:00Z") || strings.HasSuffix(value, "T00:00:00.000Z")
	}):
		c.Caution("%s: every time is midnight UTC, so each job is due as that day begins; say --midnight start, "+
			"or --midnight end if they are bare dates", t.Place(0, c))
	case kind == model.Deadline && b.Midnight == "end" &&
		c.Every(func(value string) bool { return cell.IsDate(value) && strings.Contains(value, "T00:00") }):
		c.Rewrite(func(value string) (string, bool) { return value[:min(len(value), 10)], true })
	case t.Section != model.Downtime && c.All(cell.IsClock):
		readTimesOfDay(b, t, c)
	}
	for row := 0; c.Clock != nil && row < t.Len(); row++ {
		if clock, ok := cell.TimeOfDay(c.Clock.Cells[row]); ok && cell.IsDate(c.Values[row]) {
			c.Values[row] = cell.At(c.Values[row], clock)
		}
	}
	if t.Sheet != "" {
		checkSwapped(t, c)
	}
}

// endsAsItBegins reports whether some downtime would last no time at all, unless its midnights are bare dates.
func endsAsItBegins(t *table.Table, to *table.Column) bool {
	from := t.Column("from")
	return from != nil && len(t.RowsWhere(func(row int) bool { return from.Cells[row] == to.Cells[row] })) > 0
}

// readNumberedDates reads dates that are written as plain numbers: 20270301, Unix time, or a spreadsheet's count of
// days. Without a dated start they may be plain numbers after all, and the model cautions if they are implausibly
// large.
func readNumberedDates(b *table.Book, t *table.Table, c *table.Column) {
	numbers := slices.DeleteFunc(slices.Clone(c.Values[:min(t.Len(), 10_000)]), func(value string) bool {
		return !cell.IsNumber(value) || value == "0"
	})
	all := func(read func(string) (string, bool)) bool {
		return !slices.ContainsFunc(numbers, func(value string) bool { _, ok := read(value); return !ok })
	}
	serial := func(value string) (string, bool) {
		days, err := strconv.ParseFloat(value, 64)
		return grid.SerialDate(days, t.From1904, false), err == nil && (days >= 35064 && days <= 54789 ||
			b.Dates == "serial" && days >= 0 && days < 3e6)
	}
	dated := !b.StartsAt.IsZero() || c.Clock != nil || b.Kind(t.Section, c.Holds) == model.Date ||
		slices.ContainsFunc(c.Values, cell.IsDate)
	switch {
	case len(numbers) == 0:
	case b.Dates == "serial":
		c.Rewrite(serial)
	case all(cell.Compact) && (dated || b.Dates == "ymd" || c.Has("date") && b.HasUnit()):
		c.Note("%s: numbers such as %s were read as year, month and day (--dates numbers)", t.Place(0, c), numbers[0])
		c.Rewrite(cell.Compact)
		c.Rewrite(func(value string) (string, bool) {
			return "", value == "0" || value == "99999999" || value == "99991231"
		})
	case all(cell.Unix) && (dated || b.Dates == "unix"):
		c.Note("%s: numbers such as %s were read as Unix time (--dates numbers)", t.Place(0, c), numbers[0])
		c.Rewrite(cell.Unix)
	case !all(serial):
	case dated && nearStart(b, numbers[0], serial) && (c.Has("date") || slices.ContainsFunc(c.Values, cell.IsDate) ||
		countsLong(b, t)):
		c.Note("%s: numbers such as %s were read as a spreadsheet's count of days (--dates numbers)", t.Place(0, c),
			numbers[0])
		c.Rewrite(serial)
	case dated && nearStart(b, numbers[0], serial):
		c.Caution("%s: numbers such as %s were read as a spreadsheet's count of days, as that puts them near the "+
			"start; say --dates serial, or --dates numbers if they count from the start", t.Place(0, c), numbers[0])
		c.Rewrite(serial)
	case dated && b.HasUnit() || slices.ContainsFunc(c.Values, cell.IsDate) || isTimed(t) ||
		c.Holds == "due" && 10*totalWork(t) < cell.Amount(numbers[0]):
		example, _ := serial(numbers[0])
		c.Faults = t.Fault(0, c, "these look like a spreadsheet's serial numbers for dates, such as "+example,
			"say which they are: --dates serial or --dates numbers")
	}
}

func nearStart(b *table.Book, number string, read func(string) (string, bool)) bool {
	date, _ := read(number)
	years := cell.Whole(date[:4]) - b.StartsAt.Year()
	return years >= -1 && years <= 1
}

// countsLong reports whether plain numbers are hours or days, of which 40,000 would be years.
func countsLong(b *table.Book, t *table.Table) bool {
	unit, _ := model.ParseUnit(b.Unit)
	work := t.Column(table.WorkFields...)
	if work != nil && unit == "" {
		unit = model.Unit(work.Unit)
	}
	return unit == model.Hour || unit == model.Day
}

// isTimed reports whether the table's work is written in real time, as in 1h30m.
func isTimed(t *table.Table) bool {
	return slices.ContainsFunc(t.Holding(table.WorkFields...), func(c *table.Column) bool {
		return !c.Empty() && !c.Most(cell.IsNumber)
	})
}

func totalWork(t *table.Table) (sum float64) {
	for _, c := range t.Holding("duration", "first", "max_duration") {
		for _, text := range c.Cells {
			value := cell.Amount(text)
			if value > 0 {
				sum += value
			}
		}
	}
	return sum
}

// readTimesOfDay puts times such as 10:00 on the day of the job's release, or else of the start.
func readTimesOfDay(b *table.Book, t *table.Table, c *table.Column) {
	release := t.Column("release")
	rolled := false
	if release == c || release != nil && !release.Every(cell.IsDate) || release != nil && release.All(cell.IsClock) {
		release = nil
	}
	if b.StartsAt.IsZero() && release == nil {
		c.Rewrite(cell.TimeOfDay) // 2:30 PM
		if b.Start == "" && len(slices.DeleteFunc(t.Holding("release", "start"),
			func(other *table.Column) bool { return !other.All(cell.IsClock) })) == 0 && b.Dates != "numbers" {
			c.Caution("%s: times such as %s were read as so long after the start; if they are times of day, "+
				"say when work begins, as in --start \"2027-03-01 06:00\"; if not, say --start 0",
				t.Place(0, c), model.Quote(c.Distinct(1)[0]))
		}
		return
	} else if b.Dates == "numbers" {
		return
	}
	for row, text := range c.Cells {
		clock, ok := cell.TimeOfDay(text)
		from := b.StartsAt.Format("2006-01-02T15:04")
		if release != nil && release.Values[row] != "" {
			from = release.Values[row]
		}
		if !ok {
			continue
		}
		// A due time that has passed is tomorrow's. So is a release after midnight, for work that starts in the
		// evening.
		c.Values[row] = cell.At(from, clock)
		if c.Values[row] < from[:min(len(from), 16)] && (c.Holds != "release" && c.Holds != "start" ||
			cell.Whole(from[11:13])-cell.Whole(clock[:2]) > 12) {
			c.Values[row] = cell.At(cell.NextDay(from, 1), clock)
			rolled = true
		}
	}
	c.Note("%s holds times of day (--dates numbers reads them as so long after the start)", t.Place(0, c))
	if rolled {
		c.Caution("%s: times of day before the start were taken to be on the next day; "+
			"add their dates if that is wrong", t.Place(0, c))
	}
}

// checkSwapped notices a workbook into which day-first text was opened month first, or the reverse: the dates that
// could be swapped became date cells, and the others stayed text.
func checkSwapped(t *table.Table, c *table.Column) {
	text, suspect := "", -1
	for row, written := range c.Cells {
		switch {
		case !cell.IsDate(written):
			if text == "" && !cell.IsNumber(written) && cell.DayFirstText(written) {
				text = written
			}
		case cell.Whole(written[8:10]) > 12:
			return
		case written[5:7] != written[8:10] && suspect < 0:
			suspect = row
		}
	}
	if text != "" && suspect >= 0 {
		c.Caution("%s mixes date cells with text such as %s, so the spreadsheet may have swapped day and month in "+
			"the others, such as %s in row %d; check them, and enter them all as dates",
			t.Place(0, c), model.Quote(text), c.Cells[suspect][:10], t.Numbers[suspect])
	}
}
