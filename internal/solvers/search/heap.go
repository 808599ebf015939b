package search

// Heap is a binary min-heap of indexes, such as jobs or machines. Ties go to the lower index.
// Push and Pop take O(log n). Unlike container/heap, it calls nothing through an interface and boxes nothing.
type Heap []Ranked

// Ranked is an index with its rank.
type Ranked struct {
	Rank  int64
	Index int
}

func (a Ranked) before(b Ranked) bool {
	return a.Rank < b.Rank || a.Rank == b.Rank && a.Index < b.Index
}

// Push adds an index.
func (h *Heap) Push(rank int64, index int) {
	item := Ranked{rank, index}
	*h = append(*h, item)
	items, at := *h, len(*h)-1
	for ; at > 0 && item.before(items[(at-1)/2]); at = (at - 1) / 2 {
		items[at] = items[(at-1)/2]
	}
	items[at] = item
}

// Pop removes the least, which is also h[0].
func (h *Heap) Pop() Ranked {
	least, last := (*h)[0], (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	if len(*h) > 0 {
		h.sink(last)
	}
	return least
}

// Rerank gives the least a new rank.
func (h *Heap) Rerank(rank int64) { h.sink(Ranked{rank, (*h)[0].Index}) }

func (h *Heap) sink(item Ranked) {
	items, at := *h, 0
	for child := 1; child < len(items); child = 2*at + 1 {
		if child+1 < len(items) && items[child+1].before(items[child]) {
			child++
		}
		if !items[child].before(item) {
			break
		}
		items[at], at = items[child], child
	}
	items[at] = item
}

// NewHeap holds each index of ranks.
func NewHeap(ranks []int64) Heap {
	heap := make(Heap, 0, len(ranks))
	for index, rank := range ranks {
		heap.Push(rank, index)
	}
	return heap
}
