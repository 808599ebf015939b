package web

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sort"
	"strconv"
	"strings"

	"takt/internal/chart"
	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

// solveRequest is all that a solve's page follows from, apart from the progress of searches.
type solveRequest struct {
	Point      store.Point
	Against    string  // what to compare with, as the visitor wrote it
	Notice     *notice // on how the solve stands now
	Plan       *string
	InForceFor []string
}

type solveView struct {
	solveRequest
	Status                model.Status  // now
	Report                *chart.Report // nil if there is no schedule to show
	Trouble               string        // why not, or why it cannot be compared
	Step, Steps           int           // of the schedules in the history
	First, Previous, Next int64         // their seqs; 0 where there is none
	Events                []model.Event // the latest
	OlderEvents           int
}

// rival is what a solve is compared with.
type rival struct {
	point store.Point
	label string
	now   standing
}

const mostEvents = 200

func (s *site) solve(r *http.Request) (reply, error) {
	ctx := r.Context()
	point, err := solveAsked(r)
	if err != nil {
		return reply{}, err
	}
	now, err := s.standing(ctx, point)
	if err != nil {
		return reply{}, err
	}
	view := &solveView{Status: now.Status, solveRequest: solveRequest{
		Point: point, Against: strings.TrimSpace(r.FormValue("against")),
		Notice: now.notice(), Plan: now.Plan, InForceFor: now.InForceFor,
	}}
	other, err := s.findRival(ctx, view.Against)
	if store.Refused(err) || errors.As(err, new(refusal)) {
		view.Trouble = "There is nothing to compare with: " + s.refuse(err).Message + "."
	} else if err != nil {
		return reply{}, err
	}
	key := keyOf("solve", view.solveRequest, view.Trouble, now.phase(), other.point, other.now.phase())
	return s.shared(r, order{key, now.progress() + other.now.progress()}, func() (reply, error) {
		history, err := s.db.History(ctx, point.Solve, store.When{})
		if err != nil {
			return reply{}, err
		}
		view.listEvents(history)
		var page reply
		err = s.drawSolve(ctx, view, now, other, history)
		if err == nil {
			page, err = s.render(ctx, "solve", view)
		}
		if !cannotBeShown(err) {
			return page, err
		}
		view.Report, view.Trouble = nil, whyNotDrawn(point, err)
		return s.render(ctx, "solve", view)
	})
}

// keyOf is a text that differs whenever the values do.
func keyOf(values ...any) string {
	key, _ := json.Marshal(values) // they hold only numbers, times and text
	return string(key)
}

func whyNotDrawn(point store.Point, cause error) string {
	if errors.Is(cause, store.ErrUnreadable) {
		return fmt.Sprintf("The schedule is not drawn, as %s. takt verify %d says more.", cause, point.Solve)
	}
	return fmt.Sprintf("The schedule is not drawn here, as %s. takt report %s -o plan.html draws it.", cause, point)
}

// solveAsked reads /solves/7, /solves/7@12 or /solves/7?seq=12.
func solveAsked(r *http.Request) (store.Point, error) {
	point, err := store.ParsePoint(r.PathValue("id"))
	if err != nil {
		return point, notFound("%s", err)
	}
	text := r.FormValue("seq")
	if text == "" {
		return point, nil
	}
	seq, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return point, notFound("the history of solve %d has no row %s", point.Solve, model.Quote(text))
	}
	point.When.Seq = &seq
	return point, nil
}

// findRival gives the zero value where the visitor names none, or on an error.
func (s *site) findRival(ctx context.Context, against string) (rival, error) {
	if against == "" {
		return rival{}, nil
	}
	point, err := s.db.Locate(ctx, against, store.When{})
	if err != nil {
		return rival{}, err
	}
	now, err := s.standing(ctx, point)
	if err != nil {
		return rival{}, err
	}
	label := point.Title()
	if now.State.Active() && point.When.Seq == nil {
		label += ", which has not ended,"
	}
	return rival{point, label, now}, nil
}

// drawSolve gives the view its report. The instance of a solve with no schedule is not read: it may be what is at fault.
func (s *site) drawSolve(ctx context.Context, view *solveView, now standing, other rival, history []model.Event) error {
	if now.Objective == "" {
		return nil
	}
	past := history
	if seq := view.Point.When.Seq; seq != nil {
		past = history[:sort.Search(len(history), func(i int) bool { return history[i].Seq > *seq })]
	}
	shown, err := s.result(ctx, now.Status, view.Point.When, past)
	if err != nil {
		return err
	}
	shown.Earlier = view.Point.When.Seq != nil
	shown.Stalled = len(now.Stalls) > 0
	view.place(history, shown.Status)
	if view.Against == "" && view.Previous != 0 {
		other = rival{store.Point{Solve: now.ID, When: store.When{Seq: &view.Previous}}, "The schedule before", now}
	}
	var comparison *result.Comparison
	if other.label != "" {
		comparison, err = s.compare(ctx, shown, other)
	}
	if errors.Is(err, result.ErrNothingToCompare) || cannotBeShown(err) {
		view.Trouble = fmt.Sprintf("%s cannot be compared with this one: %s.", other.label, err)
	} else if err != nil {
		return err
	}
	view.Report, err = chart.Draw(ctx, shown, past, comparison)
	return err
}

func (s *site) compare(ctx context.Context, shown *result.Result, other rival) (*result.Comparison, error) {
	if other.now.Objective == "" {
		return nil, result.ErrNothingToCompare
	}
	task, err := s.task(ctx, other.now.Status)
	if err != nil {
		return nil, err
	}
	status, schedule, err := s.db.Best(ctx, other.point.Solve, other.point.When)
	if err != nil {
		return nil, err
	}
	return shown.Against(&result.Result{Status: status, Instance: task.Instance, Schedule: schedule}, other.label)
}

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
