package lateness

import (
	"math"
	"math/bits"
	"slices"

	"takt/internal/solvers/search"
)

// edgeFinder raises heads: if a job and a set cannot all meet the set's deadline, the job comes after the whole set.
// It is Vilím's algorithm (2004), in O(n log n). The tree's leaves are the jobs by head. White ones are in the set,
// and each node knows how late its white jobs end, alone and with any one grey job.
type edgeFinder struct {
	tree   []subtree
	raised []int64
}

type subtree struct {
	work, end         int64
	greyWork, greyEnd int64
}

// never is an end before all others. Adding durations to it leaves it so.
const never = math.MinInt64

var vacant = subtree{end: never, greyEnd: never}

func (e *edgeFinder) join(at int) {
	left, right := &e.tree[2*at], &e.tree[2*at+1]
	e.tree[at] = subtree{
		work:     left.work + right.work,
		end:      max(right.end, left.end+right.work),
		greyWork: max(left.greyWork+right.work, left.work+right.greyWork),
		greyEnd:  max(right.greyEnd, left.end+right.greyWork, left.greyEnd+right.work),
	}
}

func (e *edgeFinder) set(leaf int, value subtree) {
	e.tree[leaf] = value
	for at := leaf / 2; at > 0; at /= 2 {
		e.join(at)
	}
}

// culprit is the leaf of the grey job that makes the root's greyEnd later than its end.
func (e *edgeFinder) culprit() int {
	at, byWork := 1, false
	for at < len(e.tree)/2 {
		node, left, right := &e.tree[at], &e.tree[2*at], &e.tree[2*at+1]
		switch at *= 2; {
		case byWork && node.greyWork == left.greyWork+right.work:
		case byWork, node.greyEnd == right.greyEnd:
			at++
		case node.greyEnd == left.end+right.greyWork:
			at, byWork = at+1, true
		}
	}
	return at
}

// raise tightens the heads for orders of value at most target. Ok is false if there is none, or the meter said stop.
func (e *edgeFinder) raise(j jobs, target int64, meter *search.Meter) (changed, ok bool) {
	depth := bits.Len(uint(len(j.head) - 1))
	leaves := 1 << depth
	e.tree, e.raised = slices.Grow(e.tree[:0], 2*leaves)[:2*leaves], append(e.raised[:0], j.head...)
	byHead := search.Rising(j.head)
	for at := range leaves {
		if e.tree[leaves+at] = vacant; at < len(byHead) {
			work, end := j.duration[byHead[at]], j.head[byHead[at]]+j.duration[byHead[at]]
			e.tree[leaves+at] = subtree{work, end, work, end}
		}
	}
	for at := leaves - 1; at > 0; at-- {
		e.join(at)
	}
	if meter.Spend(4 * depth * len(byHead)) {
		return false, false
	}
	place := search.Inverse(byHead)
	for _, job := range search.Rising(j.tail) {
		root := &e.tree[1]
		if root.end+j.tail[job] > target || meter.Spend(4*depth) {
			return false, false
		}
		for root.greyEnd+j.tail[job] > target {
			leaf := e.culprit()
			if grey := byHead[leaf-leaves]; root.end > e.raised[grey] {
				e.raised[grey], changed = root.end, true
			}
			e.set(leaf, vacant)
		}
		e.set(leaves+place[job], subtree{end: never, greyWork: j.duration[job], greyEnd: j.head[job] + j.duration[job]})
	}
	copy(j.head, e.raised)
	return changed, true
}
