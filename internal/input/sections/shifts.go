package sections

import (
	"cmp"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/header"
	"takt/internal/input/table"
	"takt/internal/model"
)

var shifts = Rules{
	Needs:   "days or date, from and to",
	Repeats: true,
	Fits: func(o header.Outline, _ *grid.Grid) bool {
		return o.Has("from") && o.Has("to") || o.Has("hours") && len(o) > 1 || o.Has(table.WeekdayField)
	},
	Settle: settleCalendar,
	List:   listShifts,
}

// settleCalendar checks the headings of shifts or downtime against their cells: "Day" may be a weekday or a date,
// and "Holiday" a date or a name.
func settleCalendar(_ *table.Book, t *table.Table) {
	if !t.HasHeader && t.Section == model.Downtime {
		t.Columns[0].Use("date", "its cells are dates")
	}
	dated := func(c *table.Column) bool { return c.Most(cell.LooksDated) || c.Most(cell.IsCompact) }
	for _, c := range t.Columns {
		switch {
		case c.Named:
		case c.Holds == "hours" && (!c.Most(cell.IsHours) || t.Column("from") != nil):
			c.Demote("plain", "")
		case c.Holds == "date" && t.Section == model.Downtime && !dated(c) && !c.Most(cell.IsNumber),
			c.Holds == "duration" && t.Column("to") != nil:
			c.Demote("plain", "")
		case c.Holds == "days" && c.All(cell.LooksDated):
			c.Holds = "date"
		case c.Holds == "" && c.Known() && c.Only("shift", "down", "calendar", "name", "number", "type", "time",
			"duration", "weekday"):
			c.Quiet = true
		}
	}
	days := t.Column("days")
	date := t.Column("date")
	if days != nil && date != nil && table.Filled(date.Cells) == t.Len() {
		days.Demote("plain", "every row has a date")
	}
}

// listShifts gives each row days or a date, and one stretch of hours.
func listShifts(_ *table.Book, t *table.Table) (parts []*table.Table) {
	weekdays := t.Holding(table.WeekdayField)
	if len(weekdays) > 0 {
		days, _ := cell.Days(table.HeadingsOf(weekdays))
		for i, c := range weekdays {
			ticked := t.Column("from", "hours") != nil
			part := t.Part(model.Shifts, t.RowsWhere(func(row int) bool {
				yes, isFlag := cell.Flag(c.Cells[row])
				return !cell.IsBlank(c.Cells[row]) && (yes == "true" || !isFlag) &&
					(ticked || cell.HasDigit(c.Cells[row]))
			}), append(t.Holding("machine", "from", "to", "hours"), c)...)
			part.Add("days", c, table.Constant(days[i]))
			if !ticked {
				part.Column(table.WeekdayField).Holds = "hours"
			}
			parts = append(parts, splitHours(part))
		}
		return parts
	}
	days := t.Column("days")
	if days != nil && t.Column("date") == nil && slices.ContainsFunc(days.Cells, cell.LooksDated) {
		t.Add("date", days, func(row int) (date string) {
			if cell.LooksDated(days.Cells[row]) {
				date, _ = cell.NewLocale("", "").Instant(days.Cells[row])
				date = cmp.Or(date, days.Cells[row])
				days.Values[row] = ""
			}
			return date
		})
	} else if days == nil && t.Column("date") == nil {
		t.Add("days", nil, table.Constant("mon-sun"))
	}
	return []*table.Table{splitHours(t)}
}

func splitHours(t *table.Table) *table.Table {
	hours := t.Column("hours")
	if hours == nil {
		return t
	}
	var rows []int
	var all [][2]string
	for row, text := range hours.Cells {
		stretches, ok := cell.Hours(text)
		if !ok && cell.HasDigit(text) {
			stretches = [][2]string{{text, "24:00"}} // for the model to refuse
		}
		for _, stretch := range stretches {
			rows = append(rows, row)
			all = append(all, stretch)
		}
	}
	t.Keep(rows)
	t.Add("from", hours, func(row int) string { return all[row][0] })
	t.Add("to", hours, func(row int) string { return all[row][1] })
	return t
}
