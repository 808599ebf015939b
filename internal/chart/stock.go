package chart

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/result"
	"takt/internal/timeline"
)

// stock draws each material's stock over time, first those that work waits for. It is nil if none is taken.
func (g *gantt) stock() *Figure {
	const mostDrawn, height = 40, 46.0
	var awaited, others []*timeline.Material
	for i := range g.timeline.Materials {
		m := &g.timeline.Materials[i]
		switch {
		case slices.ContainsFunc(m.Movements, (*timeline.Movement).Waited):
			awaited = append(awaited, m)
		case slices.ContainsFunc(m.Movements, func(move *timeline.Movement) bool { return move.Taker != nil }):
			others = append(others, m)
		}
	}
	materials := slices.Concat(awaited, others)
	if len(materials) == 0 {
		return nil
	}
	g.Figure = &Figure{Title: "Materials", Caption: "The stock of each, from 0 to the figure on its right."}
	if len(materials) > mostDrawn {
		g.Caption += fmt.Sprintf(" Of %d, this shows %d: first those that work waits for.", len(materials), mostDrawn)
		materials = materials[:mostDrawn]
	}
	g.time = axis{from: g.folds.position(float64(g.from)), to: g.folds.position(float64(g.to)), end: right - 70}
	names := make([]string, len(materials))
	for i, m := range materials {
		names[i] = name(m.Name)
	}
	labels := result.Labels(names, labelLetters)
	for _, label := range labels {
		g.margin(label)
	}
	g.Height = chartTop + height*float64(len(materials))
	g.grid(g.time, g.ticks(), chartTop-4, g.Height, chartTop-14)
	x := g.key(g.time.start, "in stock", g.swatch("stock"))
	if len(awaited) > 0 {
		g.key(x, "comes, and work has waited for it", func(x, y float64) { g.diamond(x+9, y) })
	}
	for i, m := range materials {
		floor := chartTop + height*float64(i+1) - 6
		g.text("end", g.time.start-12, floor-height/3, labels[i])
		g.stockOf(m, floor, height-12)
	}
	return g.Figure
}

// stockOf draws the stock as steps, one for each pixel at most. Once as much as is needed has come, it is no figure.
func (g *gantt) stockOf(m *timeline.Material, floor, height float64) {
	counted, ends := m.Movements, g.time.end
	at := slices.IndexFunc(counted, g.result.Boundless)
	if at >= 0 {
		counted, ends = counted[:at], g.x(counted[at].At)
		g.rect("band", ends, floor-height, g.time.end-ends, height, "")
		g.text("muted end", g.time.end-4, floor-height/2, "as much as is needed")
	}
	var most int64
	for _, move := range counted {
		most = max(most, move.Stock)
	}
	var steps strings.Builder
	for i, move := range counted {
		if most > 0 && (i+1 == len(counted) || int(g.x(counted[i+1].At)) > int(g.x(move.At))) {
			fmt.Fprintf(&steps, "H%.0fV%.1f", g.x(move.At), floor-height*float64(move.Stock)/float64(most))
		}
	}
	g.draw(`<path class="stock" d="M%.0f %.1f%sH%.0fV%.1fz"/>`, g.time.start, floor, steps.String(), ends, floor)
	g.line("axis", g.time.start, floor, g.time.end, floor)
	if most > 0 {
		g.text("muted", g.time.end+6, floor-height, shorten(string(m.Scale.Of(most)), 84))
	}
	marked := make(map[int]bool)
	for _, move := range m.Movements {
		if move.Waited() && !marked[int(g.x(move.Enough))] {
			marked[int(g.x(move.Enough))] = true
			g.diamond(g.x(move.Enough), floor)
		}
	}
}
