package rows

import (
	"maps"
	"slices"

	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// readAfter splits the lists of jobs that others come after, and drops those that were left out.
func readAfter(b *table.Book, t *table.Table, gone map[string]bool) {
	c := t.Column("after")
	if c == nil {
		return
	}
	known := table.NewNames(slices.Collect(maps.Keys(gone)))
	id := b.Table(model.Jobs).Column("id")
	if id != nil {
		known.Add(id.Cells...)
	}
	found := false
	missing := table.NewNames(nil)
	steps := table.NewNames(nil)
	step := t.Column("step")
	if step != nil {
		steps.Add(step.Cells...)
	}
	c.Lists = make([][]string, t.Len())
	ownSteps := t.Routed
	for row, text := range c.Cells {
		for _, name := range known.Split(text, true) {
			id, ok := known.Find(name)
			_, isStep := steps.Find(name)
			found = found || ok
			ownSteps = ownSteps && (isStep || name == "0")
			absent := !ok && len(known.Exact) > 0 && b.Complete == nil && name != "0" && !spelling.Says("no", name)
			switch {
			case absent:
				missing.Add(name)
			case gone[id]:
				b.Note("jobs that were left out count as finished, for those that come after them")
			case ok || name != "0" && !spelling.Says("no", name):
				c.Lists[row] = append(c.Lists[row], id)
			}
		}
	}
	if len(missing.Exact) > 0 {
		c.Caution("%s names %s, which the jobs do not have; that work was taken to be finished. "+
			"If it is not, add it, or correct the name",
			t.Place(0, c), table.QuoteAll(slices.Sorted(maps.Keys(missing.Exact))))
	}
	if !c.Named && (ownSteps || !found && c.Title != "after" && len(known.Exact) > 0) {
		c.Demote("limit", "it does not name jobs")
	}
}
