package list

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// Built is a list, and the plan that it gives.
type Built struct {
	serial.List
	Times     *plant.Timetable
	Objective int64
	Breaches  int
}

// Better reports whether a plan breaks fewer rules than another, or as many and costs less. Any is better than none.
func (b *Built) Better(other *Built) bool {
	return b != nil && (other == nil || b.Breaches < other.Breaches || b.Breaches == other.Breaches && b.Objective < other.Objective)
}

// Dispatcher makes plans by rule, each in about O(n log n).
type Dispatcher struct {
	shop    *plant.Shop
	builder *serial.Builder
	// Stop, if it is set, says when to give up. The plan is then nil.
	Stop func() bool
}

// NewDispatcher prepares to make plans.
func NewDispatcher(shop *plant.Shop) *Dispatcher {
	d := &Dispatcher{shop: shop, builder: serial.New(shop)}
	d.builder.Reach = reach(shop)
	return d
}

// Work is the steps taken since the last call.
func (d *Dispatcher) Work() (work int) {
	work, d.builder.Work = d.builder.Work, 0
	return work
}

func (d *Dispatcher) build(list serial.List, rank serial.Rank) *Built {
	d.builder.Rewind(0)
	list.Order = d.builder.Dispatch(list, rank, d.Stop)
	if list.Order == nil {
		return nil
	}
	built := &Built{List: list, Times: d.builder.Timetable(), Objective: d.builder.Cost(), Breaches: d.builder.Breaches}
	for operation, machine := range built.Times.Machine {
		built.Choices[operation].Machine = int32(machine)
	}
	return built
}

// freeChoices leaves all to the builder, except that a job waits rather than be early at a cost.
func freeChoices(shop *plant.Shop) []serial.Choice {
	choices := slices.Repeat([]serial.Choice{serial.Free}, len(shop.Operations))
	for _, job := range shop.Jobs {
		choices[job.Last].Punctual = job.EarlyRate > 0
	}
	return choices
}
