package chart

import (
	"cmp"
	"slices"

	"takt/internal/calendar"
	"takt/internal/result"
	"takt/internal/timeline"
)

// mostTracks is how many bars of a lane may lie side by side. More are drawn over each other.
const mostTracks = 12

// How many letters of its name a lane shows: as a rule, and on a phone.
const (
	labelLetters      = 24
	shortLabelLetters = 12
)

// lane is a row of the chart: the work of a machine, a person, a post or a tool.
type lane struct {
	name, label string
	machine     *timeline.Machine  // nil for a resource
	resource    *timeline.Resource // nil for a machine
	stage       int                // lanes of one stage may share a row; resources have their own
	start       int64
	calendar    *calendar.Calendar
	bars        []bar // by when they begin; a load is one
	tracks      int
}

// bar is an operation's setup, its run or both.
type bar struct {
	*timeline.Operation
	setup, run bool
	load       []timeline.Operation // all that it stands for
	track      int
}

func (b *bar) span() (from, to int64) {
	from, to = b.Span(timeline.InSetup)
	if !b.setup {
		from = b.Start
	}
	if b.run {
		to = b.Finish
	}
	return from, to
}

func (b *bar) late() bool {
	return slices.ContainsFunc(b.load, func(o timeline.Operation) bool { return o.Job.Late() })
}

func (b *bar) class() string {
	if b.late() {
		return "bar late"
	}
	return "bar"
}

func machineLane(m *timeline.Machine) *lane {
	l := &lane{name: result.MachineName(m), machine: m, stage: m.Stage, start: m.Start, calendar: m.Calendar}
	l.bars = make([]bar, 0, len(m.Operations))
	for i := range m.Operations {
		o := &m.Operations[i]
		if o == o.Lead() {
			l.bars = append(l.bars, bar{Operation: o, setup: o.Setup > 0, run: true, load: o.Together()})
		}
	}
	if m.Unlimited {
		slices.SortStableFunc(l.bars, func(a, b bar) int { return cmp.Compare(a.Start, b.Start) })
	}
	l.pack()
	return l
}

func resourceLane(r *timeline.Resource, start int64) *lane {
	l := &lane{name: result.Clip(r.ID), resource: r, stage: -1, start: start, calendar: r.Calendar}
	for _, hold := range r.Holds {
		o := hold.Operation
		load := o.Together()
		if !hold.Shared {
			load = o.Machine.Operations[o.Place : o.Place+1]
		}
		l.bars = append(l.bars, bar{Operation: o, setup: hold.InSetup, run: hold.InRun, load: load})
	}
	l.pack()
	return l
}

// pack puts each bar on the first track that is free, or else on the one that is free soonest.
func (l *lane) pack() {
	var ends []int64
	for i := range l.bars {
		from, to := l.bars[i].span()
		track := slices.IndexFunc(ends, func(end int64) bool { return end <= from })
		switch {
		case track < 0 && len(ends) < mostTracks:
			track, ends = len(ends), append(ends, to)
		case track < 0:
			track = slices.Index(ends, slices.Min(ends))
		}
		l.bars[i].track, ends[track] = track, max(ends[track], to)
	}
	l.tracks = max(len(ends), 1)
}

// findLanes gives each machine a lane, and then each resource. Where they are many, those without work get none.
func (g *gantt) findLanes() {
	const few = cascadeUpTo / 2
	line := g.timeline
	for i := range line.Machines {
		machine := &line.Machines[i]
		if len(machine.Operations) > 0 || !g.staged() && len(line.Machines) <= few {
			g.lanes = append(g.lanes, machineLane(machine))
		}
	}
	if g.staged() { // machines that take one job each read best in the order of use
		slices.SortStableFunc(g.lanes, func(a, b *lane) int {
			return cmp.Or(a.stage-b.stage, cmp.Compare(a.bars[0].Start, b.bars[0].Start))
		})
	}
	for i := range line.Resources {
		resource := &line.Resources[i]
		if len(resource.Holds) > 0 || len(line.Resources) <= few {
			g.lanes = append(g.lanes, resourceLane(resource, line.Start))
		}
	}
	for i, label := range g.labels(labelLetters) {
		g.lanes[i].label = label
	}
}

// labels are the lanes' names in so many letters.
func (g *gantt) labels(letters int) []string {
	names := make([]string, len(g.lanes))
	for i, l := range g.lanes {
		names[i] = result.Printable(l.name)
	}
	return result.Labels(names, letters)
}

// ownStops is a lane's downtime within the chart, without that of the whole shop, up to so many stops.
func (g *gantt) ownStops(l *lane, most int) (stops []calendar.Stretch) {
	if l.machine == nil {
		return nil
	}
	for _, stop := range l.machine.OwnStops(g.from, g.to, most) {
		stops = append(stops, stop.Stretch)
	}
	return calendar.Union(stops)
}
