// Package chart draws a result as SVG, and puts the drawings together as a report. The live page uses the same code.
//
// A drawing's size does not grow with the instance: what is finer than a pixel is merged.
package chart

import (
	"cmp"
	"fmt"
	"html"
	"html/template"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/result"
)

const (
	width     = 960.0
	right     = width - 24
	letter    = 7.0 // about how wide one is, at the charts' type size
	rowHeight = 22.0
)

// Figure is a drawing. Its looks come from the classes in style.css.
type Figure struct {
	Title, Caption string
	Height         float64
	body           strings.Builder
}

// SVG is the figure as an element. Every piece of text in it went through [Figure.text] or [escape].
func (f *Figure) SVG() template.HTML {
	const element = `<svg class="chart" viewBox="0 0 %g %g" role="img" aria-label="%s">%s</svg>`
	return template.HTML(fmt.Sprintf(element, //nolint:gosec // see above
		width, f.Height, escape(cmp.Or(f.Title, "Continued")+". "+f.Caption), f.body.String()))
}

func escape(text string) string {
	notInXML := strings.NewReplacer("\ufffe", "", "\uffff", "")
	return html.EscapeString(notInXML.Replace(result.Printable(text)))
}

func (f *Figure) draw(format string, args ...any) { fmt.Fprintf(&f.body, format, args...) }

func (f *Figure) rect(class string, x, y, w, h float64, tip string) {
	f.draw(`<rect class="%s" x="%.1f" y="%.1f" width="%.1f" height="%.1f"`, class, x, y, w, h)
	if tip == "" {
		f.draw(`/>`)
	} else {
		f.draw(`><title>%s</title></rect>`, escape(tip))
	}
}

func (f *Figure) line(class string, x1, y1, x2, y2 float64) {
	f.draw(`<path class="%s" d="M%.1f %.1fL%.1f %.1f"/>`, class, x1, y1, x2, y2)
}

// text centres on y. The classes middle and end say what x is.
func (f *Figure) text(class string, x, y float64, text string) {
	f.draw(`<text class="%s" x="%.1f" y="%.1f">%s</text>`, class, x, y+4, escape(text))
}

func (f *Figure) diamond(x, y float64) {
	f.draw(`<path class="due" d="M%.1f %.1fl5 5-5 5-5-5z"/>`, x, y-5)
}

func (f *Figure) pin(x, y float64) { f.draw(`<path class="pin" d="M%.1f %.1fl-5-9h10z"/>`, x, y+5) }

func (f *Figure) running(x, y float64) {
	f.draw(`<path class="running" d="M%.1f %.1fl9 6-9 6z"/>`, x-7, y-6)
}

// name is a user's name for something, as it is shown.
func name(text string) string { return result.Printable(result.Clip(text)) }

func textWidth(text string) float64 {
	return letter * float64(runewidth.StringWidth(name(text)))
}

func shorten(text string, room float64) string {
	return runewidth.Truncate(name(text), int(room/letter), "…")
}

// key draws a legend's entry, with a sample that is about 18 wide, and returns where the next one goes.
func (f *Figure) key(x float64, label string, sample func(x, y float64)) float64 {
	sample(x, 10)
	f.text("muted", x+24, 10, label)
	return x + 40 + textWidth(label)
}

func (f *Figure) swatch(class string) func(x, y float64) {
	return func(x, y float64) { f.rect(class, x, y-6, 18, 12, "") }
}

// axis maps values to positions.
type axis struct{ from, to, start, end float64 }

func (a axis) at(value float64) float64 {
	if a.to <= a.from {
		return a.start
	}
	return a.start + (min(max(value, a.from), a.to)-a.from)/(a.to-a.from)*(a.end-a.start)
}

type tick struct {
	value float64
	label string
}

// ticks are about so many round numbers.
func (a axis) ticks(count float64) (ticks []tick) {
	rough := max((a.to-a.from)/count, 1e-6, math.Abs(a.to)*1e-14)
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	for n := math.Ceil(a.from / step); n*step <= a.to && len(ticks) < 30; n++ {
		ticks = append(ticks, tick{n * step, grouped(string(decimal.FromFloat(n * step)))})
	}
	return ticks
}

// grouped puts narrow spaces between the thousands of a long number.
func grouped(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	for at := len(whole) - 3; at > strings.Count(whole, "-") && len(whole) > 4; at -= 3 {
		number = number[:at] + "\u202f" + number[at:]
	}
	return number
}

// timeTicks are round times on the wall, where there are dates.
func (a axis) timeTicks(clock model.Clock) (ticks []tick) {
	if !clock.Dated {
		return a.ticks(min(10, (a.end-a.start)/(textWidth(strconv.Itoa(int(a.to)))+40)))
	}
	const day = 24 * 60
	unit := float64(clock.Unit.Seconds())
	rough, minutes := (a.to-a.from)*unit/60/9, 1
	for _, step := range []int{2, 5, 15, 30, 60, 120, 180, 360, 720, day, 2 * day, 7 * day, 14 * day} {
		if float64(minutes) < rough {
			minutes = step
		}
	}
	first, months := clock.At(decimal.FromFloat(a.from)), int(math.Ceil(rough/(30*day)))
	for n := 0; len(ticks) < 30; n++ {
		at, layout := time.Date(first.Year(), first.Month(), first.Day(), 0, n*minutes, 0, 0, first.Location()), "15:04"
		switch {
		case rough > 14*day:
			at = time.Date(first.Year(), first.Month()+time.Month(n*months), 1, 0, 0, 0, 0, first.Location())
			layout = "Jan 2006"
		case at.Hour()+at.Minute() == 0:
			layout = "Mon 2 Jan"
		case len(ticks) == 0:
			layout = "2 Jan 15:04"
		}
		value := float64(at.Unix()-clock.Origin.Unix()) / unit
		if value > a.to {
			break
		}
		if value >= a.from {
			ticks = append(ticks, tick{value, at.Format(layout)})
		}
	}
	return ticks
}

// grid draws upright lines at the ticks, with their labels at y.
func (f *Figure) grid(a axis, ticks []tick, top, bottom, y float64) {
	for _, t := range ticks {
		f.line("grid", a.at(t.value), top, a.at(t.value), bottom)
		f.text("muted middle", min(a.at(t.value), width-textWidth(t.label)/2), y, t.label)
	}
}
