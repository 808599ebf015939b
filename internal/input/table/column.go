package table

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/model"
	"takt/internal/spelling"
)

// Column is what a column of a table holds.
type Column struct {
	spelling.Heading
	Remarks // to be passed on if it stays in use

	Index  int    // -1 if takt made it
	Title  string // its heading, as written
	Holds  string // a field; empty for a note. The embedded Field is only what the heading says.
	Why    string // in words, for takt inspect
	Named  bool   // by --column
	Quiet  bool   // as a note, it needs no caution
	Spent  bool   // another column has taken it in
	Split  bool   // what it holds depends on its rows or its neighbours, so no --column says the same
	Staged bool   // it belongs to one of the stages

	Cells  []string   // as written
	Values []string   // as the model takes them
	Lists  [][]string // in place of values, where a row has several
	Faults model.Faults
	Clock  *Column // the times of day for these dates

	From    *Table // if it was moved here from another table
	Origins []int  // and the number there of each row

	Machine string // whose middle times these are
}

func (c *Column) String() string {
	if c.Title == "" {
		return fmt.Sprintf("column %d", c.Index+1)
	}
	return "column " + model.Quote(c.Title)
}

// Use makes the column hold a field.
func (c *Column) Use(field, why string) { c.Holds, c.Why = field, why }

// Demote makes a column a note. Its topic says what it may mean: "plain" for nothing, and empty for what its heading
// suggests.
func (c *Column) Demote(topic, why string) {
	c.Use("", why)
	if topic == "plain" {
		c.Quiet = true
	} else if topic != "" {
		c.Topic = topic
	}
}

// Spend marks a column that another has taken in.
func (c *Column) Spend(why string) {
	c.Holds = ""
	c.Why = why
	c.Spent = true
}

// All reports whether there are cells that are not blank, and all of them pass the test.
func (c *Column) All(test func(string) bool) bool {
	return !c.Empty() && !slices.ContainsFunc(c.Cells, func(text string) bool {
		return !cell.IsBlank(text) && !test(text)
	})
}

// Most is like All, but allows for some mistakes, and looks only at the first rows.
func (c *Column) Most(test func(string) bool) bool {
	passed, seen := 0, 0
	for i := 0; i < len(c.Cells) && seen < 200; i++ {
		text := c.Cells[i]
		if !cell.IsBlank(text) {
			seen++
			if test(text) {
				passed++
			}
		}
	}
	return 2*passed > seen
}

// Empty reports whether every cell is blank.
func (c *Column) Empty() bool {
	return !slices.ContainsFunc(c.Cells, func(text string) bool { return !cell.IsBlank(text) })
}

// Distinct lists the first so many different cells, without the empty one.
func (c *Column) Distinct(most int) (list []string) {
	seen := map[string]bool{"": true}
	for i := 0; i < len(c.Cells) && len(list) < most; i++ {
		if !seen[c.Cells[i]] {
			seen[c.Cells[i]] = true
			list = append(list, c.Cells[i])
		}
	}
	return list
}

// Repeats reports whether some cell comes twice.
func (c *Column) Repeats() bool {
	seen := map[string]bool{}
	return slices.ContainsFunc(c.Cells, func(text string) bool {
		again := seen[text]
		seen[text] = text != ""
		return again
	})
}

// Filled counts the cells that are not empty.
func Filled(cells []string) (count int) {
	for _, text := range cells {
		if text != "" {
			count++
		}
	}
	return count
}

func (c *Column) keep(rows []int) {
	c.Cells = Pick(c.Cells, rows)
	c.Values = Pick(c.Values, rows)
	c.Lists = Pick(c.Lists, rows)
	c.Origins = Pick(c.Origins, rows)
}

// Fail records what is wrong with a cell, once for each reason.
func (c *Column) Fail(t *Table, row int, reason, hint string) {
	if !slices.ContainsFunc(c.Faults, func(f model.Fault) bool { return f.Reason == reason }) {
		c.Faults = append(c.Faults, model.Fault{Place: t.Place(t.Numbers[row], c), Value: c.Cells[row],
			Reason: reason, Hint: hint})
	}
}

// ByMerit sorts the column whose heading fits its field best to the front.
func ByMerit(a, b *Column) int {
	rank := func(c *Column) int {
		if c.Guess || c.Label != "" && !c.Named {
			return c.Rank + 1e6
		}
		return c.Rank
	}
	return rank(a) - rank(b)
}

// Name gives a column the field that --column asks for.
func (c *Column) Name(section model.Section, field string) {
	if field == "job" && IsWork(section) {
		field = "id"
	}
	c.Use(field, "--column")
	c.Named = true
	c.Guess = false
	c.Rank = -1
}

// Every reports whether the column has values, and all of them pass the test.
func (c *Column) Every(test func(string) bool) bool {
	return Filled(c.Values) > 0 && !slices.ContainsFunc(c.Values, func(value string) bool {
		return value != "" && !test(value)
	})
}

// Rewrite replaces each value that the function takes.
func (c *Column) Rewrite(change func(value string) (string, bool)) {
	for row, value := range c.Values {
		if changed, ok := change(value); ok {
			c.Values[row] = changed
		}
	}
}

// Text is a row's value, or its cell in a note.
func (c *Column) Text(row int) string {
	if c.Holds == "" {
		return c.Cells[row]
	}
	return c.Values[row]
}

// RankedBy is why a column is a note, if the weights are made of it.
const RankedBy = "--weights makes the weights of it"

// HasAmounts reports whether a column, which may be nil, has a value other than 0 or false.
func (c *Column) HasAmounts() bool {
	return c != nil && slices.ContainsFunc(c.Values, func(value string) bool {
		return value != "" && value != "false" && cell.Amount(value) != 0
	})
}

// Misfit is why a column is a note, if it has a field's name and cannot be that field.
const Misfit = "its cells cannot be that field; see the cautions"

// Heeded is why a column is a note, if what it says has gone into other fields.
const Heeded = "what it says is in other fields; see the notes"

// IsSettled reports whether a note needs no further look: the user set it aside, or has been told of it.
func (c *Column) IsSettled() bool {
	return c.Spent || c.Empty() || strings.HasPrefix(c.Why, "--") || c.Why == Misfit || c.Why == Heeded
}
