package price

import (
	"math"
	"slices"
)

// resample redraws the curve with at most so many pieces, and knots at multiples of grain. The bound loses about
// length³ × curvature in a piece, so most pieces go by equal shares of the cube root of that. The rest go by time and
// by change in price, to find bends that the curve does not show yet.
func (c Curve) resample(pieces int, grain float64) Curve {
	c = c.graded()
	last := len(c.Knots) - 1
	horizon := c.Knots[last]
	bends, allBends, allChange := make([]float64, last+1), math.SmallestNonzeroFloat64, math.SmallestNonzeroFloat64
	for k := range last {
		allChange += math.Abs(c.rise(k))
		if k > 0 {
			bends[k] = math.Cbrt(math.Abs(c.rise(k)*c.length(k-1) - c.rise(k-1)*c.length(k)))
			allBends += 2 * bends[k]
		}
	}
	need := make([]float64, last+1) // the running share of the pieces
	for k := range last {
		need[k+1] = need[k] + (bends[k]+bends[k+1])/allBends + 0.1*c.length(k)/horizon + 0.3*math.Abs(c.rise(k))/allChange
	}
	fresh, k := Curve{Knots: []float64{0}, Prices: []float64{c.Prices[0]}}, 0
	for i := 1; i < pieces; i++ {
		share := need[last] * float64(i) / float64(pieces)
		for need[k+1] < share {
			k++
		}
		part := (share - need[k]) / (need[k+1] - need[k])
		if knot := grain * math.Round((c.Knots[k]+part*c.length(k))/grain); knot < horizon {
			fresh.add(knot, c.Prices[k]+part*c.rise(k))
		}
	}
	fresh.add(horizon, c.Prices[last])
	return fresh
}

// graded is the same curve with long pieces cut, so that none is over three times as long as its neighbour.
// Otherwise the knots that a sharp bend earns would be spread over the whole of a long piece beside it.
func (c Curve) graded() Curve {
	fresh := Curve{Knots: []float64{0}, Prices: []float64{c.Prices[0]}}
	for k := range len(c.Knots) - 1 {
		length := c.length(k)
		cuts := []float64{length}
		for x := c.length(k - 1); 3*x < length; x *= 3 {
			cuts = append(cuts, x)
		}
		for x := c.length(k + 1); 3*x < length; x *= 3 {
			cuts = append(cuts, length-x)
		}
		slices.Sort(cuts)
		for _, x := range cuts {
			fresh.add(c.Knots[k]+x, c.Prices[k]+c.rise(k)*x/length)
		}
	}
	return fresh
}

// add appends a knot, unless it is no later than the last.
func (c *Curve) add(knot, price float64) {
	if knot > c.Knots[len(c.Knots)-1] {
		c.Knots, c.Prices = append(c.Knots, knot), append(c.Prices, price)
	}
}

func (c Curve) length(piece int) float64 {
	if piece < 0 || piece+1 >= len(c.Knots) {
		return math.Inf(1)
	}
	return c.Knots[piece+1] - c.Knots[piece]
}

func (c Curve) rise(piece int) float64 { return c.Prices[piece+1] - c.Prices[piece] }
