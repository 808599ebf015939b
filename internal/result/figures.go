package result

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"takt/internal/decimal"
	"takt/internal/timeline"
)

// Figures is a plan in a few numbers: the summary in a result's JSON.
type Figures struct {
	Jobs      int             `json:"jobs"`
	Late      int             `json:"late"`
	OnTime    decimal.Decimal `json:"on_time"` // the share of the jobs that are not late
	SetupTime decimal.Decimal `json:"setup_time"`
	Load      []PeriodLoad    `json:"load"` // of a shop
}

// PeriodLoad is the load of a machine, a group or a resource in one week, or without dates in the whole plan.
type PeriodLoad struct {
	Kind   timeline.Kind   `json:"kind"`
	Name   string          `json:"name"`
	Week   string          `json:"week,omitempty"` // the date of its Monday
	From   decimal.Decimal `json:"from"`
	To     decimal.Decimal `json:"to"`
	Worked decimal.Decimal `json:"worked"`
	Open   decimal.Decimal `json:"open"`
}

// Figures is nil if there is no schedule.
func (r *Result) Figures() *Figures {
	if r.Schedule == nil {
		return nil
	}
	jobs := r.Instance.Jobs.Len
	late, _ := r.Late()
	figures := &Figures{Jobs: jobs, Late: late, OnTime: "1", Load: []PeriodLoad{}}
	figures.SetupTime = r.tick().Of(r.setupTime())
	if late > 0 {
		figures.OnTime = decimal.FromFloat(float64(jobs-late) / float64(jobs))
	}
	if r.Instance.Shop == nil || r.Timeline() == nil {
		return figures
	}
	weeks := r.weeks(mostWeeks)
	for _, series := range r.Timeline().Loads(weeks) {
		for week := range series.Worked {
			load := PeriodLoad{
				Kind: series.Kind, Name: series.Name, From: r.inUnits(weeks[week]), To: r.inUnits(weeks[week+1]),
				Worked: r.inUnits(series.Worked[week]), Open: r.inUnits(series.Open[week]),
			}
			if r.Instance.Clock.Dated {
				load.Week = r.monday(weeks, week).Format(time.DateOnly)
			}
			figures.Load = append(figures.Load, load)
		}
	}
	return figures
}

func (r *Result) setupTime() (total int64) {
	for s := range r.steps {
		total += s.Setup
	}
	return total
}

// lateJobs is the jobs that are late, the latest first.
func (r *Result) lateJobs() (late []*timeline.Job) {
	line := r.Timeline()
	for i := 0; line != nil && i < len(line.Jobs); i++ {
		if line.Jobs[i].Late() {
			late = append(late, &line.Jobs[i])
		}
	}
	slices.SortStableFunc(late, func(a, b job) int { return cmp.Compare(b.Tardiness(), a.Tardiness()) })
	return late
}

// Headline is [Result.OnTime] and [Result.Latest].
func (r *Result) Headline() string { return strings.TrimSpace(r.OnTime() + " " + r.Latest()) }

// OnTime says how many jobs are on time, or without due dates when all is done. It is empty if there is no schedule.
func (r *Result) OnTime() string {
	line := r.Timeline()
	if line == nil || len(line.Jobs) == 0 {
		return ""
	}
	thing := either(r.Instance.Shop != nil, "order", "job")
	all := "All " + Count(len(line.Jobs), thing) + " are"
	switch len(line.Jobs) {
	case 1:
		all = "The one " + thing + " is"
	case 2:
		all = "Both " + thing + "s are"
	}
	late, hasDues := r.Late()
	switch {
	case !hasDues:
		last := slices.MaxFunc(line.Jobs, func(a, b timeline.Job) int { return cmp.Compare(a.Finished, b.Finished) })
		return all + " finished by " + r.moment(instant, last.Finished) + "."
	case late == 0:
		return all + " on time."
	}
	onTime := len(line.Jobs) - late
	return fmt.Sprintf("%d of %s %s on time.", onTime, Count(len(line.Jobs), thing), either(onTime == 1, "is", "are"))
}

// Latest says which jobs are latest, and by how much. It is empty if none is late.
func (r *Result) Latest() string {
	const mostNamed = 5
	late := r.lateJobs()
	if len(late) == 0 {
		return ""
	}
	var named []string
	for _, j := range late[:min(len(late), mostNamed)] {
		named = append(named, r.jobName(j)+" by "+r.inDays(j.Tardiness()))
	}
	if len(late) > mostNamed {
		named = append(named, fmt.Sprint(len(late)-mostNamed, " more"))
	}
	return "Late: " + listed(named) + "."
}

// inDays words a length in days, hours and minutes, if the instance's numbers have a unit.
func (r *Result) inDays(ticks int64) string {
	value, unit := r.tick().Of(ticks), r.Instance.Clock.Unit
	if unit == "" {
		return string(value)
	}
	return span(value.Float() * float64(unit.Seconds()))
}
