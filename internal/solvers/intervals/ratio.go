package intervals

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"takt/internal/solvers/search"
)

// ratio is duration / weight, as an exact fraction.
type ratio struct{ duration, weight int64 }

func (p ratio) float() float64 { return float64(p.duration) / float64(p.weight) }

func (p ratio) compare(other ratio) int {
	high, low := bits.Mul64(uint64(p.duration), uint64(other.weight))
	otherHigh, otherLow := bits.Mul64(uint64(other.duration), uint64(p.weight))
	return cmp.Or(cmp.Compare(high, otherHigh), cmp.Compare(low, otherLow))
}

// minus subtracts before it rounds, so that near ratios lose no digits.
func (p ratio) minus(other ratio) float64 {
	high, low := bits.Mul64(uint64(p.duration), uint64(other.weight))
	otherHigh, otherLow := bits.Mul64(uint64(other.duration), uint64(p.weight))
	low, borrow := bits.Sub64(low, otherLow, 0)
	high, negative := bits.Sub64(high, otherHigh, borrow)
	if negative != 0 {
		return -other.minus(p)
	}
	return (float64(high)*0x1p64 + float64(low)) / (float64(p.weight) * float64(other.weight))
}

func lesser(a, b ratio) ratio {
	if a.compare(b) <= 0 {
		return a
	}
	return b
}

func greater(a, b ratio) ratio {
	if a.compare(b) >= 0 {
		return a
	}
	return b
}

// rankRatios numbers the distinct ratios from 0, least first. It sorts by rounded values, and exactly where those are close.
func rankRatios(ratios []ratio) (ranks []int64) {
	rounded := search.Column(ratios, func(p ratio) int64 { return int64(math.Float64bits(p.float()) >> 24) })
	order := search.Rising(rounded)
	for from, to := 0, 1; from < len(order); from, to = to, to+1 {
		for to < len(order) && rounded[order[to]] <= rounded[order[to-1]]+1 {
			to++
		}
		slices.SortFunc(order[from:to], func(a, b int) int { return ratios[a].compare(ratios[b]) })
	}
	ranks = make([]int64, len(ratios))
	for at := 1; at < len(order); at++ {
		ranks[order[at]] = ranks[order[at-1]] + int64(ratios[order[at]].compare(ratios[order[at-1]]))
	}
	return ranks
}
