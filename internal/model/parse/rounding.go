package parse

import (
	"math"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
)

// A shop's costs are whole numbers of 63 bits. Rates such as 0.166667 minutes a piece, with weights like prices, may
// leave no room in them for the time that the work needs. Its working times are then rounded up, a decimal at a time.
// Up, so that the plan can still be worked.

// everyPlace is the decimals of working times that are not rounded.
const everyPlace = math.MaxInt8

// roundedFields are the times, beside those that the resolver derives, that a plan may overstate.
var roundedFields = []string{"duration", "setup", "wait"}

// deriveTimes comes before the tick is settled, as the working times of a shop follow from its routes.
func (p *parser) deriveTimes() {
	if p.shop == nil {
		return
	}
	for _, in := range p.inputs {
		if slices.Contains(roundedFields, in.Name) {
			in.each(func(_ int, c *cell) { *c = p.workingTime(decimal.Number{Digits: c.digits, Places: int(c.places)}) })
		}
	}
	p.publishNumbers()
	for _, time := range p.shop.WorkingTimes(p.allowedPlaces) {
		p.derived.cells = append(p.derived.cells, p.workingTime(time))
	}
}

func (p *parser) workingTime(time decimal.Number) cell {
	time = time.RoundedUp(p.allowedPlaces)
	p.usedPlaces = max(p.usedPlaces, time.Places)
	return cell{time.Digits, int8(time.Places), plain}
}

// roundingMayHelp reports whether the reading has failed for want of room that a decimal less would give.
func (p *parser) roundingMayHelp() bool {
	if !p.Failed() || p.shop == nil || p.Rules < model.FloorRules || p.usedPlaces == 0 {
		return false
	}
	return p.TooLarge || p.shop.Shortened()
}

func (p *parser) cautionRounding() {
	if p.allowedPlaces == everyPlace {
		return
	}
	step := decimal.Scale{Factor: 1, Places: p.allowedPlaces}.Of(1)
	unit := "the unit of time"
	if p.in.Clock.Unit != "" {
		unit = "one " + string(p.in.Clock.Unit)
	}
	p.Caution("working times, setups and waits are rounded up to %s of %s, as costs with all their decimals would pass "+
		"the limit of 63 bits; the plan and its bound are for the rounded times", step, unit)
}
