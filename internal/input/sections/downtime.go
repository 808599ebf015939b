package sections

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/input/values"
	"takt/internal/model"
)

var downtime = Rules{
	Needs:   "from or date, and perhaps to and machine",
	Repeats: true,
	Fits: func(o header.Outline, g *grid.Grid) bool {
		return o.Has("from", "date") || len(g.Rows) > 0 && cell.LooksDated(g.Rows[0].Cell(0))
	},
	Settle: func(b *table.Book, t *table.Table) {
		settleDuty(b, t)
		settleCalendar(t)
		markKinds(b, t)
	},
	List: listDowntime,
}

// listDowntime gives each row a from and a to, where it has a date with times of day, or a duration.
func listDowntime(b *table.Book, t *table.Table) []*table.Table {
	dropWorkingDays(b, t)
	date := t.Column("date")
	length := t.Column("duration")
	from := t.Column("from")
	to := t.Column("to")
	if from == nil {
		from = t.Add("from", date, table.Constant(""))
	}
	if to == nil {
		to = t.Add("to", length, table.Constant(""))
	}
	for row := range t.Len() {
		if date != nil && cell.IsDate(date.Values[row]) {
			begins, timed := cell.ShiftClock(from.Cells[row])
			if timed {
				from.Values[row] = cell.At(date.Values[row], begins)
			}
			from.Values[row] = cmp.Or(from.Values[row], date.Values[row])
			if ends, ok := cell.ShiftClock(to.Cells[row]); ok && timed && ends <= begins {
				to.Values[row] = cell.At(cell.NextDay(date.Values[row], 1), ends)
			} else if ok {
				to.Values[row] = cell.At(date.Values[row], ends)
			}
		} else if date != nil {
			from.Values[row] = cmp.Or(date.Values[row], from.Values[row])
		}
		if cell.IsDate(to.Values[row]) && strings.HasPrefix(to.Values[row][10:], "T23:59") &&
			len(to.Values[row]) <= len(time.DateTime) {
			to.Values[row] = to.Values[row][:10] // the end of that day
		}
		if length != nil && length.Values[row] != "" {
			to.Values[row] = later(b, from.Values[row], length.Values[row])
		}
	}
	t.Columns = slices.DeleteFunc(t.Columns, func(c *table.Column) bool { return c == date || c == length })
	return []*table.Table{t}
}

// later adds a duration to an instant. What it cannot add it returns, for the model to refuse.
func later(b *table.Book, instant, duration string) string {
	seconds := values.Seconds(b, &table.Column{}, duration)
	if seconds == nil || b.Unit == "" && cell.IsNumber(duration) && cell.IsDate(instant) {
		return duration
	}
	if from := values.Seconds(b, &table.Column{}, instant); from != nil {
		unit, _ := model.ParseUnit(b.Unit)
		return cell.SecondsAs(from.Add(from, seconds), unit)
	}
	from, err := model.ParseStamp(instant, model.Moment, b.Zone())
	count, _ := seconds.Float64()
	if err == nil && count < 1e9 {
		return from.Add(time.Duration(count * float64(time.Second))).Format(time.RFC3339)
	}
	return duration
}

// dropWorkingDays leaves out the rows of a calendar that says of each date whether it is worked.
func dropWorkingDays(b *table.Book, t *table.Table) {
	kind := t.Column("kind")
	if kind == nil {
		return
	}
	dates := t.ValuesOf("date")
	if t.Column("date") == nil {
		dates = t.ValuesOf("from")
	}
	worked := map[string]bool{}
	weekly := false
	for _, shifts := range b.TablesOf(model.Shifts) {
		weekly = weekly || shifts.Column("days") != nil
		for _, days := range shifts.ValuesOf("days") {
			for _, day := range cell.DaysIn(days) {
				worked[day] = true
			}
		}
	}
	idle := t.First(func(row int) bool {
		return kind.Values[row] == kindWorking && !worked[cell.WeekdayOf(dates[row])]
	})
	if weekly && idle >= 0 {
		b.Caution("%s is marked as a working day, but no weekly shift falls on it; add a shift with that date",
			t.Place(t.Numbers[idle], nil))
	}
	dropped := t.Filter(func(row int) bool { return kind.Values[row] != kindWorking })
	b.Note("%s: rows that are working days, and so no downtime: %d", t.Place(0, kind), dropped)
}
