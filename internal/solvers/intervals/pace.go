package intervals

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"takt/internal/solvers/search"
)

// pace is duration / weight, as an exact fraction.
type pace struct{ duration, weight int64 }

func (p pace) float() float64 { return float64(p.duration) / float64(p.weight) }

func (p pace) compare(other pace) int {
	high, low := bits.Mul64(uint64(p.duration), uint64(other.weight))
	otherHigh, otherLow := bits.Mul64(uint64(other.duration), uint64(p.weight))
	return cmp.Or(cmp.Compare(high, otherHigh), cmp.Compare(low, otherLow))
}

// minus subtracts before it rounds, so that near paces lose no digits.
func (p pace) minus(other pace) float64 {
	high, low := bits.Mul64(uint64(p.duration), uint64(other.weight))
	otherHigh, otherLow := bits.Mul64(uint64(other.duration), uint64(p.weight))
	low, borrow := bits.Sub64(low, otherLow, 0)
	high, negative := bits.Sub64(high, otherHigh, borrow)
	if negative != 0 {
		return -other.minus(p)
	}
	return (float64(high)*0x1p64 + float64(low)) / (float64(p.weight) * float64(other.weight))
}

func faster(a, b pace) pace {
	if a.compare(b) <= 0 {
		return a
	}
	return b
}

func slower(a, b pace) pace {
	if a.compare(b) >= 0 {
		return a
	}
	return b
}

// rankPaces numbers the distinct paces from 0, fastest first. It sorts by rounded values, and exactly where those are close.
func rankPaces(paces []pace) (ranks []int64) {
	rounded := search.Column(paces, func(p pace) int64 { return int64(math.Float64bits(p.float()) >> 24) })
	order := search.Rising(rounded)
	for from, to := 0, 1; from < len(order); from, to = to, to+1 {
		for to < len(order) && rounded[order[to]] <= rounded[order[to-1]]+1 {
			to++
		}
		slices.SortFunc(order[from:to], func(a, b int) int { return paces[a].compare(paces[b]) })
	}
	ranks = make([]int64, len(paces))
	for at := 1; at < len(order); at++ {
		ranks[order[at]] = ranks[order[at-1]] + int64(paces[order[at]].compare(paces[order[at-1]]))
	}
	return ranks
}
