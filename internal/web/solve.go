package web

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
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
	Cautions              []string      // where there is no report to give them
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

// drawSolve gives the view its report. Without a schedule the instance is not read: it may be what is at fault.
func (s *site) drawSolve(ctx context.Context, view *solveView, now standing, other rival, history []model.Event,
) (err error) {
	if now.Objective == "" {
		view.Cautions, err = s.db.Cautions(ctx, now.ID)
		return err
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
