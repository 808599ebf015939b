// Package lateness minimises the greatest lateness on one machine with release dates: 1|r|Lmax.
//
// Inside, a job has a head (its release) and a tail (its due date, negated), and an order's value is the greatest
// finish + tail. That makes the problem the same forwards and backwards.
package lateness

import (
	"math"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
)

// Problem is max-lateness.
var Problem = &search.Problem{
	Spec: model.Spec{
		Name:    "max-lateness",
		Summary: "one machine, jobs that arrive over time; make the worst lateness as small as it can be",
		Goals:   []model.Goal{{Name: "max-lateness", Title: "maximum lateness", Timed: true}},
		Tables: model.Tables{
			model.Top: {model.StartField},
			model.Jobs: {model.DurationField, model.ReleaseField,
				{Name: "due", Kind: model.Deadline, Or: "tail", Help: model.DueField.Help},
				{Name: "tail", Kind: model.Duration, Help: "in place of due: how long the job takes to deliver once it is finished"}},
		},
		Park: model.OneMachine,
	},
	Published: "due-shift",
	Version:   1,
	Load:      func(in *model.Instance) search.Solver { return solver{in} },
}

type solver struct{ in *model.Instance }

func (s solver) Scale() decimal.Scale { return s.in.Tick }

func (s solver) Evaluate(plan model.Plan) (int64, *model.Schedule, error) {
	schedule, finish := search.Timetable(s.in, plan, s.in.Jobs.Ticks("duration"))
	worst := int64(math.MinInt64)
	for job := range finish {
		due, _ := s.in.Due(job)
		worst = max(worst, finish[job]-due)
	}
	return worst, schedule, nil
}

func (s solver) Repair(hint model.Plan) (model.Plan, bool) { return hint, true }

func (s solver) Solve(run *search.Run) {
	n := s.in.Jobs.Len
	all := jobs{head: make([]int64, n), duration: s.in.Jobs.Ticks("duration"), tail: make([]int64, n)}
	for job, release := range s.in.Jobs.Ticks("release") {
		due, _ := s.in.Due(job)
		all.head[job], all.tail[job] = max(release, s.in.Top.Ticks("start")[0]), -due
	}
	if run.Algorithm == search.Auto {
		auto(run, all, s.in.Tick)
		return
	}
	progress := &bracket{}
	run.Keep(progress, nil)
	if n > search.QuickJobs {
		all.offer(run, "schrage", all.schrage())
	}
	if shift := newShift(run, all, s.in.Tick); !shift.solve(progress) {
		all.offer(run, "schrage", all.schrage())
	}
}

// jobs are by column, so that the mirror image is a swap of two slices.
type jobs struct{ head, duration, tail []int64 }

func (j jobs) mirror() jobs { return jobs{j.tail, j.duration, j.head} }

func (j jobs) value(order []int) int64 {
	clock, worst := int64(math.MinInt64), int64(math.MinInt64)
	for _, job := range order {
		clock = max(clock, j.head[job]) + j.duration[job]
		worst = max(worst, clock+j.tail[job])
	}
	return worst
}

func (j jobs) offer(run *search.Run, method string, order []int) {
	run.Offer(method, j.value(order), model.Plan{Order: order})
}
