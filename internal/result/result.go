// Package result presents a solve's answer: in words, and as a table for a terminal, JSON, CSV or a workbook.
// Users' text stays text in all of them.
package result

import (
	"slices"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/timeline"
)

// Result is a solve's status and schedule at one point. The status of a solve without a database has the ID 0.
type Result struct {
	model.Status
	Instance *model.Instance
	Schedule *model.Schedule // nil if there is none
	Facts    []model.Fact
	Notes    []string // what the methods had to say
	Earlier  bool     // the solve has gone on since this point
	Stalled  bool     // something holds the solve up
	Verified string   // what an audit of the stored solve checked; empty unless one was made, and found it sound
	// Until cuts the rows of the schedule and the work lists to what begins before it. The figures stay whole.
	Until decimal.Decimal

	line *timeline.Timeline
}

// Timeline is the schedule by job and by machine. It is nil if there is no schedule, or a damaged one.
func (r *Result) Timeline() *timeline.Timeline {
	if r.line == nil && r.Schedule != nil {
		r.line = timeline.New(r.Instance, r.Schedule)
	}
	return r.line
}

// Notes gathers what an algorithm had to say, each thing once. The methods that auto tries on the way stay in the
// history.
func Notes(history []model.Event, algorithm string) (notes []string) {
	for _, event := range history {
		note := gjson.GetBytes(event.Detail, "message").Str
		if event.Kind == model.EventNote && event.Algorithm != nil &&
			*event.Algorithm == algorithm && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}
