package header

import (
	"cmp"
	"slices"

	"takt/internal/input/grid"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// NameOf reads the name of a grid's sheet, or else of its file.
func NameOf(g *grid.Grid) spelling.Heading {
	name := spelling.Read("tables", cmp.Or(string(g.Role), g.Sheet))
	if name.Field != "" || g.File == "" {
		return name
	}
	return spelling.Read("tables", grid.Stem(g.File))
}

// Outline is what a grid's header names, if it is a table of this section.
type Outline []*table.Column

// OutlineOf reads the header of a grid as that of a table of this section.
func OutlineOf(b *table.Book, g *grid.Grid, section model.Section) Outline {
	return read(b, g, section).columns
}

// Has reports whether a heading surely names one of the fields.
func (o Outline) Has(fields ...string) bool {
	return slices.ContainsFunc(o, func(c *table.Column) bool { return slices.Contains(fields, c.Holds) && !c.Guess })
}

// ListsSetups reports whether it heads a list of setups, as opposed to a matrix.
func (o Outline) ListsSetups() bool {
	return o.Has("from") && o.Has("to") && o.Has("duration", "forbidden")
}

// Works reports whether there are times for work.
func (o Outline) Works() bool {
	stages := 0
	for _, c := range o {
		if c.Label != "" && (c.Holds != "" || c.Has("craft")) {
			stages++
		}
	}
	return stages > 1 || o.Has("duration", "each", "rate", "first", "min_duration", "max_duration")
}

// Plain reports whether it is a table of orders that needs no other.
func (o Outline) Plain() bool {
	return slices.ContainsFunc(o, func(c *table.Column) bool {
		return c.Holds == "duration" && (c.Exact || c.Named)
	}) &&
		o.Has("due", "deadline", "tail") && !o.Has("step", "machine", "centre")
}
