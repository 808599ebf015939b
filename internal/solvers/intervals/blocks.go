package intervals

import (
	"slices"

	"takt/internal/solvers/search"
)

// item is a job as a range of ranks of ratio, or several jobs that run together with that one last.
type item struct {
	from, to int64
	density  float64 // the share that a unit of ratio is worth; 0 if the duration is fixed
	jobs     []int
}

func (it *item) fixed() bool { return it.from == it.to }

// filler reports whether the item's jobs only take up places: see [blocks.condense].
func (it *item) filler() bool { return len(it.jobs) > 1 }

// blocks is the jobs' ranges, and the maximal sets of them that share a point. An order is admissible if and only if
// it runs block by block, each job in one of its blocks.
type blocks struct {
	ratios      []ratio // by rank
	ranges      []item  // by job
	first, last []int   // each job's blocks
}

// findBlocks makes one sweep: a block closes wherever a range ends straight after another has begun. O(n log n).
func (s *solver) findBlocks() *blocks {
	n, jobs := len(s.low), search.Identity(len(s.low))
	ends := append(search.Column(jobs, s.leastRatio), search.Column(jobs, s.greatestRatio)...)
	ranks := rankRatios(ends)
	b := &blocks{ratios: make([]ratio, slices.Max(ranks)+1), ranges: make([]item, n), first: make([]int, n), last: make([]int, n)}
	block, closed := -1, true
	for _, end := range search.Rising(ranks) { // at one ratio, beginnings come first
		if b.ratios[ranks[end]] = ends[end]; end >= n {
			b.last[end-n], closed = block, true
			continue
		}
		if closed {
			block, closed = block+1, false
		}
		b.first[end], b.ranges[end] = block, item{from: ranks[end], to: ranks[n+end], jobs: jobs[end : end+1]}
		if s.high[end] > s.low[end] {
			b.ranges[end].density = float64(s.weight[end]) / float64(s.high[end]-s.low[end])
		}
	}
	return b
}

// share is the part of the item's range that lies between two ranks within it.
func (b *blocks) share(it *item, from, to int64) float64 {
	return b.ratios[to].minus(b.ratios[from]) * it.density
}

// groups cuts an admissible order wherever no block holds jobs from both sides. Every range before a cut ends below
// every range after it, so neither side limits a segment on the other, and each group can be solved apart.
func (b *blocks) groups(order []int) (groups [][]int) {
	earliest := search.Pick(b.first, order)
	for k := len(order) - 2; k >= 0; k-- {
		earliest[k] = min(earliest[k], earliest[k+1])
	}
	begin, reach := 0, 0
	for k, job := range order {
		if reach = max(reach, b.last[job]); k+1 == len(order) || earliest[k+1] > reach {
			groups, begin = append(groups, order[begin:k+1]), k+1
		}
	}
	return groups
}
