package price

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// Haggling is the state of the search for prices. It belongs in a checkpoint.
type Haggling struct {
	Round int
	Steps int    // left in this round
	Curve Curve  // this round's best so far
	Best  Curve  // the best of all rounds
	Bound int64  // of Best
	Trail *trail // of this round; a round that lost it would end on far worse prices
}

// trail is where the r-algorithm stands.
type trail struct {
	Prices []float64
	Metric []float64 // square, by rows
	Stride float64
}

// newTrail starts with the drops between knots as the free variables: a change in one moves every earlier price with it.
func newTrail(prices []float64) *trail {
	size := len(prices)
	t := &trail{Prices: slices.Clone(prices), Metric: make([]float64, size*size), Stride: (slices.Max(prices) + 1e-9) / float64(size) / 4}
	for i := range t.Metric {
		t.Metric[i] = float64(size - max(i/size, i%size))
	}
	return t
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
		h.Curve, h.Steps = s.seed(finish).resample(s.pieces(0)), 3*s.pieces(0)
	}
	s.raise(h, meter)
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
	h.Curve = curve.resample(s.pieces(h.Round))
	h.Steps, h.Trail = 2*len(h.Curve.Knots), nil
	return wishes
}

// raise looks for better prices at the same knots.
//
// The bound is concave in the prices but has sharp ridges, along which plain subgradient steps crawl. Shor's
// r-algorithm (1971) goes uphill until the slope turns, then shrinks space along the change in the gradient, which
// points across the ridge. A step takes O(pieces²) and about two quotes.
func (s *Shop) raise(h *Haggling, meter *search.Meter) {
	const shrink = 1 - 1.0/(3*3) // space contracts threefold
	size := len(h.Curve.Knots)
	d := newDual(s, h.Curve, sampleSize(h.Round), meter)
	gradient := make([]float64, size)
	bestValue := d.value(h.Curve.Prices, gradient)
	if h.Trail == nil {
		h.Trail = newTrail(h.Curve.Prices)
	} else {
		d.value(h.Trail.Prices, gradient)
	}
	prices, metric := h.Trail.Prices, h.Trail.Metric
	direction, next, turn, turned := make([]float64, size), make([]float64, size), make([]float64, size), make([]float64, size)
	multiply(direction, metric, gradient)
	for ; h.Steps > 0; h.Steps-- {
		norm := math.Sqrt(dot(direction, gradient))
		if !(norm > 0) || meter.Spend(size*size/3) {
			break
		}
		copy(turn, gradient)
		for moves := 1; ; moves++ {
			addScaled(prices, direction, h.Trail.Stride/norm)
			if value := d.value(prices, gradient); value > bestValue {
				bestValue = value
				copy(h.Curve.Prices, prices)
			}
			if !(dot(direction, gradient) > 0) || moves > 100 || meter.Stopped() {
				if moves == 1 {
					h.Trail.Stride *= 0.93
				}
				break
			}
			if moves > 1 {
				h.Trail.Stride *= 1.25
			}
		}
		if meter.Stopped() {
			return // the gradient may be partial
		}
		multiply(next, metric, gradient)
		for i := range size {
			turn[i], turned[i] = gradient[i]-turn[i], next[i]-direction[i]
		}
		copy(direction, next)
		if length := dot(turn, turned); length > 0 {
			for i := range size {
				addScaled(metric[i*size:(i+1)*size], turned, -shrink*turned[i]/length)
			}
			addScaled(direction, turned, -shrink*dot(turned, gradient)/length)
		}
	}
}

func dot(a, b []float64) float64 {
	var even, odd float64 // two sums, so that one addition need not wait for the last
	b = b[:len(a)]
	for i := 1; i < len(a); i += 2 {
		even += a[i-1] * b[i-1]
		odd += a[i] * b[i]
	}
	if len(a)%2 == 1 {
		even += a[len(a)-1] * b[len(a)-1]
	}
	return even + odd
}

func multiply(product, matrix, vector []float64) {
	for i := range product {
		product[i] = dot(vector, matrix[i*len(vector):])
	}
}

func addScaled(to, from []float64, factor float64) {
	for i, x := range from[:len(to)] {
		to[i] += factor * x
	}
}
