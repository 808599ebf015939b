// Package shor maximises a concave function by Shor's r-algorithm (1971).
//
// A priced bound is concave in the prices but has sharp ridges, along which plain subgradient steps crawl. This goes
// uphill until the slope turns, then shrinks space along the change in the gradient, which points across the ridge.
package shor

import (
	"encoding/binary"
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// Trail is where the ascent stands. It belongs in a checkpoint: one that starts afresh ends far lower.
type Trail struct {
	Point  []float64
	Metric metric
	Stride float64
	Steps  int // left
}

// metric is a symmetric matrix, by rows. It is most of a checkpoint, so only one triangle is saved.
type metric []float64

func (m metric) GobEncode() ([]byte, error) {
	size := int(math.Sqrt(float64(len(m))))
	data := make([]byte, 0, 4*size*(size+1))
	for i := range size {
		for _, x := range m[i*size:][:i+1] {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		}
	}
	return data, nil
}

func (m *metric) GobDecode(data []byte) error {
	size := int(math.Sqrt(float64(len(data) / 4)))
	*m = make(metric, size*size)
	for i := range size {
		for j := range i + 1 {
			x := math.Float64frombits(binary.LittleEndian.Uint64(data))
			(*m)[i*size+j], (*m)[j*size+i], data = x, x, data[8:]
		}
	}
	return nil
}

// Begin starts at a point whose neighbouring coordinates are alike, as along a curve. So at first the free variables
// are the drops between them: a change in one moves every earlier coordinate with it.
func Begin(point []float64, steps int) *Trail {
	size := len(point)
	t := &Trail{Point: slices.Clone(point), Metric: make([]float64, size*size), Stride: (slices.Max(point) + 1e-9) / float64(size) / 4, Steps: steps}
	for i := range t.Metric {
		t.Metric[i] = float64(size - max(i/size, i%size))
	}
	return t
}

// Ascend goes on until the steps are used up or the meter says stop. It keeps the highest point in best, and returns
// its value. f fills in the gradient, and is −∞ after a stop. A step takes O(size²) and about two calls of f.
func (t *Trail) Ascend(best []float64, f func(point, gradient []float64) float64, meter *search.Meter) (bestValue float64) {
	const shrink = 1 - 1.0/(3*3) // space contracts threefold
	size := len(best)
	gradient := make([]float64, size)
	if bestValue = f(best, gradient); !slices.Equal(best, t.Point) {
		f(t.Point, gradient)
	}
	direction, next, turn, turned := make([]float64, size), make([]float64, size), make([]float64, size), make([]float64, size)
	multiply(direction, t.Metric, gradient)
	for ; t.Steps > 0; t.Steps-- {
		norm := math.Sqrt(dot(direction, gradient))
		if meter.Spend(size * size / 3) {
			break
		} else if !(norm > 0) { // this is the top
			t.Steps = 0
			break
		}
		copy(turn, gradient)
		for moves := 1; ; moves++ {
			addScaled(t.Point, direction, t.Stride/norm)
			if value := f(t.Point, gradient); value > bestValue {
				bestValue = value
				copy(best, t.Point)
			}
			if !(dot(direction, gradient) > 0) || moves > 100 || meter.Stopped() {
				if moves == 1 {
					t.Stride *= 0.93
				}
				break
			}
			if moves > 1 {
				t.Stride *= 1.25
			}
		}
		if meter.Stopped() {
			return bestValue // the gradient may be partial
		}
		multiply(next, t.Metric, gradient)
		for i := range size {
			turn[i], turned[i] = gradient[i]-turn[i], next[i]-direction[i]
		}
		copy(direction, next)
		if length := dot(turn, turned); length > 0 {
			for i := range size {
				addScaled(t.Metric[i*size:(i+1)*size], turned, -shrink*turned[i]/length)
			}
			addScaled(direction, turned, -shrink*dot(turned, gradient)/length)
		}
	}
	return bestValue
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
