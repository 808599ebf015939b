package dispatch

import (
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// ByWindows plans a shop in which the routes, and not the machines' queues, leave little room. There a machine does
// better to stand idle for the right operation than to take the one at hand. Each job is stretched evenly from its
// release to when it must be finished to cost no more than level, and each machine takes its operations in the order
// of their midpoints. The objective is a greatest lateness. O(n log n).
func ByWindows(shop *plant.Shop, level int64) *Result {
	b := newBuilder(shop, Priorities{})
	midpoint := make([]int64, len(shop.Operations))
	for number, job := range shop.Jobs {
		length := 0.0
		for i := job.First; i <= job.Last; i++ {
			mode := shop.Operations[i].Quickest()
			midpoint[i], length = ticks(length+float64(mode.Work)/2), length+float64(mode.Work+mode.Wait)
		}
		slack := max(float64(level)-float64(shop.Cost(number, job.Release))-length, 0)
		for i := job.First; i <= job.Last; i++ {
			midpoint[i] += ticks(float64(job.Release) + slack*(float64(i-job.First)+0.5)/float64(job.Last-job.First+1))
		}
	}
	var ready search.Heap
	for range shop.Operations {
		for len(b.events) > 0 {
			operation := b.events.Pop().Index
			ready.Push(midpoint[operation], operation)
		}
		b.placeAnywhere(ready.Pop().Index)
	}
	return b.result()
}
