package serial

// candidate is an operation that could go next, by its position in a list.
type candidate struct {
	rank     float64
	position int
}

func (c candidate) before(other candidate) bool {
	return c.rank < other.rank || c.rank == other.rank && c.position < other.position
}

// candidates is a binary heap. It is the inner loop of dispatching, where container/heap's boxing would show.
type candidates []candidate

func (h *candidates) push(c candidate) {
	heap, at := append(*h, c), len(*h)
	for ; at > 0 && c.before(heap[(at-1)/2]); at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at], *h = c, heap
}

func (h *candidates) pop() candidate {
	heap := *h
	least, last, at := heap[0], heap[len(heap)-1], 0
	for child := 1; child < len(heap)-1; at, child = child, 2*child+1 {
		if heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(last) {
			break
		}
		heap[at] = heap[child]
	}
	heap[at], *h = last, heap[:len(heap)-1]
	return least
}
