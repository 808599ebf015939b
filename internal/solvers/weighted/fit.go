package weighted

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
	"takt/internal/solvers/tools/shor"
)

// fit is package price's bound for any cost, roughly: each job picks among a sample of finishes. Its value proves
// nothing, but its prices are near the best, and whatever starts from them works out its own bound.
type fit struct {
	*problem
	cell    float64 // ticks; the price is level within a cell, and linear from knot to knot
	cells   int
	costs   [][]float32 // by job, then by the cell at whose start it finishes
	special [][2]int64  // by job: its first finish and its due date, which the cells may miss

	worth, demand []float64 // by cell: the price's running integral, and the differences in the gradient
}

const mostCells, cellsInPiece = 512, 8

// fitPrices returns a price curve over a span of time, and about what bound it gives. O(jobs × cells) a step.
func (p *problem) fitPrices(span int64, meter *search.Meter) (curve price.Curve, bound int64) {
	pieces := int(min(mostCells/cellsInPiece, span, int64(len(p.Jobs))+4))
	f := &fit{problem: p, cells: pieces * cellsInPiece}
	f.cell, f.worth, f.demand = float64(span)/float64(f.cells), make([]float64, f.cells+2), make([]float64, f.cells+2)
	for job, j := range p.Jobs {
		first, costs := max(j.Release, p.opening)+j.Duration, make([]float32, f.cells+1)
		for k := range costs {
			costs[k] = float32(p.cost(job, min(p.opening+int64(float64(k)*f.cell), p.horizon)))
		}
		f.costs = append(f.costs, costs)
		f.special = append(f.special, [2]int64{first, min(max(j.Due, first), p.opening+span, p.horizon)})
		meter.Spend(2 * len(costs))
	}
	// At first the price is what it would take to spread the incumbent's cost over the work, falling to nothing.
	for k := range pieces + 1 {
		curve.Knots = append(curve.Knots, math.Round(float64(k)*float64(span)/float64(pieces)))
		curve.Prices = append(curve.Prices, 2*float64(p.run.Objective())/float64(p.work+1)*float64(pieces-k)/float64(pieces))
	}
	value := shor.Begin(curve.Prices, 6*pieces).Ascend(curve.Prices, func(prices, gradient []float64) float64 {
		if meter.Spend(len(p.Jobs) * (f.cells/2 + 20)) {
			return math.Inf(-1)
		}
		return f.value(prices, gradient)
	}, meter)
	curve.Prices = search.Column(curve.Prices, func(price float64) float64 { return max(price, 0) })
	return curve, int64(min(max(value, 0), float64(p.run.Objective())))
}

// value is the bound at some prices, and gradient becomes demand less supply. Times are in cells.
func (f *fit) value(prices, gradient []float64) (total float64) {
	for k := range f.cells {
		piece, along := k/cellsInPiece, (float64(k%cellsInPiece)+0.5)/cellsInPiece
		f.worth[k+1] = f.worth[k] + f.cell*(prices[piece]*(1-along)+prices[piece+1]*along)
	}
	clear(f.demand)
	for job, j := range f.Jobs {
		length := float64(j.Duration) / f.cell
		least, finish := math.Inf(1), 0.0
		for _, time := range f.special[job] {
			at := min(float64(time-f.opening)/f.cell, float64(f.cells))
			if priced := float64(f.cost(job, time)) + f.worthAt(at) - f.worthAt(at-length); priced < least {
				least, finish = priced, at
			}
		}
		whole := int(length) + 1
		part, costs := float64(whole)-length, f.costs[job]
		for k := max(int(float64(f.special[job][0]-f.opening)/f.cell)+1, whole); k < len(costs); k++ {
			if priced := float64(costs[k]) + f.worth[k] - f.worth[k-whole]*(1-part) - f.worth[k-whole+1]*part; priced < least {
				least, finish = priced, float64(k)
			}
		}
		total += least
		f.take(finish-length, finish)
	}
	f.collect(gradient)
	supply := slices.Clone(gradient)
	for _, start := range f.Starts {
		f.take(min(float64(start-f.opening)/f.cell, float64(f.cells)), float64(f.cells))
	}
	f.collect(supply)
	for k, price := range prices {
		if price >= 0 { // a machine earns nothing from a negative price, as it could stand idle
			total, gradient[k] = total-price*supply[k], gradient[k]-supply[k]
		}
	}
	return total
}

func (f *fit) worthAt(at float64) float64 {
	k := max(int(at), 0)
	return f.worth[k] + (at-float64(k))*(f.worth[k+1]-f.worth[k])
}

// take notes that a machine is used from one time to another.
func (f *fit) take(from, to float64) {
	for sign, at := range [2]float64{max(from, 0), to} {
		k, step := int(at), float64(1-2*sign)
		f.demand[k] += step * (float64(k+1) - at)
		f.demand[k+1] += step * (at - float64(k))
	}
}

// collect turns what has been taken into the machine time that each knot's price applies to.
func (f *fit) collect(times []float64) {
	clear(times)
	used := 0.0
	for k := range f.cells {
		piece, along := k/cellsInPiece, (float64(k%cellsInPiece)+0.5)/cellsInPiece
		used += f.demand[k]
		times[piece] += used * f.cell * (1 - along)
		times[piece+1] += used * f.cell * along
	}
	clear(f.demand)
}
