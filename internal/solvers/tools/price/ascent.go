package price

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/shor"
)

// Ascent is the state of the search for the curve with the highest bound. It belongs in a checkpoint.
type Ascent struct {
	Round int
	Curve Curve       // this round's best so far
	Trail *shor.Trail // nil between rounds
	Best  Curve       // the best of all rounds
	Bound int64       // of Best
}

// maxPieces caps a curve. A step takes O(pieces²), and so does the trail in a checkpoint.
const maxPieces = 920

func (r *Relaxation) pieces(round int) int {
	return int(min(16*math.Pow(1.5, float64(round)), maxPieces, float64(8*len(r.jobs)+8)))
}

// Settled reports whether more rounds would be wasted.
func (r *Relaxation) Settled(a *Ascent) bool {
	return a.Round > 1 && r.pieces(a.Round-2) == r.pieces(a.Round) && sampleSize(a.Round-1) >= len(r.jobs)
}

func sampleSize(round int) int { return int(2500 * math.Pow(1.5, float64(round))) }

// Ascend runs one round, each with half as many pieces again as the last, on a sample of the jobs that grows alike.
// The first starts from finish, each job's in a good schedule. It returns each job's cheapest finish at the new
// prices (its due date, if that is no later), or nil if the meter stopped it; the next call then takes the round up again.
func (r *Relaxation) Ascend(a *Ascent, finish []int64, meter *search.Meter) (relaxed []int64) {
	if a.Curve.Knots == nil {
		a.Curve = r.seed(finish).resample(r.pieces(0), r.grain)
		a.Trail = shor.Begin(a.Curve.Prices, 3*r.pieces(0))
	} else if a.Trail == nil {
		a.Trail = shor.Begin(a.Curve.Prices, 2*len(a.Curve.Knots))
	}
	a.Trail.Ascend(a.Curve.Prices, newDual(r, a.Curve, sampleSize(a.Round), meter).value, meter)
	curve := Curve{Knots: a.Curve.Knots, Prices: slices.Clone(a.Curve.Prices)}
	for k, price := range curve.Prices {
		curve.Prices[k] = max(price, 0)
	}
	bound, relaxed := r.evaluate(curve, meter)
	if relaxed == nil {
		return nil
	}
	if bound >= a.Bound {
		a.Best, a.Bound = curve, bound
	}
	a.Round++
	a.Curve, a.Trail = curve.resample(r.pieces(a.Round), r.grain), nil
	return relaxed
}
