package table

import (
	"fmt"
	"strings"

	"takt/internal/input/grid"
	"takt/internal/model"
)

// PlaceOf names a grid in a message. It is empty for the only table of the file that the user named.
func PlaceOf(g *grid.Grid) string {
	switch {
	case g.Query != "":
		return "the query " + model.Quote(g.Query)
	case g.Sheet == "":
		return g.File
	case g.File == "":
		return "sheet " + model.Quote(g.Sheet)
	}
	return g.File + ", sheet " + model.Quote(g.Sheet)
}

// Place names a row by its number, a column, or both. 0 and nil leave them out.
func (t *Table) Place(number int, c *Column) string {
	parts := []string{PlaceOf(t.Grid)}
	named := c != nil && !t.Typed && (c.Index >= 0 || c.Title != "")
	switch {
	case t.Turned && named:
		parts = append(parts, "row "+model.Quote(c.Title))
		fallthrough
	case t.Turned:
		if number > 0 {
			parts = append(parts, fmt.Sprint("column ", number))
		}
		return strings.TrimPrefix(strings.Join(parts, ", "), ", ")
	case number > 0:
		parts = append(parts, fmt.Sprint("row ", number))
	}
	if named {
		parts = append(parts, c.String())
	}
	if t.Origin != nil && number > 0 {
		column := -1
		if c != nil {
			column = c.Index
		}
		parts[len(parts)-1] += t.Origin(number, column)
	}
	return strings.TrimPrefix(strings.Join(parts, ", "), ", ")
}

// Fault is an error at a [Table.Place].
func (t *Table) Fault(number int, c *Column, reason, hint string) model.Faults {
	return model.Faults{{Place: t.Place(number, c), Reason: reason, Hint: hint}}
}

// QuoteAll quotes a list, or the beginning of a long one.
func QuoteAll(names []string) string {
	quoted := make([]string, min(len(names), 30))
	for i := range quoted {
		quoted[i] = model.Quote(names[i])
	}
	if len(names) > len(quoted) {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// HeadingsOf lists the columns' headings.
func HeadingsOf(columns []*Column) (headings []string) {
	for _, c := range columns {
		headings = append(headings, c.Title)
	}
	return headings
}

// Flag writes advice that can be pasted into a shell.
func Flag(name, value string) string {
	quoted := model.Quote(value)
	if !strings.ContainsAny(value, "!$`") {
		return "--" + name + " " + quoted
	} else if quoted != `"`+value+`"` || strings.Contains(value, "'") {
		return "--" + name + " …"
	}
	return "--" + name + " '" + value + "'"
}
