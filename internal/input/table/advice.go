package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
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
