package lateness

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
)

// schrage never leaves the machine idle while a job waits, and runs the one with the longest tail. O(n log n).
func (j jobs) schrage() []int {
	arrivals, order := search.Rising(j.head), make([]int, 0, len(j.head))
	waiting, clock := search.Heap{}, int64(math.MinInt64)
	for len(order) < len(j.head) {
		if len(waiting) == 0 {
			clock = max(clock, j.head[arrivals[0]])
		}
		for ; len(arrivals) > 0 && j.head[arrivals[0]] <= clock; arrivals = arrivals[1:] {
			waiting.Push(-j.tail[arrivals[0]], arrivals[0])
		}
		job := waiting.Pop().Index
		order, clock = append(order, job), clock+j.duration[job]
	}
	return order
}

// preemptiveBound is the optimum if a job could be interrupted: the same rule, applied at each arrival. O(n log n).
func (j jobs) preemptiveBound() int64 {
	arrivals, left := search.Rising(j.head), slices.Clone(j.duration)
	waiting, bound := search.Heap{}, int64(math.MinInt64)
	for i, arrival := range arrivals {
		waiting.Push(-j.tail[arrival], arrival)
		clock, next := j.head[arrival], int64(math.MaxInt64)
		if i+1 < len(arrivals) {
			next = j.head[arrivals[i+1]]
		}
		for len(waiting) > 0 {
			job := waiting[0].Index
			if clock+left[job] > next {
				left[job] -= next - clock
				break
			}
			clock += left[job]
			bound = max(bound, clock+j.tail[job])
			waiting.Pop()
		}
	}
	return bound
}

// interference finds why Schrage's order misses its best: a job that started just before a run of more urgent ones
// arrived. Any better order has it before them all, or after them all (Carlier, 1982). Its tail or its head is then
// at least as returned. If there is no such job, the order is optimal. O(n).
func (j jobs) interference(order []int) (job int, tailIfBefore, headIfAfter int64, found bool) {
	clock, worst := int64(math.MinInt64), int64(math.MinInt64)
	var busySince, first, critical int
	for at, job := range order {
		if j.head[job] > clock {
			clock, busySince = j.head[job], at
		}
		if clock += j.duration[job]; clock+j.tail[job] > worst {
			worst, first, critical = clock+j.tail[job], busySince, at
		}
	}
	tail, head, work := j.tail[order[critical]], int64(math.MaxInt64), int64(0)
	for _, job := range slices.Backward(order[first : critical+1]) {
		if j.tail[job] < tail {
			return job, work + tail, head + work, true
		}
		head, work = min(head, j.head[job]), work+j.duration[job]
	}
	return 0, 0, 0, false
}
