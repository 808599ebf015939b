package table

import (
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
)

// Table is a grid's body, by column.
type Table struct {
	*grid.Grid
	Section model.Section
	Numbers []int // each row's, as the user's editor shows it
	Columns []*Column
	Locale  *cell.Locale

	HasHeader  bool
	Asked      bool // a flag gives it
	Typed      bool // the flag itself holds it
	Routed     bool // a job may have several rows
	Matrix     bool
	HiddenRows map[int]bool // by number
	Whole      *Table       // as it was, if rows that only repeat an operation were dropped
	RepeatOf   map[int]int  // for the number of each such row, that of the one that was kept
	Stages     []*Stage     // where the route runs across the columns
}

// Len is the number of rows.
func (t *Table) Len() int { return len(t.Numbers) }

// Column is the first that holds one of the fields, or nil. So it is for a nil table.
func (t *Table) Column(fields ...string) *Column {
	found := t.Holding(fields...)
	if len(found) > 0 {
		return found[0]
	}
	return nil
}

// Holding lists the columns that hold one of the fields. A nil table has none.
func (t *Table) Holding(fields ...string) []*Column {
	if t == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c *Column) bool { return !slices.Contains(fields, c.Holds) })
}

// Headed is the first column with this heading, in any letter case; or nil.
func (t *Table) Headed(heading string) *Column {
	at := slices.IndexFunc(t.Columns, func(c *Column) bool { return strings.EqualFold(c.Title, grid.Tidy(heading)) })
	if at >= 0 {
		return t.Columns[at]
	}
	return nil
}

// Add gives the table a column that takt makes. In faults it goes by the heading of its source, if it has one.
func (t *Table) Add(field string, source *Column, value func(row int) string) *Column {
	c := &Column{Index: -1, Holds: field, Values: make([]string, t.Len())}
	for row := range c.Values {
		c.Values[row] = value(row)
	}
	c.Cells = c.Values
	if source != nil {
		c.Title = source.Title
	}
	t.Columns = append(t.Columns, c)
	return c
}

// Constant gives [Table.Add] one value for every row.
func Constant(value string) func(int) string { return func(int) string { return value } }

// Pick is the values of some rows. Of nil it is nil.
func Pick[T any](from []T, rows []int) []T {
	if from == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = from[row]
	}
	return picked
}

// Keep leaves the table these rows, in this order.
func (t *Table) Keep(rows []int) {
	t.Numbers = Pick(t.Numbers, rows)
	for _, c := range t.Columns {
		c.keep(rows)
	}
}

// RowsWhere lists the rows that pass a test.
func (t *Table) RowsWhere(test func(row int) bool) []int {
	rows := make([]int, 0, t.Len())
	for row := range t.Len() {
		if test(row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// Filter leaves the rows that pass the test, and returns how many did not.
func (t *Table) Filter(test func(row int) bool) (dropped int) {
	rows := t.RowsWhere(test)
	dropped = t.Len() - len(rows)
	if dropped > 0 {
		t.Keep(rows)
	}
	return dropped
}

// Part is a new table of some of the rows and columns.
func (t *Table) Part(section model.Section, rows []int, columns ...*Column) *Table {
	part := &Table{Grid: t.Grid, Section: section, Typed: t.Typed, Numbers: Pick(t.Numbers, rows)}
	for _, c := range columns {
		if c != nil {
			copied := *c
			copied.keep(rows)
			part.Columns = append(part.Columns, &copied)
		}
	}
	return part
}

// Headings quotes the headings, or else the first row.
func (t *Table) Headings() string {
	if !t.HasHeader && len(t.Rows) > 0 {
		return QuoteAll(t.Rows[0].Cells)
	}
	return QuoteAll(HeadingsOf(t.Columns))
}

// IDs is the set of a table's ids. It is empty for a nil table.
func IDs(t *Table) map[string]bool {
	ids := map[string]bool{}
	c := t.Column("id")
	if c != nil {
		for _, id := range c.Cells {
			ids[id] = true
		}
	}
	delete(ids, "")
	return ids
}

// FindColumn takes a heading as it is written, or else nearly so.
func (t *Table) FindColumn(heading string) *Column {
	c := t.Headed(heading)
	if c != nil {
		return c
	}
	at := slices.IndexFunc(t.Columns, func(c *Column) bool {
		return c.Title != "" && cell.LooseKey(c.Title) == cell.LooseKey(heading)
	})
	if at >= 0 {
		return t.Columns[at]
	}
	return nil
}

// Numbered is the table's ids, which are made if it has none.
func (t *Table) Numbered() *Column {
	id := t.Column("id")
	if id != nil {
		return id
	}
	return t.Add("id", nil, func(row int) string { return strconv.Itoa(row + 1) })
}

// CellsOf is the cells of the column that holds a field, or else empty ones.
func (t *Table) CellsOf(field string) []string {
	c := t.Column(field)
	if c == nil {
		return make([]string, t.Len())
	}
	return c.Cells
}

// ValuesOf is [Table.CellsOf] for the values.
func (t *Table) ValuesOf(field string) []string {
	c := t.Column(field)
	if c == nil || c.Values == nil {
		return t.CellsOf(field)
	}
	return c.Values
}

// Set replaces the values of a field, in a column that is made if there is none.
func (t *Table) Set(field string, value func(row int) string) {
	c := t.Column(field)
	if c == nil {
		t.Add(field, nil, value)
		return
	}
	values := make([]string, t.Len())
	for row := range values {
		values[row] = value(row)
	}
	c.Values = values
}

// Any reports whether some row passes a test.
func (t *Table) Any(test func(row int) bool) bool { return t.First(test) >= 0 }

// First is the first row that passes a test, or -1.
func (t *Table) First(test func(row int) bool) int {
	for row := range t.Len() {
		if test(row) {
			return row
		}
	}
	return -1
}

// Remove takes out the columns that hold one of the fields.
func (t *Table) Remove(fields ...string) {
	t.Columns = slices.DeleteFunc(t.Columns, func(c *Column) bool { return slices.Contains(fields, c.Holds) })
}

// AllRows lists every row.
func (t *Table) AllRows() []int { return t.RowsWhere(func(int) bool { return true }) }

// Append adds an empty row, which no sheet has.
func (t *Table) Append() {
	t.Numbers = append(slices.Clip(t.Numbers), 0)
	for _, c := range t.Columns {
		c.Cells = append(slices.Clip(c.Cells), "")
		if c.Values != nil {
			c.Values = append(slices.Clip(c.Values), "")
		}
	}
}
