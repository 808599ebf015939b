package input

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

// table is a grid's body, by column.
type table struct {
	*grid.Grid
	section model.Section
	numbers []int // each row's, as the user's editor shows it
	columns []*column
	locale  *cell.Locale

	hasHeader bool
	asked     bool // a flag gives it
	typed     bool // the flag itself holds it
	routed    bool // a job may have several rows
	matrix    bool
	hidden    map[int]bool // by number
	stages    []*stage     // where the route runs across the columns
}

// column is what a column of a table holds.
type column struct {
	spelling.Heading
	remarks // to be passed on if it stays in use

	index   int // -1 if takt made it
	heading string
	field   string // empty for a note
	why     string
	named   bool // by --column
	quiet   bool // as a note, it needs no caution
	spent   bool // another column has taken it in
	staged  bool // it belongs to one of the stages

	cells  []string   // as written
	values []string   // as the model takes them
	lists  [][]string // in place of values, where a row has several
	faults model.Faults
	clock  *column // the times of day for these dates

	from    *table // if it was moved here from another table
	origins []int  // and the number there of each row

	machine string // whose middle times these are
}

func (c *column) String() string {
	if c.heading == "" {
		return fmt.Sprintf("column %d", c.index+1)
	}
	return "column " + model.Quote(c.heading)
}

func (c *column) use(field, why string) { c.field, c.why = field, why }

// demote makes a column a note. Its topic says what it may mean: "plain" for nothing, and empty for what its heading suggests.
func (c *column) demote(topic, why string) {
	if c.use("", why); topic == "plain" {
		c.quiet = true
	} else if topic != "" {
		c.Topic = topic
	}
}

func (c *column) spend(why string) { c.field, c.why, c.spent = "", why, true }

func isBlank(text string) bool {
	return text == "" || (text[0] < '1' || text[0] > '9') && spelling.Says("blank", text)
}

// all reports whether there are cells that are not blank, and all of them pass the test.
func (c *column) all(test func(string) bool) bool {
	return !c.empty() && !slices.ContainsFunc(c.cells, func(text string) bool { return !isBlank(text) && !test(text) })
}

// most is like all, but allows for some mistakes, and looks only at the first rows.
func (c *column) most(test func(string) bool) bool {
	passed, seen := 0, 0
	for i := 0; i < len(c.cells) && seen < 200; i++ {
		if text := c.cells[i]; !isBlank(text) {
			if seen++; test(text) {
				passed++
			}
		}
	}
	return 2*passed > seen
}

func (c *column) empty() bool {
	return !slices.ContainsFunc(c.cells, func(text string) bool { return !isBlank(text) })
}

// distinct lists the first so many different cells, without the empty one.
func (c *column) distinct(most int) (list []string) {
	seen := map[string]bool{"": true}
	for i := 0; i < len(c.cells) && len(list) < most; i++ {
		if !seen[c.cells[i]] {
			seen[c.cells[i]], list = true, append(list, c.cells[i])
		}
	}
	return list
}

func (c *column) repeats() bool {
	seen := map[string]bool{}
	return slices.ContainsFunc(c.cells, func(text string) bool {
		again := seen[text]
		seen[text] = text != ""
		return again
	})
}

func filled(cells []string) (count int) {
	for _, text := range cells {
		if text != "" {
			count++
		}
	}
	return count
}

func hasDigit(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r >= '0' && r <= '9' || r >= '０' && r <= '９' })
}

// isAmount reports whether a cell is a number or a duration.
func isAmount(text string) bool {
	if cell.IsNumber(text) {
		return true
	}
	value, _ := cell.NewLocale("", "").Duration(text)
	_, ok := model.ParseSpan(value)
	return ok
}

func isClock(text string) bool {
	_, ok := cell.TimeOfDay(text)
	return ok
}

func (t *table) len() int { return len(t.numbers) }

// column is the first that holds one of the fields, or nil. So it is for a nil table.
func (t *table) column(fields ...string) *column {
	if found := t.holding(fields...); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (t *table) holding(fields ...string) []*column {
	if t == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return !slices.Contains(fields, c.field) })
}

func (t *table) headed(heading string) *column {
	if at := slices.IndexFunc(t.columns, func(c *column) bool { return strings.EqualFold(c.heading, grid.Tidy(heading)) }); at >= 0 {
		return t.columns[at]
	}
	return nil
}

// add gives the table a column that takt makes. In faults it goes by the heading of its source, if it has one.
func (t *table) add(field string, source *column, value func(row int) string) *column {
	c := &column{index: -1, field: field, values: make([]string, t.len())}
	for row := range c.values {
		c.values[row] = value(row)
	}
	if c.cells = c.values; source != nil {
		c.heading = source.heading
	}
	t.columns = append(t.columns, c)
	return c
}

func constant(value string) func(int) string { return func(int) string { return value } }

func pick[T any](from []T, rows []int) []T {
	if from == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = from[row]
	}
	return picked
}

func (c *column) keep(rows []int) {
	c.cells, c.values, c.lists = pick(c.cells, rows), pick(c.values, rows), pick(c.lists, rows)
}

// keep leaves the table these rows, in this order.
func (t *table) keep(rows []int) {
	t.numbers = pick(t.numbers, rows)
	for _, c := range t.columns {
		c.keep(rows)
	}
}

func (t *table) rowsWhere(test func(row int) bool) []int {
	rows := make([]int, 0, t.len())
	for row := range t.len() {
		if test(row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// filter leaves the rows that pass the test, and returns how many did not.
func (t *table) filter(test func(row int) bool) (dropped int) {
	rows := t.rowsWhere(test)
	if dropped = t.len() - len(rows); dropped > 0 {
		t.keep(rows)
	}
	return dropped
}

// part is a new table of some of the rows and columns.
func (t *table) part(section model.Section, rows []int, columns ...*column) *table {
	part := &table{Grid: t.Grid, section: section, typed: t.typed, numbers: pick(t.numbers, rows)}
	for _, c := range columns {
		if c != nil {
			copied := *c
			copied.keep(rows)
			part.columns = append(part.columns, &copied)
		}
	}
	return part
}

// table is the first of a section, or nil.
func (r *reader) table(section model.Section) *table {
	if found := r.tablesOf(section); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (r *reader) tablesOf(sections ...model.Section) []*table {
	return slices.DeleteFunc(slices.Clone(r.tables), func(t *table) bool { return !slices.Contains(sections, t.section) })
}
