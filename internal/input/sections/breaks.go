package sections

import (
	"cmp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// findBreakColumns takes a shift's break from a cell such as 12:00-12:30, or from columns for its start and its end.
func findBreakColumns(b *table.Book, t *table.Table) {
	var found [][]string
	var source, begins *table.Column
	for _, c := range t.Holding("") {
		switch {
		case !c.Has("break", "pause") || b.Ignores(c.Title):
		case c.All(cell.IsHours):
			found = append(found, c.Cells)
			source = c
			c.Spend("the shift's break")
		case c.Has("from", "start") && c.All(cell.IsClock):
			begins = c
		case c.Has("to", "end") && c.All(cell.IsClock) && begins != nil:
			hours := make([]string, t.Len())
			for row := range hours {
				hours[row] = begins.Cells[row] + "-" + c.Cells[row]
			}
			found = append(found, hours)
			source = c
			begins.Spend("when the shift's break begins")
			c.Spend("when the shift's break ends")
			begins = nil
		}
	}
	if source == nil {
		return
	}
	t.Add("break", source, func(row int) string {
		var all []string
		for _, hours := range found {
			if cell.IsHours(hours[row]) {
				all = append(all, hours[row])
			}
		}
		return strings.Join(all, ", ")
	})
}

// cutBreaks takes the breaks out of the shifts: each row's own, and the rows that are breaks themselves.
func cutBreaks(b *table.Book, t *table.Table, all []shift) (worked []shift) {
	breaks := slices.DeleteFunc(slices.Clone(all), func(s shift) bool { return s.kind != kindBreak })
	if len(breaks) > 0 {
		b.Note("%s: the rows that are breaks were taken out of the shifts", t.Place(0, t.Column("kind")))
	}
	machine := slices.Clone(t.CellsOf("machine"))
	for row, resource := range t.CellsOf("resource") {
		machine[row] = cmp.Or(machine[row], resource)
	}
	own := t.CellsOf("break")
	for _, s := range all {
		if s.kind == kindBreak {
			continue
		}
		var cuts []shift
		stretches, _ := cell.Hours(own[s.row])
		for _, stretch := range stretches {
			cuts = append(cuts, shift{days: s.days, date: s.date, from: stretch[0], to: stretch[1]})
		}
		for _, other := range breaks {
			if machine[other.row] == "" || machine[other.row] == machine[s.row] {
				cuts = append(cuts, other)
			} else if machine[s.row] == "" && t.CellsOf("resource")[other.row] == "" {
				b.Caution("%s is a break for %s alone, and was not taken out of the general shifts; "+
					"give that machine shifts of its own",
					t.Place(t.Numbers[other.row], nil), model.Quote(machine[other.row]))
			}
		}
		worked = append(worked, s.without(cuts)...)
	}
	return worked
}

// without is what is left of a shift, day by day. A break after midnight belongs to the day on which the shift began.
func (s shift) without(breaks []shift) (left []shift) {
	from, to, ok := s.minutes()
	if !ok || len(breaks) == 0 {
		return []shift{s}
	}
	for _, day := range s.eachDay() {
		stretches := [][2]int{{from, to}}
		for _, other := range breaks {
			begins, ends, ok := other.minutes()
			if !ok || !other.holdsOn(day) {
				continue
			}
			if ends <= from {
				begins, ends = begins+minutesADay, ends+minutesADay
			}
			var kept [][2]int
			for _, stretch := range stretches {
				kept = append(kept, [2]int{stretch[0], min(stretch[1], begins)},
					[2]int{max(stretch[0], ends), stretch[1]})
			}
			stretches = slices.DeleteFunc(kept, func(stretch [2]int) bool { return stretch[0] >= stretch[1] })
		}
		for _, stretch := range stretches {
			left = append(left, day.at(stretch[0], stretch[1]))
		}
	}
	return left
}
