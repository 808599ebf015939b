package timeline

import (
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// Date is when a new order can be finished.
type Date struct {
	Job        string          `json:"job"`
	Finish     decimal.Decimal `json:"finish"`
	Earliest   decimal.Decimal `json:"earliest"` // no plan that keeps the old jobs' dates finishes it sooner
	FinishAt   *time.Time      `json:"finish_at,omitempty"`
	EarliestAt *time.Time      `json:"earliest_at,omitempty"`
	Late       bool            `json:"late"` // for its own due date
}

// Dates reads a solve of a promise's instance, with its bound: a date for each job that the old instance did not have.
func Dates(old *model.Instance, promised model.Scheduled, bound decimal.Decimal) (dates []Date) {
	in, planned := promised.Instance, New(promised.Instance, promised.Schedule)
	orders := in.Jobs.Len - old.Jobs.Len
	for job := 0; planned != nil && job < orders; job++ {
		j, earliest := &in.Shop.Jobs[job], unhindered(in.Shop, job)
		if flow, ok := in.Tick.Times(in.WeightTick).Ticks(bound); ok && orders == 1 && j.Weight > 0 {
			earliest = max(earliest, j.Release+(flow+j.Weight-1)/j.Weight)
		}
		date := Date{Job: in.Jobs.ID(job), Finish: in.Tick.Of(planned.Jobs[job].Finished), Earliest: in.Tick.Of(earliest), Late: planned.Jobs[job].Late()}
		if in.Clock.Dated {
			date.FinishAt, date.EarliestAt = new(in.Clock.At(date.Finish)), new(in.Clock.At(date.Earliest))
		}
		dates = append(dates, date)
	}
	return dates
}

// unhindered is when a job would be finished with no setups and no other work, which no plan can beat.
func unhindered(shop *plant.Shop, job int) int64 {
	j := &shop.Jobs[job]
	ready := j.Release
	for _, operation := range shop.Operations[j.First : j.Last+1] {
		next := plant.Never
		for _, mode := range operation.Modes {
			m := &shop.Machines[mode.Machine]
			_, finish := m.Calendar.Place(max(ready, m.Start), mode.Work, mode.Pause)
			next = min(next, finish+mode.Wait)
		}
		ready = next
	}
	return ready
}
