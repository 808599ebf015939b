package intervals

import (
	"cmp"
	"maps"
	"slices"
)

const (
	// A block has four places that count. Of any four jobs, one is free for a place when the other three are filled.
	shortlistSize = 4
	// Each limit costs a pass over the block. With more, all its jobs are kept, which is safe.
	mostLimits = 32
)

// block is what [blocks.condense] gathers of one block.
type block struct {
	ranges, fixed       []*item // the jobs that lie in this block alone
	beginnings, endings []int64 // in this block, of all jobs but those in ranges
}

// condense lists a group's items, with the jobs that need neither have nor limit a segment joined into fillers. That
// decides a lone block in O(n).
//
// A job has a segment only if its neighbours' ranges are apart, and so only if it is the first or the last in its
// block. So only a block's first two and last two places count. Jobs that lie in that block alone can change places
// with each other and leave an order admissible, and [blocks.shortlist] finds those that deserve the four places.
//
// The fixed jobs of a block are all alike. One is enough at each end: as the first job it has no segment for the second
// to limit, and so with the last. They are never exchanged with others, since their own places count for the penalty.
func (b *blocks) condense(jobs []int) (items []item) {
	byNumber := map[int]*block{}
	at := func(number int) *block {
		if byNumber[number] == nil {
			byNumber[number] = &block{}
		}
		return byNumber[number]
	}
	for _, job := range jobs {
		it, first, last := &b.ranges[job], at(b.first[job]), at(b.last[job])
		switch {
		case first != last:
			items = append(items, *it)
		case it.fixed():
			first.fixed = append(first.fixed, it)
		default:
			first.ranges = append(first.ranges, it)
			continue
		}
		first.beginnings, last.endings = append(first.beginnings, it.from), append(last.endings, it.to)
	}
	for _, number := range slices.Sorted(maps.Keys(byNumber)) {
		block := byNumber[number]
		if n := len(block.fixed); n > 0 {
			items = join(join(join(items, block.fixed[:1]), block.fixed[1:max(n-1, 1)]), block.fixed[max(n-1, 1):])
		}
		var rest []*item
		listed := b.shortlist(block)
		for _, it := range block.ranges {
			if listed == nil || listed[it] {
				items = append(items, *it)
			} else {
				rest = append(rest, it)
			}
		}
		items = join(items, rest)
	}
	return items
}

// join appends one item for all the jobs, if there are any.
func join(items []item, jobs []*item) []item {
	if len(jobs) == 0 {
		return items
	}
	joined := *jobs[len(jobs)-1]
	joined.jobs = make([]int, len(jobs))
	for i, it := range jobs {
		joined.jobs[i] = it.jobs[0]
	}
	return append(items, joined)
}

// shortlist picks enough of a block's own ranges to fill its four places in some optimal order; nil means all.
//
// Take an optimal order, with one of them in the second place. All that counts there is that its range begins late,
// to lengthen the first job's segment. If it is not among the four that begin latest, one of those has none of the other
// three places, and the two can be exchanged at no loss.
//
// Then the first place. If the job before reaches into this block, the first job has no segment and only limits that
// one's, so again it should begin late. Otherwise it limits nothing, and its own segment runs from its beginning to the
// second job's. That is by now one of a few limits, and for each the four best shares are listed. The other end of the
// block is the mirror image.
func (b *blocks) shortlist(block *block) map[*item]bool {
	distinct := func(ranks []int64) []int64 { return slices.Compact(slices.Sorted(slices.Values(ranks))) }
	if len(block.ranges) <= shortlistSize {
		return nil
	}
	beginnings, endings := distinct(block.beginnings), distinct(block.endings)
	if len(beginnings)+len(endings) > mostLimits {
		return nil
	}
	listed := map[*item]bool{}
	list := func(score func(*item) float64) []*item {
		top := best(block.ranges, score)
		for _, it := range top {
			listed[it] = true
		}
		return top
	}
	for _, second := range list(func(it *item) float64 { return float64(it.from) }) {
		beginnings = append(beginnings, second.from)
	}
	for _, lastButOne := range list(func(it *item) float64 { return -float64(it.to) }) {
		endings = append(endings, lastButOne.to)
	}
	for _, limit := range distinct(beginnings) {
		list(func(it *item) float64 { return b.share(it, it.from, limit) })
	}
	for _, limit := range distinct(endings) {
		list(func(it *item) float64 { return b.share(it, limit, it.to) })
	}
	return listed
}

// best is the shortlistSize items with the highest scores. O(n).
func best(items []*item, score func(*item) float64) (top []*item) {
	var scores []float64
	for _, it := range items {
		if value := score(it); len(top) < shortlistSize || value > scores[shortlistSize-1] {
			at, _ := slices.BinarySearchFunc(scores, value, func(a, b float64) int { return cmp.Compare(b, a) })
			size := min(len(top)+1, shortlistSize)
			top, scores = slices.Insert(top, at, it)[:size], slices.Insert(scores, at, value)[:size]
		}
	}
	return top
}
