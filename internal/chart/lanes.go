package chart

import (
	"fmt"
	"slices"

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
	heightOf := func(row []*lane) float64 { // a stage with one machine stays easy to see
		if g.staged() && row[0].stage != 2 {
			return max(height, 28)
		}
		return height
	}
	bottom := chartTop
	for _, row := range rows {
		bottom += heightOf(row)
	}
	g.Height = bottom + 6
	if g.result.HasDues() {
		g.Height += 110
	}
	g.grid(g.time, g.ticks(), chartTop-4, g.Height, chartTop-14)
	g.drawRows(rows, chartTop, bottom, heightOf)
	if g.result.HasDues() {
		g.lateness(bottom + 10)
	}
}

// rows shares out the lanes, and makes room for their names.
func (g *gantt) rows() (rows [][]*lane) {
	share := (len(g.lanes) + mostLanes - 1) / mostLanes
	for _, l := range g.lanes {
		last := len(rows) - 1
		if last >= 0 && len(rows[last]) < share && rows[last][0].stage == l.stage {
			rows[last] = append(rows[last], l)
			continue
		}
		rows = append(rows, []*lane{l})
		g.margin(l.label)
	}
	if share > 1 {
		g.Caption = fmt.Sprintf("Up to %d machines share a lane. ", share)
	}
	return rows
}

// drawRows names as many of the rows as there is room for, the last among them.
func (g *gantt) drawRows(rows [][]*lane, y, bottom float64, heightOf func([]*lane) float64) {
	labelled := 0.0
	for _, row := range rows {
		h := heightOf(row)
		middle := y + h/2
		if middle >= labelled+14 && (middle+14 <= bottom-heightOf(rows[len(rows)-1])/2 || y+h >= bottom-1) {
			g.text("end", g.time.start-12, middle, row[0].label)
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

// merges reports whether a lane's bars would be slivers.
func (g *gantt) merges(l *lane) bool {
	in := g.result.Instance
	if in.Shop != nil {
		return in.Operations() > mostBars
	}
	return len(l.bars) > min(250, mostBars/len(g.lanes))
}

// lane draws each bar on its track.
func (g *gantt) lane(l *lane, y, height float64) {
	height /= float64(l.tracks)
	for i := range l.bars {
		b := &l.bars[i]
		if g.inView(b.span()) {
			g.bar(b, y+height*float64(b.track), height)
		}
	}
}

// bar draws a setup and a run, with their marks, and the jobs' ids if there is room.
func (g *gantt) bar(b *bar, y, height float64) {
	var x, w float64
	if b.setup {
		inset := height / 4
		if !b.run { // a setter's bar is all setup
			inset = 0
		} else if b.Lead().SetupFinish < b.Start {
			g.line("tie", g.x(b.Lead().SetupFinish), y+height/2, g.x(b.Start), y+height/2)
		}
		for _, piece := range g.pieces(b.Operation, timeline.InSetup) {
			if g.inView(piece.From, piece.To) {
				x, w = g.x(piece.From), g.x(piece.To)-g.x(piece.From)
				g.rect("setup", x, y+inset, w, height-2*inset, "")
			}
		}
	}
	class := "on-setup"
	if b.run {
		if !g.inView(b.Start, b.Finish) {
			return
		}
		x, w = g.run(b, y, height)
		class = b.class()
	}
	for _, id := range g.names(b) {
		if height >= 11 && w >= labelWidth(id) {
			g.text("inside middle "+class, x+w/2, y+height/2, id)
			break
		}
	}
	if b.Pinned && b.run && g.inView(b.Start, b.Start) {
		g.pin(g.x(b.Start), y)
	}
	if b.Running && g.inView(b.Start, b.Start) {
		g.running(g.x(b.Start), y+height/2)
	}
}

func labelWidth(id string) float64 { return 0.95*textWidth(id) + 4 }

// merged draws each stretch of pixels by what most of it holds.
func (g *gantt) merged(lanes []*lane, y, height float64) {
	const cell = 3.0
	var onTime, late [int(width/cell) + 2]float64
	var moved [len(late)]bool
	for _, l := range lanes {
		for k := range l.bars {
			b := &l.bars[k]
			held, hasMoved := &onTime, g.hasMoved(b)
			if b.late() {
				held = &late
			}
			phase := timeline.InRun
			if !b.run {
				phase = timeline.InSetup
			}
			for _, piece := range g.pieces(b.Operation, phase) {
				from, to := g.x(piece.From)/cell, g.x(piece.To)/cell
				for i := int(from); i <= int(to); i++ {
					held[i] += min(to, float64(i+1)) - max(from, float64(i)) + 1e-9
					moved[i] = moved[i] || hasMoved
				}
			}
		}
	}
	fill := func(class string, y, height float64, holds func(int) bool) {
		runs(len(late), holds, func(from, to float64) { g.rect(class, from*cell, y, (to-from)*cell, height, "") })
	}
	fill("bar", y, height, func(i int) bool { return onTime[i] > late[i] })
	fill("bar late", y, height, func(i int) bool { return late[i] > 0 && late[i] >= onTime[i] })
	fill("moved", y+height+1, 2.5, func(i int) bool { return moved[i] && height > 8 })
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
		h := height * float64(lateness) / float64(most)
		if lateness > 0 {
			g.rect("spike", float64(i)*cell, floor-h, cell-0.6, h, "")
		}
	}
	if most > 0 {
		g.Caption += "The latest job is late by " + g.result.Amount(g.result.Schedule.Tick.Of(most)) + "."
	}
}
