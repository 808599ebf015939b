package web

import (
	"context"
	"fmt"
	"net/http"
	"net/url"

	"takt/internal/chart"
	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

const mostPublications = 50

type planView struct {
	Plan         store.Plan
	Notice       *notice
	Publications []store.Publication
	Report       *chart.Report // nil if nothing is published, or it cannot be shown
	Trouble      string        // why it cannot
}

func (s *site) plans(r *http.Request) (reply, error) {
	plans, err := s.db.Plans(r.Context())
	if err != nil {
		return reply{}, err
	}
	views := make([]planView, len(plans))
	for i, plan := range plans {
		views[i] = planView{Plan: plan, Notice: planNotice(plan)}
	}
	return s.render(r.Context(), "plans", views)
}

func (s *site) plan(r *http.Request) (reply, error) {
	ctx := r.Context()
	plan, err := s.db.Plan(ctx, r.PathValue("plan"))
	if err != nil {
		return reply{}, err
	}
	view := &planView{Plan: plan, Notice: planNotice(plan)}
	if plan.Solve == nil {
		return s.render(ctx, "plan", view)
	}
	point, err := s.db.Published(ctx, plan.Plan, *plan.Solve, *plan.Seq)
	if err != nil {
		return reply{}, err
	}
	return s.shared(r, order{keyOf("plan", plan), point.String()}, func() (page reply, err error) {
		view.Publications, err = s.db.Publications(ctx, plan.Plan, mostPublications)
		if err == nil {
			err = s.drawPlan(ctx, view, point)
		}
		if err == nil {
			page, err = s.render(ctx, "plan", view)
		}
		if !cannotBeShown(err) {
			return page, err
		}
		view.Report, view.Trouble = nil, whyNotDrawn(point, err)
		return s.render(ctx, "plan", view)
	})
}

func (s *site) drawPlan(ctx context.Context, view *planView, point store.Point) error {
	solve, err := s.db.Status(ctx, point.Solve)
	if err != nil {
		return err
	}
	history, err := s.db.History(ctx, point.Solve, point.When)
	if err != nil {
		return err
	}
	shown, err := s.result(ctx, solve, point.When, history)
	if err != nil {
		return err
	}
	shown.Earlier = true // a publication does not follow a search
	shown.Name = &view.Plan.Plan
	view.Report, err = chart.Draw(ctx, shown, history, nil)
	return err
}

// planNotice tells of a solve for the plan that is later than the one in force. It is nil if there is none.
func planNotice(plan store.Plan) *notice {
	if plan.NewestSolve == nil || plan.Solve != nil && *plan.NewestSolve <= *plan.Solve {
		return nil
	}
	ended := plan.NewestFinishedAt
	if plan.Solve != nil && ended != nil && ended.Before(*plan.PublishedAt) { // the planner has chosen since
		return nil
	}
	n := &notice{Kind: "failed", Heading: "Replanning failed", Link: solveLink(*plan.NewestSolve)}
	const warning = "What is in force may be out of date."
	switch {
	case plan.NewestState.Active():
		n.Kind, n.Heading = "running", "A new plan is on its way"
		n.Text = fmt.Sprintf("Its solve is %s.", *plan.NewestState)
	case *plan.NewestStopReason == model.StopInfeasible:
		n.Text = "No schedule exists for the latest data. " + warning
	case *plan.NewestState == model.Failed:
		n.Text = "The latest solve ended with an error. " + warning
	case *plan.NewestState == model.Cancelled:
		n.Kind, n.Heading, n.Text = "cancelled", "Replanning was cancelled", warning
	default:
		n.Kind, n.Heading, n.Text = "cancelled", "A later solve is not in force", warning
	}
	return n
}

// WorkLists is the links to those of the machines, and to those of the people and tools.
func (v *planView) WorkLists() (lists [2][]link) {
	line := v.Report.Timeline()
	if line == nil {
		return lists
	}
	path := func(kind, id string) string { return planPath(v.Plan.Plan) + "/" + kind + "/" + url.PathEscape(id) }
	for i := range line.Machines {
		machine := &line.Machines[i]
		lists[0] = append(lists[0], link{result.MachineName(machine), path(machines, machine.Name)})
	}
	for i := range line.Resources {
		id := line.Resources[i].ID
		lists[1] = append(lists[1], link{id, path(resources, id)})
	}
	return lists
}
