package arrange

import (
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// linkFamilies finds the column whose values the setups name, if the work has none headed family; and spells them
// alike.
func linkFamilies(b *table.Book) {
	listed := table.NewNames(nil)
	work := b.TablesOf(model.Jobs, model.Operations)
	for _, t := range b.TablesOf(model.Setups) {
		for _, c := range t.Holding("from", "to") {
			listed.Add(c.Distinct(t.Len())...)
		}
	}
	var best *table.Column
	var in *table.Table
	most, given := 0, false
	for _, t := range work {
		for _, c := range t.Columns {
			count := listed.Overlap(c)
			given = given || c.Holds == "family" && (count > 0 || c.Named)
			if slices.Contains([]string{"", "id", "item"}, c.Holds) && !b.Ignores(c.Title) && !c.Spent &&
				count > most && (c.Holds != "" || !c.Most(cell.IsAmount) || c.Field != "") {
				best = c
				in = t
				most = count
			}
		}
	}
	for _, t := range work {
		c := t.Column("family")
		if given && c != nil && !c.Named && listed.Overlap(c) == 0 && len(listed.Exact) > 0 {
			c.Demote("family", "the setups name the values of another column")
			c.Quiet = true
			b.Caution("%s is not used, as the setups name the families of another table; if it is only a note, say %s",
				t.Place(0, c), table.Flag("ignore", c.Title))
		}
	}
	if best != nil && !given {
		for _, t := range work {
			for _, c := range t.Holding("family") {
				c.Demote("plain", "the setups do not name it")
			}
		}
		best.Quiet = true
		in.Add("family", best, func(row int) string { return best.Cells[row] })
		b.Note("the setups name the values of %s, so those are the families (--column family=HEADING)",
			in.Place(0, best))
	}
	families := table.NewNames(nil)
	for _, t := range work {
		b.RespellColumn(families, len(listed.Exact) > 0 || t.Column("setup") != nil, t, t.Column("family"))
	}
	for _, t := range b.TablesOf(model.Setups, model.Machines, model.Needs) {
		for _, c := range t.Holding("from", "to", "family") {
			b.RespellColumn(families, false, t, c)
			c.Rewrite(func(name string) (string, bool) {
				return "*", c.Holds != "family" && standsForAny(families, name)
			})
		}
		for _, c := range t.Holding("duration") {
			c.Label, _ = families.Find(c.Label)
			if standsForAny(families, c.Label) {
				c.Label = "*"
			}
		}
	}
}

// standsForAny reports whether a setup's family is a word such as "any" or "other", which no work has.
func standsForAny(families *table.Names, name string) bool {
	return !families.Has(name) && cell.Saying("all", "others")(name)
}
