package shop

import (
	"fmt"
	"strings"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/bound"
)

// infeasible ends the solve with some jobs that clash. The cause reads on from their names, in the plural.
func (t *team) infeasible(jobs []int, cause string) {
	subject, remedy := t.nameJobs(jobs), "move a pin or a deadline, make a deadline a due date, or add working time"
	if cause == string(bound.NoChangeover) {
		remedy = "allow one of those changes, or give the work another machine"
	}
	if len(jobs) == 1 {
		cause = strings.NewReplacer(" all ", " ", "their", "its", "themselves", "itself").Replace(cause)
	}
	t.best.Infeasible(subject + " " + cause + "; " + remedy)
	t.settled = true
}

// limits are the rules of the floor that can leave a shop without a plan, and what to do about each.
var limits = []struct {
	features     plant.Features
	name, remedy string
}{
	{plant.Pins | plant.Deadlines, "pins and deadlines", "move a pin or a deadline"},
	{plant.MaxWaits, "longest waits", `raise a "max_wait"`},
	{plant.ForbiddenChanges, "forbidden changes", "allow a change"},
	{plant.Materials, "materials", "add a receipt to the stock"},
	{plant.Resources, "needs for people and tools", "add people or tools"},
	{plant.Running | plant.Frozen, "running or frozen work", "check what is running or frozen"},
}

// reportClash ends the solve with jobs that the exact search cannot plan, and names the rules that may be the cause.
func (t *team) reportClash(jobs []int) {
	var names, remedies []string
	for _, limit := range limits {
		if t.features.Has(limit.features) {
			names, remedies = append(names, limit.name), append(remedies, limit.remedy)
		}
	}
	if names == nil || len(names) == 1 && names[0] == limits[0].name {
		t.infeasible(jobs, "cannot all keep their pins and deadlines, even with the shop to themselves")
		return
	}
	if t.features.Has(plant.Calendars) {
		remedies = append(remedies, "add working time")
	}
	t.best.Infeasible(fmt.Sprintf("no plan for %s keeps to the %s; %s",
		t.nameJobs(jobs), strings.Join(names, ", and the "), strings.Join(remedies, ", or ")))
	t.settled = true
}

// nameJobs names the first few of some jobs.
func (s *solver) nameJobs(jobs []int) string {
	const most = 12
	names := search.Column(jobs[:min(len(jobs), most)], func(job int) string { return model.Quote(s.in.Jobs.ID(job)) })
	switch {
	case len(jobs) == 1:
		return "job " + names[0]
	case len(jobs) > most:
		return fmt.Sprintf("jobs %s and %d more", strings.Join(names, ", "), len(jobs)-most)
	default:
		return "jobs " + strings.Join(names, ", ")
	}
}
