package web

import (
	"fmt"
	"net/url"
	"slices"
	"sort"
	"strconv"

	"takt/internal/model"
	"takt/internal/result"
)

// Where a solve's page stands in the history, and how it leads to other rows.

const mostEvents = 200

// Seq is the row of the history that is shown; 0 for the latest.
func (v *solveView) Seq() int64 {
	if v.Point.When.Seq == nil {
		return 0
	}
	return *v.Point.When.Seq
}

// Title names the solve.
func (v *solveView) Title() string { return (&result.Result{Status: v.Status}).Title() }

// Live reports whether the page follows a search that is getting on.
func (v *solveView) Live() bool {
	return v.Seq() == 0 && v.Status.State == model.Running && v.Notice == nil
}

// At is the address of the page at a row of the history, or for 0, at the latest.
func (v *solveView) At(seq int64) string {
	query := url.Values{}
	if seq != 0 {
		query.Set("seq", strconv.FormatInt(seq, 10))
	}
	if v.Against != "" {
		query.Set("against", v.Against)
	}
	return (&url.URL{Path: fmt.Sprint("/solves/", v.Status.ID), RawQuery: query.Encode()}).String()
}

// listEvents takes the rows around the one that is shown, latest first.
func (v *solveView) listEvents(history []model.Event) {
	end := len(history)
	if v.Seq() > 0 {
		end = min(end, max(int(v.Seq())+mostEvents/2, mostEvents))
	}
	v.OlderEvents = max(end-mostEvents, 0)
	v.Events = slices.Clone(history[v.OlderEvents:end])
	slices.Reverse(v.Events)
}

// place finds the schedule on show among all those in the history.
func (v *solveView) place(history []model.Event, shown model.Status) {
	isOther := func(event model.Event) bool { return event.Kind != model.EventSchedule }
	schedules := slices.DeleteFunc(slices.Clone(history), isOther)
	v.Steps = len(schedules)
	reached := sort.Search(v.Steps, func(i int) bool {
		later := v.Seq() > 0 && schedules[i].Seq > v.Seq()
		return later || shown.Objective == "" || schedules[i].Objective.Cmp(shown.Objective) < 0
	})
	if reached < v.Steps {
		v.Next = schedules[reached].Seq
	}
	if reached > 0 && schedules[reached-1].Objective == shown.Objective { // if not, the best is not in the history yet
		v.Step = reached
		reached--
	}
	if reached > 0 {
		v.First, v.Previous = schedules[0].Seq, schedules[reached-1].Seq
	}
}
