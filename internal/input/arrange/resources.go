package arrange

import (
	"maps"
	"slices"

	"takt/internal/input/table"
	"takt/internal/model"
)

// nameResources splits each cell that lists resources or skills. It adds a table of the people and tools that only
// a column of the work or the machines names.
func nameResources(b *table.Book, parts []*table.Table) []*table.Table {
	known := table.NewNames(nil)
	counted := table.NewNames(nil)
	for _, t := range parts {
		if t.Section == model.Resources {
			known.Add(t.CellsOf("id")...)
			splitNames(b, known, true, t, t.Column("group"))
		} else if t.Section == model.Shifts && t.Column("count") != nil {
			counted.Add(t.CellsOf("resource")...)
		}
	}
	listed := maps.Clone(known.Exact)
	var unlisted []string
	for _, t := range parts {
		if table.IsHelper(t.Section, "resource") {
			continue // its needs are a table of their own by now
		}
		open := t.Section == model.Needs && slices.Contains(b.Derived, t) || len(listed) == 0 && b.Work() != nil
		for _, name := range splitNames(b, known, open, t, t.Column("resource")) {
			if open && !listed[name] && !slices.Contains(unlisted, name) && len(unlisted) <= model.MaxResources {
				unlisted = append(unlisted, name)
			}
		}
	}
	if unlisted == nil {
		return parts
	}
	single := slices.DeleteFunc(slices.Clone(unlisted), counted.Has)
	if len(single) > 0 {
		b.Caution("no table of resources lists %s, so there is one of each; list them there, with their capacity",
			table.QuoteAll(single))
	}
	added := &table.Table{Grid: parts[0].Grid, Section: model.Resources, Numbers: make([]int, len(unlisted))}
	added.Add("id", nil, func(row int) string { return unlisted[row] })
	return append(parts, added)
}

// splitNames gives a column, which may be nil, its lists, and returns the names in them.
func splitNames(b *table.Book, known *table.Names, open bool, t *table.Table, c *table.Column) (names []string) {
	if c == nil || c.Lists != nil {
		return nil
	}
	read := map[string][]string{}
	c.Lists = make([][]string, t.Len())
	for row, text := range c.Cells {
		list, done := read[text]
		if !done {
			list = known.Split(text, false)
			for i, name := range list {
				list[i] = b.Respell(known, open, t, row, c, name)
			}
			read[text] = list
			names = append(names, list...)
		}
		c.Lists[row] = list
	}
	return names
}
