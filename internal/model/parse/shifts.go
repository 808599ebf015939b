package parse

import (
	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant/resolve"
)

// micro is the microseconds in a second.
const micro = 1_000_000

// wallClock reports whether there are shifts, which tie the instance to its zone's clocks.
func (p *parser) wallClock() bool { return p.in.Table(model.Shifts).Len > 0 }

// setGrain finds the longest time that divides the time from 0 to every start and end of a shift.
func (p *parser) setGrain() {
	p.wall = resolve.NewWall(p.in.Clock.Origin)
	grain := calendar.Day
	for _, gained := range p.wall.Gained() {
		if gained%(15*60*micro) != 0 {
			p.Fail(model.Fault{Section: model.Top, Field: "timezone",
				Reason: "changes its clocks by an odd amount near the start", Hint: "check the year, or use UTC"})
			return
		}
		grain = decimal.GCD(grain, gained)
	}
	for _, field := range []string{"from", "to"} {
		for _, c := range p.input(model.Shifts, field).cells {
			grain = decimal.GCD(grain, c.digits-p.wall.TimeOfDay())
		}
	}
	p.wall.GrainMicros = grain
	p.grain.cells = []cell{{digits: grain, form: span}}
}
