package chart

import (
	"fmt"
	"slices"

	"takt/internal/result"
	"takt/internal/timeline"
)

const (
	mostLanes = 120  // beyond, machines share a lane
	mostBars  = 2500 // beyond, operations are merged
)

// flat gives each machine one row, or several machines one if there are very many.
func (g *gantt) flat() {
	rows := g.rows()
	height := min(max(520/float64(len(rows)), 4), 44)
	g.margin("due dates")
	heightOf := func(row []*timeline.Machine) float64 { // a stage with one machine stays easy to see
		if g.staged() && row[0].Stage != 2 {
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
	g.grid(g.time, g.ticks(), chartTop-4, g.Height, chartTop-14)
	g.drawRows(rows, chartTop, bottom, heightOf)
	if g.result.HasDues() {
		g.lateness(bottom + 10)
	}
}

// rows shares out the lanes, and makes room for their names.
func (g *gantt) rows() (rows [][]*timeline.Machine) {
	share := (len(g.lanes) + mostLanes - 1) / mostLanes
	for _, lane := range g.lanes {
		if last := len(rows) - 1; last >= 0 && len(rows[last]) < share && rows[last][0].Stage == lane.Stage {
			rows[last] = append(rows[last], lane)
		} else {
			rows = append(rows, []*timeline.Machine{lane})
			g.margin(result.MachineName(lane))
		}
	}
	if share > 1 {
		g.Caption = fmt.Sprintf("Up to %d machines share a lane. ", share)
	}
	return rows
}

// drawRows names as many of the rows as there is room for, the last among them.
func (g *gantt) drawRows(rows [][]*timeline.Machine, y, bottom float64, heightOf func([]*timeline.Machine) float64) {
	labelled := 0.0
	for _, row := range rows {
		h := heightOf(row)
		if middle := y + h/2; middle >= labelled+14 && (middle+14 <= bottom-heightOf(rows[len(rows)-1])/2 || y+h >= bottom-1) {
			g.text("end", g.time.start-12, middle, shorten(result.MachineName(row[0]), 150))
			labelled = middle
		}
		if len(row) == 1 && !g.merges(row[0]) {
			g.lane(row[0], y+h/8, h*3/4)
		} else {
			g.merged(row, y+h/8, h*3/4)
		}
		y += h
	}
}

// merges reports whether a machine's operations would be slivers.
func (g *gantt) merges(machine *timeline.Machine) bool {
	if in := g.result.Instance; in.Shop != nil {
		return in.Operations() > mostBars
	}
	return len(machine.Operations) > min(250, mostBars/len(g.lanes))
}

// lane draws each operation, with its setup and its pin, and its job's id if there is room.
func (g *gantt) lane(machine *timeline.Machine, y, height float64) {
	for i := range machine.Operations {
		o := &machine.Operations[i]
		for _, setup := range g.pieces(machine, o.SetupFrom(), o.Start) {
			if o.Setup > 0 && g.inView(setup.From, setup.To) {
				g.rect("setup", g.x(setup.From), y+height/4, g.x(setup.To)-g.x(setup.From), height/2, "")
			}
		}
		if !g.inView(o.Start, o.Finish) {
			continue
		}
		x, w := g.bar(o, y, height)
		for _, id := range []string{g.id(o.Job), g.id(o.Job)[len(g.prefix):]} {
			if height >= 13 && w >= labelWidth(id) {
				g.text("inside middle "+class(o.Job), x+w/2, y+height/2, id)
				break
			}
		}
		if o.Pinned && g.inView(o.Start, o.Start) {
			g.pin(g.x(o.Start), y)
		}
	}
}

func labelWidth(id string) float64 { return 0.95*textWidth(id) + 4 }

// merged draws each stretch of pixels by what most of it holds.
func (g *gantt) merged(machines []*timeline.Machine, y, height float64) {
	const cell = 3.0
	var onTime, late [int(width/cell) + 2]float64
	var moved [len(late)]bool
	for _, machine := range machines {
		for k, o := range machine.Operations {
			held, hasMoved := &onTime, g.moved.has(&machine.Operations[k])
			if o.Job.Late() {
				held = &late
			}
			for _, piece := range g.pieces(machine, o.Start, o.Finish) {
				from, to := g.x(piece.From)/cell, g.x(piece.To)/cell
				for i := int(from); i <= int(to); i++ {
					held[i] += min(to, float64(i+1)) - max(from, float64(i)) + 1e-9
					moved[i] = moved[i] || hasMoved
				}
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
	for _, job := range g.timeline.Jobs {
		at := int(g.x(job.Finished) / cell)
		worst[at] = max(worst[at], job.Finished-job.Due)
		dues[int(g.x(job.Due)/cell/3)] = true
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
