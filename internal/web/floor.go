package web

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/result"
	"takt/internal/store"
	"takt/internal/timeline"
)

// The kinds of work list, as their addresses have them.
const (
	machines  = "machines"
	resources = "resources"
)

// floor is every work list of a publication, in words. It is made once, and holds neither instance nor schedule.
type floor struct {
	clock    model.Clock
	end      time.Time // of all its work
	Stations []*station
}

// station is a machine, a person or a tool, with its work in the order in which that begins.
type station struct {
	Kind, ID, Name string
	Work           []work
}

// work is an entry of a work list.
type work struct {
	Place             int // from 1
	Job, Step         string
	About             []detail // the job's item, quantity and the like
	Where             string   // for a person or a tool: the machine, and what for
	With              string   // for a machine: the people and tools
	SetupFrom, Setup  string
	Start, Finish     string
	ComesFrom, GoesTo string
	Due               string
	Late, Pinned      bool

	begins, ends time.Time // its setup included; zero where the plan has no dates
}

type detail struct{ Name, Value string }

// floor finds or makes the work lists of a publication.
func (s *site) floor(ctx context.Context, published store.Publication) (*floor, error) {
	point := store.Point{Solve: *published.Solve, When: store.When{Seq: published.Seq}}
	return s.floors.get(ctx, order{key: point.String()}, func() (*floor, int64, error) {
		solve, err := s.db.Status(ctx, point.Solve)
		if err != nil {
			return nil, 0, err
		}
		shown := &result.Result{}
		shown.Instance, err = s.instance(ctx, solve)
		if err != nil {
			return nil, 0, err
		}
		shown.Status, shown.Schedule, err = s.db.Best(ctx, point.Solve, point.When)
		if err != nil {
			return nil, 0, err
		}
		if shown.Timeline() == nil {
			return nil, 0, fmt.Errorf("its schedule %w", store.ErrUnreadable)
		}
		const eachEntry = 500
		made, entries := newFloor(shown), 0
		for _, station := range made.Stations {
			entries += len(station.Work)
		}
		return made, int64(eachEntry*entries + len(shown.Instance.Body)), nil
	})
}

// wording puts a result's operations into words.
type wording struct {
	*result.Result
	about [][]detail // by job
}

func newFloor(shown *result.Result) *floor {
	words := wording{shown, aboutJobs(shown)}
	line := shown.Timeline()
	f := &floor{clock: shown.Instance.Clock, end: words.time(line.End)}
	for i := range line.Machines {
		machine := &line.Machines[i]
		list := &station{Kind: machines, ID: machine.Name, Name: result.MachineName(machine)}
		for place := range machine.Operations {
			list.Work = append(list.Work, words.work(&machine.Operations[place]))
		}
		f.add(list)
	}
	return f
}

func (f *floor) add(list *station) {
	slices.SortStableFunc(list.Work, func(a, b work) int { return a.begins.Compare(b.begins) })
	for i := range list.Work {
		list.Work[i].Place = i + 1
	}
	f.Stations = append(f.Stations, list)
}

// Of lists the stations of one kind.
func (f *floor) Of(kind string) []*station {
	return slices.DeleteFunc(slices.Clone(f.Stations), func(s *station) bool { return s.Kind != kind })
}

// aboutJobs is the first few things that the input says of each job, beside its times.
func aboutJobs(shown *result.Result) [][]detail {
	const most = 4
	headings, rows := shown.About()
	about := make([][]detail, len(rows))
	for job, row := range rows {
		for column, value := range row {
			if strings.TrimSpace(value) != "" && len(about[job]) < most {
				about[job] = append(about[job], detail{headings[column], value})
			}
		}
	}
	return about
}

func (w wording) time(ticks int64) time.Time {
	if !w.Instance.Clock.Dated {
		return time.Time{}
	}
	return w.Instance.Clock.At(w.Schedule.Tick.Of(ticks))
}

func (w wording) work(o *timeline.Operation) work {
	job := o.Job
	entry := work{
		Job: w.Instance.Jobs.ID(job.Index), Step: o.Step, About: w.about[job.Index],
		Start: w.Moment(o.Start), Finish: w.Moment(o.Finish), Late: job.Late(), Pinned: o.Pinned,
		begins: w.time(o.Start), ends: w.time(o.Finish),
	}
	if o.Setup > 0 {
		from := o.SetupStart
		entry.SetupFrom, entry.Setup, entry.begins = w.Moment(from), w.WorkingTime(o.Setup), w.time(from)
	}
	if job.Due != plant.Never {
		entry.Due = w.DueMoment(job.Due)
	}
	if o.Stage > 1 {
		entry.ComesFrom = result.MachineName(job.Route[o.Stage-2].Machine)
	}
	if o.Stage < len(job.Route) {
		entry.GoesTo = result.MachineName(job.Route[o.Stage].Machine)
	}
	return entry
}

// Kinds is the kinds of work list.
func (*floor) Kinds() []string { return []string{machines, resources} }
