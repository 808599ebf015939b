package shop

import (
	"fmt"
	"strings"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// infeasible ends the solve with some jobs that clash. The cause reads on from their names, in the plural.
func (t *team) infeasible(jobs []int, cause string) {
	subject := t.nameJobs(jobs)
	if len(jobs) == 1 {
		cause = strings.NewReplacer(" all ", " ", "their", "its", "themselves", "itself").Replace(cause)
	}
	t.best.Infeasible(subject + " " + cause + "; move a pin or a deadline, make a deadline a due date, or add working time")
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
