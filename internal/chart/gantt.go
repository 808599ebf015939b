package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"takt/internal/model"
	"takt/internal/result"
)

const (
	cascadeUpTo = 60  // jobs: each has a row of its own in its machine's lane
	mostLanes   = 120 // beyond, machines share a lane
	chartTop    = 48.0
)

type gantt struct {
	*Figure
	result *result.Result
	lanes  []model.Lane
	time   axis
	tick   float64
	moved  map[int]bool
}

// Gantt draws a lane for each machine. Jobs in moved are marked.
func Gantt(r *result.Result, moved map[int]bool) *Figure {
	g := &gantt{Figure: &Figure{Title: "Schedule"}, result: r, tick: r.Schedule.Tick.Of(1).Float(), moved: moved, lanes: slices.Clone(r.Schedule.Lanes)}
	staged := r.Instance.Spec.Park == model.MachinePerJob
	if staged || len(g.lanes) > cascadeUpTo/2 {
		g.lanes = slices.DeleteFunc(g.lanes, func(lane model.Lane) bool { return len(lane.Operations) == 0 })
	}
	if staged { // machines that take one job each read best in the order of use
		slices.SortStableFunc(g.lanes, func(a, b model.Lane) int {
			return cmp.Or(a.Stage-b.Stage, cmp.Compare(a.Operations[0].Start, b.Operations[0].Start))
		})
	}
	if g.scale(); !staged && r.Instance.Jobs.Len <= cascadeUpTo {
		g.cascade()
	} else {
		g.flat()
	}
	g.legend()
	return g.Figure
}

// scale shows the whole schedule, and the due dates that are not far outside it.
func (g *gantt) scale() {
	from, to, firstDue, lastDue := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, lane := range g.lanes {
		for _, operation := range lane.Operations {
			from, to = min(from, g.value(operation.Start)), max(to, g.value(operation.Finish))
			if due, ok := g.due(operation); ok {
				firstDue, lastDue = min(firstDue, g.value(due)), max(lastDue, g.value(due))
			}
		}
	}
	room := (to - from) / 4
	g.time = axis{from: min(from, max(firstDue, from-room)), to: max(to, min(lastDue, to+room), from+g.tick), end: right}
}

func (g *gantt) value(ticks int64) float64 { return float64(ticks) * g.tick }
func (g *gantt) x(ticks int64) float64     { return g.time.at(g.value(ticks)) }

func (g *gantt) due(operation model.Operation) (due int64, ok bool) {
	due, _ = g.result.Instance.Due(operation.Job)
	return due, g.result.HasDues()
}

func (g *gantt) late(operation model.Operation) bool {
	due, ok := g.due(operation)
	return ok && operation.Finish > due
}

func (g *gantt) class(operation model.Operation) string {
	if g.late(operation) {
		return "bar late"
	}
	return "bar"
}

func (g *gantt) legend() {
	x := g.time.start
	if g.result.HasDues() {
		x = g.key(x, "on time", g.swatch("bar"))
		x = g.key(x, "late", g.swatch("bar late"))
		x = g.key(x, "due", func(x, y float64) { g.diamond(x+9, y) })
	}
	if len(g.moved) > 0 {
		g.key(x, "moved since the schedule before", func(x, y float64) { g.rect("moved", x, y-1, 18, 3, "") })
	}
	if unit := g.result.Instance.Clock.Unit; unit != "" && !g.result.Instance.Clock.Dated {
		g.text("muted end", right, 10, string(unit)+"s")
	}
}

// margin makes room on the left for the longest of some labels.
func (g *gantt) margin(labels []string) {
	for _, label := range labels {
		g.time.start = max(g.time.start, min(textWidth(label), 150)+20)
	}
}

func (g *gantt) laneName(lane model.Lane) string {
	if g.result.Instance.Spec.Park == model.MachinePerJob && lane.Stage != 2 || textWidth(lane.Machine) > 3*letter || lane.Machine[0] > '9' {
		return lane.Machine
	}
	return "machine " + lane.Machine
}

func (g *gantt) bar(operation model.Operation, y, height float64) (x, w float64) {
	x, w = g.x(operation.Start), max(g.x(operation.Finish)-g.x(operation.Start), 1.5)
	g.rect(g.class(operation)+" edged", x, y, w, height, g.result.Instance.Jobs.ID(operation.Job))
	if g.moved[operation.Job] {
		g.rect("moved", x, y+height+1, w, 2.5, "")
	}
	return x, w
}

// cascade gives each job a row, with its due date, and a line from there to its finish if it is late.
func (g *gantt) cascade() {
	jobs, headed := &g.result.Instance.Jobs, len(g.lanes) > 1
	rows := jobs.Len
	for job := range jobs.Len {
		g.margin([]string{jobs.ID(job)})
	}
	if headed {
		rows += len(g.lanes)
	}
	g.Height = chartTop + float64(rows)*rowHeight + 6
	g.grid(g.time, g.time.timeTicks(g.result.Instance.Clock), chartTop-4, g.Height, chartTop-14)
	y := chartTop
	for _, lane := range g.lanes {
		if headed {
			g.rect("band", 0, y+1, width, rowHeight-3, "")
			g.text("strong", 6, y+rowHeight/2, shorten(g.laneName(lane), width/2))
			y += rowHeight
		}
		for _, operation := range lane.Operations {
			middle := y + rowHeight/2
			g.text("end", g.time.start-12, middle, shorten(jobs.ID(operation.Job), 150))
			due, hasDue := g.due(operation)
			if g.late(operation) {
				g.line("overdue", g.x(due), middle, g.x(operation.Finish), middle)
			} else if hasDue {
				g.line("slack", g.x(operation.Finish), middle, g.x(due), middle)
			}
			if g.bar(operation, y+4, rowHeight-8); hasDue && g.time.from <= g.value(due) && g.value(due) <= g.time.to {
				g.diamond(g.x(due), middle)
			}
			y += rowHeight
		}
	}
}

// flat gives each machine one row, or several machines one if there are very many.
func (g *gantt) flat() {
	rows := g.rows()
	height := min(max(520/float64(len(rows)), 4), 44)
	for _, row := range rows {
		g.margin([]string{g.laneName(row[0]), "due dates"})
	}
	heightOf := func(row []model.Lane) float64 { // a stage with one machine stays easy to see
		if g.result.Instance.Spec.Park == model.MachinePerJob && row[0].Stage != 2 {
			return max(height, 28)
		}
		return height
	}
	bottom := chartTop
	for _, row := range rows {
		bottom += heightOf(row)
	}
	if g.Height = bottom + 6; g.result.HasDues() {
		g.Height += 110
	}
	g.grid(g.time, g.time.timeTicks(g.result.Instance.Clock), chartTop-4, g.Height, chartTop-14)
	y, labelled := chartTop, 0.0
	for _, row := range rows {
		h := heightOf(row)
		if middle := y + h/2; middle >= labelled+14 && (middle+14 <= bottom-heightOf(rows[len(rows)-1])/2 || y+h >= bottom-1) {
			g.text("end", g.time.start-12, middle, shorten(g.laneName(row[0]), 150))
			labelled = middle
		}
		g.lane(row, y+h/8, h*3/4)
		y += h
	}
	if g.result.HasDues() {
		g.lateness(bottom + 10)
	}
}

func (g *gantt) rows() (rows [][]model.Lane) {
	share := (len(g.lanes) + mostLanes - 1) / mostLanes
	for _, lane := range g.lanes {
		if last := len(rows) - 1; last >= 0 && len(rows[last]) < share && rows[last][0].Stage == lane.Stage {
			rows[last] = append(rows[last], lane)
		} else {
			rows = append(rows, []model.Lane{lane})
		}
	}
	if share > 1 {
		g.Caption = fmt.Sprintf("Up to %d machines share a lane. ", share)
	}
	return rows
}

// lane draws each job, or if they would be slivers, each stretch of pixels by what most of it holds.
func (g *gantt) lane(machines []model.Lane, y, height float64) {
	if operations := machines[0].Operations; len(machines) == 1 && len(operations) <= min(250, 2500/len(g.lanes)) {
		for _, operation := range operations {
			id := g.result.Instance.Jobs.ID(operation.Job)
			if x, w := g.bar(operation, y, height); height >= 13 && len(operations) <= 50 && w >= textWidth(id)+4 {
				g.text("inside middle", x+w/2, y+height/2, id)
			}
		}
		return
	}
	const cell = 3.0
	var onTime, late [int(width/cell) + 2]float64
	var moved [len(late)]bool
	for _, machine := range machines {
		for _, operation := range machine.Operations {
			from, to, held := g.x(operation.Start)/cell, g.x(operation.Finish)/cell, &onTime
			if g.late(operation) {
				held = &late
			}
			for i := int(from); i <= int(to); i++ {
				held[i] += min(to, float64(i+1)) - max(from, float64(i)) + 1e-9
				moved[i] = moved[i] || g.moved[operation.Job]
			}
		}
	}
	runs(len(late), func(i int) bool { return onTime[i] > late[i] }, func(from, to float64) { g.rect("bar", from*cell, y, (to-from)*cell, height, "") })
	runs(len(late), func(i int) bool { return late[i] > 0 && late[i] >= onTime[i] }, func(from, to float64) { g.rect("bar late", from*cell, y, (to-from)*cell, height, "") })
	runs(len(late), func(i int) bool { return moved[i] && height > 8 }, func(from, to float64) { g.rect("moved", from*cell, y+height+1, (to-from)*cell, 2.5, "") })
}

// runs visits each stretch of indexes below n for which holds is true.
func runs(n int, holds func(int) bool, visit func(from, to float64)) {
	for from, i := 0, 0; i <= n; i++ {
		if i == n || !holds(i) {
			if i > from {
				visit(float64(from), float64(i))
			}
			from = i + 1
		}
	}
}

// lateness draws, below the lanes, where the due dates lie, and how late the latest job is that finishes at each time.
func (g *gantt) lateness(y float64) {
	const height, cell = 70, 3.0
	var worst [int(width/cell) + 2]int64
	var dues [len(worst)]bool
	for _, lane := range g.lanes {
		for _, operation := range lane.Operations {
			due, _ := g.due(operation)
			at := int(g.x(operation.Finish) / cell)
			worst[at] = max(worst[at], operation.Finish-due)
			dues[int(g.x(due)/cell/3)] = true
		}
	}
	g.text("muted end", g.time.start-12, y+6, "due dates")
	for i, marked := range dues {
		if marked {
			g.diamond((float64(i)+0.5)*3*cell, y+6)
		}
	}
	most, floor := slices.Max(worst[:]), y+24+height
	g.text("muted end", g.time.start-12, floor-height/2, "how late")
	g.line("axis", g.time.start, floor, right, floor)
	for i, lateness := range worst {
		if h := height * float64(lateness) / float64(most); lateness > 0 {
			g.rect("spike", float64(i)*cell, floor-h, cell-0.6, h, "")
		}
	}
	if most > 0 {
		g.Caption += "The latest job is late by " + g.result.Amount(g.result.Schedule.Tick.Of(most)) + "."
	}
}
