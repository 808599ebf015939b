// Package bound finds lower bounds for a shop. Each relaxes something else:
//
//   - [Bounds.First] takes each job alone, and each set of machines or of resources alone, with work that may be
//     interrupted.
//   - The refuter solves each machine's problem of heads and tails, for makespan and maximum lateness.
//   - The pricer puts a price on the time of machines and resources, and on stock, in place of their limits.
//   - The sequencer follows one machine from job to job, and so sees its setups. It is for single operations on
//     like machines.
//
// None assumes that setups obey the triangle inequality. A setup is taken to lie just before its operation, in working
// time: the machine does nothing else in between, so any plan can be read that way.
//
// Rules that only forbid plans may be left out, and these are: frozen work, longest waits, and a tool's stay on its
// machine. Those that allow more are counted: see [routes.portion] for loads and unlimited machines,
// [routes.firstLot] for overlap, and [leastSetups] for running work.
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
	Await(step func()) (ended bool)
}

// State is what a checkpoint holds.
type State struct {
	Groups      int // that the refuter is done with
	Prices      Prices
	Multipliers Multipliers
}

// Bounds raises a shop's lower bound, turn by turn.
type Bounds struct {
	shop   *plant.Shop
	host   Host
	state  *State
	memory int64

	survey

	stages   []stage // still to do; the first is under way
	finishes []int64 // by operation, when the prices would have it finish; nil before there are any
}

// stage works until the meter says stop, and reports whether it has more to do.
type stage func(*search.Meter) (more bool)

// lazily puts off making a stage until its first turn. Build returns nil if the run was stopped meanwhile.
func lazily(work int, build func() stage) stage {
	var built stage
	return func(meter *search.Meter) bool {
		if built == nil {
			built = build()
			meter.Spend(work)
		}
		return built == nil || built(meter)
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

// First proves a first bound, or returns a clash that is plain to see. It comes before any turn. On a large shop it
// does neither if the run is stopped from outside meanwhile. O(n log n).
func (b *Bounds) First() (clash *Clash) {
	var found survey
	if !b.prepare(func() { found = newSurvey(b.shop) }) {
		return nil
	}
	if found.clash != nil {
		return found.clash
	}
	b.survey = found
	if b.main == free { // no job counts
		b.host.Prove("first", free)
		return nil
	}
	b.certifyFirst(b.main, b.busiest)
	b.host.Prove("first", b.whole(b.main))
	b.planStages()
	return nil
}

// quickModes is the most modes for which a pass over the shop is too short to hold up a stop.
const quickModes = 20_000

// prepare runs a pass over the whole shop that changes nothing else, and reports whether it ended before a stop.
func (b *Bounds) prepare(pass func()) (ended bool) {
	modes := 0
	for o := range b.shop.Operations {
		modes += len(b.shop.Operations[o].Modes)
	}
	if modes > quickModes {
		return b.host.Await(pass)
	}
	pass()
	return true
}

func (b *Bounds) certifyFirst(main int64, busiest *group) {
	r := b.routes
	if r.features.Has(plant.Floor) { // the pricer works its own way up from the jobs alone
		main, busiest = r.Total(r.finished), nil
	}
	if main != 0 {
		b.host.Certify(r.MainRate()*main, func() model.Prices { return r.peakPrices(busiest) })
	}
}

// pricedBytes is about what the pricer holds for an operation, on a coarse grid.
const pricedBytes = 600

func (b *Bounds) planStages() {
	preparing := 100 * len(b.routes.starts)
	if !b.shop.Objective.Sums() {
		b.stages = append(b.stages, (&refuter{Bounds: b}).turn)
	}
	priced := lazily(preparing, b.pricing)
	if table := newOrderTable(b.tight); table != nil && !b.state.Multipliers.Done {
		if b.state.Multipliers.ByJob == nil { // it starts from what the jobs pay at rough prices
			b.stages = append(b.stages, capped(int64(100_000*len(b.shop.Jobs)), priced))
		}
		b.stages = append(b.stages, lazily(preparing, func() stage { return newSequencer(b, table).turn }))
	}
	if !b.state.Prices.Done && int64(len(b.shop.Operations))*pricedBytes <= b.memory {
		b.stages = append(b.stages, priced)
	}
}

// Turn works until the meter says stop, and reports whether another turn could add anything.
func (b *Bounds) Turn(meter *search.Meter) (more bool) {
	for len(b.stages) > 0 && !meter.Stopped() && !b.stages[0](meter) {
		b.stages[0] = nil // so that its memory is freed
		b.stages = b.stages[1:]
	}
	return len(b.stages) > 0
}

// whole is the least that a plan costs if its main objective is at least main.
func (b *Bounds) whole(main int64) int64 { return b.shop.MainRate()*main + b.added.sum() }

// nextTarget is the least main objective that would raise the bound, if it were shown to be out of reach.
func (b *Bounds) nextTarget() int64 {
	rest, rate := b.host.Bound()-b.added.sum(), b.shop.MainRate()
	if rest < 0 {
		rest -= rate - 1 // so as to round down
	}
	return rest / rate
}

// prove reports a bound on the whole cost, and whether it is worth going on. Where no plan exists every bound is true,
// and they would rise for ever, so they stop at the ceiling.
func (b *Bounds) prove(method string, bound int64) (more bool) {
	highest := b.shop.MainRate() * b.ceiling
	b.host.Prove(method, min(bound, highest))
	return bound < highest
}

// ceiling is a main objective that it would take a strange shop to pass: that of every job ending after all work,
// done one operation at a time on machines that are mostly closed.
func (r *routes) ceiling() int64 {
	span, end, weight := 1.0, 0.0, 1.0
	eachMode(r.Shop, func(mode *plant.Mode) {
		span += float64(mode.Work + mode.Wait + mode.Setup)
	})
	for j, job := range r.Jobs {
		end = max(end, float64(r.finished[j])-float64(min(job.Release, job.Due, 0)))
		weight += float64(job.Weight)
	}
	if !r.Objective.Sums() {
		weight = 1
	}
	return int64(min(weight*(end+1000*span), (0x1p62-0x1p52)/float64(r.MainRate())))
}
