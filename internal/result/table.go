package result

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"takt/internal/decimal"
	"takt/internal/model"
)

// Table is text in columns, for people.
type Table struct {
	Headings []string
	Right    []bool // by column: it holds numbers
	Rows     [][]string
	Late     []bool // by row: its job is late; nil where that says nothing
	Omitted  int    // rows left out at the end
}

// IsLate reports whether a row's job is late.
func (t *Table) IsLate(row int) bool { return row < len(t.Late) && t.Late[row] }

// Table is the schedule in the problem's own terms, a row for each job, up to so many rows.
func (r *Result) Table(most int) *Table {
	if r.Instance.Shop != nil {
		return r.forPeople(r.orders(), most)
	}
	columns, hasDues := r.readable(), r.HasDues()
	t := &Table{Headings: names(withExtras(r, headings(columns)))}
	for i := range t.Headings {
		t.Right = append(t.Right, i < len(columns) && r.numeric(columns[i].kind))
	}
	for s := range r.listedSteps {
		if s.lane.Stage > 1 {
			break
		}
		if len(t.Rows) == most {
			t.Omitted++
			continue
		}
		row := make([]string, len(columns), len(t.Headings))
		for i, c := range columns {
			row[i] = c.value(s)
		}
		t.Rows = append(t.Rows, append(row, r.extras(s.Job)...))
		lateness, counts := r.lateness(s)
		t.Late = append(t.Late, hasDues && counts && lateness > 0)
	}
	return t
}

// readable rewords the columns, and leaves out those that would say nothing.
func (r *Result) readable() []column[step] {
	shown := []column[step]{{heading{name: "#", kind: number}, func(s step) string { return strconv.Itoa(s.place) }}}
	all, layout := r.columns(), r.timeLayout()
	find := func(name string) column[step] {
		return all[slices.IndexFunc(all, func(c column[step]) bool { return c.name == name })]
	}
	for i, c := range all {
		all[i].value = func(s step) string { return r.show(c.kind, c.value(s), layout) }
	}
	if r.Instance.Spec.Park == model.MachinePerJob {
		return slices.Concat(shown, all[:1], r.byStage(find("start"), find("finish")))
	}
	for _, c := range all {
		value := c.value
		switch c.name {
		case "stage", "segment_max":
			continue
		case "machine":
			if r.Instance.Machines.Len > 1 {
				shown = slices.Insert(shown, 0, c)
			}
			continue
		case "due", "tardiness":
			if !r.HasDues() || c.name == "tardiness" && !r.Instance.Goal.Sums {
				continue
			} else if c.name == "tardiness" {
				c.name, c.value = "late by", func(s step) string {
					lateness, _ := r.lateness(s)
					return either(lateness > 0, value(s), "on time")
				}
			}
		case "lateness":
			c.name = either(r.HasDues(), "lateness", "delivered")
		case "segment_min":
			c = column[step]{heading{name: "order stays optimal while it takes"}, func(s step) string {
				from, to := value(s), find("segment_max").value(s)
				return either(from == to, cmp.Or(from, "–"), from+" to "+to)
			}}
		}
		c.name = strings.ReplaceAll(c.name, "_", " ")
		shown = append(shown, c)
	}
	return shown
}

func either(condition bool, then, otherwise string) string {
	if condition {
		return then
	}
	return otherwise
}

// byStage lays a job's operations side by side.
func (r *Result) byStage(start, finish column[step]) (columns []column[step]) {
	var stages [][]step
	for s := range r.steps {
		for len(stages) < s.lane.Stage {
			stages = append(stages, make([]step, r.Instance.Jobs.Len))
		}
		stages[s.lane.Stage-1][s.Job] = s
	}
	for i, stage := range stages {
		name := stage[0].lane.Machine
		if i == 1 {
			name = "middle"
			columns = append(columns, cells("machine", text, func(s step) string { return stage[s.Job].lane.Machine }))
		}
		times := func(s step) string { return start.value(stage[s.Job]) + " to " + finish.value(stage[s.Job]) }
		columns = append(columns, cells(name, text, times))
	}
	return columns
}

// timeLayout has seconds only if some time needs them, and the zone only if the clocks change during the schedule.
func (r *Result) timeLayout() string {
	clock, layout := r.Instance.Clock, "2006-01-02 15:04"
	if !clock.Dated || r.Schedule == nil {
		return ""
	}
	if clock.Origin.Second() != 0 || clock.At(r.Schedule.Tick.Of(1)).Second() != 0 {
		layout += ":05"
	}
	var end int64
	for s := range r.steps {
		end = max(end, s.Finish)
	}
	_, change := clock.Origin.ZoneBounds()
	if !change.IsZero() && !change.After(clock.At(r.Schedule.Tick.Of(end))) {
		layout += " MST"
	}
	return layout
}

// show words a value for people. Without a layout, moments are written as a shop writes them.
func (r *Result) show(k kind, value, layout string) string {
	clock := r.Instance.Clock
	seconds := decimal.Decimal(value).Float() * float64(clock.Unit.Seconds())
	switch {
	case value == "":
		return ""
	case k == share:
		return fmt.Sprintf("%.0f%%", 100*decimal.Decimal(value).Float())
	case r.dated(k) && layout == "":
		return wallTime(r.at(value), clock.Origin, k == dueDate)
	case r.dated(k):
		return r.at(value).Format(layout)
	case k == length && clock.Dated:
		return span(seconds)
	case k == hours && clock.Dated:
		return spanIn(seconds, model.Hour, model.Minute)
	}
	return value
}

// forPeople words a listing, up to so many rows.
func (r *Result) forPeople(l listing, most int) *Table {
	t := &Table{Headings: names(l.headings), Late: l.late, Omitted: max(l.len-most, 0)}
	for _, h := range l.headings {
		t.Right = append(t.Right, r.numeric(h.kind))
	}
	for row := range l.rows {
		if len(t.Rows) == most {
			break
		}
		for i, value := range row {
			row[i] = r.show(l.headings[i].kind, value, "")
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Write aligns the columns by their width on a terminal.
func (t *Table) Write(to io.Writer) error {
	rows, widths := append([][]string{t.Headings}, t.Rows...), make([]int, len(t.Headings))
	for _, row := range rows {
		for i := range row {
			row[i] = Printable(row[i])
			// One long cell should not widen every row.
			widths[i] = max(widths[i], min(runewidth.StringWidth(row[i]), 60))
		}
	}
	out := bufio.NewWriter(to)
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			if t.Right[i] {
				line.WriteString(runewidth.FillLeft(cell, widths[i]) + "  ")
			} else {
				line.WriteString(runewidth.FillRight(cell, widths[i]) + "  ")
			}
		}
		fmt.Fprintln(out, strings.TrimRight(line.String(), " "))
	}
	return out.Flush()
}
