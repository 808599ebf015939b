package parse

import (
	"math"
	"slices"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
)

// setClock turns spans and stamps into plain numbers. The unit of the results is the instance's own (by default
// hours) if every time is an exact decimal in it, and otherwise the next smaller one in which they are: 20 minutes
// as 0.333333 hours would make a punctual job late.
func (p *parser) setClock() {
	p.in.Clock.Unit = p.unit
	timed := p.wallClock()
	p.eachTime(func(_ *input, _ int, c *cell) { timed = timed || c.form != plain })
	if !timed {
		return
	}
	if p.setOrigin(); p.Failed() {
		return
	}
	unit := p.unit
	if unit == "" {
		unit = model.Hour
	}
	if p.wallClock() {
		if p.setGrain(); unit == model.Day && p.zone != time.UTC {
			unit = model.Hour // the clocks may change by an hour, which is no exact decimal of a day
		}
	}
	smaller := map[model.Unit]model.Unit{model.Day: model.Hour, model.Hour: model.Minute, model.Minute: model.Second}
	p.eachTime(func(in *input, row int, c *cell) {
		if !p.Failed() {
			p.toMicros(in, row, c)
		}
		for c.digits%unit.Seconds() != 0 {
			unit = smaller[unit]
		}
	})
	p.in.Clock.Unit = unit
	p.eachTime(func(_ *input, _ int, c *cell) {
		number := decimal.New(c.digits/unit.Seconds(), decimal.MaxPlaces)
		*c = cell{number.Digits, int8(number.Places), plain}
	})
}

func (p *parser) eachTime(visit func(in *input, row int, c *cell)) {
	for _, in := range p.inputs {
		if in.Kind.Time() {
			in.each(func(row int, c *cell) { visit(in, row, c) })
		}
	}
	p.grain.each(func(row int, c *cell) { visit(&p.grain, row, c) })
}

// setOrigin dates time 0: the top-level start, or else the earliest release or machine start.
func (p *parser) setOrigin() {
	dated, earliest := make(map[*input]bool), int64(math.MaxInt64)
	p.eachTime(func(in *input, _ int, c *cell) {
		if c.form == stamp {
			if dated[in] = true; in.Name == "start" || in.Name == "release" && in.section == model.Jobs {
				earliest = min(earliest, c.digits)
			}
		}
	})
	p.eachTime(func(in *input, row int, c *cell) {
		if dated[in] && c.form != stamp {
			p.FailCell(in.section, row, in.Name, "is not a date, as others in this field are", "use dates throughout")
		}
	})
	if len(dated) == 0 && !p.wallClock() {
		return
	}
	start := p.input(model.Top, "start").cell(0)
	if start.form == stamp {
		earliest = start.digits
	} else if start.form != absent || earliest == math.MaxInt64 {
		reason := "there are dates, but none on which work starts"
		if p.wallClock() {
			reason = "there are shifts, but no date on which work starts"
		}
		p.Fail(model.Fault{Section: model.Top, Field: "start", Reason: reason,
			Hint: "give it, such as 2027-03-01T06:00 (--start, which also takes now)"})
	}
	p.in.Clock.Dated, p.in.Clock.Origin = true, time.UnixMicro(earliest).In(p.zone)
}

func (p *parser) toMicros(in *input, row int, c *cell) {
	switch {
	case c.form == stamp:
		c.digits -= p.in.Clock.Origin.UnixMicro()
	case c.form == plain && c.digits != 0 && p.unit == "":
		p.FailCell(in.section, row, in.Name, "has no unit, though other times here have", `set "unit" (--unit) to second, minute, hour or day`)
	case c.form == plain:
		millionths, fits := c.at(decimal.MaxPlaces)
		micros, stillFits := decimal.Mul(millionths, p.unit.Seconds())
		if c.digits = micros; !fits || !stillFits {
			p.FailTooLarge()
		}
	}
	if max(c.digits, -c.digits) > model.MaxSeconds*micro {
		p.FailTooLarge()
	}
}

func (c *cell) at(places int) (int64, bool) {
	return decimal.Number{Digits: c.digits, Places: int(c.places)}.At(places)
}

// setTicks fills the instance's columns.
func (p *parser) setTicks() {
	var times, weights []*input
	for _, in := range p.inputs {
		switch {
		case in.Kind == model.Weight:
			weights = append(weights, in)
			p.defaultWeights(in)
		case in.Kind.Time() && in.Kind != model.Rate:
			times = append(times, in)
		}
	}
	var horizon, weight int64
	p.in.Tick, horizon = p.scale(append(slices.Clip(times), &p.grain, &p.derived))
	p.in.WeightTick, weight = p.scale(weights)
	if weights == nil {
		weight = int64(p.in.Jobs.Len)
	}
	worst, fits := decimal.Mul(horizon, weight)
	resolverChecks := p.shop != nil && p.Rules >= model.FloorRules // it knows the real span of time
	if p.in.Goal.Sums && !resolverChecks && (!fits || worst >= model.MaxTicks) {
		p.FailTooLarge()
	}
	if clock := p.in.Clock; clock.Dated && (decimal.Scale{Factor: clock.Unit.Seconds(), Places: p.in.Tick.Places}).Of(horizon).Float() > model.MaxSeconds {
		p.FailTooLarge()
	}
	for _, in := range times {
		p.fillColumn(in, p.in.Tick.Factor)
	}
	for _, in := range weights {
		p.fillColumn(in, p.in.WeightTick.Factor)
	}
}

// defaultWeights makes the default explicit, so that it is scaled like the rest.
func (p *parser) defaultWeights(in *input) {
	if in.cells == nil {
		in.cells = make([]cell, p.in.Table(in.section).Len)
	}
	for row := range in.cells {
		if in.cells[row].form == absent {
			in.cells[row] = cell{digits: 1, form: plain}
		}
	}
}

// scale brings the cells to the same number of places. It returns their greatest common divisor, and their extent:
// the sum of the amounts plus twice the furthest instant.
func (p *parser) scale(inputs []*input) (tick decimal.Scale, extent int64) {
	for _, in := range inputs {
		in.each(func(_ int, c *cell) { tick.Places = max(tick.Places, int(c.places)) })
	}
	var furthest int64
	for _, in := range inputs {
		instant := in.Kind.Instant()
		in.each(func(_ int, c *cell) {
			value, fits := c.at(tick.Places)
			size := max(value, -value)
			if !fits || size >= model.MaxTicks || extent >= model.MaxTicks {
				p.FailTooLarge()
				return
			}
			if c.digits = value; instant {
				furthest = max(furthest, size)
			} else {
				extent += size
			}
			if tick.Factor != 1 {
				tick.Factor = decimal.GCD(tick.Factor, size)
			}
		})
	}
	tick.Factor = max(tick.Factor, 1)
	if extent >= model.MaxTicks-2*furthest {
		p.FailTooLarge()
	}
	return tick, extent + 2*furthest
}

func (p *parser) fillColumn(in *input, factor int64) {
	c := in.column
	if c.Ticks = make([]int64, p.in.Table(in.section).Len); in.lists != nil {
		c.Lists = make([][]int64, len(in.cells))
	}
	inherited := p.in.Top.Ticks(in.Name)
	for row := range c.Ticks {
		switch value := in.cell(row); {
		case value.form == listed:
			c.Lists[row] = make([]int64, len(in.lists[row]))
			for i, item := range in.lists[row] {
				if c.Lists[row][i] = item.digits / factor; item.form == absent {
					c.Lists[row][i] = model.Barred
				}
			}
		case value.form == absent && in.section == model.Machines && inherited != nil:
			c.Ticks[row] = inherited[0]
		case value.form != absent:
			c.Ticks[row] = value.digits / factor
		}
	}
}

func (p *parser) checkOrder() {
	for _, in := range p.inputs {
		table := p.in.Table(in.section)
		values := table.Ticks(in.Name)
		for row, least := range table.Ticks(in.AtLeast) {
			if values[row] < least {
				p.FailCell(in.section, row, in.Name, "is less than "+model.Quote(in.AtLeast), "swap them, or correct one")
			}
		}
	}
}
