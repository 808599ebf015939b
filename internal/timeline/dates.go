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
		j, earliest := &in.Shop.Jobs[job], planned.Earliest(&planned.Jobs[job])
		// With one new order and no other cost, the solve's bound is one on that order's flow time.
		flow, whole := in.Tick.Times(in.WeightTick).Ticks(bound)
		if whole && orders == 1 && j.Weight > 0 && !planned.features.Has(plant.AddedCosts) {
			earliest = max(earliest, j.Release+(flow+j.Weight-1)/j.Weight)
		}
		date := Date{
			Job: in.Jobs.ID(job), Late: planned.Jobs[job].Late(),
			Finish: in.Tick.Of(planned.Jobs[job].Finished), Earliest: in.Tick.Of(earliest),
		}
		if in.Clock.Dated {
			date.FinishAt, date.EarliestAt = new(in.Clock.At(date.Finish)), new(in.Clock.At(date.Earliest))
		}
		dates = append(dates, date)
	}
	return dates
}
