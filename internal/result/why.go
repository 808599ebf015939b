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
	Solve     int64                      `json:"solve"`
	Job       string                     `json:"job"`
	Unit      model.Unit                 `json:"unit,omitempty"`
	Release   decimal.Decimal            `json:"release"`
	Finish    decimal.Decimal            `json:"finish"` // when its last wait is over
	Due       decimal.Decimal            `json:"due"`
	Tardiness decimal.Decimal            `json:"tardiness"`
	Alone     decimal.Decimal            `json:"alone"`
	FinishAt  time.Time                  `json:"finish_at,omitzero"`
	AloneAt   time.Time                  `json:"alone_at,omitzero"`
	Parts     map[string]decimal.Decimal `json:"parts"`
	Behind    []Ahead                    `json:"queued_behind"` // along its route
	Sentences []string                   `json:"sentences"`
}

// Ahead is an operation that a job queued behind. Queued is the machine's working time that it took, with its setup
// and any idle time before it, while the job was there.
type Ahead struct {
	Job     string          `json:"job"`
	Machine string          `json:"machine"`
	Stage   int             `json:"stage"` // of the job that queued
	Queued  decimal.Decimal `json:"queued"`
}

// Holdups is the machines that hold a plan up.
type Holdups struct {
	Solve     int64         `json:"solve"`
	Unit      model.Unit    `json:"unit,omitempty"`
	Machines  []MachineLoad `json:"machines"`
	Sentences []string      `json:"sentences"`

	table *Table
}

// MachineLoad is a [timeline.Load] in the instance's unit.
type MachineLoad struct {
	Machine   string          `json:"machine"`
	Load      decimal.Decimal `json:"load"`
	Work      decimal.Decimal `json:"work"`
	Setups    decimal.Decimal `json:"setups"`
	Idle      decimal.Decimal `json:"idle"`
	LateQueue decimal.Decimal `json:"late_jobs_queue"`
}

// Explanation is a [*Why] or a [*Holdups].
type Explanation interface{ WriteText(io.Writer) error }

// Explain explains the job with an id, or if that is empty, the whole plan. The error is a [model.Faults].
func (r *Result) Explain(id string) (Explanation, error) {
	index, known := r.Instance.Jobs.Index()[id]
	switch {
	case !known && id != "":
		return nil, model.Faults{{Place: "job", Value: id, Reason: fmt.Sprint("is not in solve ", r.ID), Hint: fmt.Sprintf("takt best %d lists its jobs", r.ID)}}
	case r.Timeline() == nil:
		return nil, model.Faults{{Place: fmt.Sprint("solve ", r.ID), Reason: "has no schedule to explain", Hint: fmt.Sprintf("takt status %d says how it stands", r.ID)}}
	case id == "":
		return r.holdups(), nil
	}
	return r.why(index), nil
}

func (r *Result) holdups() *Holdups {
	h, tick := &Holdups{Solve: r.ID, Unit: r.Instance.Clock.Unit, Sentences: append([]string{}, r.Bottlenecks()...), table: r.Loads(len(r.Schedule.Lanes))}, r.tick()
	for _, l := range r.Timeline().Loads() {
		h.Machines = append(h.Machines, MachineLoad{l.Machine.Name, decimal.Decimal(loadOf(l)), tick.Of(l.Work), tick.Of(l.Setup), tick.Of(l.Idle()), tick.Of(l.LateQueue)})
	}
	return h
}

// WriteText writes the machines, and then the sentences.
func (h *Holdups) WriteText(to io.Writer) error {
	if err := h.table.Write(to); err != nil {
		return err
	}
	return writeLines(to, append([]string{""}, h.Sentences...))
}

// WriteText writes the sentences.
func (w *Why) WriteText(to io.Writer) error { return writeLines(to, w.Sentences) }

func (r *Result) why(index int) *Why {
	line, tick, clock := r.Timeline(), r.tick(), r.Instance.Clock
	j := &line.Jobs[index]
	why := &Why{Solve: r.ID, Job: r.Instance.Jobs.ID(index), Unit: clock.Unit, Release: tick.Of(j.Release), Finish: tick.Of(j.Finished),
		Parts: map[string]decimal.Decimal{}, Behind: []Ahead{}, Sentences: r.Story(j)}
	if hasDue(j) {
		why.Due, why.Tardiness = tick.Of(j.Due), tick.Of(max(j.Finished-j.Due, 0))
	}
	if alone, _ := line.Alone(j); alone != plant.Never {
		if why.Alone = tick.Of(alone); clock.Dated {
			why.AloneAt = clock.At(why.Alone)
		}
	}
	if clock.Dated {
		why.FinishAt = clock.At(why.Finish)
	}
	for i, part := range line.Parts(j).List() {
		why.Parts[timeline.PartNames[i]] = tick.Of(part)
	}
	for _, o := range j.Route {
		from := o.Ready
		for _, ahead := range o.Ahead() {
			if queued := o.Machine.Worked(from, ahead.Finish); queued > 0 {
				why.Behind = append(why.Behind, Ahead{r.Instance.Jobs.ID(ahead.Job.Index), o.Machine.Name, o.Stage, tick.Of(queued)})
			}
			from = ahead.Finish
		}
	}
	return why
}
