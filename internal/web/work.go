package web

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"takt/internal/plant"
	"takt/internal/result"
	"takt/internal/timeline"
)

// work is an entry of a work list.
type work struct {
	Place                 int // from 1
	Job, Step             string
	Where                 string   // for a person or a tool: the machine, and what for
	About, AboutStep      []detail // the job's item, quantity and own columns; the operation's
	Details               []detail // who it is done with, where it comes from, and the like
	SetupFrom, Setup      string
	Start, Finish         string
	Late, Pinned, Running bool

	order        int64     // when it begins, its setup included, in ticks
	begins, ends time.Time // zero where the plan has no dates
}

type detail struct{ Name, Value string }

// given is the details that have a value.
func given(all ...detail) (kept []detail) {
	for _, d := range all {
		if strings.TrimSpace(d.Value) != "" {
			kept = append(kept, d)
		}
	}
	return kept
}

// ownColumns is the first few of the planner's columns that have a value. A tablet has no room for all.
func ownColumns(headings, cells []string) []detail {
	const most = 6
	all := make([]detail, len(cells))
	for i := range cells {
		all[i] = detail{headings[i], cells[i]}
	}
	kept := given(all...)
	return slices.Clone(kept[:min(len(kept), most)])
}

// wording puts a result's operations into words.
type wording struct {
	*result.Result
	aboutJobs  [][]detail
	aboutSteps map[int][]detail // by row, as many jobs may share one
}

func newWording(shown *result.Result) wording {
	w := wording{Result: shown, aboutSteps: map[int][]detail{}}
	headings, rows := shown.About()
	for _, row := range rows {
		w.aboutJobs = append(w.aboutJobs, ownColumns(headings, row))
	}
	return w
}

func (w wording) time(ticks int64) time.Time {
	if !w.Instance.Clock.Dated {
		return time.Time{}
	}
	return w.Instance.Clock.At(w.Schedule.Tick.Of(ticks))
}

// entry is what every list says of an operation, for the part of it from one time to another.
func (w wording) entry(o *timeline.Operation, from, to int64) work {
	aboutStep, known := w.aboutSteps[o.Row]
	if !known {
		aboutStep = ownColumns(w.AboutSteps(o.Row))
		w.aboutSteps[o.Row] = aboutStep
	}
	return work{
		Job: w.Instance.Jobs.ID(o.Job.Index), Step: o.Step, About: w.aboutJobs[o.Job.Index], AboutStep: aboutStep,
		Start: w.Moment(from), Finish: w.Moment(to), Late: o.Job.Late(), Pinned: o.Pinned, Running: o.Running,
		order: from, begins: w.time(from), ends: w.time(to),
	}
}

func (w wording) atMachine(o *timeline.Operation) work {
	entry := w.entry(o, o.Start, o.Finish)
	if lead := o.Lead(); lead.Setup > 0 { // the first of a load has its setup
		entry.SetupFrom, entry.Setup = w.Moment(lead.SetupStart), w.WorkingTime(lead.Setup)
		entry.order, entry.begins = lead.SetupStart, w.time(lead.SetupStart)
	}
	neighbour := func(steps int) string {
		if other := o.Next(steps); other != nil {
			return result.MachineName(other.Machine)
		}
		return ""
	}
	entry.Details = given(
		detail{"family", w.Family(o)}, detail{"load", w.Fullness(o)},
		detail{"set up with", w.Crew(o, timeline.InSetup)}, detail{"run with", w.Crew(o, timeline.InRun)},
		detail{"takes", w.Takes(o)}, detail{"from", neighbour(-1)}, detail{"then to", neighbour(1)}, w.due(o.Job))
	return entry
}

func (w wording) held(hold *timeline.Hold) work {
	o := hold.Operation
	entry := w.entry(o, hold.From, hold.To)
	entry.Where = result.MachineName(o.Machine) + ": " + result.HeldFor(hold)
	amount, load := detail{Name: "amount"}, detail{Name: "for a load of"}
	if hold.Amount != w.Instance.Shop.Whole {
		amount.Value = fmt.Sprint(w.Instance.AmountTick.Of(hold.Amount))
	}
	if hold.Shared && len(o.Together()) > 1 {
		load.Value = result.Count(len(o.Together()), "job")
	}
	entry.Details = given(detail{"family", w.Family(o)}, amount, load, w.due(o.Job))
	return entry
}

func (w wording) due(job *timeline.Job) detail {
	if job.Due == plant.Never {
		return detail{}
	}
	return detail{"due", w.DueMoment(job.Due)}
}
