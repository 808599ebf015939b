package search

import (
	"math/bits"
	"sync"
)

// Key names a subproblem. Keys of parts add up, so that of a set is the sum of its members'. With 128 bits, the
// chance that two subproblems share one in a year of search is below 10^-13.
type Key struct{ High, Low uint64 }

// KeyOf is the key of one fact, such as "job 7 is in the set" or "the machine is free at 1200". Kind tells facts apart.
func KeyOf(kind int, value int64) Key {
	salt := scramble(uint64(kind))
	return Key{scramble(scramble(uint64(value)) + salt), scramble(scramble(uint64(value)^salt) - salt)}
}

// Plus is the key of both facts together.
func (k Key) Plus(other Key) Key { return Key{k.High + other.High, k.Low + other.Low} }

// Minus takes a fact away again.
func (k Key) Minus(other Key) Key { return Key{k.High - other.High, k.Low - other.Low} }

// scramble is the output function of SplitMix64 (Steele, Lea and Flood).
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Entry is what a search has learned of a subproblem. The search gives Value and Tag their meaning.
type Entry struct {
	Value int64
	Tag   int32
}

// Memo remembers solved subproblems. At its memory limit it forgets those that were cheapest to solve.
//
// It is also the search's frontier: a depth-first search that starts again from its root runs through what the memo
// knows, and is back where it stopped. So each shard keeps a journal of its dearest entries, and those go in a
// checkpoint. An entry must therefore hold on its own, whichever others are lost.
type Memo struct {
	shards     [shardCount]shard
	maxSlots   int // in a shard
	maxJournal int // in a shard
	shared     bool
}

const (
	shardCount = 256 // a shard grows on its own, so no pause is long
	slotBytes  = 32
	ways       = 8 // a key lies in one of so many slots in a row, and after no empty one
	maxEffort  = 1 << 31
)

type slot struct {
	key    Key
	value  int64
	tag    int32
	effort uint32 // 0: the slot is empty
}

type shard struct {
	sync.Mutex
	slots   []slot
	used    int
	journal []slot // entries of at least floor effort, oldest first
	floor   uint32
}

// NewMemo makes a memo of at most so many bytes. A shared one may be used by several threads.
func NewMemo(bytes int64, shared bool) *Memo {
	journal := min(bytes/8, 2*MaxCheckpoint)
	return &Memo{
		maxSlots:   max(int((bytes-journal)/(shardCount*slotBytes)), ways),
		maxJournal: max(int(journal/(shardCount*slotBytes)), 4),
		shared:     shared,
	}
}

func (s *shard) bucket(key Key) *[ways]slot {
	index, _ := bits.Mul64(key.Low, uint64(len(s.slots)-ways+1))
	return (*[ways]slot)(s.slots[index:])
}

// Get looks a subproblem up.
func (m *Memo) Get(key Key) (entry Entry, found bool) {
	s := &m.shards[key.High%shardCount]
	if m.shared {
		s.Lock()
		defer s.Unlock()
	}
	if s.slots == nil {
		return Entry{}, false
	}
	bucket := s.bucket(key)
	for i := 0; i < ways && bucket[i].effort != 0; i++ {
		if slot := &bucket[i]; slot.key == key {
			return Entry{slot.value, slot.tag}, true
		}
	}
	return Entry{}, false
}

// Put stores an entry in place of any with the same key. Work is what it took to find.
func (m *Memo) Put(key Key, entry Entry, work int64) {
	m.put(slot{key, entry.Value, entry.Tag, uint32(min(work/16+1, maxEffort))})
}

func (m *Memo) put(fresh slot) {
	s := &m.shards[fresh.key.High%shardCount]
	if m.shared {
		s.Lock()
		defer s.Unlock()
	}
	if s.used >= len(s.slots)/2 && len(s.slots) < m.maxSlots {
		old := s.slots
		s.slots, s.used = make([]slot, min(max(2*len(old), ways), m.maxSlots)), 0
		for _, kept := range old {
			if kept.effort != 0 {
				s.place(kept)
			}
		}
	}
	fresh = s.place(fresh)
	if fresh.effort >= s.floor {
		s.journal = append(s.journal, fresh)
		if len(s.journal) >= m.maxJournal {
			s.thinJournal()
		}
	}
}

// place writes over the slot with the same key, or else the one of least effort, and returns what it wrote.
func (s *shard) place(fresh slot) slot {
	bucket := s.bucket(fresh.key)
	target := &bucket[0]
	for i := 0; i < ways && target.effort != 0; i++ {
		slot := &bucket[i]
		if slot.key == fresh.key && slot.effort != 0 {
			target, fresh.effort = slot, uint32(min(uint64(slot.effort)+uint64(fresh.effort), maxEffort))
			break
		}
		if slot.effort < target.effort {
			target = slot
		}
	}
	if target.effort == 0 {
		s.used++
	}
	*target = fresh
	return fresh
}
