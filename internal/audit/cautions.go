package audit

import (
	"encoding/json"

	"takt/internal/model"
	"takt/internal/solvers"
)

// cautions says why a history that checks out may still hold a false bound.
func cautions(task *solvers.Task, history []model.Event) []string {
	revision := 0
	for _, event := range history {
		var run struct { // the detail of an event that begins a run; the first release left out the revision
			Version  string `json:"version"`
			Revision int    `json:"solvers"`
		}
		if json.Unmarshal(event.Detail, &run) == nil && run.Version != "" {
			revision = run.Revision
		}
		if event.Kind != model.EventBound || event.Bound.Float() <= 0 {
			continue
		}
		fault := task.KnownFault(revision)
		if fault != "" {
			return []string{"solve this instance again: its bound is from an earlier version of takt, and " + fault}
		}
	}
	return []string{}
}
