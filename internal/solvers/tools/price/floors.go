package price

import (
	"math"
	"sync/atomic"

	"takt/internal/solvers/search"
)

// Floors bounds subproblems: some jobs that must run within a window of time. Each pays at least its least bill,
// plus its surcharge for being kept inside the window, and the machine time in the window is refunded.
//
// Surcharges come in rows, one for each cell of a grid of times, worked out when first wanted. Threads may share them.
type Floors struct {
	Least []float64 // each job's least bill

	shop       *Shop
	tariff     *tariff
	margin     float64
	quantum    float64   // the worth of 1 in a row
	buyers     []buyer   // by job
	wishes     []float64 // by job: the finish of its least bill
	bargains   [][]dip   // by job: those that some window can make the cheapest
	cell       int64     // ticks
	from, upTo []atomic.Pointer[[]int32]
}

// maxSurcharge caps an entry of a row, in quanta. One such entry alone passes the gap.
const maxSurcharge = 1 << 22

// Floors prepares the curve for a search that has to close gap, in at most about so many bytes.
// It is nil if the meter stopped it.
func (s *Shop) Floors(curve Curve, gap, bytes int64, meter *search.Meter) *Floors {
	n := len(s.buyers)
	f := &Floors{shop: s, tariff: newTariff(curve), quantum: 4 * float64(gap+1) / maxSurcharge,
		Least: make([]float64, n), wishes: make([]float64, n), buyers: make([]buyer, n), bargains: make([][]dip, n)}
	f.margin = 2 * s.margin(f.tariff)
	finished := s.bargains(f.tariff, s.buyers, meter, func(b *buyer, offers []dip) {
		best := cheapest(offers)
		f.buyers[b.job], f.Least[b.job], f.wishes[b.job], f.bargains[b.job] = *b, best.cost, best.at, records(offers)
	})
	if !finished {
		return nil
	}
	cells := max(min(bytes/int64(8*n+64), int64(2*n+256)), 1)
	f.cell = int64(s.horizon)/cells + 1
	f.from, f.upTo = make([]atomic.Pointer[[]int32], cells+2), make([]atomic.Pointer[[]int32], cells+2)
	return f
}

// records keeps the offers that are cheaper than all before them, or than all after them.
func records(offers []dip) (kept []dip) {
	keep, before, after := make([]bool, len(offers)), math.Inf(1), math.Inf(1)
	for i := range offers {
		if offers[i].cost < before {
			keep[i], before = true, offers[i].cost
		}
		if j := len(offers) - 1 - i; offers[j].cost < after {
			keep[j], after = true, offers[j].cost
		}
	}
	for i, offer := range offers {
		if keep[i] {
			kept = append(kept, offer)
		}
	}
	return kept
}

// Cell is the cell of the grid that holds time.
func (f *Floors) Cell(time int64) int64 { return (time - f.shop.opening) / f.cell }

// Span is the first and the last time in a cell.
func (f *Floors) Span(cell int64) (earliest, latest int64) {
	earliest = f.shop.opening + cell*f.cell
	return earliest, earliest + f.cell - 1
}

// From is each job's surcharge for starting no earlier than time.
func (f *Floors) From(time int64, meter *search.Meter) []int32 {
	cell := min(f.Cell(time), int64(len(f.from)-1))
	if row := f.from[cell].Load(); row != nil {
		return *row
	}
	return f.fill(&f.from[cell], meter, func(b *buyer) (float64, float64) {
		return min(max(float64(cell*f.cell)+b.duration, b.first), f.shop.horizon), f.shop.horizon
	})
}

// UpTo is each job's surcharge for finishing no later than time.
func (f *Floors) UpTo(time int64, meter *search.Meter) []int32 {
	cell := min(f.Cell(time+f.cell-1), int64(len(f.upTo)-1))
	if row := f.upTo[cell].Load(); row != nil {
		return *row
	}
	return f.fill(&f.upTo[cell], meter, func(b *buyer) (float64, float64) {
		return b.first, min(max(float64(cell*f.cell), b.first), f.shop.horizon)
	})
}

func (f *Floors) fill(place *atomic.Pointer[[]int32], meter *search.Meter, window func(*buyer) (from, to float64)) []int32 {
	row := make([]int32, len(f.buyers))
	for job := range row {
		b := &f.buyers[job]
		from, to := window(b)
		if from <= f.wishes[job] && f.wishes[job] <= to {
			continue
		}
		edge := to
		if from > b.first {
			edge = from
		}
		least := b.bill(f.tariff, edge)
		for _, offer := range f.bargains[job] {
			if from <= offer.at && offer.at <= to && offer.cost < least {
				least = offer.cost
			}
		}
		row[job] = int32(min(max((least-f.Least[job])/f.quantum, 0), maxSurcharge))
	}
	meter.Spend(6 * len(row))
	place.Store(&row)
	return row
}

// Worth is the price of one machine's time, from the opening until time or the horizon.
func (f *Floors) Worth(time int64) float64 {
	return f.tariff.sum(min(float64(time-f.shop.opening), f.shop.horizon))
}

// WorthFrom is the price of one machine's time, from time until the horizon.
func (f *Floors) WorthFrom(time int64) float64 {
	return f.tariff.sums[len(f.tariff.sums)-1] - f.Worth(time)
}

// Bound turns jobs' least bills less the worth of their machine time, and their surcharges, into a safe lower bound.
func (f *Floors) Bound(balance float64, surcharges int64) int64 {
	if bound := balance + float64(surcharges)*f.quantum - f.margin; bound > 0 {
		return int64(math.Ceil(min(bound, 1<<62)))
	}
	return 0
}
