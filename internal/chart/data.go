package chart

import (
	"context"
	"math"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/result"
	"takt/internal/timeline"
)

// mostOnBoard is how many operations a page carries for its script. A larger plan has the still chart alone.
const mostOnBoard = 25_000

// mostClosed is how many stretches of closed time a page carries, for all its calendars together.
const mostClosed = 100_000

// Plan is what the script draws. Moments are Unix seconds and durations seconds if there are dates, else plain numbers.
type Plan struct {
	Title     string         `json:"title"`
	Dated     bool           `json:"dated"`
	Unit      model.Unit     `json:"unit"`
	Offsets   [][2]int64     `json:"offsets"` // from when the zone is how far ahead of UTC
	From      float64        `json:"from"`
	To        float64        `json:"to"`
	Folds     [][2]float64   `json:"folds"`
	FoldShare float64        `json:"foldShare"`
	ByJob     bool           `json:"byJob"` // how the rows are at first
	Prefix    string         `json:"prefix"`
	Parts     []string       `json:"parts"`
	About     []string       `json:"about"`     // the headings of each job's
	Calendars [][][2]float64 `json:"calendars"` // each one's closed time
	ClosedTo  float64        `json:"closedTo"`  // how far those are whole
	Machines  []planMachine  `json:"machines"`
	Jobs      []planJob      `json:"jobs"`
	Has       features       `json:"has"`
}

type planMachine struct {
	Name       string          `json:"name"`
	Start      float64         `json:"start"`
	Calendar   int             `json:"calendar"`
	Operations []planOperation `json:"operations"`
}

type planOperation struct {
	Job       int      `json:"job"`
	Stage     int      `json:"stage"`
	Step      string   `json:"step,omitempty"`
	Start     float64  `json:"start"`
	Finish    float64  `json:"finish"`
	SetupFrom *float64 `json:"setupFrom,omitempty"`
	Setup     float64  `json:"setup,omitempty"`
	Wait      float64  `json:"wait,omitempty"`
	Pinned    bool     `json:"pinned,omitempty"`
	Moved     bool     `json:"moved,omitempty"`
}

type planJob struct {
	ID       string    `json:"id"`
	About    []string  `json:"about"`
	Release  float64   `json:"release"`
	Finished float64   `json:"finished"`
	Due      *float64  `json:"due,omitempty"`
	Was      *float64  `json:"was,omitempty"` // when it is finished in the plan compared with
	Late     bool      `json:"late,omitempty"`
	Parts    []float64 `json:"parts"`
	Why      []string  `json:"why"`
}

// lengthOf and momentOf take numbers in the instance's unit.
func (g *gantt) lengthOf(value float64) float64 {
	if clock := g.result.Instance.Clock; clock.Dated {
		value *= float64(clock.Unit.Seconds())
	}
	return math.Round(value*1e6) / 1e6
}

func (g *gantt) momentOf(value float64) float64 {
	if clock := g.result.Instance.Clock; clock.Dated {
		return g.lengthOf(value) + float64(clock.Origin.UnixMicro())/1e6
	}
	return g.lengthOf(value)
}

func (g *gantt) length(ticks int64) float64 { return g.lengthOf(float64(ticks) * g.tick) }
func (g *gantt) moment(ticks int64) float64 { return g.momentOf(float64(ticks) * g.tick) }

func (g *gantt) moments(stretches []calendar.Stretch) [][2]float64 {
	pairs := make([][2]float64, len(stretches))
	for i, s := range stretches {
		pairs[i] = [2]float64{g.moment(s.From), g.moment(s.To)}
	}
	return pairs
}

// plan is nil for a schedule that is too large, or if ctx ends.
func (g *gantt) plan(ctx context.Context) *Plan {
	r, clock := g.result, g.result.Instance.Clock
	if r.Schedule.Len() > mostOnBoard {
		return nil
	}
	p := &Plan{Title: name(r.Title()) + " · " + r.Summary(), Dated: clock.Dated, Unit: clock.Unit, From: g.moment(g.from), To: g.moment(g.to),
		Folds: g.moments(g.folds.stretches), FoldShare: foldShare, ByJob: g.cascades() && r.HasDues(), Prefix: result.Printable(g.prefix),
		Parts: timeline.PartNames, Has: g.features()}
	g.addMachines(p)
	headings, about := r.About()
	p.About = each(headings, name)
	first, last := g.from, g.to
	for i := range g.timeline.Jobs {
		if ctx.Err() != nil {
			return nil
		}
		job := &g.timeline.Jobs[i]
		j := planJob{ID: result.Printable(g.id(job)), About: each(about[i], name), Release: g.moment(job.Release), Finished: g.moment(job.Finished),
			Late: job.Late(), Why: each(r.Story(job), result.Printable)}
		if job.Due != plant.Never {
			j.Due, first, last = new(g.moment(job.Due)), min(first, job.Due), max(last, job.Due)
		}
		if g.against != nil && g.against.Was[i] != decimal.None {
			j.Was = new(g.momentOf(g.against.Was[i].Float()))
		}
		for _, part := range g.timeline.Parts(job).List() {
			j.Parts = append(j.Parts, g.length(part))
		}
		p.Jobs = append(p.Jobs, j)
	}
	if clock.Dated {
		end := clock.At(r.Schedule.Tick.Of(last))
		for at := clock.At(r.Schedule.Tick.Of(first)).AddDate(0, -1, 0); !at.IsZero() && !at.After(end) && len(p.Offsets) < 1000; _, at = at.ZoneBounds() {
			_, offset := at.Zone()
			p.Offsets = append(p.Offsets, [2]int64{at.Unix(), int64(offset)})
		}
	}
	return p
}

// addCalendars lists each calendar's closed time once, and returns their places in the list.
func (g *gantt) addCalendars(p *Plan) map[*calendar.Calendar]int {
	places := map[*calendar.Calendar]int{}
	for _, machine := range g.lanes {
		if _, known := places[machine.Calendar]; !known {
			places[machine.Calendar] = len(places)
		}
	}
	p.Calendars, p.ClosedTo = make([][][2]float64, len(places)), p.To
	for working, place := range places {
		closed, all := firstOf(closedTime(working, g.from, g.to), mostClosed/len(places))
		p.Calendars[place] = g.moments(closed)
		if !all {
			p.ClosedTo = min(p.ClosedTo, g.moment(closed[len(closed)-1].To))
		}
	}
	return places
}

func (g *gantt) addMachines(p *Plan) {
	calendars := g.addCalendars(p)
	for _, machine := range g.lanes {
		m := planMachine{Name: result.Printable(result.MachineName(machine)), Start: g.moment(machine.Start),
			Calendar: calendars[machine.Calendar], Operations: make([]planOperation, len(machine.Operations))}
		for i := range machine.Operations {
			o := &machine.Operations[i]
			m.Operations[i] = planOperation{Job: o.Job.Index, Stage: o.Stage, Step: name(o.Step), Start: g.moment(o.Start), Finish: g.moment(o.Finish),
				Setup: g.length(o.Setup), Wait: g.length(o.Wait), Pinned: o.Pinned, Moved: g.moved.has(o)}
			if o.Setup > 0 {
				m.Operations[i].SetupFrom = new(g.moment(o.SetupFrom()))
			}
		}
		p.Machines = append(p.Machines, m)
	}
}

func each(texts []string, show func(string) string) []string {
	shown := make([]string, len(texts))
	for i, text := range texts {
		shown[i] = show(text)
	}
	return shown
}
