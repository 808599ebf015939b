package columns

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/input/values"
	"takt/internal/model"
)

// settleRates decides what a time for each piece is worth without a quantity, and a quantity without such a time.
func settleRates(b *table.Book) {
	work := b.TablesOf(model.Jobs, model.Operations)
	var quantity *table.Column
	for _, t := range work {
		quantity = cmp.Or(t.Column("quantity"), quantity)
	}
	if quantity == nil && b.TimedByPiece() {
		quantity = guessQuantity(b)
	}
	for _, t := range work {
		if b.TimedByPiece() {
			takeBalance(b, t)
		}
	}
	for _, t := range work {
		for _, c := range t.Holding("each", "rate") {
			switch {
			case quantity != nil && c.Holds == "rate" && t.Column("each") != nil && !c.Staged:
				c.Demote("duration", "")
			case quantity != nil || c.Exact || c.Named && c.Holds == "each":
			case c.Holds == "rate" && (c.Staged || c.Named):
				c.Caution("%s is a rate, but no column holds a quantity, so each job is one piece; "+
					"name it with --column quantity=HEADING", t.Place(0, c))
			case c.Holds == "rate" || t.Column("duration") != nil && !c.Staged:
				c.Demote("duration", "there is no quantity")
			default:
				c.Use("duration", "there is no quantity")
				for _, cavities := range t.Holding("cavities") {
					cavities.Demote("capacity", "there is no quantity")
				}
				if !c.Has("cycle") || c.Has("piece") {
					c.Caution("%s is a time for each piece, but no column holds a quantity, "+
						"so each job is one piece; name it with --column quantity=HEADING, or say %s",
						t.Place(0, c), table.Flag("column", "duration="+c.Title))
				}
			}
		}
		for _, c := range t.Holding("duration") {
			whole := c.Named || c.Has("total", "remaining", "lot", "order") || c.Has("duration") && !c.Has("run") ||
				c.Exact && !c.Has("run") || t.Column("each", "rate") != nil && !c.Staged
			byItem := t.Section == model.Operations && t.Column("id") == nil
			switch {
			case quantity == nil || quantity.All(func(text string) bool { return cell.Amount(text) == 1 }):
			case t.Column("base") != nil && !c.Named && t.Column("each", "rate") == nil:
				c.Use("each", "a time for the base quantity")
			case !whole && (byItem || c.Has("run", "craft", "machine", "step")):
				c.Caution("%s was read as the time for the whole job, whatever %s says; if so, say %s; "+
					"if it is for each piece, say %s",
					t.Place(0, c), quantity, table.Flag("column", "duration="+c.Title),
					table.Flag("column", "each="+c.Title))
			}
		}
	}
}

// guessQuantity takes a column such as qty_cases for the quantity, as the times for each piece need one.
func guessQuantity(b *table.Book) *table.Column {
	for _, t := range b.TablesOf(model.Jobs, model.Operations) {
		for _, c := range b.NotesOf(t) {
			counts := c.Field == "quantity" || c.Has("quantity") && c.Topic == "plain" && !c.Has("per", "money", "cost")
			if counts && c.Most(cell.IsNumber) && (t.Section == model.Jobs || t.Column("id") != nil) {
				c.Use("quantity", "a guess")
				c.Confirm(t, "the quantity, which is a guess")
				return c
			}
		}
	}
	return nil
}

// takeBalance puts a column such as "Balance" in the quantity's place, if it is nowhere more than that.
func takeBalance(b *table.Book, t *table.Table) {
	quantity := t.Column("quantity")
	if quantity == nil || quantity.Named || quantity.Has("remaining") {
		return
	}
	for _, c := range b.NotesOf(t) {
		above := func(row int) bool { return !(cell.Amount(c.Cells[row]) <= cell.Amount(quantity.Cells[row])) }
		if c.Has("remaining") && c.Only("remaining") && c.Known() && c.Unit == "" && !strings.Contains(c.Title, "%") &&
			!c.All(cell.IsFlag) && !t.Any(above) {
			quantity.Demote("plain", c.String()+" is what is left of it")
			c.Use("quantity", "it is never more than "+quantity.String())
			c.Confirm(t, "the pieces that are still to be made")
			return
		}
	}
}

// DropRedundant notices a duration that is only the product of the quantity and the time for each piece. The model
// would add them.
func DropRedundant(b *table.Book, t *table.Table) {
	rate := t.Column("each", "rate")
	duration := t.Column("duration")
	setup := t.Column("setup")
	quantity := t.Column("quantity")
	if rate == nil || duration == nil || t.Stages != nil || rate.Exact || rate.Named && duration.Named {
		return
	}
	if duration.Has("pinned", "base") || strings.HasPrefix(duration.Words(), "fixed") {
		return // it comes on top of the pieces, as in the model
	}
	both := t.RowsWhere(func(row int) bool { return rate.Values[row] != "" && duration.Values[row] != "" })
	float := func(value *big.Rat) float64 {
		if value == nil {
			return 0
		}
		number, _ := value.Float64()
		return number
	}
	agrees := func(withSetup bool) bool {
		return quantity != nil && !slices.ContainsFunc(both, func(row int) bool {
			sum := float(values.PerPiece(b, t, rate, row)) * cell.Amount(quantity.Values[row])
			if withSetup && setup != nil {
				sum += float(values.Seconds(b, setup, setup.Values[row]))
			}
			stated := float(values.Seconds(b, duration, duration.Values[row]))
			// one of them may state no unit
			return !slices.ContainsFunc([]float64{1, 60, 3600}, func(scale float64) bool {
				return (scale == 1 || duration.Unit == "" || rate.Unit == "") &&
					(math.Abs(stated*scale-sum) <= 0.02*sum || math.Abs(stated-sum*scale) <= 0.02*stated)
			})
		})
	}
	switch {
	case len(both) == 0, duration.Has("lot") && duration.Has("per") && !agrees(false) && !agrees(true):
	case setup != nil && len(both) == t.Len() && !agrees(false) && agrees(true):
		duration.Demote("plain", "it only adds up the setup and the pieces")
	case len(both) < table.Filled(rate.Values) || quantity == nil || rate.Named:
		rate.Caution("%s was added to %s, for each piece; if one of them includes the other, "+
			"leave it out with --ignore", t.Place(0, rate), duration)
	case agrees(false):
		rate.Demote("plain", duration.String()+" is the time for all the pieces")
	default:
		rate.Demote("each", duration.String()+" is the duration")
	}
}

// settleCavities pairs the pieces that a cycle or a batch makes with the time for one.
func settleCavities(t *table.Table) {
	for _, pieces := range t.Holding("cavities") {
		batch := t.Column("duration")
		each := t.Column("each")
		switch {
		case !pieces.Named && !pieces.Most(cell.IsNumber):
			pieces.Demote("capacity", "its cells are not numbers")
		case each == nil && batch != nil && (pieces.Named || pieces.Has("lot") && batch.Has("lot") && !batch.Named):
			batch.Use("each", "the time for one batch")
			batch.Guess, batch.Split = false, true
		case each == nil, !pieces.Named && !each.Named && (pieces.Has("lot") || each.Has("piece")):
			pieces.Demote("capacity", "there is no time for a cycle or a batch")
		}
	}
}
