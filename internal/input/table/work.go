package table

import (
	"cmp"
	"slices"
	"strconv"

	"takt/internal/model"
)

// What only a table of jobs or operations has.

// MeasureOf is the column that gives a column of durations its unit row by row, as SAP does: the next one to its right.
func (t *Table) MeasureOf(c *Column) *Column {
	measures := t.Holding("measure")
	if len(measures) == 0 || c.Unit != "" || !slices.Contains([]string{"duration", "each", "setup", "wait"}, c.Holds) {
		return nil
	}
	at := slices.IndexFunc(measures, func(m *Column) bool { return m.Index > c.Index })
	if at < 0 {
		at = len(measures) - 1
	}
	return measures[at]
}

// Stage is the columns for one step of a route that runs across a table: a time, and perhaps a setup and a machine.
type Stage struct {
	Name    string
	Number  int
	Columns []*Column
}

// Column is the first of the stage's that holds one of the fields, or nil.
func (s *Stage) Column(fields ...string) *Column {
	return (&Table{Columns: s.Columns}).Column(fields...)
}

// NumberSteps gives a table of work the ids and steps by which another row can name one of its operations.
func (t *Table) NumberSteps() {
	if t.Section == model.Jobs {
		t.Numbered()
	}
	if t.Column("step") != nil {
		return
	}
	owners := t.Owners()
	counts := map[string]int{}
	t.Add("step", nil, func(row int) string {
		counts[owners[row]]++
		return strconv.Itoa(counts[owners[row]])
	})
}

// Owners gives each row of work the job that it belongs to, or else the item.
func (t *Table) Owners() []string {
	owners := slices.Clone(t.CellsOf("id"))
	for row, item := range t.CellsOf("item") {
		owners[row] = cmp.Or(owners[row], item)
	}
	return owners
}
