package values

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// Seconds is a value of the column in seconds, or nil. Where nothing states a unit, it is the plain number.
func Seconds(b *table.Book, c *table.Column, value string) *big.Rat {
	if number, ok := cell.Exactly(value); ok {
		own, _ := model.ParseUnit(b.Unit)
		return number.Mul(number, cell.Seconds(cmp.Or(c.Unit, string(own))))
	} else if micros, ok := model.ParseSpan(value); ok {
		return big.NewRat(micros, 1e6)
	}
	return nil
}

// PerPiece is the seconds that a piece takes in a row, or nil.
func PerPiece(b *table.Book, t *table.Table, c *table.Column, row int) *big.Rat {
	time := Seconds(b, c, c.Values[row])
	if pieces, ok := cell.Exactly(c.Values[row]); c.Holds == "rate" {
		if !ok || pieces.Sign() <= 0 {
			return nil
		}
		time = Seconds(b, c, "1")
		return time.Quo(time, pieces)
	}
	if time != nil && c.Per > 0 {
		time.Quo(time, big.NewRat(c.Per, 1))
	}
	base := t.Column("base")
	if time != nil && base != nil {
		if pieces, ok := cell.Exactly(base.Values[row]); ok && pieces.Sign() > 0 {
			time.Quo(time, pieces)
		}
	}
	return time
}

// PlainUnit is the unit that a column's plain numbers state, if it has any.
func PlainUnit(b *table.Book, t *table.Table, c *table.Column) string {
	kind := b.Kind(t.Section, c.Holds)
	if !kind.Time() && c.Holds != "rate" || c.Unit == "" && t.MeasureOf(c) == nil || kind.Instant() &&
		!slices.ContainsFunc(c.Values, cell.IsNumber) && c.Bracket == "" && !strings.ContainsAny(c.Title, "([") {
		return ""
	}
	measure := t.MeasureOf(c)
	if measure != nil && !measure.Empty() {
		unit, _ := spelling.Unit(measure.Distinct(1)[0])
		return unit
	}
	return c.Unit
}

// ChooseUnit takes the unit of the results from the first column that states one. In a shop, that is sought among the
// times for work first, so that it does not depend on the order of sheets and columns.
func ChooseUnit(b *table.Book) {
	var from *table.Column
	var in *table.Table
	stated := map[string]bool{}
	given := b.Unit != ""
	fields := []string{""}
	if b.Spec.Routed() {
		fields = []string{"duration", "each", "setup", "wait", "due", "rate", ""}
	}
	for _, tables := range [][]*table.Table{b.TablesOf(model.Jobs, model.Operations), b.Tables} {
		for _, field := range fields {
			for _, t := range tables {
				for _, c := range t.Columns {
					unit := PlainUnit(b, t, c)
					if unit != "" && (field == "" || c.Holds == field) {
						stated[unit] = true
						if b.Unit == "" {
							b.Unit = cmp.Or(map[string]string{"week": "day", "millisecond": "second"}[unit], unit)
							from = c
							in = t
						}
					}
				}
			}
		}
	}
	for _, t := range b.Tables {
		for _, c := range t.Columns {
			kind := b.Kind(t.Section, c.Holds)
			if !kind.Time() || PlainUnit(b, t, c) != "" || c.Index < 0 ||
				!slices.ContainsFunc(c.Values, func(v string) bool { return v != "0" && cell.IsNumber(v) }) {
				continue
			}
			switch {
			case c.Bracket != "" && table.IsWork(t.Section) && (len(stated) > 0 || given):
				c.Caution("%s: %s is not a unit that takt knows, so its numbers were read as %ss; put second, "+
					"minute, hour, day or week in its heading",
					t.Place(0, c), model.Quote(c.Bracket), strings.TrimSuffix(b.Unit, "s"))
			case from != nil && (len(stated) > 1 || !kind.Instant() && (in != t || from.Holds == "setup" ||
				c.Holds == "setup" || c.Holds == "wait")):
				c.Caution("%s states no unit, and was read in %ss like %s; put its unit in its heading, "+
					"or give --unit", t.Place(0, c), b.Unit, in.Place(0, from))
			}
		}
	}
}

// ApplyUnits writes each number whose unit is not the instance's as a duration. Rates are left to package arrange.
func ApplyUnits(b *table.Book) {
	own, _ := model.ParseUnit(b.Unit)
	for _, t := range b.Tables {
		for _, c := range t.Columns {
			measure := t.MeasureOf(c)
			if !b.Kind(t.Section, c.Holds).Time() || measure == nil && (c.Unit == "" || c.Unit == string(own) ||
				c.Holds == "each") {
				continue
			}
			units := map[string]string{}
			for row, value := range c.Values {
				unit := c.Unit
				if measure != nil {
					if _, known := units[measure.Cells[row]]; !known {
						units[measure.Cells[row]], _ = spelling.Unit(measure.Cells[row])
					}
					unit = units[measure.Cells[row]]
					if unit == "" && value != "" && cell.Amount(value) != 0 {
						measure.Fail(t, row, "is not a unit of time", "use second, minute, hour, day or week")
					}
				}
				if unit != "" && unit != string(own) {
					c.Values[row] = cell.InUnit(value, unit, own)
				}
			}
		}
	}
}
