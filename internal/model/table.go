package model

import (
	"slices"
	"strconv"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
)

// Barred stands in a list of durations for a machine that cannot run the job.
const Barred = -1

// Table is a section's rows, by column. Package parse fills it in; everything else reads it through its methods.
type Table struct {
	Len    int
	Extras []string          // the names of fields that are kept but not used
	IDs    []string          // nil where every row goes by its position
	Rows   []string          // each row's JSON; nil where they were given as a count, or only named in other tables
	Fields map[string]*Cells // by name
	// Sources is each row's place in the table as written; nil unless rows were left out, as finished jobs are.
	Sources []int

	extraAt map[string]int
}

// Cells is one field's values, by row. A slice is nil where it would say nothing.
type Cells struct {
	Given   []bool
	Ticks   []int64          // of times and weights, with the defaults filled in
	Lists   [][]int64        // for the rows that give a duration for each machine
	Numbers []decimal.Number // in a shop: every value that is not text, with times in the unit of the results
	Texts   []string
	Names   [][]string // for the rows that give a list
}

// noCells stands for a field that the table does not have.
var noCells Cells

func (t *Table) cells(field string) *Cells {
	if cells := t.Fields[field]; cells != nil {
		return cells
	}
	return &noCells
}

// at is a row's value, or the zero value if no row has one.
func at[T any](values []T, row int) (value T) {
	if values == nil {
		return value
	}
	return values[row]
}

// ID is the id of a row.
func (t *Table) ID(row int) string {
	if id := at(t.IDs, row); id != "" {
		return id
	}
	return strconv.Itoa(row + 1)
}

// Source is a row's place in the table as written.
func (t *Table) Source(row int) int {
	if t.Sources == nil {
		return row
	}
	return t.Sources[row]
}

// Keep leaves out all rows but these, which keep their ids.
func (t *Table) Keep(rows []int) {
	ids := make([]string, len(rows))
	for i, row := range rows {
		ids[i] = t.ID(row)
	}
	t.Len, t.IDs, t.Rows, t.Sources = len(rows), ids, Select(t.Rows, rows), rows
	for _, c := range t.Fields {
		c.Given, c.Ticks, c.Lists = Select(c.Given, rows), Select(c.Ticks, rows), Select(c.Lists, rows)
		c.Numbers, c.Texts, c.Names = Select(c.Numbers, rows), Select(c.Texts, rows), Select(c.Names, rows)
	}
}

// Select is some rows of a column. One that says nothing stays nil.
func Select[T any](column []T, rows []int) []T {
	if column == nil {
		return nil
	}
	selected := make([]T, len(rows))
	for i, row := range rows {
		selected[i] = column[row]
	}
	return selected
}

// Index maps each id to its row.
func (t *Table) Index() map[string]int {
	index := make(map[string]int, t.Len)
	for row := range t.Len {
		index[t.ID(row)] = row
	}
	return index
}

// Given reports whether the row states the field itself.
func (t *Table) Given(field string, row int) bool { return at(t.cells(field).Given, row) }

// AnyGiven reports whether some row states the field.
func (t *Table) AnyGiven(field string) bool { return slices.Contains(t.cells(field).Given, true) }

// Ticks is a field's value in each row, defaults filled in; nil where the problem has no such time or weight.
func (t *Table) Ticks(field string) []int64 { return t.cells(field).Ticks }

// TicksOr is the row's time, or else the default.
func (t *Table) TicksOr(field string, row int, otherwise int64) int64 {
	if cells := t.cells(field); at(cells.Given, row) {
		return cells.Ticks[row]
	}
	return otherwise
}

// List is the row's durations by machine, or nil where one number, in [Table.Ticks], stands for them all.
func (t *Table) List(field string, row int) []int64 { return at(t.cells(field).Lists, row) }

// Number is the row's value in a shop's table; 0 where it is absent.
func (t *Table) Number(field string, row int) decimal.Number { return at(t.cells(field).Numbers, row) }

// NumberOr is the row's [Table.Number], or else the default.
func (t *Table) NumberOr(field string, row int, otherwise decimal.Number) decimal.Number {
	if cells := t.cells(field); at(cells.Given, row) {
		return cells.Numbers[row]
	}
	return otherwise
}

// Flag reports whether the row says yes in a [Flag] field.
func (t *Table) Flag(field string, row int) bool { return t.Number(field, row).Digits == 1 }

// Text is the row's value of a [Text] field; empty where it is absent.
func (t *Table) Text(field string, row int) string { return at(t.cells(field).Texts, row) }

// Names is what the row lists in a [Names] field.
func (t *Table) Names(field string, row int) []string {
	cells := t.cells(field)
	if at(cells.Texts, row) != "" {
		return cells.Texts[row : row+1 : row+1]
	}
	return at(cells.Names, row)
}

// Row is a row's JSON, as it was written. One that the instance only implies is empty.
func (t *Table) Row(row int) string {
	if t.Rows == nil {
		return "{}"
	}
	return t.Rows[row]
}

// Value is one of the problem's fields in a row, as it was written.
func (t *Table) Value(field string, row int) gjson.Result { return gjson.Get(t.Row(row), field) }

// ShowExtras settles which of the extra fields results show, and in what order: first those that are listed.
func (t *Table) ShowExtras(listed []string) {
	rank := make(map[string]int)
	for i, name := range listed {
		rank[name] = i - len(listed)
	}
	slices.SortStableFunc(t.Extras, func(a, b string) int { return rank[a] - rank[b] })
	t.Extras = t.Extras[:min(len(t.Extras), MaxExtras)]
	t.extraAt = make(map[string]int)
	for i, name := range t.Extras {
		t.extraAt[name] = i
	}
}

// ExtraValues gives the row's value for each of Extras, as it was written. Absent ones do not exist.
func (t *Table) ExtraValues(row int) []gjson.Result {
	values := make([]gjson.Result, len(t.Extras))
	if len(values) == 0 {
		return values
	}
	gjson.Parse(t.Rows[row]).ForEach(func(key, value gjson.Result) bool {
		if i, ok := t.extraAt[key.Str]; ok {
			values[i] = value
		}
		return true
	})
	return values
}
