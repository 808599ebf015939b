package web

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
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
	Solves []model.Status
	Older  int64
}

func (s *site) list(r *http.Request) (any, error) {
	const pageSize = 100
	solves, listErr := s.db.List(r.Context(), "", number(r.FormValue("before")), pageSize+1)
	load, loadErr := s.db.Load(r.Context())
	view := listView{Load: load, Solves: solves}
	if len(solves) > pageSize {
		view.Solves, view.Older = solves[:pageSize], solves[pageSize-1].ID
	}
	return view, errors.Join(listErr, loadErr)
}

type solveView struct {
	*chart.Report
	Version               string // changes when the page would
	Past                  bool
	Step, Steps           int   // of the schedules in the history
	First, Previous, Next int64 // their seqs; 0 where there is none
	Change                *change
	Events                []model.Event // the latest
}

func (s *site) solve(r *http.Request) (any, error) {
	ctx, id, seq := r.Context(), number(r.PathValue("id")), number(r.FormValue("seq"))
	now, err := s.db.Status(ctx, id)
	if err != nil {
		return nil, err
	}
	view, when := solveView{Version: fmt.Sprint(now.State, now.Objective, now.Bound, int(now.Seconds/5)), Past: seq > 0}, store.When{}
	if view.Version == r.FormValue("version") {
		return nil, errUnchanged
	}
	if view.Past {
		when.Seq = &seq
	}
	task, err := s.last.load(ctx, s.db, now)
	if err != nil {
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
	history = view.place(history, seq, status)
	var moved chart.Moved
	if view.Previous != 0 && schedule != nil {
		before, old, err := s.db.Best(ctx, id, store.When{Seq: &view.Previous})
		if err != nil {
			return nil, err
		}
		view.Change, moved = compare(task.Instance, before, old, schedule)
	}
	view.Report = chart.NewReport(&result.Result{Status: status, Instance: task.Instance, Schedule: schedule,
		Facts: task.Explain(schedule), Notes: result.Notes(history, status.Algorithm)}, history, moved)
	return view, nil
}

// place finds the schedule on show among all those in the history, and returns the history up to seq.
func (v *solveView) place(history []model.Event, seq int64, shown model.Status) []model.Event {
	for _, event := range history {
		if event.Kind != model.EventSchedule {
			continue
		}
		switch v.Steps++; {
		case shown.Objective != "" && event.Objective.Cmp(shown.Objective) > 0:
			if v.Previous = event.Seq; v.First == 0 {
				v.First = event.Seq
			}
		case event.Objective == shown.Objective:
			v.Step = v.Steps
		case v.Next == 0:
			v.Next = event.Seq
		}
	}
	if v.Past {
		history = slices.DeleteFunc(history, func(event model.Event) bool { return event.Seq > seq })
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
