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
	Settle: settleShifts,
	List:   listShifts,
}

// settleShifts also finds what else a calendar says: which rows are breaks or closed days, and how long a shift is.
func settleShifts(b *table.Book, t *table.Table) {
	for _, c := range t.Holding("hours") {
		if !c.Named && c.Unit != "week" && c.Most(cell.IsAmount) && t.Column("from") != nil &&
			t.Column("length") == nil {
			c.Use("length", "how long the shift is")
		}
	}
	settleDuty(b, t)
	settleCalendar(t)
	findBreakColumns(b, t)
	markKinds(b, t)
}

// listShifts gives each row days or a date, and one stretch of hours.
func listShifts(b *table.Book, t *table.Table) (parts []*table.Table) {
	weekdays := t.Holding(table.WeekdayField)
	if len(weekdays) > 0 {
		days, _ := cell.Days(table.HeadingsOf(weekdays))
		for i, c := range weekdays {
			ticked := t.Column("from", "hours") != nil
			part := t.Part(model.Shifts, t.RowsWhere(func(row int) bool {
				yes, isFlag := cell.Flag(c.Cells[row])
				return !cell.IsBlank(c.Cells[row]) && (yes == "true" || !isFlag) &&
					(ticked || cell.HasDigit(c.Cells[row]))
			}), append(t.Holding("machine", "resource", "count", "from", "to", "hours", "kind", "break"), c)...)
			part.Add("days", c, table.Constant(days[i]))
			if !ticked {
				part.Column(table.WeekdayField).Holds = "hours"
			}
			parts = append(parts, refineShifts(b, splitHours(part)))
		}
		return parts
	}
	days := t.Column("days")
	stamped := isStamped(t)
	if days != nil && t.Column("date") == nil && slices.ContainsFunc(days.Cells, cell.LooksDated) {
		t.Add("date", days, func(row int) (date string) {
			if cell.LooksDated(days.Cells[row]) {
				date, _ = cell.NewLocale("", "").Instant(days.Cells[row])
				date = cmp.Or(date, days.Cells[row])
				days.Values[row] = ""
			}
			return date
		})
	} else if days == nil && t.Column("date") == nil && !stamped {
		t.Add("days", nil, table.Constant("mon-sun"))
		b.Caution(`%s names no days, so its shifts are worked on all seven; add a column "days", such as mon-fri`,
			t.Place(0, nil))
	}
	t = refineShifts(b, splitHours(t))
	if stamped && len(b.TablesOf(model.Shifts)) == 1 {
		return []*table.Table{closeBetween(b, t)}
	}
	return []*table.Table{t}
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
		if !ok && cell.HasDigit(text) && text != "0" {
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

// isStamped reports whether shifts begin at whole dates and times.
func isStamped(t *table.Table) bool {
	from := t.Column("from")
	return from != nil && from.Most(cell.LooksDated)
}
