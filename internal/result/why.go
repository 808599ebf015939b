package result

import (
	"fmt"
	"io"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/timeline"
)

// Why is the reason that a job is finished when it is.
type Why struct {
	Solve      int64                      `json:"solve"`
	Job        string                     `json:"job"`
	Unit       model.Unit                 `json:"unit,omitempty"`
	Release    decimal.Decimal            `json:"release"`
	Finish     decimal.Decimal            `json:"finish"` // when its last wait is over
	Due        decimal.Decimal            `json:"due"`
	Tardiness  decimal.Decimal            `json:"tardiness"`
	Alone      decimal.Decimal            `json:"alone"`
	Earliest   decimal.Decimal            `json:"earliest"` // no plan finishes it sooner
	FinishAt   time.Time                  `json:"finish_at,omitzero"`
	AloneAt    time.Time                  `json:"alone_at,omitzero"`
	EarliestAt time.Time                  `json:"earliest_at,omitzero"`
	Parts      map[string]decimal.Decimal `json:"parts"`
	Delays     []Delay                    `json:"delays"`        // along its route
	Behind     []Ahead                    `json:"queued_behind"` // likewise
	Sentences  []string                   `json:"sentences"`
}

// Delay is a [timeline.Delay] in the instance's names and unit.
type Delay struct {
	Part     string          `json:"part"`
	Reason   timeline.Reason `json:"reason,omitempty"`
	Time     decimal.Decimal `json:"time"`
	Stage    int             `json:"stage"`
	Machine  string          `json:"machine"`
	Resource string          `json:"resource,omitempty"`
	Material string          `json:"material,omitempty"`
	Came     decimal.Decimal `json:"came,omitempty"`
	CameAt   time.Time       `json:"came_at,omitzero"`
	Job      string          `json:"job,omitempty"` // another that it waits for
}

// Ahead is an operation that a job queued behind. Queued is the machine's working time that it took, with its setup,
// while the job was there. That of a load stands on its first operation.
type Ahead struct {
	Job     string          `json:"job"`
	Machine string          `json:"machine"`
	Stage   int             `json:"stage"` // of the job that queued
	Queued  decimal.Decimal `json:"queued"`
}

// Explanation is a [*Why] or a [*Holdups].
type Explanation interface{ WriteText(io.Writer) error }

// Explain explains the job with an id, or if that is empty, the whole plan. The error is a [model.Faults].
func (r *Result) Explain(id string) (Explanation, error) {
	index, known := r.Instance.Jobs.Index()[id]
	switch {
	case !known && id != "":
		reason := fmt.Sprint("is not in solve ", r.ID)
		if r.Instance.Jobs.Sources != nil {
			reason += ", or has no step left to do"
		}
		hint := fmt.Sprintf("takt best %d lists its jobs", r.ID)
		return nil, model.Faults{{Place: "job", Value: id, Reason: reason, Hint: hint}}
	case r.Timeline() == nil:
		hint := fmt.Sprintf("takt status %d says how it stands", r.ID)
		return nil, model.Faults{{Place: fmt.Sprint("solve ", r.ID), Reason: "has no schedule to explain", Hint: hint}}
	case id == "":
		return r.holdups(), nil
	}
	return r.why(&r.Timeline().Jobs[index]), nil
}

// WriteText writes the sentences.
func (w *Why) WriteText(to io.Writer) error { return writeLines(to, w.Sentences) }

// stamped is a time in the instance's unit, and as a timestamp if there are dates. Both are empty for what never comes.
func (r *Result) stamped(ticks int64) (value decimal.Decimal, at time.Time) {
	if ticks >= plant.Never {
		return value, at
	}
	value = r.tick().Of(ticks)
	if r.Instance.Clock.Dated {
		at = r.Instance.Clock.At(value)
	}
	return value, at
}

func (r *Result) why(j job) *Why {
	line, tick := r.Timeline(), r.tick()
	account := line.Account(j)
	why := &Why{
		Solve: r.ID, Job: r.Instance.Jobs.ID(j.Index), Unit: r.Instance.Clock.Unit, Release: tick.Of(j.Release),
		Parts: map[string]decimal.Decimal{}, Delays: []Delay{}, Behind: []Ahead{}, Sentences: r.Story(j, account),
	}
	if hasDue(j) {
		why.Due, why.Tardiness = tick.Of(j.Due), tick.Of(j.Tardiness())
	}
	alone, _ := line.Alone(j)
	why.Alone, why.AloneAt = r.stamped(alone)
	why.Finish, why.FinishAt = r.stamped(j.Finished)
	why.Earliest, why.EarliestAt = r.stamped(line.Earliest(j))
	for part, time := range account.Parts {
		why.Parts[timeline.PartNames[part]] = tick.Of(time)
	}
	for _, delay := range account.Delays {
		why.Delays = append(why.Delays, r.delay(delay))
		if delay.Part == timeline.Queued {
			why.Behind = append(why.Behind, r.ahead(delay.Operation)...)
		}
	}
	return why
}

func (r *Result) delay(d timeline.Delay) Delay {
	delay := Delay{
		Part: timeline.PartNames[d.Part], Reason: d.Reason, Time: r.tick().Of(d.Time),
		Stage: d.Operation.Stage, Machine: d.Operation.Machine.Name,
	}
	if d.Resource != nil {
		delay.Resource = d.Resource.ID
	}
	if d.Other != nil && d.Other != d.Operation {
		delay.Job = r.Instance.Jobs.ID(d.Other.Job.Index)
	}
	if d.Taken != nil {
		delay.Material = d.Taken.Material.Name
		delay.Came, delay.CameAt = r.stamped(d.Taken.Enough)
		maker := d.Taken.Awaited.Maker
		if maker != nil {
			delay.Job = r.Instance.Jobs.ID(maker.Index)
		}
	}
	return delay
}

func (r *Result) ahead(o operation) (list []Ahead) {
	from := o.Able()
	for _, other := range o.Ahead() {
		queued := o.Machine.Busy(from, other.Finish)
		if queued > 0 {
			id := r.Instance.Jobs.ID(other.Job.Index)
			list = append(list, Ahead{Job: id, Machine: o.Machine.Name, Stage: o.Stage, Queued: r.tick().Of(queued)})
		}
		from = other.Finish
	}
	return list
}
