package search

import (
	"encoding/binary"
	"math/bits"
	"slices"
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

// JobKeys is the key of "job j is in the set", for n jobs. It takes kind 0.
func JobKeys(n int) []Key {
	keys := make([]Key, n)
	for job := range keys {
		keys[job] = KeyOf(0, int64(job))
	}
	return keys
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
	maxBuckets int // in a shard
	maxJournal int // in a shard
	shared     bool
}

const (
	shardCount = 256 // a shard grows on its own, so no pause is long
	slotBytes  = 32
	ways       = 4
)

type slot struct {
	key    Key
	value  int64
	tag    int32
	effort uint32 // 0: the slot is empty
}

type shard struct {
	sync.Mutex
	buckets [][ways]slot
	used    int
	journal []slot // entries of at least floor effort, oldest first
	floor   uint32
}

// NewMemo makes a memo of at most so many bytes. A shared one may be used by several threads.
func NewMemo(bytes int64, shared bool) *Memo {
	journal := min(bytes/8, MaxCheckpoint/4)
	return &Memo{
		maxBuckets: max(int((bytes-journal)/(shardCount*ways*slotBytes)), 1),
		maxJournal: max(int(journal/(shardCount*slotBytes)), 4),
		shared:     shared,
	}
}

func (s *shard) bucket(key Key) *[ways]slot {
	index, _ := bits.Mul64(key.Low, uint64(len(s.buckets)))
	return &s.buckets[index]
}

// Get looks a subproblem up.
func (m *Memo) Get(key Key) (entry Entry, found bool) {
	s := &m.shards[key.High%shardCount]
	if m.shared {
		s.Lock()
		defer s.Unlock()
	}
	if s.buckets == nil {
		return Entry{}, false
	}
	bucket := s.bucket(key)
	for i := range bucket {
		if slot := &bucket[i]; slot.key == key && slot.effort != 0 {
			return Entry{slot.value, slot.tag}, true
		}
	}
	return Entry{}, false
}

// Put stores an entry in place of any with the same key. Work is what it took to find.
func (m *Memo) Put(key Key, entry Entry, work int64) {
	m.put(slot{key, entry.Value, entry.Tag, uint32(min(work/16+1, 1<<31))})
}

func (m *Memo) put(fresh slot) {
	s := &m.shards[fresh.key.High%shardCount]
	if m.shared {
		s.Lock()
		defer s.Unlock()
	}
	if s.used >= len(s.buckets)*ways/2 && len(s.buckets) < m.maxBuckets {
		old := s.buckets
		s.buckets, s.used = make([][ways]slot, min(max(2*len(old), 2), m.maxBuckets)), 0
		for i := range old {
			for _, kept := range &old[i] {
				if kept.effort != 0 {
					s.place(kept)
				}
			}
		}
	}
	if fresh = s.place(fresh); fresh.effort >= s.floor {
		if s.journal = append(s.journal, fresh); len(s.journal) >= m.maxJournal {
			s.thinJournal()
		}
	}
}

// place writes over the slot with the same key, or else the one of least effort, and returns what it wrote.
func (s *shard) place(fresh slot) slot {
	bucket := s.bucket(fresh.key)
	target := &bucket[0]
	for i := range bucket {
		slot := &bucket[i]
		if slot.key == fresh.key && slot.effort != 0 {
			target, fresh.effort = slot, uint32(min(uint64(slot.effort)+uint64(fresh.effort), 1<<31))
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

// thinJournal drops outdated entries, then all but the dearest three quarters.
func (s *shard) thinJournal() {
	keep := len(s.journal) * 3 / 4
	newest := make(map[Key]int, len(s.journal))
	for i, slot := range s.journal {
		newest[slot.key] = i
	}
	current, efforts := s.journal[:0], make([]uint32, 0, len(newest))
	for i, slot := range s.journal {
		if newest[slot.key] == i {
			current, efforts = append(current, slot), append(efforts, slot.effort)
		}
	}
	if len(current) > keep {
		slices.Sort(efforts)
		s.floor = min(efforts[len(efforts)-keep-1]+1, 1<<31)
		current = slices.DeleteFunc(current, func(entry slot) bool { return entry.effort < s.floor })
	}
	s.journal = current[max(len(current)-keep, 0):]
}

func (m *Memo) dump(out []byte) []byte {
	for i := range m.shards {
		for _, slot := range m.shards[i].journal {
			for _, word := range [...]uint64{slot.key.High, slot.key.Low, uint64(slot.value), uint64(uint32(slot.tag))<<32 | uint64(slot.effort)} {
				out = binary.LittleEndian.AppendUint64(out, word)
			}
		}
	}
	return out
}

func (m *Memo) load(data []byte) {
	for ; len(data) >= slotBytes; data = data[slotBytes:] {
		word := func(i int) uint64 { return binary.LittleEndian.Uint64(data[8*i:]) }
		m.put(slot{Key{word(0), word(1)}, int64(word(2)), int32(word(3) >> 32), uint32(word(3))})
	}
}
