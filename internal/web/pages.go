package web

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"

	"takt/internal/chart"
	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/store"
)

// errUnchanged answers a poll whose page would be the same.
var errUnchanged = errors.New("unchanged")

func (s *site) page(name string, view func(*http.Request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var page bytes.Buffer
		data, err := view(r)
		if err == nil {
			err = s.templates.ExecuteTemplate(&page, name, data)
		}
		switch {
		case errors.Is(err, errUnchanged):
			w.WriteHeader(http.StatusNoContent)
		case store.Code(err) == store.NoSuchSolve:
			http.Error(w, "there is no such solve", http.StatusNotFound)
		case err != nil:
			s.log.Warn("a page could not be made", "error", err)
			http.Error(w, "the page could not be made; the daemon's log says why", http.StatusServiceUnavailable)
		default:
			w.Header().Set("Content-Type", "text/html; charset=utf-8")
			_, _ = page.WriteTo(w) // a visitor may leave
		}
	}
}

// number is 0 for anything that is not one.
func number(text string) int64 {
	value, _ := strconv.ParseInt(text, 10, 64)
	return value
}

type listView struct {
	store.Load
	Solves []store.Listed
	Older  int64
}

func (s *site) list(r *http.Request) (any, error) {
	const pageSize = 100
	solves, listErr := s.db.List(r.Context(), store.Filter{Before: number(r.FormValue("before")), Limit: pageSize + 1})
	load, loadErr := s.db.Load(r.Context())
	view := listView{Load: load, Solves: solves}
	if len(solves) > pageSize {
		view.Solves, view.Older = solves[:pageSize], solves[pageSize-1].ID
	}
	return view, errors.Join(listErr, loadErr)
}

type solveView struct {
	*chart.Report
	Version               string        // changes when the page would
	Seq                   int64         // the row of the history that is shown; 0 for the latest
	Against, Trouble      string        // the solve to compare with, and why that cannot be done
	Step, Steps           int           // of the schedules in the history
	First, Previous, Next int64         // their seqs; 0 where there is none
	Events                []model.Event // the latest
}

func (s *site) solve(r *http.Request) (any, error) {
	ctx, id, seq := r.Context(), number(r.PathValue("id")), number(r.FormValue("seq"))
	now, err := s.db.Status(ctx, id)
	if err != nil {
		return nil, err
	}
	view, when := solveView{Version: fmt.Sprint(now.State, now.Objective, now.Bound, int(now.Seconds/5)), Seq: max(seq, 0), Against: strings.TrimSpace(r.FormValue("against"))}, store.When{}
	if view.Version == r.FormValue("version") {
		return nil, errUnchanged
	}
	if view.Seq > 0 {
		when.Seq = &seq
	}
	task, err := s.last.load(ctx, s.db, now)
	if errors.Is(err, store.ErrUnreadable) { // SQL leaves some faults of a shop for its worker to find
		view.Trouble = fmt.Sprintf("Solve %d has no plan, as %s", id, err)
		return view, nil
	} else if err != nil {
		return nil, err
	}
	status, schedule, err := s.db.Best(ctx, id, when)
	if err != nil {
		return nil, err
	}
	history, err := s.db.History(ctx, id, store.When{})
	if err != nil {
		return nil, err
	}
	history = view.place(history, status)
	shown := &result.Result{Status: status, Instance: task.Instance, Schedule: schedule, Facts: task.Explain(schedule), Notes: result.Notes(history, status.Algorithm)}
	comparison, err := s.compare(ctx, shown, &view)
	view.Report = chart.NewReport(shown, history, comparison)
	return view, err
}

// compare sets a result against the solve that the visitor names, or else against the schedule before, if there is one.
// A mistake of the visitor's becomes the view's Trouble.
func (s *site) compare(ctx context.Context, shown *result.Result, view *solveView) (comparison *result.Comparison, err error) {
	point, label := store.Point{Solve: shown.ID, When: store.When{Seq: &view.Previous}}, "The schedule before"
	if view.Against != "" {
		point, err = store.ParsePoint(view.Against)
		label = "Solve " + point.String()
	}
	if err != nil {
		view.Trouble = err.Error()
	}
	if view.Trouble != "" || view.Against == "" && view.Previous == 0 {
		return comparison, nil
	}
	other := &result.Result{Instance: shown.Instance}
	if other.Status, other.Schedule, err = s.db.Best(ctx, point.Solve, point.When); err == nil && other.InstanceID != shown.InstanceID {
		var task *solvers.Task
		if task, err = s.compared.load(ctx, s.db, other.Status); err == nil {
			other.Instance = task.Instance
		}
	}
	if err == nil {
		comparison, err = shown.Against(other, label)
	}
	switch {
	case store.Code(err) == store.NoSuchSolve:
		view.Trouble, err = fmt.Sprintf("There is no solve %d to compare with", point.Solve), nil
	case errors.Is(err, result.ErrNothingToCompare), errors.Is(err, store.ErrUnreadable):
		view.Trouble, err = fmt.Sprintf("%s cannot be compared with this one: %s", label, err), nil
	}
	return comparison, err
}

// At is the address of the page at a row of the history, or for 0, at the latest.
func (v solveView) At(seq int64) string {
	query := url.Values{}
	if seq != 0 {
		query.Set("seq", strconv.FormatInt(seq, 10))
	}
	if v.Against != "" {
		query.Set("against", v.Against)
	}
	return (&url.URL{Path: fmt.Sprint("/solves/", v.ID), RawQuery: query.Encode()}).String()
}

// place finds the schedule on show among all those in the history, and returns the history up to there.
func (v *solveView) place(history []model.Event, shown model.Status) []model.Event {
	schedules := slices.DeleteFunc(slices.Clone(history), func(event model.Event) bool { return event.Kind != model.EventSchedule })
	v.Steps = len(schedules)
	reached := sort.Search(v.Steps, func(i int) bool {
		return shown.Objective == "" || schedules[i].Objective.Cmp(shown.Objective) < 0 || v.Seq > 0 && schedules[i].Seq > v.Seq
	})
	if reached < v.Steps {
		v.Next = schedules[reached].Seq
	}
	if reached > 0 && schedules[reached-1].Objective == shown.Objective { // if not, the best is not in the history yet
		v.Step, reached = reached, reached-1
	}
	if reached > 0 {
		v.First, v.Previous = schedules[0].Seq, schedules[reached-1].Seq
	}
	if v.Seq > 0 {
		history = slices.DeleteFunc(history, func(event model.Event) bool { return event.Seq > v.Seq })
	}
	v.Events = slices.Clone(history[max(len(history)-200, 0):])
	slices.Reverse(v.Events)
	return history
}

// lastTask keeps the instance last asked for, since a page that is open asks for it again and again.
type lastTask struct {
	mu       sync.Mutex
	instance int64
	task     *solvers.Task
}

func (l *lastTask) load(ctx context.Context, db *store.Store, solve model.Status) (*solvers.Task, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.instance != solve.InstanceID {
		in, err := db.Instance(ctx, solve.ID, solvers.Specs())
		if err != nil {
			return nil, err
		}
		l.instance, l.task = solve.InstanceID, solvers.Load(in)
	}
	return l.task, nil
}
