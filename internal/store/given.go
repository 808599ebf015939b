package store

import (
	"encoding/json"
	"fmt"

	"takt/internal/model"
)

// given is a [model.Given] as the database has it: a timetable, with its operations in the same object.
type given struct {
	timetable
	Jobs        []int32  `json:"jobs"`
	Starts      []int64  `json:"starts"`
	Finishes    []int64  `json:"finishes"`
	RouteStages []int32  `json:"route_stages,omitempty"`
	Sources     []int32  `json:"sources,omitempty"`
	Setups      []int64  `json:"setups,omitempty"`
	Waits       []int64  `json:"waits,omitempty"`
	Notes       []string `json:"notes,omitempty"`
}

// EncodeGiven writes a given schedule for takt_private.give.
func EncodeGiven(g *model.Given) (json.RawMessage, error) {
	t, err := flatten(g.Schedule)
	if err != nil {
		return nil, err
	}
	return json.Marshal(given{*t, t.Jobs, t.Starts, t.Finishes, t.RouteStages, t.Sources, t.Setups, t.Waits, g.Notes})
}

// DecodeGiven reads a [Claim]'s given schedule, for an instance of so many jobs.
func DecodeGiven(encoded []byte, jobs int) (*model.Given, error) {
	var g given
	if json.Unmarshal(encoded, &g) != nil {
		return nil, errDamaged
	}
	t := &g.timetable
	t.Jobs, t.Starts, t.Finishes = g.Jobs, g.Starts, g.Finishes
	t.RouteStages, t.Sources, t.Setups, t.Waits = g.RouteStages, g.Sources, g.Setups, g.Waits
	schedule, err := t.schedule(jobs)
	return &model.Given{Schedule: schedule, Notes: g.Notes}, err
}

// callWithGiven is [Request.call], which also attaches any given schedule.
func (r Request) callWithGiven() (sql string, arguments []any, err error) {
	searches := r.Algorithm != model.GivenAlgorithm
	if !searches {
		r.Algorithm = "auto" // until the schedule is attached
	}
	sql, arguments = r.call()
	if r.Given == nil {
		return sql, arguments, nil
	}
	encoded, err := EncodeGiven(r.Given)
	next := len(arguments) + 1
	sql = fmt.Sprintf("select takt_private.give((%s), $%d::text::jsonb, $%d)", sql, next, next+1)
	return sql, append(arguments, string(encoded), searches), err
}
