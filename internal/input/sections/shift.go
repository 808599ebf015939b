package sections

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/spelling"
)

const minutesADay = 24 * 60

// shift is a row of the shifts, with values as the model takes them. What is not understood stays as it was written.
type shift struct {
	row                  int
	days, date, from, to string
	kind                 string
}

// minutes counts from the midnight before the shift begins.
func (s shift) minutes() (from, to int, ok bool) {
	from, fromOK := cell.Minutes(s.from)
	to, toOK := cell.Minutes(s.to)
	if to <= from {
		to += minutesADay
	}
	return from, to, fromOK && toOK
}

// at is the shift with other hours, which may lie in the next day. It must be of one day.
func (s shift) at(from, to int) shift {
	if from >= minutesADay {
		from, to = from-minutesADay, to-minutesADay
		if cell.IsDate(s.date) {
			s.date = cell.NextDay(s.date, 1)
		} else {
			s.days = cell.Weekdays[(slices.Index(cell.Weekdays, s.days)+1)%7]
		}
	}
	if to > minutesADay {
		to -= minutesADay
	}
	s.from, s.to = cell.ClockAt(from), cell.ClockAt(to)
	return s
}

// eachDay makes a shift for each day of the week.
func (s shift) eachDay() (days []shift) {
	for _, day := range cell.DaysIn(s.days) {
		s.days = day
		days = append(days, s)
	}
	if days == nil {
		return []shift{s}
	}
	return days
}

// holdsOn reports whether a row holds on the day of a shift of one day.
func (s shift) holdsOn(day shift) bool {
	switch {
	case s.date != "" || s.days == "":
		return s.date == "" || s.date == day.date
	case day.date != "":
		return slices.Contains(cell.DaysIn(s.days), cell.WeekdayOf(day.date))
	}
	return slices.Contains(cell.DaysIn(s.days), day.days)
}

// refineShifts leaves a table of shifts with working time only, each row within 24 hours.
func refineShifts(b *table.Book, t *table.Table) *table.Table {
	if t.Column("from") == nil {
		return t // the model says what is missing
	}
	days := t.ValuesOf("days")
	dates := t.ValuesOf("date")
	froms := t.ValuesOf("from")
	tos := t.ValuesOf("to")
	kinds := t.ValuesOf("kind")
	stated := statedLengths(t)
	var all []shift
	for row := range t.Len() {
		s := shift{row, days[row], dates[row], froms[row], tos[row], kinds[row]}
		if s.kind == kindShut || stated[row] == 0 || s.from == "" && s.to == "" || spelling.Says("shut", s.from) {
			noteShut(b, t, s)
			continue
		}
		begins, ok := cell.Minutes(s.from)
		if ok && s.to == "" && stated[row] > 0 && stated[row] <= minutesADay {
			s.to = cell.ClockAt((begins + stated[row]) % minutesADay)
		}
		for _, part := range unstamp(s) {
			part.to = roundUp(b, t, part.to)
			all = append(all, part)
		}
	}
	doubtHours(b, t, all)
	all = cutBreaks(b, t, all)
	doubtLengths(b, t, all, stated)
	return writeShifts(t, all)
}

// noteShut tells of a row without working time. For one date, that takes downtime, as weekly shifts still hold.
func noteShut(b *table.Book, t *table.Table, s shift) {
	days := t.Column("days")
	if s.date != "" && days != nil && table.Filled(days.Values) > 0 {
		b.Caution("%s has no working time, but does not close %s, as the weekly shifts hold on it; list it as downtime",
			t.Place(t.Numbers[s.row], nil), s.date)
	} else {
		b.Note("%s: the rows without working time were left out", cmp.Or(t.Place(0, nil), "the shifts"))
	}
}

// statedLengths is the minutes that a column says each shift has, or -1.
func statedLengths(t *table.Table) []int {
	minutes := slices.Repeat([]int{-1}, t.Len())
	c := t.Column("length")
	for row := 0; c != nil && row < t.Len(); row++ {
		amount := cell.Amount(c.Cells[row])
		switch {
		case math.IsNaN(amount) || amount < 0 || amount > 1e12:
		case !cell.IsNumber(c.Cells[row]):
			minutes[row] = int(math.Round(amount / 60e6))
		case c.Unit == "minute" || amount > 24:
			minutes[row] = int(math.Round(amount))
		default:
			minutes[row] = int(math.Round(amount * 60))
		}
	}
	return minutes
}

// unstamp takes the dates out of a shift whose ends are whole dates and times, and cuts a long one at each midnight.
func unstamp(s shift) []shift {
	const mostDays = 3660
	first, from := splitStamp(s.from, "00:00")
	last, to := splitStamp(s.to, "24:00")
	s.from, s.to = from, to
	if first < "1990" || s.days != "" { // a time alone, as databases write it
		return []shift{s}
	}
	s.date = first
	var parts []shift
	for len(parts) < mostDays && (s.date < last && to > s.from || cell.NextDay(s.date, 1) < last) {
		parts = append(parts, shift{row: s.row, date: s.date, from: s.from, to: "24:00", kind: s.kind})
		s.date = cell.NextDay(s.date, 1)
		s.from = "00:00"
	}
	return append(parts, s)
}

func splitStamp(value, bare string) (date, clock string) {
	if !cell.IsDate(value) {
		return "", value
	} else if len(value) == len(time.DateOnly) {
		return value, bare
	}
	clock, ok := cell.TimeOfDay(value[len(time.DateOnly)+1:])
	if !ok {
		return "", value // it has an offset, but shifts follow the wall clock
	}
	return value[:len(time.DateOnly)], clock
}

// roundUp reads an end at 13:59 or 23:59:59 as the full hour, which systems write so that rows do not overlap.
func roundUp(b *table.Book, t *table.Table, clock string) string {
	minutes, ok := cell.Minutes(clock[:min(len(clock), len("hh:mm"))])
	if !ok || minutes%30 != 29 || len(clock) == len("hh:mm") && minutes%60 != 59 {
		return clock
	}
	b.Note("%s: an end at %s was read as %s", t.Place(0, t.Column("to")), clock, cell.ClockAt(minutes+1))
	return cell.ClockAt(minutes + 1)
}

// doubtHours cautions about shifts that are probably not as long as they read.
func doubtHours(b *table.Book, t *table.Table, all []shift) {
	const noon, longest = 12 * 60, 14 * 60
	written := t.CellsOf("to")
	typed := ""
	if t.Typed {
		typed = t.File[max(len(t.File)-4, 0):] // the end of the flag
	}
	ordinary := slices.ContainsFunc(all, func(s shift) bool { return s.from != s.to })
	for _, s := range all {
		from, to, ok := s.minutes()
		place := t.Place(t.Numbers[s.row], nil)
		ends := to - minutesADay
		switch {
		case !ok:
		case s.from == "00:00" && s.to == "00:00" && ordinary && t.Column("length") == nil &&
			!cell.LooksDated(written[s.row]):
			b.Caution("%s: 00:00 to 00:00 was read as a whole day of work; if so, write 00:00 to 24:00, "+
				"and if the day is closed, delete the row", place)
		case ends >= 60 && ends < from && from <= noon && to-from > longest && t.Column("length") == nil &&
			!cell.LooksDated(written[s.row]) &&
			!strings.Contains(strings.ToLower(written[s.row]+typed), "am"):
			b.Caution("%s: %s to %s is a shift of %.4g hours, into the next day; if it ends in the afternoon, "+
				"write %s, and otherwise %s am",
				place, s.from, s.to, float64(to-from)/60, cell.ClockAt(ends+noon), s.to)
		}
	}
}

// doubtLengths cautions about a shift that is not as long as its own row says.
func doubtLengths(b *table.Book, t *table.Table, all []shift, stated []int) {
	worked := make([]int, t.Len()) // by row, in a week
	for _, s := range all {
		if from, to, ok := s.minutes(); ok {
			worked[s.row] += (to - from) * max(len(cell.DaysIn(s.days)), 1)
		}
	}
	days := t.ValuesOf("days")
	for row := range worked {
		each := worked[row] / max(len(cell.DaysIn(days[row])), 1)
		if stated[row] > 0 && each > stated[row]+1 {
			b.Caution("%s says %.4g hours, but the shift has %.4g, and all are worked; give its break, "+
				"in a column such as \"Break\" with 12:00-12:30, or say %s",
				t.Place(t.Numbers[row], t.Column("length")), float64(stated[row])/60, float64(each)/60,
				table.Flag("ignore", t.Column("length").Title))
			return
		}
	}
}

func writeShifts(t *table.Table, all []shift) *table.Table {
	rows := make([]int, len(all))
	for i, s := range all {
		rows[i] = s.row
	}
	t.Keep(rows)
	t.Set("days", func(row int) string { return all[row].days })
	t.Set("date", func(row int) string { return all[row].date })
	t.Set("from", func(row int) string { return all[row].from })
	t.Set("to", func(row int) string { return all[row].to })
	return t
}
