package anneal

import "math/bits"

// queue holds the operations to time again, by their starts. It is a calendar queue (Brown 1988) with a bit for each
// bucket, so that pushing and popping take about O(1).
type queue struct {
	buckets  []int32 // the first of a list in order, through node.link; sound only where the bucket's bit is set
	occupied []uint64
	word     int // no earlier word has a bit set
	size     int
	origin   int64
	shift    uint
}

func (q *queue) fit(begin, end int64, operations int) {
	if q.buckets == nil {
		q.occupied = make([]uint64, operations/16+1)
		q.buckets = make([]int32, 64*len(q.occupied))
	}
	q.origin, q.shift = begin, uint(bits.Len64(uint64(end-begin)/uint64(len(q.buckets))))
}

func (q *queue) push(nodes []node, i int32) {
	v := &nodes[i]
	bucket := int(min(max(v.start-q.origin, 0)>>(q.shift&63), int64(len(q.buckets)-1)))
	word, bit := bucket>>6, uint64(1)<<(bucket&63)
	v.queued, q.word = true, min(q.word, word)
	q.size++
	if q.occupied[word]&bit == 0 {
		q.occupied[word] |= bit
		q.buckets[bucket], v.link = i, -1
		return
	}
	link := &q.buckets[bucket]
	for *link >= 0 && nodes[*link].start <= v.start {
		link = &nodes[*link].link
	}
	v.link, *link = *link, i
}

func (q *queue) pop(nodes []node) int32 {
	for q.occupied[q.word] == 0 {
		q.word++
	}
	word := &q.occupied[q.word]
	bucket := &q.buckets[q.word<<6+bits.TrailingZeros64(*word)]
	i := *bucket
	if *bucket = nodes[i].link; *bucket < 0 {
		*word &= *word - 1
	}
	nodes[i].queued = false
	q.size--
	return i
}
