package intervals

import (
	"cmp"
	"slices"

	"takt/internal/solvers/search"
)

// item is a job as a range of ranks of pace. A bundle stands for several jobs that only take up places.
type item struct {
	from, to int64
	density  float64 // the share that a unit of pace is worth; 0 if the duration is fixed
	jobs     []int
}

func (it *item) fixed() bool  { return it.from == it.to }
func (it *item) bundle() bool { return len(it.jobs) > 1 }

// atlas is the jobs' ranges, and their blocks: the maximal sets of ranges that share a point (Egorova and Sotskov).
// An order is optimal for some durations if and only if it runs block by block, each job in one of its blocks.
type atlas struct {
	paces       []pace // by rank
	items       []item // by job
	first, last []int  // each job's blocks
}

// newAtlas finds all blocks in one sweep: one closes wherever a range ends straight after another has begun. O(n log n).
func (s *solver) newAtlas() *atlas {
	n, jobs := len(s.low), search.Identity(len(s.low))
	ends := append(search.Column(jobs, s.fastest), search.Column(jobs, s.slowest)...)
	ranks := rankPaces(ends)
	a := &atlas{paces: make([]pace, slices.Max(ranks)+1), items: make([]item, n), first: make([]int, n), last: make([]int, n)}
	block, closed := -1, true
	for _, end := range search.Rising(ranks) { // at one pace, beginnings come first
		if a.paces[ranks[end]] = ends[end]; end >= n {
			a.last[end-n], closed = block, true
			continue
		}
		if closed {
			block, closed = block+1, false
		}
		a.first[end], a.items[end] = block, item{from: ranks[end], to: ranks[n+end], jobs: jobs[end : end+1]}
		if s.high[end] > s.low[end] {
			a.items[end].density = float64(s.weight[end]) / float64(s.high[end]-s.low[end])
		}
	}
	return a
}

func (a *atlas) share(it *item, from, to int64) float64 {
	return a.paces[to].minus(a.paces[from]) * it.density
}

// groups cuts an order wherever no block holds jobs from both sides. Each group can be solved apart.
func (a *atlas) groups(order []int) (groups [][]int) {
	earliest := search.Pick(a.first, order)
	for k := len(order) - 2; k >= 0; k-- {
		earliest[k] = min(earliest[k], earliest[k+1])
	}
	begin, reach := 0, 0
	for k, job := range order {
		if reach = max(reach, a.last[job]); k+1 == len(order) || earliest[k+1] > reach {
			groups, begin = append(groups, order[begin:k+1]), k+1
		}
	}
	return groups
}

const (
	shortlist   = 4  // a block has parts for four jobs, so one of any four is free for the last part
	maxVisitors = 12 // with more jobs from other blocks, a shortlist would not be short
)

// condense lists a group's items. Only the first two and last two jobs of a block affect its segments. So of the jobs
// that lie in one block alone, a few are the best for every part there is to play, and the rest form a bundle.
// That decides a lone block in O(n).
func (a *atlas) condense(jobs []int) (items []item) {
	own, beginning, ending := map[int][]*item{}, map[int][]int64{}, map[int][]int64{}
	var blocks []int
	for _, job := range jobs {
		it, first, last := &a.items[job], a.first[job], a.last[job]
		if first != last || len(jobs) <= 2*shortlist {
			items, beginning[first], ending[last] = append(items, *it), append(beginning[first], it.from), append(ending[last], it.to)
		} else if own[first] = append(own[first], it); len(own[first]) == 1 {
			blocks = append(blocks, first)
		}
	}
	for _, block := range blocks {
		keep := a.contenders(own[block], beginning[block], ending[block])
		var bundles [2]item // of ranges, and of fixed durations
		fixed := 0
		for _, it := range own[block] {
			bundle := &bundles[0]
			if it.fixed() {
				bundle, fixed = &bundles[1], fixed+1
			}
			if it.fixed() && fixed <= 2 || !it.fixed() && (keep == nil || keep[it]) {
				items = append(items, *it)
			} else {
				*bundle = item{it.from, it.to, it.density, append(bundle.jobs, it.jobs[0])}
			}
		}
		items = append(items, slices.DeleteFunc(bundles[:], func(it item) bool { return it.jobs == nil })...)
	}
	return items
}

// contenders picks a block's own jobs that may deserve a part; nil means all. Beginnings and endings are those, in this
// block, of jobs that are in others too.
func (a *atlas) contenders(own []*item, beginnings, endings []int64) map[*item]bool {
	if len(own) <= 2*shortlist || len(beginnings) > maxVisitors || len(endings) > maxVisitors {
		return nil
	}
	keep := map[*item]bool{}
	best := func(score func(*item) float64) (top []*item) {
		var scores []float64
		for _, it := range own {
			value := score(it)
			if len(top) < shortlist || value > scores[shortlist-1] {
				at, _ := slices.BinarySearchFunc(scores, value, func(a, b float64) int { return cmp.Compare(b, a) })
				top, scores = slices.Insert(top, at, it)[:min(len(top)+1, shortlist)], slices.Insert(scores, at, value)[:min(len(top)+1, shortlist)]
			}
		}
		for _, it := range top {
			keep[it] = true
		}
		return top
	}
	// The second job limits the first one's segment by where it begins; the last but one, the last's by where it ends.
	seconds := search.Column(best(func(it *item) float64 { return float64(it.from) }), func(it *item) int64 { return it.from })
	penultimates := search.Column(best(func(it *item) float64 { return -float64(it.to) }), func(it *item) int64 { return it.to })
	for _, from := range append([]int64{0}, beginnings...) {
		for _, to := range slices.Concat(seconds, beginnings) {
			best(func(it *item) float64 { return a.share(it, max(from, it.from), min(to, it.to)) })
		}
	}
	for _, to := range append([]int64{int64(len(a.paces) - 1)}, endings...) {
		for _, from := range slices.Concat(penultimates, endings) {
			best(func(it *item) float64 { return a.share(it, max(from, it.from), min(to, it.to)) })
		}
	}
	return keep
}
