// Package price bounds weighted tardiness by putting a price on machine time.
//
// Let Λ be the running integral of any price curve that is nowhere negative. Each job, on its own, picks the finish C
// that makes w·max(0, C − d) + Λ(C) − Λ(C − p) least. The jobs of a real schedule take no more time than the machines
// have, so the sum of those least priced costs, less the worth of all machine time, is a lower bound. It is the
// Lagrangian dual of the time-indexed model (Fisher, 1976), with a piecewise-linear curve in place of a multiplier for
// each tick, so that its cost does not depend on the unit of time.
//
// [Relaxation.Ascend] finds better curves, round by round, and [Floors] gives a curve's bound on any subproblem.
// [Relaxation.Branch] goes beyond what any one curve can show.
package price

import "math"

// Curve is the price of machine time, linear between knots. Times count from the first machine's start.
type Curve struct {
	Knots  []float64 // rising, from 0 to the horizon
	Prices []float64
}

// integral is a curve with its running integral Λ, made ready for many look-ups.
type integral struct {
	Curve
	slopes  []float64
	sums    []float64 // Λ at each knot
	index   []int32   // a piece at or before the start of each of some equal cells of time
	cell    float64   // cells per tick
	highest float64   // of the prices
	walked  int       // steps of walks, since the work was last counted
}

func integrate(curve Curve) *integral {
	knots := curve.Knots
	t := &integral{Curve: Curve{Knots: knots}, slopes: make([]float64, len(knots)), sums: make([]float64, len(knots)),
		index: make([]int32, 8*len(knots)+1)}
	t.cell = float64(len(t.index)-1) / knots[len(knots)-1]
	piece := 0
	for i := range t.index {
		for piece+2 < len(knots) && knots[piece+1]*t.cell < float64(i)-0.001 {
			piece++
		}
		t.index[i] = int32(piece)
	}
	t.setPrices(curve.Prices)
	return t
}

func (t *integral) setPrices(prices []float64) {
	t.Prices, t.highest = prices, prices[0]
	lost := 0.0 // Kahan's summation, so that the error in Λ does not grow with the number of pieces
	for k := range len(prices) - 1 {
		length := t.Knots[k+1] - t.Knots[k]
		t.slopes[k] = (prices[k+1] - prices[k]) / length
		area := length*(prices[k]+prices[k+1])/2 + lost
		t.sums[k+1] = t.sums[k] + area
		lost = area - (t.sums[k+1] - t.sums[k])
		if prices[k+1] > t.highest {
			t.highest = prices[k+1]
		}
	}
}

// piece is the piece that holds time, in about O(1).
func (t *integral) piece(time float64) int {
	k := int(t.index[min(max(int(time*t.cell), 0), len(t.index)-1)])
	for k+2 < len(t.Knots) && t.Knots[k+1] <= time {
		k++
	}
	return k
}

func (t *integral) priceIn(piece int, time float64) float64 {
	return t.Prices[piece] + t.slopes[piece]*(time-t.Knots[piece])
}

func (t *integral) sumIn(piece int, time float64) float64 {
	x := time - t.Knots[piece]
	return t.sums[piece] + x*(t.Prices[piece]+t.slopes[piece]*x/2)
}

// sum is Λ(time).
func (t *integral) sum(time float64) float64 { return t.sumIn(t.piece(time), time) }

// candidate is a finish time, and what it costs a job.
type candidate struct{ at, cost float64 }

// minima appends the local minima, for C within (from, to), of weight·C + Λ(C) − Λ(C − duration). O(pieces).
//
// Call a piece steep if the price falls by more than weight over one duration. The function falls while the job lies
// in steep pieces alone, and does not while it lies in others alone, so only knots between the two need a close look.
func (t *integral) minima(found []candidate, duration, weight, from, to float64) []candidate {
	if from >= to {
		return found
	}
	first := t.piece(from - duration)
	steep := t.slopes[first]*duration+weight < 0
	for k, slope := range t.slopes[first : t.piece(to)+1] {
		if slope*duration+weight < 0 == steep {
			continue
		}
		steep = !steep
		if knot := t.Knots[first+k]; knot+duration > from && from < to {
			found = t.walk(found, duration, weight, max(from, knot), min(to, knot+duration))
			from = knot + duration
		}
	}
	return found
}

// walk finds the local minima from one finish to another, ends included. The derivative is linear until C or
// C − duration passes a knot, so it steps through those points and looks for a change of sign.
func (t *integral) walk(found []candidate, duration, weight, at, to float64) []candidate {
	last := len(t.Knots) - 2
	head, tail := t.piece(at), t.piece(at-duration)
	point := func(at float64) candidate {
		return candidate{at, weight*at + t.sumIn(head, at) - t.sumIn(tail, at-duration)}
	}
	t.walked += 2
	slope := weight + t.priceIn(head, at) - t.priceIn(tail, at-duration)
	noise := 0x1p-40 * (weight + t.highest) // an end this level may hide a minimum
	if math.Abs(slope) <= noise {
		found = append(found, point(at))
	}
	for ; at < to; t.walked++ {
		headEnds, tailEnds := to, to
		if head < last && t.Knots[head+1] < to {
			headEnds = t.Knots[head+1]
		}
		if tail < last && t.Knots[tail+1]+duration < to {
			tailEnds = t.Knots[tail+1] + duration
		}
		next := min(headEnds, tailEnds)
		nextSlope := weight + t.priceIn(head, next) - t.priceIn(tail, next-duration)
		if slope < 0 && nextSlope >= 0 {
			found = append(found, point(at+(next-at)*slope/(slope-nextSlope)))
		}
		at, slope = next, nextSlope
		switch next {
		case to:
		case headEnds:
			head++
		default:
			tail++
		}
	}
	if math.Abs(slope) <= noise {
		found = append(found, point(at))
	}
	return found
}
