package bound

import "slices"

// bundle maximises a concave function by the proximal bundle method (Kiwiel, 1990). Each evaluation leaves a cut, a
// plane that lies above the function. The next point is the highest under all cuts, less a charge for its distance from
// the centre. Unlike a method with a line search, it can be taken back to an earlier centre and lose nothing.
type bundle struct {
	centre []float64
	value  float64 // at the centre
	stride float64
	shape  func(slope []float64) []float64 // turns a slope into a direction; symmetric and positive definite
	cuts   []cut
}

const mostCuts = 150

type cut struct {
	level            float64 // at 0
	slope, direction []float64
	products         []float64 // of its direction with each cut's slope
	weight           float64
	idle             int // steps since it last had weight
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// add takes in the function's value and slope at a point. When the bundle is full, the least useful cut makes way.
func (b *bundle) add(point []float64, value float64, slope []float64) (work int) {
	fresh := cut{level: value - dot(slope, point), slope: slope, direction: b.shape(slope)}
	fresh.products = make([]float64, mostCuts)
	at := len(b.cuts)
	if at < mostCuts {
		b.cuts = append(b.cuts, cut{})
	} else {
		at = 0
		for i, c := range b.cuts {
			if c.idle > b.cuts[at].idle || c.idle == b.cuts[at].idle && c.weight < b.cuts[at].weight {
				at = i
			}
		}
	}
	fresh.weight = b.cuts[at].weight
	if len(b.cuts) == 1 {
		fresh.weight = 1
	}
	b.cuts[at] = fresh
	for i := range b.cuts {
		fresh.products[i] = dot(fresh.direction, b.cuts[i].slope)
		b.cuts[i].products[at] = fresh.products[i]
	}
	return len(b.cuts) * len(slope) / 2
}

// next is the point to try, and how far above the centre the cuts put it. It solves the dual problem, for the cuts'
// weights, by shifting weight between two at a time.
func (b *bundle) next() (point []float64, promised float64, work int) {
	heights := make([]float64, len(b.cuts)) // of each cut at the point, above the centre's value
	for i, c := range b.cuts {
		heights[i] = c.level + dot(c.slope, b.centre) - b.value
		for k := range b.cuts {
			heights[i] += b.stride * b.cuts[k].weight * c.products[k]
		}
	}
	for range 2 * mostCuts {
		low, high := 0, -1
		for i, height := range heights {
			if height < heights[low] {
				low = i
			}
			if (high < 0 || height > heights[high]) && b.cuts[i].weight > 0 {
				high = i
			}
		}
		to, from, gap := &b.cuts[low], &b.cuts[high], heights[high]-heights[low]
		work += 2 * len(heights)
		if !(gap > heights[low]/10 && gap > 0) {
			break
		}
		shift := from.weight
		if curvature := b.stride * (to.products[low] + from.products[high] - 2*to.products[high]); curvature*shift > gap {
			shift = gap / curvature
		}
		to.weight, from.weight = to.weight+shift, from.weight-shift
		for i := range heights {
			heights[i] += b.stride * shift * (to.products[i] - from.products[i])
		}
	}
	point = slices.Clone(b.centre)
	for i := range b.cuts {
		c := &b.cuts[i]
		c.idle++
		if c.weight > 0 {
			c.idle, promised = 0, promised+c.weight*heights[i]
			for k, x := range c.direction {
				point[k] += b.stride * c.weight * x
			}
		}
	}
	return point, promised, work + len(b.cuts)*(len(point)+len(b.cuts))
}
