package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/model"
	"takt/internal/spelling"
)

// WhereAdvice proposes a --where that leaves the open work, by a column of statuses.
func WhereAdvice(c *Column) string {
	values := c.Distinct(30)
	closed := slices.DeleteFunc(slices.Clone(values), func(text string) bool { return !spelling.Says("closed", text) })
	if len(closed) > 0 {
		return Flag("where", c.Title+"!="+strings.Join(closed, ","))
	} else if open := slices.DeleteFunc(values, func(text string) bool {
		return !spelling.Says("open", text)
	}); len(open) > 0 {
		return Flag("where", c.Title+"="+strings.Join(open, ","))
	}
	return Flag("where", c.Title+"=…")
}

// WeightsAdvice proposes weights for ranks from 1, or for labels that are known; else it only lists the values.
func WeightsAdvice(c *Column) string {
	values := slices.DeleteFunc(c.Distinct(8), cell.IsBlank)
	rank := func(text string) float64 {
		at := slices.IndexFunc([]string{"urgent", "high", "normal", "low"}, func(list string) bool {
			return spelling.Says(list, text)
		})
		if at >= 0 {
			return float64(at)
		} else if cell.IsNumber(text) {
			return cell.Amount(text)
		}
		return -1
	}
	known := len(values) > 1 && !slices.ContainsFunc(values, func(text string) bool { return rank(text) < 0 })
	slices.SortStableFunc(values, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	pairs := make([]string, len(values))
	for i, value := range values {
		pairs[i] = value + "=N"
		if known {
			pairs[i] = fmt.Sprint(value, "=", len(values)-i)
		}
	}
	return Flag("weights", c.Title+":"+strings.Join(pairs, ","))
}

// CouldHold reports whether a column's cells could be a field's values. Advice offers no other column.
func (b *Book) CouldHold(t *Table, c *Column, field string) bool {
	kind := b.Kind(t.Section, field)
	dated := c.Most(cell.LooksDated) || c.Most(cell.IsCompact)
	switch {
	case c.Empty() || c.Most(cell.IsError):
		return false
	case kind.Instant() || kind == model.Date:
		return dated || c.Most(cell.IsAmount) && !c.Has("money", "cost", "quantity") || c.Most(cell.IsClock)
	case kind.Time():
		return !dated && c.Most(cell.IsAmount) && !c.Has("date", "money", "cost") && !c.NumbersDays() &&
			!c.Most(cell.IsUnix)
	case kind == model.Weight || kind == model.Quantity:
		return !dated && c.Most(cell.IsNumber)
	case kind == model.Flag:
		return c.Most(cell.IsFlag)
	}
	return !dated && !c.Most(cell.IsFraction)
}

// NumbersDays reports whether a column says in which week or on which day of the calendar, and not for how many.
func (c *Column) NumbersDays() bool {
	return (c.Unit == "week" || c.Unit == "day") && (spelling.Says("calendar", c.Title) || c.Has("number")) &&
		c.All(cell.Digits)
}

// HoldsStatuses reports whether a column has a few labels or codes, by which --where could choose rows.
func (c *Column) HoldsStatuses() bool {
	const most = 30
	coded := func(text string) bool { return cell.Digits(text) && len(text) <= 2 && !c.Has("quantity", "piece") }
	return len(c.Distinct(most+1)) <= most && (!c.Most(cell.IsData) || c.All(coded) && c.Known())
}

// IsOwn reports whether the user said what a column holds: by --column, or by the field's very name.
func (c *Column) IsOwn() bool { return c.Named || strings.EqualFold(c.Title, c.Holds) }

// Confirm cautions that a column's reading was inferred, and says how to settle that either way.
func (c *Column) Confirm(t *Table, meaning string) {
	if c.IsOwn() {
		return
	}
	field := c.Holds
	if !IsWork(t.Section) {
		field = string(t.Section) + "." + field
	}
	c.Caution("%s was read as %s; confirm it with %s, or say %s", t.Place(0, c), meaning,
		Flag("column", field+"="+c.Title), Flag("ignore", c.Title))
}
