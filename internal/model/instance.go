package model

import (
	"slices"
	"strconv"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/plant"
)

// Instance is a valid instance, with every number as a whole count of ticks. Ticks are as large as the numbers
// allow, so a solver's speed does not depend on the unit of time. Nothing in it may be changed.
type Instance struct {
	Spec *Spec
	Goal Goal
	Name string
	Body string // the JSON it was read from

	Top, Jobs, Machines Table
	others              map[Section]*Table
	Shop                *plant.Shop // the tables resolved, where jobs have routes; otherwise nil

	Tick       decimal.Scale // the worth of a tick of time, in Clock.Unit
	WeightTick decimal.Scale
	Clock      Clock
	Warnings   []string
	Cautions   []string // what was guessed or left out that could change the answer
}

// Table is a section's rows. One that the instance does not have is empty.
func (in *Instance) Table(section Section) *Table {
	switch section {
	case Jobs:
		return &in.Jobs
	case Machines:
		return &in.Machines
	case Top, "":
		return &in.Top
	default:
		if table := in.others[section]; table != nil {
			return table
		}
		return &Table{}
	}
}

// Barred stands in a list of durations for a machine that cannot run the job.
const Barred = -1

// Table is a section's rows, by column.
type Table struct {
	Len    int
	Extras []string // the names of fields that are kept but not used

	ids     []string // nil where every row goes by its position
	rows    []string // each row's JSON; nil where they were given as a count, or only named in other tables
	columns map[string]*column
	extraAt map[string]int
}

type column struct {
	values []int64
	given  []bool // nil where no row gives it
	lists  [][]int64
	texts  []string
	names  [][]string // for the rows that give a list
}

// ID is the id of a row.
func (t *Table) ID(row int) string {
	if t.ids == nil || t.ids[row] == "" {
		return strconv.Itoa(row + 1)
	}
	return t.ids[row]
}

// Index maps each id to its row.
func (t *Table) Index() map[string]int {
	index := make(map[string]int, t.Len)
	for row := range t.Len {
		index[t.ID(row)] = row
	}
	return index
}

// Ticks is a field's value in each row, defaults filled in; nil where the problem has no such time or weight.
func (t *Table) Ticks(field string) []int64 {
	if c := t.columns[field]; c != nil {
		return c.values
	}
	return nil
}

// Given reports whether the row states the field itself.
func (t *Table) Given(field string, row int) bool {
	c := t.columns[field]
	return c != nil && c.given != nil && c.given[row]
}

// AnyGiven reports whether some row states the field.
func (t *Table) AnyGiven(field string) bool {
	c := t.columns[field]
	return c != nil && slices.Contains(c.given, true)
}

// List is the row's durations by machine, or nil where one number, in [Table.Ticks], stands for them all.
func (t *Table) List(field string, row int) []int64 {
	if c := t.columns[field]; c != nil && c.lists != nil {
		return c.lists[row]
	}
	return nil
}

// Text is the row's value of a [Text] field; empty where it is absent.
func (t *Table) Text(field string, row int) string {
	if c := t.columns[field]; c != nil && c.texts != nil {
		return c.texts[row]
	}
	return ""
}

// Names is what the row lists in a [Names] field.
func (t *Table) Names(field string, row int) []string {
	switch c := t.columns[field]; {
	case c == nil || c.texts == nil:
		return nil
	case c.texts[row] != "":
		return c.texts[row : row+1 : row+1]
	case c.names != nil:
		return c.names[row]
	}
	return nil
}

// Row is a row's JSON, as it was written. One that the instance only implies is empty.
func (t *Table) Row(row int) string {
	if t.rows == nil {
		return "{}"
	}
	return t.rows[row]
}

// Value is one of the problem's fields in a row, as it was written.
func (t *Table) Value(field string, row int) gjson.Result { return gjson.Get(t.Row(row), field) }

// ExtraValues gives the row's value for each of Extras, as it was written. Absent ones do not exist.
func (t *Table) ExtraValues(row int) []gjson.Result {
	values := make([]gjson.Result, len(t.Extras))
	if len(values) == 0 {
		return values
	}
	gjson.Parse(t.rows[row]).ForEach(func(key, value gjson.Result) bool {
		if i, ok := t.extraAt[key.Str]; ok {
			values[i] = value
		}
		return true
	})
	return values
}

// Due is when a job is due, in ticks, however the instance says it; ok is false if it has no due date.
func (in *Instance) Due(job int) (due int64, ok bool) {
	switch {
	case in.Jobs.Given("due", job):
		return in.Jobs.Ticks("due")[job], true
	case in.Jobs.Given("tail", job):
		return -in.Jobs.Ticks("tail")[job], true
	case in.Top.Given("due", 0):
		return in.Top.Ticks("due")[0], true
	}
	return 0, false
}
