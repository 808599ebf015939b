package model

import (
	"context"
	"fmt"
	"slices"

	"github.com/tidwall/gjson"
)

// Review gathers what is wrong or doubtful in an instance while it is being read.
type Review struct {
	Faults   Faults // the first [MaxFaults]
	TooLarge bool   // the first is that the numbers do not fit

	in  *Instance
	ctx context.Context
}

// NewReview begins the review of an instance. Once ctx ends it counts as failed and full, so the reading stops.
func NewReview(ctx context.Context, in *Instance) *Review { return &Review{in: in, ctx: ctx} }

// Instance is the one under review.
func (r *Review) Instance() *Instance { return r.in }

// Failed reports whether there is a fault.
func (r *Review) Failed() bool { return len(r.Faults) > 0 || r.ctx.Err() != nil }

// Full reports whether further faults would be dropped.
func (r *Review) Full() bool { return len(r.Faults) >= MaxFaults || r.ctx.Err() != nil }

// Fail notes a fault, with the id of its row.
func (r *Review) Fail(fault Fault) {
	if r.Full() {
		return
	}
	if table := r.in.Table(fault.Section); fault.Row >= 0 && fault.Row < len(table.IDs) {
		fault.ID, fault.Row = table.IDs[fault.Row], table.Source(fault.Row)
	}
	r.Faults = append(r.Faults, fault)
}

// FailCell notes a fault in a field of a row, with its value as written.
func (r *Review) FailCell(section Section, row int, field, reason, hint string) {
	if r.Full() {
		return
	}
	value := Written(r.in.Table(section).Value(field, row))
	r.Fail(Fault{Section: section, Row: row, Field: field, Value: value, Reason: reason, Hint: hint})
}

// FailLimit notes that a table has too many rows.
func (r *Review) FailLimit(section Section) {
	rows := "rows"
	if section.Identified() {
		rows = string(section)
	}
	reason := fmt.Sprintf("is over the limit of %d %s", section.Limit(), rows)
	r.Fail(Fault{Section: Top, Field: string(section), Reason: reason})
}

// FailTooLarge notes that the numbers do not fit, unless another fault may be the cause.
func (r *Review) FailTooLarge() {
	if !r.Failed() {
		r.TooLarge = true
		r.Fail(Fault{Reason: "the numbers are over the limit: the objective might not fit 63 bits",
			Hint: "use fewer decimals, a larger unit, or times nearer to 0"})
	}
}

// Caution notes something guessed or left out that could change the answer, once.
func (r *Review) Caution(format string, values ...any) {
	text := fmt.Sprintf(format, values...)
	if !slices.Contains(r.in.Cautions, text) {
		r.in.Cautions = append(r.in.Cautions, text)
	}
}

// Written is a value as its author would know it.
func Written(value gjson.Result) string {
	if value.Type == gjson.String && value.Str != "" {
		return value.Str
	}
	return value.Raw
}
