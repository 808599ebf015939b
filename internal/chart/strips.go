package chart

import (
	"math"
	"slices"
	"strings"
	"time"

	"takt/internal/calendar"
	"takt/internal/decimal"
)

// strips draws a shop. Its time is cut into strips, one below the other like lines of text, until most bars have room
// for their job's id.
func (g *gantt) strips() (figures []*Figure) {
	rows, whole := g.rows(), g.time
	height := min(max(700/float64(len(rows)), 5), 26)
	heightOf := func(row []*lane) float64 { return max(height, min(height, 15)*float64(row[0].tracks)) }
	allRows := 0.0
	for _, row := range rows {
		allRows += heightOf(row)
	}
	count := g.stripsNeeded(allRows + chartTop)
	for strip := range count {
		top, share := chartTop-8, (whole.to-whole.from)/float64(count)
		g.time.from, g.time.to = whole.from+share*float64(strip), whole.from+share*float64(strip+1)
		if strip == 0 {
			top += 22
			g.shopLegend()
		} else {
			g.Figure = &Figure{}
		}
		bottom := top
		for i, row := range rows {
			g.closed(row[0], bottom, heightOf(row))
			if i > 0 && row[0].stage != rows[i-1][0].stage {
				g.line("axis", 0, bottom, right, bottom)
			}
			bottom += heightOf(row)
		}
		g.days(top, bottom)
		g.drawRows(rows, top, bottom, heightOf)
		g.Height, figures = bottom+10, append(figures, g.Figure)
	}
	if len(g.folds.stretches) > 0 {
		g.Caption += "Time in which the whole shop is closed is drawn narrow. "
	}
	if g.prefix != "" && !g.merges(nil) {
		g.Caption += "Short bars leave " + g.prefix + " out of the job's id."
	}
	return figures
}

func (g *gantt) stripsNeeded(heightOfOne float64) int {
	const tallest = 3200
	if g.merges(nil) || len(g.lanes) > 40 {
		return 1
	}
	var needs []float64
	for i := range g.timeline.Jobs {
		for _, o := range g.timeline.Jobs[i].Route {
			work := float64(o.Work)
			if work > 0 {
				pixels := work / (g.time.to - g.time.from) * (g.time.end - g.time.start)
				needs = append(needs, labelWidth(g.id(o.Job)[len(g.prefix):])/pixels)
			}
		}
	}
	slices.Sort(needs)
	if len(needs) == 0 {
		return 1
	}
	return int(max(min(math.Ceil(needs[len(needs)*5/6]), tallest/heightOfOne, float64(len(needs))/20), 1))
}

// shopLegend has keys only for what the plan has.
func (g *gantt) shopLegend() {
	x, has := g.legend(g.time.start), g.features()
	if g.merges(nil) {
		has = features{Closed: has.Closed, Down: has.Down}
	}
	if has.Setups {
		x = g.key(x, "setup", func(x, y float64) { g.rect("setup", x, y-4, 18, 8, "") })
	}
	if has.Closed {
		x = g.key(x, "closed", g.swatch("closed"))
	}
	if has.Down {
		x = g.key(x, "down", g.swatch("down"))
	}
	if has.Pauses {
		x = g.key(x, "paused", func(x, y float64) { g.line("paused bar", x, y, x+18, y) })
	}
	if has.Running {
		x = g.key(x, "running", func(x, y float64) { g.running(x+12, y) })
	}
	if has.Pins {
		g.key(x, "pinned", func(x, y float64) { g.pin(x+9, y) })
	}
}

type features struct{ Setups, Closed, Down, Pauses, Pins, Running, Waits, Moves, Dues, Compared bool }

func (g *gantt) features() features {
	has := features{Moves: len(g.moved) > 0, Dues: g.result.HasDues(), Compared: g.against != nil}
	for _, l := range g.lanes {
		closes := l.start > g.from || l.calendar.Worked(g.to)-l.calendar.Worked(g.from) < g.to-g.from
		has.Closed = has.Closed || g.result.Instance.Shop != nil && closes
		has.Down = has.Down || len(g.ownStops(l, 1)) > 0
		for _, b := range l.bars {
			has.Setups = has.Setups || b.setup
			has.Pauses = has.Pauses || b.Pauses()
			has.Pins = has.Pins || b.Pinned
			has.Running = has.Running || b.Running
			has.Waits = has.Waits || b.Wait > 0
		}
	}
	return has
}

// closed shades the time in which a machine does not work or a resource is off duty, where that is wide enough to see.
func (g *gantt) closed(l *lane, y, height float64) {
	from, to := int64(g.folds.time(g.time.from)), int64(math.Ceil(g.folds.time(g.time.to)))
	narrowest := 0.5 * float64(max(len(g.lanes)/20, 1)) // in pixels; the rows of a tall chart share the detail
	shade := func(s calendar.Stretch) {
		width := g.x(s.To) - g.x(s.From)
		if width >= min(narrowest, 3) {
			g.rect("closed", g.x(s.From), y, width, height, "")
		}
	}
	opens := min(l.calendar.Opens(max(from, l.start)), to)
	shade(calendar.Stretch{From: from, To: opens})
	for s := range closedTime(l.calendar, opens, to) {
		shade(s)
	}
	for _, s := range g.ownStops(l, mostStops/len(g.lanes)+1) {
		if g.inView(s.From, s.To) {
			g.rect("down", g.x(s.From), y+1, g.x(s.To)-g.x(s.From), height-2, "")
		}
	}
}

// days heads a strip with its days and hours, or if it has very many days or no dates, with round times.
func (g *gantt) days(top, bottom float64) {
	clock := g.result.Instance.Clock
	secondsPerTick := g.tick * float64(clock.Unit.Seconds())
	from, to := g.folds.time(g.time.from), g.folds.time(g.time.to)
	days := (to - from) * secondsPerTick / 86400
	if !clock.Dated || days > 32 || days < 0.25 {
		g.grid(g.time, g.ticks(), top-4, bottom, top-14)
		return
	}
	first := clock.At(decimal.FromFloat(from * g.tick))
	at := func(day, hour int) (wall time.Time, x float64) {
		wall = time.Date(first.Year(), first.Month(), first.Day()+day, hour, 0, 0, 0, first.Location())
		return wall, g.time.at(g.folds.position(float64(wall.Unix()-clock.Origin.Unix()) / secondsPerTick))
	}
	hourWidth, taken := 3600/secondsPerTick*(g.time.end-g.time.start)/(g.time.to-g.time.from), g.time.start
	steps := slices.DeleteFunc([]int{1, 2, 4, 6, 12}, func(hours int) bool { return float64(hours)*hourWidth < 46 })
	for day := range 34 {
		wall, left := at(day, 0)
		_, next := at(day+1, 0)
		for words := strings.Fields(wall.Format("Mon 2 Jan")); len(words) > 1; words = words[:len(words)-1] {
			label := strings.Join(words, " ")
			if textWidth(label)+6 <= next-left {
				g.text("strong", left+4, top-26, label)
				break
			}
		}
		if left > g.time.start && left < g.time.end {
			g.line("grid", left, top-34, left, bottom)
		}
		for hour := 0; len(steps) > 0 && hour < 24; hour += steps[0] {
			wall, x := at(day, hour)
			folded := g.folds.hide(float64(wall.Unix()-clock.Origin.Unix()) / secondsPerTick)
			if !folded && x > taken && x < g.time.end && x-left > 14 {
				g.line("grid", x, top-3, x, bottom)
				g.text("muted middle", x, top-11, wall.Format("15:04"))
				taken = x + 40
			}
		}
	}
}
