// Package advice says what more capacity would buy. A question takes three steps, which the command line and SQL both
// take in the same way:
//
//  1. [WhatIf] or [Options] gives the [Trials]: changed shops, and the unchanged one to measure them against.
//  2. Each is solved from the old plan, side by side and for equally long.
//  3. [Judge] compares the solves. A plan that needs only part of its overtime comes back for storing, with that part.
package advice

import (
	"encoding/json"

	"takt/internal/model"
	"takt/internal/replan"
)

// Trials is the instances to solve.
type Trials struct {
	// Unchanged is null if the old plan is optimal, and so its own measure.
	Unchanged json.RawMessage `json:"unchanged,omitempty"`
	Changed   []Trial         `json:"changed"`
}

// Trial is a changed shop.
type Trial struct {
	Change   string          `json:"change"` // in words; it becomes the solve's name
	Instance json.RawMessage `json:"instance"`
}

// WhatIf is the trial of some more rows: see [replan.Add].
func WhatIf(old model.Scheduled, optimal bool, rows []byte, words string) (*Trials, error) {
	in, err := replan.Add(old.Instance, rows)
	if err != nil {
		return nil, err
	}
	return newTrials(old, optimal, []*replan.Change{{Words: words, Instance: in}})
}

func newTrials(old model.Scheduled, optimal bool, changes []*replan.Change) (*Trials, error) {
	trials := &Trials{Changed: []Trial{}}
	for _, change := range changes {
		trials.Changed = append(trials.Changed, Trial{change.Words, json.RawMessage(change.Instance.Body)})
	}
	if optimal || len(changes) == 0 {
		return trials, nil
	}
	unchanged, err := replan.Restated(old.Instance)
	if err != nil {
		return nil, err
	}
	trials.Unchanged = json.RawMessage(unchanged.Body)
	return trials, nil
}
