// Package audit checks a stored solve: each of its schedules against its instance, its certificate, and its history.
package audit

import (
	"context"
	"errors"
	"fmt"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/store"
)

// Report is what [Verify] checked and found.
type Report struct {
	Solve     int64           `json:"solve"`
	OK        bool            `json:"ok"`
	Events    int             `json:"events"`
	Schedules int             `json:"schedules"`
	Findings  []store.Finding `json:"findings"`
	Cautions  []string        `json:"cautions"` // why a solve that checks out should still be solved again
	// Bound is the solve's own. As much of it as CertifiedBound has been proved again; the rest rests on the search.
	Bound          decimal.Decimal `json:"bound"`
	CertifiedBound decimal.Decimal `json:"certified_bound"`
}

// Verify works out each of a solve's stored schedules again from its instance, and the bound of its certificate.
// It has the database check the history.
func Verify(ctx context.Context, db *store.Store, id int64) (*Report, error) {
	tampered, err := db.Audit(ctx, id)
	if err != nil {
		return nil, err
	}
	report, err := rework(ctx, db, id, tampered)
	if err == nil && !report.OK && len(tampered) == 0 {
		err = report.blameZone(ctx, db)
	}
	return report, err
}

// rework adds its findings to those of the database.
func rework(ctx context.Context, db *store.Store, id int64, findings []store.Finding) (*Report, error) {
	history, historyErr := db.History(ctx, id, store.When{})
	in, err := db.Instance(ctx, id, solvers.Specs())
	report := &Report{Solve: id, Events: len(history), Findings: findings, Cautions: []string{}}
	if errors.Is(err, store.ErrUnreadable) {
		report.Findings = append(report.Findings, store.Finding{Seq: 1, Finding: err.Error()})
		return report, nil
	} else if err = errors.Join(err, historyErr); err != nil {
		return nil, err
	}
	var last *model.Schedule
	task, lastObjective := solvers.Load(in), decimal.None
	report.Cautions = cautions(task, history)
	check := func(seq int64, when store.When) error {
		status, schedule, err := db.Best(ctx, id, when)
		if err != nil && !errors.Is(err, store.ErrUnreadable) {
			return err
		}
		if schedule != nil && (when.Seq != nil || status.Objective != lastObjective || last == nil || schedule.Differs(last) != nil) {
			report.Schedules++
			err, last, lastObjective = task.Verify(schedule, status.Objective), schedule, status.Objective
		}
		if err != nil {
			report.Findings = append(report.Findings, store.Finding{Seq: seq, Finding: err.Error()})
		}
		return nil
	}
	for _, event := range history {
		if event.Kind == model.EventSchedule {
			if err := check(event.Seq, store.When{Seq: &event.Seq}); err != nil {
				return nil, err
			}
		}
	}
	// The best schedule may not be in the history yet.
	err = errors.Join(check(int64(len(history)), store.When{}), report.certify(ctx, db, task))
	report.OK = len(report.Findings) == 0
	return report, err
}

// certify checks the solve's certificate, if it has one.
func (a *Report) certify(ctx context.Context, db *store.Store, task *solvers.Task) error {
	stored, certificateErr := db.Certificate(ctx, a.Solve)
	status, err := db.Status(ctx, a.Solve)
	err = errors.Join(certificateErr, err)
	if err != nil {
		return err
	}
	a.Bound = status.Bound
	if stored == nil {
		return nil
	}
	certified, fault := task.Certify(stored)
	if fault == nil && certified.Bound != decimal.None && status.Objective != decimal.None && certified.Bound.Cmp(status.Objective) > 0 {
		fault = fmt.Errorf("the certified bound %s is above the objective", certified.Bound)
	}
	if fault != nil {
		a.Findings = append(a.Findings, store.Finding{Seq: int64(a.Events), Finding: fault.Error()})
	} else {
		a.CertifiedBound = certified.Bound
	}
	return nil
}
