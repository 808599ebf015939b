package chart

import (
	"fmt"
	"math"
	"strings"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/result"
)

var interruptions = map[model.EventKind]string{
	model.EventYielded: "paused", model.EventRecovered: "recovered",
	model.EventResumed: "resumed", model.EventRestarted: "restarted",
}

// Convergence draws the objective and the bound closing in. Time is on a log scale, as most happens at the start.
// It is nil until there is a schedule.
func Convergence(r *result.Result, history []model.Event) *Figure {
	const top, bottom = 40.0, 230.0
	value, first := axis{from: math.Inf(1), to: math.Inf(-1), start: bottom - 10, end: top + 6}, math.Inf(1)
	for _, event := range history {
		for _, number := range []decimal.Decimal{event.Objective, event.Bound} {
			if number != decimal.None {
				value.from, value.to = min(value.from, number.Float()), max(value.to, number.Float())
				first = min(first, event.Seconds)
			}
		}
	}
	if r.Objective == decimal.None || value.from > value.to {
		return nil
	}
	if value.from == value.to {
		value.from, value.to = value.from-1, value.to+1
	}
	f := &Figure{Title: "Progress", Height: bottom + 26,
		Caption: "The optimum lies between the two lines. Time spent searching runs on a logarithmic scale."}
	log := func(seconds float64) float64 { return math.Log10(max(seconds, 1e-5)) }
	clock := axis{from: math.Floor(log(first)), to: max(log(r.Seconds)+0.05, math.Floor(log(first))+1), end: right}
	for _, t := range value.ticks(6) {
		clock.start = max(clock.start, textWidth(t.label)+16)
	}
	for _, t := range value.ticks(6) {
		f.line("grid", clock.start, value.at(t.value), right, value.at(t.value))
		f.text("muted end", clock.start-8, value.at(t.value), t.label)
	}
	f.grid(clock, logTicks(clock), top, bottom, bottom+14)
	x := func(event model.Event) float64 { return clock.at(log(event.Seconds)) }
	f.steps("bound", history, x, value, func(event model.Event) decimal.Decimal { return event.Bound })
	f.steps("objective", history, x, value, func(event model.Event) decimal.Decimal { return event.Objective })

	stroke := func(class string) func(x, y float64) { return func(x, y float64) { f.line(class, x, y, x+18, y) } }
	next := f.key(f.key(clock.start, "best schedule", stroke("objective")), "proven bound", stroke("bound"))
	if f.mark(history, x, top, bottom) {
		f.key(next, "interruption", func(x, y float64) { f.line("break", x+9, y-7, x+9, y+7) })
	}
	return f
}

func logTicks(clock axis) (ticks []tick) {
	for i, seconds := range []float64{1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 10, 60, 600, 3600, 6 * 3600, 86400, 7 * 86400} {
		at := math.Log10(seconds)
		if at >= clock.from-1e-9 && at <= clock.to {
			labels := strings.Split("10 µs,100 µs,1 ms,10 ms,100 ms,1 s,10 s,1 min,10 min,1 h,6 h,1 day,1 week", ",")
			ticks = append(ticks, tick{at, labels[i]})
		}
	}
	return ticks
}

// steps draws a value that holds until the next event, with one step at most for each pixel.
func (f *Figure) steps(
	class string, history []model.Event, x func(model.Event) float64, value axis, of func(model.Event) decimal.Decimal,
) {
	var path strings.Builder
	var y float64
	for i, event := range history {
		switch {
		case of(event) == decimal.None:
		case path.Len() == 0:
			y = value.at(of(event).Float())
			fmt.Fprintf(&path, "M%.1f %.1f", x(event), y)
		case i+1 == len(history) || int(x(history[i+1])) > int(x(event)):
			y = value.at(of(event).Float())
			fmt.Fprintf(&path, "H%.1fV%.1f", x(event), y)
		}
	}
	if path.Len() > 0 {
		f.draw(`<path class="%s" d="%sH%g"/>`, class, path.String(), right)
		f.draw(`<circle class="%s" cx="%g" cy="%.1f" r="2.5"/>`, class, right, y)
	}
}

// mark draws the interruptions, and names those that have room. It reports whether there were any.
func (f *Figure) mark(history []model.Event, x func(model.Event) float64, top, bottom float64) bool {
	drawn, named := -1.0, -1.0
	for _, event := range history {
		name := interruptions[event.Kind]
		if name != "" && x(event) >= drawn+3 {
			drawn = x(event)
			f.line("break", drawn, top, drawn, bottom)
			if drawn-textWidth(name) > named {
				f.text("muted end", drawn+4, top-8, name)
				named = drawn + 8
			}
		}
	}
	return drawn >= 0
}
