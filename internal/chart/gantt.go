package chart

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/result"
	"takt/internal/timeline"
)

const (
	cascadeUpTo = 60 // jobs: each has a row of its own in its machine's lane
	chartTop    = 48.0
)

// moves marks operations, by job and stage.
type moves map[[2]int]bool

func (m moves) has(o *timeline.Operation) bool { return m[[2]int{o.Job.Index, o.Stage}] }

// gantt is a schedule laid out: which machines have a lane, and which times are shown.
type gantt struct {
	*Figure  // the one being drawn
	result   *result.Result
	timeline *timeline.Timeline
	lanes    []*lane
	against  *result.Comparison
	moved    moves
	from, to int64
	folds    folds
	time     axis // of positions: see [folds.position]
	tick     float64
	prefix   string // of every job's id, which a narrow bar leaves out
}

func newGantt(r *result.Result, against *result.Comparison) *gantt {
	g := &gantt{
		result: r, timeline: r.Timeline(), against: against, moved: moves{},
		tick: r.Schedule.Tick.Of(1).Float(), prefix: sharedPrefix(&r.Instance.Jobs),
	}
	for i := 0; against != nil && i < len(against.Moved); i++ {
		g.moved[[2]int{against.Moved[i].Index, against.Moved[i].Stage}] = true
	}
	g.findLanes()
	g.scale()
	return g
}

func (g *gantt) staged() bool { return g.result.Instance.Spec.Park == model.MachinePerJob }

func (g *gantt) cascades() bool {
	return !g.staged() && g.result.Instance.Shop == nil && len(g.timeline.Jobs) <= cascadeUpTo
}

// figures draws the chart. A shop's may take several, one stretch of time each.
func (g *gantt) figures() []*Figure {
	g.Figure = &Figure{Title: "Schedule"}
	switch {
	case g.result.Instance.Shop != nil:
		return g.strips()
	case g.cascades():
		g.cascade()
	default:
		g.flat()
	}
	g.legend(g.time.start)
	return []*Figure{g.Figure}
}

// scale shows the whole schedule, and the due dates that are not far outside it.
func (g *gantt) scale() {
	from, to, firstDue, lastDue := plant.Never, -plant.Never, plant.Never, -plant.Never
	for _, job := range g.timeline.Jobs {
		for _, o := range job.Route {
			from = min(from, o.SetupStart)
		}
		to = max(to, job.Finished)
		if job.Due != plant.Never {
			firstDue, lastDue = min(firstDue, job.Due), max(lastDue, job.Due)
		}
	}
	room := (to - from) / 4
	if g.result.Instance.Shop != nil {
		room = 0
	}
	g.from, g.to = min(from, max(firstDue, from-room)), max(to, min(lastDue, to+room), from+1)
	g.folds = findFolds(g.timeline, g.from, g.to)
	g.time = axis{from: g.folds.position(float64(g.from)), to: g.folds.position(float64(g.to)), end: right}
}

func (g *gantt) x(ticks int64) float64 { return g.time.at(g.folds.position(float64(ticks))) }

// inView reports whether any of a stretch of time is within the figure.
func (g *gantt) inView(from, to int64) bool {
	first, last := g.folds.position(float64(from)), g.folds.position(float64(to))
	return first < g.time.to && last > g.time.from || g.time.from <= first && last <= g.time.to
}

// ticks are round times, but none that a fold would crowd.
func (g *gantt) ticks() (ticks []tick) {
	shown := g.time
	shown.from, shown.to = g.folds.time(shown.from)*g.tick, g.folds.time(shown.to)*g.tick
	taken := 0.0
	for _, t := range shown.timeTicks(g.result.Instance.Clock) {
		t.value = g.folds.position(t.value / g.tick)
		if len(g.folds.stretches) == 0 || g.time.at(t.value)-textWidth(t.label)/2 >= taken {
			ticks, taken = append(ticks, t), g.time.at(t.value)+textWidth(t.label)/2+8
		}
	}
	return ticks
}

func (g *gantt) id(job *timeline.Job) string {
	return result.Clip(g.result.Instance.Jobs.ID(job.Index))
}

// sharedPrefix is what all ids begin with, up to their numbers.
func sharedPrefix(jobs *model.Table) string {
	prefix := []rune(result.Clip(jobs.ID(0)))
	digit := slices.IndexFunc(prefix, unicode.IsDigit)
	if digit >= 0 {
		prefix = prefix[:digit]
	}
	for job := range jobs.Len {
		rest, found := strings.CutPrefix(result.Clip(jobs.ID(job)), string(prefix))
		if !found || rest == "" {
			return ""
		}
	}
	return string(prefix)
}

func (g *gantt) legend(x float64) float64 {
	if g.result.HasDues() {
		x = g.key(x, "on time", g.swatch("bar"))
		x = g.key(x, "late", g.swatch("bar late"))
	}
	if g.result.HasDues() && g.result.Instance.Shop == nil {
		x = g.key(x, "due", func(x, y float64) { g.diamond(x+9, y) })
	}
	if len(g.moved) > 0 {
		x = g.key(x, "moved", func(x, y float64) { g.rect("moved", x, y-1, 18, 3, "") })
	}
	unit := g.result.Instance.Clock.Unit
	if unit != "" && !g.result.Instance.Clock.Dated {
		g.text("muted end", right, 10, string(unit)+"s")
	}
	return x
}

// margin makes room on the left for a label.
func (g *gantt) margin(label string) {
	g.time.start = max(g.time.start, min(textWidth(label), labelLetters*letter)+20)
}

// pieces is the working time of an operation's setup or run, or all its time if the pieces would be too fine to see.
func (g *gantt) pieces(o *timeline.Operation, phase timeline.Phase) []calendar.Stretch {
	const finest = 3 // pixels, on average
	from, to := o.Span(phase)
	pieces, all := firstOf(timeline.Open(from, to, o.Calendars(phase)...), int((g.x(to)-g.x(from))/finest)+1)
	if len(pieces) == 0 || !all {
		return []calendar.Stretch{{From: from, To: to}}
	}
	return pieces
}

// run draws a bar's run: a piece for each stretch of working time, on a line that shows where it pauses.
// It returns the widest piece.
func (g *gantt) run(b *bar, y, height float64) (x, w float64) {
	pieces, tip := g.pieces(b.Operation, timeline.InRun), shorten(g.names(b)[0], 400)
	if len(pieces) > 1 {
		g.line("paused "+b.class(), g.x(b.Start), y+height/2, g.x(b.Finish), y+height/2)
	}
	for _, piece := range pieces {
		if !g.inView(piece.From, piece.To) {
			continue
		}
		left, width := g.x(piece.From), max(g.x(piece.To)-g.x(piece.From), 1.5)
		g.rect(b.class()+" edged", left, y, width, height, tip)
		if width > w {
			x, w = left, width
		}
	}
	if g.hasMoved(b) {
		g.rect("moved", g.x(b.Start), y+height+1, max(g.x(b.Finish)-g.x(b.Start), 1.5), 2.5, "")
	}
	return x, w
}

func (g *gantt) hasMoved(b *bar) bool {
	return slices.ContainsFunc(b.load, func(o timeline.Operation) bool { return g.moved.has(&o) })
}

// names are what a bar may be labelled with, from the longest to the shortest.
func (g *gantt) names(b *bar) []string {
	const mostListed = 30
	var ids, short []string
	for _, o := range b.load[:min(len(b.load), mostListed)] {
		ids = append(ids, result.Isolated(g.id(o.Job)))
		short = append(short, result.Isolated(g.id(o.Job)[len(g.prefix):]))
	}
	if len(b.load) == 1 {
		return []string{ids[0], short[0]}
	}
	if len(b.load) > mostListed {
		ids, short = append(ids, "…"), append(short, "…")
	}
	others := fmt.Sprint(" +", len(b.load)-1)
	count := fmt.Sprint("×", len(b.load))
	return []string{strings.Join(ids, ", "), strings.Join(short, ", "), short[0] + others, count}
}

// cascade gives each job a row, with its due date, and a line from there to its finish if it is late.
func (g *gantt) cascade() {
	rows, headed := len(g.timeline.Jobs), len(g.lanes) > 1
	for i := range g.timeline.Jobs {
		g.margin(g.id(&g.timeline.Jobs[i]))
	}
	if headed {
		rows += len(g.lanes)
	}
	g.Height = chartTop + float64(rows)*rowHeight + 6
	g.grid(g.time, g.ticks(), chartTop-4, g.Height, chartTop-14)
	y := chartTop
	for _, lane := range g.lanes {
		if headed {
			g.rect("band", 0, y+1, width, rowHeight-3, "")
			g.text("strong", 6, y+rowHeight/2, shorten(lane.name, width/2))
			y += rowHeight
		}
		for i, o := range lane.bars {
			middle, due := y+rowHeight/2, o.Job.Due
			g.text("end", g.time.start-12, middle, shorten(g.id(o.Job), 150))
			if o.Job.Late() {
				g.line("overdue", g.x(due), middle, g.x(o.Finish), middle)
			} else if due != plant.Never {
				g.line("slack", g.x(o.Finish), middle, g.x(due), middle)
			}
			g.run(&lane.bars[i], y+4, rowHeight-8)
			if g.from <= due && due <= g.to {
				g.diamond(g.x(due), middle)
			}
			y += rowHeight
		}
	}
}
