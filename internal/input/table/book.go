// Package table holds what the stages of reading pass to one another: a [Book] of tables, whose columns keep their
// cells as written beside what was made of them. It decides nothing itself.
package table

import (
	"cmp"
	"slices"
	"time"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/option"
	"takt/internal/model"
	"takt/internal/spelling"
)

// Book is the tables of one file or folder, and of the files that flags put beside it.
type Book struct {
	option.Options // as given, and then what sheets and columns add
	Remarks

	Specs  []*model.Spec // the problems to choose from
	Spec   *model.Spec   // the one chosen
	Tables []*Table
	// Derived are tables for the model that no sheet holds as such: the needs that a column of operators states, say.
	Derived []*Table
	Outside []string          // the machines and groups that are suppliers
	Costs   map[string]string // top-level fields that a sheet of settings gives

	Stem     string            // of the name of the file that the user named
	Grids    []*grid.Grid      // as they were in it
	SetBy    map[string]string // where a sheet gives what a flag could
	Name     string            // of the instance, if a sheet gives one
	StartsAt time.Time         // zero unless the start is a date

	headings map[[2]string]spelling.Heading // by table and text
}

// NewBook is a book with no tables yet.
func NewBook(options option.Options, specs []*model.Spec) *Book {
	return &Book{Options: options, Specs: specs, SetBy: map[string]string{}, Costs: map[string]string{},
		headings: map[[2]string]spelling.Heading{}}
}

// Table is the first of a section, or nil.
func (b *Book) Table(section model.Section) *Table {
	found := b.TablesOf(section)
	if len(found) > 0 {
		return found[0]
	}
	return nil
}

// TablesOf lists the tables of some sections.
func (b *Book) TablesOf(sections ...model.Section) []*Table {
	return slices.DeleteFunc(slices.Clone(b.Tables), func(t *Table) bool {
		return !slices.Contains(sections, t.Section)
	})
}

// ShopProblem is the name of the problem that has routes.
const ShopProblem = "shop"

// SpecOf is the problem of that name, or nil.
func (b *Book) SpecOf(name string) *model.Spec {
	at := slices.IndexFunc(b.Specs, func(spec *model.Spec) bool { return spec.Name == name })
	if at >= 0 {
		return b.Specs[at]
	}
	return nil
}

// Zone is that of the times without an offset.
func (b *Book) Zone() *time.Location {
	name := b.Timezone
	if name == "" {
		name, _ = option.LocalZone()
	}
	if zone, ok := model.ParseZone(name); ok {
		return zone
	}
	return time.UTC
}

// HasUnit reports whether a flag or a column of work states a unit of time.
func (b *Book) HasUnit() bool {
	return b.Unit != "" || slices.ContainsFunc(b.Tables, func(t *Table) bool {
		return slices.ContainsFunc(t.Holding(WorkFields...), func(c *Column) bool { return c.Unit != "" })
	})
}

// MachineNames are the ids and groups in the table of machines.
func (b *Book) MachineNames() *Names {
	known := NewNames(nil)
	for _, c := range b.Table(model.Machines).Holding("id", "group") {
		known.Add(c.Cells...)
	}
	return known
}

// LeaveOut cautions that a sheet or a file is not used.
func (b *Book) LeaveOut(g *grid.Grid, why string) {
	switch {
	case g.Queried:
		b.Note("%s is used only by the queries", cmp.Or(PlaceOf(g), "the file"))
	case g.Query != "":
		b.Caution("%s is not used: %s", PlaceOf(g), why)
	default:
		b.Caution("%s is not used: %s; if it does not matter, say %s", PlaceOf(g), why,
			Flag("ignore", cmp.Or(g.Sheet, g.File)))
	}
}

// Spell is what a heading says in a table of this section.
func (b *Book) Spell(section model.Section, heading string) spelling.Heading {
	key := [2]string{string(section), heading}
	h, known := b.headings[key]
	if !known {
		h = spelling.Read(string(section), heading)
		if section == model.Shifts && h.Field == "" && len(heading) > 1 && !cell.HasDigit(heading) {
			if _, ok := cell.Days([]string{heading}); ok[0] {
				h = spelling.Heading{Field: WeekdayField}
			}
		}
		b.headings[key] = h
	}
	return h
}

// IsUnit reports whether a text is a unit of time or a rate, and no more.
func (b *Book) IsUnit(text string) bool {
	h := b.Spell("", "x ("+text+")")
	return !cell.IsData(text) && h.Unit != "" && h.Bracket == "" && h.Number == "" && h.Only("time", "per", "piece",
		"pace")
}

// Work is the table that says how work is done: the operations, or else the jobs. Beside JSON it may be nil.
func (b *Book) Work() *Table { return cmp.Or(b.Table(model.Operations), b.Table(model.Jobs)) }

// NotesOf lists the columns that hold no field, and that the user has not set aside. A nil table has none.
func (b *Book) NotesOf(t *Table) []*Column {
	return slices.DeleteFunc(t.Holding(""), func(c *Column) bool {
		return c.IsSettled() || b.Ignores(c.Title)
	})
}

// TimedByPiece reports whether the quantities change how long work takes.
func (b *Book) TimedByPiece() bool {
	return slices.ContainsFunc(b.TablesOf(model.Jobs, model.Operations, model.Machines), func(t *Table) bool {
		return t.Column("each", "rate") != nil
	})
}

// MayBeShop reports whether neither --problem nor the columns call for another problem.
func (b *Book) MayBeShop() bool {
	return b.SpecOf(ShopProblem) != nil && cmp.Or(b.Problem, ShopProblem) == ShopProblem &&
		b.Table(model.Jobs).Column("first", "max_duration", "tail") == nil
}

// ResourceNames are the ids and groups in the table of resources.
func (b *Book) ResourceNames() *Names {
	known := NewNames(nil)
	for _, c := range b.Table(model.Resources).Holding("id") {
		known.Add(c.Cells...)
	}
	for _, c := range b.Table(model.Resources).Holding("group") {
		known.AddListed(c)
	}
	return known
}

// UsedMachineNames are [Book.MachineNames], and those that the work names.
func (b *Book) UsedMachineNames() *Names {
	known := b.MachineNames()
	for _, t := range b.TablesOf(model.Jobs, model.Operations) {
		for _, c := range t.Holding("machine", "centre") {
			known.AddListed(c)
		}
	}
	return known
}

// Drop takes a table out of the book, with a caution.
func (b *Book) Drop(t *Table, why string) {
	b.LeaveOut(t.Grid, why)
	b.Tables = slices.DeleteFunc(b.Tables, func(other *Table) bool { return other == t })
}
