package price

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/shor"
)

// Haggling is the state of the search for prices. It belongs in a checkpoint.
type Haggling struct {
	Round int
	Curve Curve       // this round's best so far
	Trail *shor.Trail // nil between rounds
	Best  Curve       // the best of all rounds
	Bound int64       // of Best
}

// maxPieces caps a curve. A step takes O(pieces²), and so does the trail in a checkpoint.
const maxPieces = 920

func (s *Shop) pieces(round int) int {
	return int(min(16*math.Pow(1.5, float64(round)), maxPieces, float64(8*len(s.buyers)+8)))
}

// Settled reports whether more rounds would be wasted.
func (s *Shop) Settled(h *Haggling) bool {
	return h.Round > 1 && s.pieces(h.Round-2) == s.pieces(h.Round) && sampleSize(h.Round-1) >= len(s.buyers)
}

func sampleSize(round int) int { return int(2500 * math.Pow(1.5, float64(round))) }

// Haggle runs one round, each with half as many pieces again as the last, on a sample of the jobs that grows alike.
// The first starts from finish, each job's in a good schedule. It returns the finish that each job would buy at the new
// prices (its due date, if that is no later), or nil if the meter stopped it; the next call then takes the round up again.
func (s *Shop) Haggle(h *Haggling, finish []int64, meter *search.Meter) (wishes []int64) {
	if h.Curve.Knots == nil {
		h.Curve = s.seed(finish).resample(s.pieces(0))
		h.Trail = shor.Begin(h.Curve.Prices, 3*s.pieces(0))
	} else if h.Trail == nil {
		h.Trail = shor.Begin(h.Curve.Prices, 2*len(h.Curve.Knots))
	}
	h.Trail.Ascend(h.Curve.Prices, newDual(s, h.Curve, sampleSize(h.Round), meter).value, meter)
	curve := Curve{Knots: h.Curve.Knots, Prices: slices.Clone(h.Curve.Prices)}
	for k, price := range curve.Prices {
		curve.Prices[k] = max(price, 0)
	}
	bound, wishes := s.quote(curve, meter)
	if wishes == nil {
		return nil
	}
	if bound >= h.Bound {
		h.Best, h.Bound = curve, bound
	}
	h.Round++
	h.Curve, h.Trail = curve.resample(s.pieces(h.Round)), nil
	return wishes
}
