package rows

import (
	"fmt"
	"slices"

	"takt/internal/input/cell"
	"takt/internal/input/option"
	"takt/internal/input/table"
	"takt/internal/model"
)

func applyWeights(b *table.Book) error {
	if b.Weights == "" {
		return nil
	}
	heading, weights, ok := option.ParseWeights(b.Weights)
	if !ok {
		return fmt.Errorf("--weights is %s; write it like Priority:1=5,2=2,3=1, "+
			"with a weight of 0 or more for each value", model.Quote(b.Weights))
	}
	for _, t := range b.TablesOf(model.Jobs, model.Operations) {
		c := t.FindColumn(heading)
		if c == nil {
			continue
		}
		for _, other := range slices.Concat(t.Holding("weight"), b.Table(model.Jobs).Holding("weight")) {
			other.Demote("plain", "--weights gives the weights")
		}
		c.Demote("plain", table.RankedBy)
		var faults model.Faults
		t.Add("weight", c, func(row int) string {
			weight, listed := weights[cell.LooseKey(c.Cells[row])]
			if !listed && c.Cells[row] != "" {
				weight, listed = weights["*"]
				if !listed && !cell.IsBlank(c.Cells[row]) && faults == nil {
					faults = model.Faults{{Place: t.Place(t.Numbers[row], c), Value: c.Cells[row],
						Reason: "has no weight in --weights",
						Hint:   "add it, or *=1 for all others; the values are " + table.QuoteAll(c.Distinct(30))}}
				}
			}
			return weight
		}).Faults = faults
		return nil
	}
	return fmt.Errorf("--weights names %s, which is not a column; the headings are %s", model.Quote(heading),
		b.Tables[0].Headings())
}
