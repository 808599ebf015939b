// Package columns decides which field each column holds, once its cells and its neighbours are known.
package columns

import (
	"fmt"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/header"
	"takt/internal/input/layout"
	"takt/internal/input/rows"
	"takt/internal/input/sections"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Settle decides what each column is, now that its cells and its neighbours are known.
func Settle(b *table.Book) error {
	if err := header.ApplyWishes(b); err != nil {
		return err
	}
	for _, t := range b.Tables {
		if t.Typed {
			continue
		}
		if err := rows.DropSummaries(b, t); err != nil {
			return err
		}
		for _, c := range t.Columns {
			// An empty column of weights or releases still chooses the problem.
			if t.Len() > 0 && c.Holds != "" && c.Empty() &&
				(!c.Exact || c.Holds != "weight" && c.Holds != "release") && !t.Matrix {
				c.Demote("plain", "it is empty")
			}
		}
	}
	for _, t := range b.Tables {
		settleNewFields(b, t)
	}
	// The calendars come last, as their rows may be for any of the others.
	for _, t := range slices.Concat(b.TablesOf(model.Machines), b.TablesOf(model.Needs, model.Resources),
		b.TablesOf(model.Setups, model.Stock, model.Frozen, model.Former, model.Shifts, model.Downtime)) {
		if err := settleSide(b, t); err != nil {
			return err
		}
	}
	for _, t := range b.TablesOf(model.Jobs, model.Operations) {
		if t.Len() == 0 {
			return t.Fault(0, nil, "there are no "+string(t.Section)+" below the header", "")
		}
		settleAmbiguous(b, t)
		layout.FindMiddles(b, t)
		layout.FindStages(b, t)
		settleIDs(t)
		if err := settleRivals(b, t); err != nil {
			return err
		}
		layout.SettleRoutes(b, t)
	}
	link(b)
	settleRates(b)
	return nil
}

// settleIDs leaves one column of ids. The others are notes: which of them names a job does not change the answer.
func settleIDs(t *table.Table) {
	ids := t.Holding("id")
	steps := t.Holding("step")
	if len(ids) == 0 && len(steps) > 0 && slices.Contains([]string{"op", "n op", "no op", "op no"}, steps[0].Words()) &&
		t.Section == model.Jobs && (len(steps) > 1 || !steps[0].Repeats() && t.Column("item") == nil) {
		steps[0].Use("id", "short for a production order") // in Portuguese and Spanish
		return
	}
	slices.SortStableFunc(ids, table.ByMerit)
	// such an id only numbers the rows
	if len(ids) > 1 && !ids[0].Named && !ids[0].Has("order") && t.Column("step", "machine") != nil {
		at := slices.IndexFunc(ids, func(c *table.Column) bool {
			return c.Has("order", "of") && !c.Has("customer") && !c.Guess &&
				(c.Repeats() || t.Section == model.Operations)
		})
		if at > 0 {
			ids[0], ids[at] = ids[at], ids[0]
		}
	}
	for i, c := range ids {
		if i > 0 || (c.Guess || c.Has("customer", "lot")) && !c.Named && c.Repeats() && t.Column("step") == nil &&
			t.Section == model.Jobs {
			c.Demote("plain", "")
			c.Quiet = !c.Guess || c.Topic == "plain" && !c.Most(cell.IsNumber)
		}
	}
}

// settleRivals leaves one column to each field: the one whose heading fits best.
func settleRivals(b *table.Book, t *table.Table) error {
	for _, c := range t.Columns {
		if c.Holds == "" || c.Machine != "" || c.Staged || c.Holds == "alternative" || c.Holds == "measure" ||
			c.Holds == table.WeekdayField || c.Holds == "resource" && table.IsHelper(t.Section, c.Holds) {
			continue
		}
		rivals := slices.DeleteFunc(t.Holding(c.Holds), func(c *table.Column) bool { return c.Staged })
		slices.SortStableFunc(rivals, table.ByMerit)
		at := slices.IndexFunc(rivals, func(c *table.Column) bool { return c.Most(cell.IsNumber) })
		if c.Holds == "step" && at > 0 && !rivals[0].Named {
			rivals[0], rivals[at] = rivals[at], rivals[0]
		}
		best := rivals[0]
		for _, other := range rivals[1:] {
			switch {
			case other.Named || other.Exact && !best.Named && b.Kind(t.Section, c.Holds) != model.Text &&
				!slices.Equal(other.Cells, best.Cells):
				return t.Fault(0, other, "it and "+best.String()+" could both be "+model.Quote(best.Holds),
					fmt.Sprintf("choose one with --column %s=HEADING, or its number", best.Holds))
			case best.Named && best.Field != best.Holds || b.Kind(t.Section, best.Holds) == model.Text &&
				best.Holds != "family" || other.Has("name") ||
				slices.Equal(other.Cells, best.Cells):
				other.Demote("plain", best.String()+" is the "+best.Holds)
			case other.Guess && other.Topic == "plain": // its cells will tell whether it matters
				other.Demote("", best.String()+" is the "+best.Holds)
			default:
				other.Demote(best.Holds, best.String()+" is the "+best.Holds)
			}
		}
		settleGuess(b, t, best)
	}
	return nil
}

// settleGuess keeps a guess, with a caution, only for a field that there can be no answer without.
func settleGuess(b *table.Book, t *table.Table, c *table.Column) {
	switch {
	case !c.Guess && (c.Number == "" || c.Named) || c.Holds == "id" || c.Holds == "item":
	case c.Holds == "due" && t.Section == model.Jobs && t.Column("tail", "first", "max_duration") == nil,
		slices.Contains([]string{"duration", "each", "rate"}, c.Holds) &&
			len(t.Holding("duration", "each", "rate", "first", "max_duration")) == 1 && t.Stages == nil &&
			(t.Section != model.Jobs || b.Table(model.Operations) == nil):
		c.Why = "a guess"
		c.Caution("%s was read as %s, which is a guess; confirm it with %s, or say %s",
			t.Place(0, c), model.Quote(c.Holds), table.Flag("column", c.Holds+"="+c.Title),
			table.Flag("ignore", c.Title))
	default:
		c.Demote("", "")
	}
}

// settleSide decides the columns of a table other than the jobs and operations.
func settleSide(b *table.Book, t *table.Table) error {
	if t.Typed || t.Matrix {
		return nil
	}
	settle := sections.Of(t.Section).Settle
	if settle != nil {
		settle(b, t)
	}
	joinClocks(b, t)
	return settleRivals(b, t)
}
