// Package bound finds lower bounds for a shop. Each relaxes something else:
//
//   - [Bounds.First] takes each job alone, and each machine or set of machines alone with work that may be interrupted.
//   - The refuter solves each machine's problem of heads and tails, for makespan and maximum lateness.
//   - The pricer puts a price on the machines' time, in place of their capacity.
//   - The sequencer follows one machine from job to job, and so sees its setups. It is for single operations on like machines.
//
// None assumes that setups obey the triangle inequality. A setup is taken to lie just before its operation, in working
// time: the machine does nothing else in between, so any plan can be read that way. Machines have no frozen work.
package bound

import (
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Host is what the bounds report to. A [search.Run] is one. There need be no schedule.
type Host interface {
	Bound() int64
	Prove(method string, bound int64)
	Certify(bound int64, prices func() model.Prices)
}

// State is what a checkpoint holds.
type State struct {
	Groups      int // that the refuter is done with
	Prices      Prices
	Multipliers Multipliers
}

// Bounds raises a shop's lower bound, turn by turn.
type Bounds struct {
	shop     *plant.Shop
	host     Host
	state    *State
	memory   int64
	routes   *routes
	ceiling  int64
	stages   []stage // still to do; the first is under way
	finishes []int64 // by operation, when the prices would have it finish; nil before there are any
}

// stage works until the meter says stop, and reports whether it has more to do.
type stage func(*search.Meter) (more bool)

// lazily puts off making a stage until its first turn.
func lazily(work int, build func() stage) stage {
	var built stage
	return func(meter *search.Meter) bool {
		if built == nil {
			built = build()
			meter.Spend(work)
		}
		return built(meter)
	}
}

// capped is the first so much work of a stage.
func capped(work int64, whole stage) stage {
	return func(meter *search.Meter) (more bool) {
		began := meter.Used()
		meter.Turn(work, func() { more = whole(meter) })
		work -= meter.Used() - began
		return more && work > 0
	}
}

// New prepares to bound a shop in about so many bytes.
func New(shop *plant.Shop, host Host, state *State, memory int64) *Bounds {
	return &Bounds{shop: shop, host: host, state: state, memory: memory}
}

// pricedBytes is about what the pricer holds for an operation, on a coarse grid.
const pricedBytes = 600

// First proves a first bound, or returns a clash that is plain to see. It comes before any turn. O(n log n).
func (b *Bounds) First() *Clash {
	r, clash := newRoutes(b.shop)
	if clash != nil {
		return clash
	}
	bound, busiest, clash := r.first()
	if clash != nil {
		return clash
	}
	b.routes, b.ceiling = r, r.ceiling()
	if bound != 0 && bound != free {
		b.host.Certify(bound, func() model.Prices { return r.peakPrices(busiest) })
	}
	b.host.Prove("first", bound)
	if !b.shop.Objective.Sums() {
		b.stages = append(b.stages, (&refuter{Bounds: b}).turn)
	}
	priced := lazily(100*len(r.starts), func() stage { return newPricer(b).turn })
	if table := newOrderTable(r); table != nil && !b.state.Multipliers.Done {
		if b.state.Multipliers.ByJob == nil {
			b.stages = append(b.stages, capped(int64(100_000*len(r.Jobs)), priced))
		}
		b.stages = append(b.stages, lazily(100*len(r.starts), func() stage { return newSequencer(b, table).turn }))
	}
	if !b.state.Prices.Done && int64(len(r.Operations))*pricedBytes <= b.memory {
		b.stages = append(b.stages, priced)
	}
	return nil
}

// Turn works until the meter says stop, and reports whether another turn could add anything.
func (b *Bounds) Turn(meter *search.Meter) (more bool) {
	for len(b.stages) > 0 && !meter.Stopped() && !b.stages[0](meter) {
		b.stages[0], b.stages = nil, b.stages[1:]
	}
	return len(b.stages) > 0
}

// prove reports a bound, and whether it is worth going on. Where no plan exists every bound is true, and they would rise
// for ever, so they stop at the ceiling.
func (b *Bounds) prove(method string, bound int64) (more bool) {
	b.host.Prove(method, min(bound, b.ceiling))
	return bound < b.ceiling
}

// ceiling is a cost that it would take a strange shop to pass: that of every job ending after all work, done one
// operation at a time on machines that are mostly closed.
func (r *routes) ceiling() int64 {
	span, end, weight := 1.0, 0.0, 1.0
	eachMode(r.Shop, func(mode *plant.Mode) {
		span += float64(mode.Work + mode.Wait + mode.Setup)
	})
	for j, job := range r.Jobs {
		end, weight = max(end, float64(r.finished[j])-float64(min(job.Release, job.Due, 0))), weight+float64(job.Weight)
	}
	if !r.Objective.Sums() {
		weight = 1
	}
	return int64(min(weight*(end+1000*span), 0x1p62-0x1p52))
}
