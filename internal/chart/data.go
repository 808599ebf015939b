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

// mostStops is how many rows of downtime a chart tells from other closed time, for all its machines together.
const mostStops = 5000

// Plan is what the script draws. Moments are Unix seconds and durations seconds if there are dates, else plain numbers.
type Plan struct {
	Title     string           `json:"title"`
	Dated     bool             `json:"dated"`
	Unit      model.Unit       `json:"unit"`
	Offsets   [][2]int64       `json:"offsets"` // from when the zone is how far ahead of UTC
	From      float64          `json:"from"`
	To        float64          `json:"to"`
	Folds     [][2]float64     `json:"folds"`
	FoldShare float64          `json:"foldShare"`
	ByJob     bool             `json:"byJob"` // how the rows are at first
	Prefix    string           `json:"prefix"`
	Parts     []string         `json:"parts"`
	About     []string         `json:"about"`           // the headings of each job's
	Calendars [][][2]float64   `json:"calendars"`       // each one's closed time
	ClosedTo  float64          `json:"closedTo"`        // how far those are whole
	StepAbout []string         `json:"stepAbout"`       // the headings of the operations' own columns
	StepRows  map[int][]string `json:"stepRows"`        // their cells, by row of the instance
	Until     *float64         `json:"until,omitempty"` // where the work lists end
	Cut       string           `json:"cut"`             // the same in words
	Machines  []planLane       `json:"machines"`
	Resources []planLane       `json:"resources"`
	Jobs      []planJob        `json:"jobs"`
	Has       features         `json:"has"`
}

type planLane struct {
	Name       string          `json:"name"`
	Labels     [2]string       `json:"labels"` // as a rule, and on a phone
	Start      float64         `json:"start"`
	Calendar   int             `json:"calendar"`
	Down       [][2]float64    `json:"down,omitempty"`
	Operations []planOperation `json:"operations"` // of a machine
}

type planOperation struct {
	Job       int       `json:"job"`
	Stage     int       `json:"stage"`
	Step      string    `json:"step,omitempty"`
	Row       int       `json:"row,omitempty"`
	Family    string    `json:"family,omitempty"`
	Start     float64   `json:"start"`
	Finish    float64   `json:"finish"`
	SetupFrom *float64  `json:"setupFrom,omitempty"`
	SetupTo   *float64  `json:"setupTo,omitempty"`
	Setup     float64   `json:"setup,omitempty"`
	Wait      float64   `json:"wait,omitempty"`
	Pinned    bool      `json:"pinned,omitempty"`
	Running   bool      `json:"running,omitempty"`
	Moved     bool      `json:"moved,omitempty"`
	Load      int       `json:"load,omitempty"`
	Full      string    `json:"full,omitempty"`
	Takes     string    `json:"takes,omitempty"`
	Uses      []planUse `json:"uses,omitempty"`
}

type planUse struct {
	Resource int             `json:"resource"`
	Amount   decimal.Decimal `json:"amount"`
	Setup    bool            `json:"setup,omitempty"`
	Run      bool            `json:"run,omitempty"`
	Shared   bool            `json:"shared,omitempty"` // it is for the whole load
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
	clock := g.result.Instance.Clock
	if clock.Dated {
		value *= float64(clock.Unit.Seconds())
	}
	return math.Round(value*1e6) / 1e6
}

func (g *gantt) momentOf(value float64) float64 {
	clock := g.result.Instance.Clock
	if clock.Dated {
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
	p := &Plan{
		Title: result.Printable(r.PlanName()), Dated: clock.Dated, Unit: clock.Unit, Cut: r.Cut(),
		From: g.moment(g.from), To: g.moment(g.to), Folds: g.moments(g.folds.stretches), FoldShare: foldShare,
		ByJob: g.cascades() && r.HasDues(), Prefix: result.Printable(g.prefix), Parts: timeline.PartNames[:],
		Has: g.features(), StepAbout: []string{}, StepRows: map[int][]string{}, Resources: []planLane{},
	}
	if r.Until != decimal.None {
		p.Until = new(g.momentOf(r.Until.Float()))
	}
	g.addLanes(p)
	headings, about := r.About()
	p.About = each(headings, name)
	first, last := g.from, g.to
	for i := range g.timeline.Jobs {
		if ctx.Err() != nil {
			return nil
		}
		job := &g.timeline.Jobs[i]
		account := g.timeline.Account(job)
		j := planJob{ID: result.Printable(g.id(job)), About: each(about[i], name),
			Release: g.moment(job.Release), Finished: g.moment(job.Finished),
			Late: job.Late(), Why: each(r.Story(job, account), result.Printable)}
		if job.Due != plant.Never {
			j.Due, first, last = new(g.moment(job.Due)), min(first, job.Due), max(last, job.Due)
		}
		if g.against != nil && g.against.Was[i] != decimal.None {
			j.Was = new(g.momentOf(g.against.Was[i].Float()))
		}
		for _, part := range account.Parts {
			j.Parts = append(j.Parts, g.length(part))
		}
		p.Jobs = append(p.Jobs, j)
	}
	if clock.Dated {
		end := clock.At(r.Schedule.Tick.Of(last))
		at := clock.At(r.Schedule.Tick.Of(first)).AddDate(0, -1, 0)
		for ; !at.IsZero() && !at.After(end) && len(p.Offsets) < 1000; _, at = at.ZoneBounds() {
			_, offset := at.Zone()
			p.Offsets = append(p.Offsets, [2]int64{at.Unix(), int64(offset)})
		}
	}
	return p
}

// addCalendars lists each calendar's closed time once, and returns their places in the list.
func (g *gantt) addCalendars(p *Plan) map[*calendar.Calendar]int {
	places := map[*calendar.Calendar]int{}
	for _, l := range g.lanes {
		_, known := places[l.calendar]
		if !known {
			places[l.calendar] = len(places)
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

func (g *gantt) addLanes(p *Plan) {
	calendars, shortLabels := g.addCalendars(p), g.labels(shortLabelLetters)
	resources := make(map[*timeline.Resource]int)
	for _, l := range g.lanes {
		if l.machine == nil {
			resources[l.resource] = len(resources)
		}
	}
	for i, l := range g.lanes {
		row := planLane{
			Name: result.Printable(l.name), Labels: [2]string{l.label, shortLabels[i]}, Start: g.moment(l.start),
			Calendar: calendars[l.calendar], Down: g.moments(g.ownStops(l, mostStops/len(g.lanes)+1)),
		}
		if l.machine == nil {
			p.Resources = append(p.Resources, row)
			continue
		}
		row.Operations = make([]planOperation, len(l.machine.Operations))
		for place := range row.Operations {
			o := &l.machine.Operations[place]
			row.Operations[place] = g.operation(o, resources)
			g.addStepRow(p, o.Row)
		}
		p.Machines = append(p.Machines, row)
	}
}

func (g *gantt) operation(o *timeline.Operation, resources map[*timeline.Resource]int) planOperation {
	r := g.result
	shown := planOperation{
		Job: o.Job.Index, Stage: o.Stage, Step: name(o.Step), Row: o.Row, Family: name(r.Family(o)),
		Start: g.moment(o.Start), Finish: g.moment(o.Finish), Setup: g.length(o.Setup), Wait: g.length(o.Wait),
		Pinned: o.Pinned, Running: o.Running, Moved: g.moved.has(o),
		Load: o.Operation.Load, Full: r.Fullness(o), Takes: name(r.Takes(o)),
	}
	if o.Setup > 0 {
		shown.SetupFrom, shown.SetupTo = new(g.moment(o.SetupStart)), new(g.moment(o.SetupFinish))
	}
	for _, hold := range o.Holds {
		if hold.Operation == o {
			shown.Uses = append(shown.Uses, planUse{
				Resource: resources[hold.Resource], Amount: r.Instance.AmountTick.Of(hold.Amount),
				Setup: hold.InSetup, Run: hold.InRun, Shared: hold.Shared,
			})
		}
	}
	return shown
}

// addStepRow adds the user's own cells of a row of the operations once, as many jobs may share the row.
func (g *gantt) addStepRow(p *Plan, row int) {
	if p.StepRows[row] != nil {
		return
	}
	headings, cells := g.result.AboutSteps(row)
	if len(headings) > 0 {
		p.StepAbout, p.StepRows[row] = each(headings, name), each(cells, name)
	}
}

func each(texts []string, show func(string) string) []string {
	shown := make([]string, len(texts))
	for i, text := range texts {
		shown[i] = show(text)
	}
	return shown
}
