package web

import (
	"context"
	"slices"
	"sync"
	"time"
)

// shelf makes costly things one at a time, and keeps the latest, up to a number of bytes. So it never takes more than
// a core, or more memory than its room and one thing in the making, however many visitors come. Those who wait for
// the same thing find it made when their turn comes. Work is done for one visitor, and stops when they leave.
type shelf[T any] struct {
	turn    chan struct{}
	room    int64
	reserve func(bytes int64) // as in [Options]

	mu    sync.Mutex
	items []*item[T] // the least recently used first
	held  int64      // their bytes
}

// order says what to make.
type order struct {
	key string // what it is
	// version changes as a search goes on. An older one will do for a while, so that a running solve's viewers
	// together take at most a quarter of a core.
	version string
}

type item[T any] struct {
	order
	value     T
	err       error // one that would only come again
	bytes     int64
	goodUntil time.Time // for an order of any version
	expiry    *time.Timer
}

const (
	mostItems = 1000
	keptFor   = 5 * time.Minute // after its last use
	workspace = 256 << 20       // about what the making of a large thing takes
)

func newShelf[T any](room int64, reserve func(bytes int64)) *shelf[T] {
	return &shelf[T]{turn: make(chan struct{}, 1), room: room, reserve: reserve}
}

// get finds or makes what is ordered. The maker also returns how many bytes the thing holds.
func (s *shelf[T]) get(ctx context.Context, wanted order, maker func() (T, int64, error)) (value T, err error) {
	asked := time.Now()
	if found := s.find(wanted, asked); found != nil {
		return found.value, found.err
	}
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return value, ctx.Err()
	}
	if found := s.find(wanted, asked); found != nil {
		return found.value, found.err
	}
	s.reserve(workspace)
	defer s.reserve(-workspace)
	began := time.Now()
	value, bytes, err := maker()
	if err == nil || cannotBeShown(err) {
		goodUntil := time.Now().Add(3 * time.Since(began))
		s.put(&item[T]{order: wanted, value: value, err: err, bytes: bytes, goodUntil: goodUntil})
	}
	return value, err
}

func (s *shelf[T]) find(wanted order, asked time.Time) *item[T] {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := slices.IndexFunc(s.items, func(i *item[T]) bool { return i.key == wanted.key })
	if at < 0 {
		return nil
	}
	found := s.items[at]
	if found.version != wanted.version && asked.After(found.goodUntil) {
		return nil
	}
	s.items = append(slices.Delete(s.items, at, at+1), found)
	found.expiry.Reset(keptFor)
	return found
}

// put always keeps the new item, even one that is larger than the room: others are waiting for it.
func (s *shelf[T]) put(made *item[T]) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.drop(func(i *item[T]) bool { return i.key == made.key })
	for len(s.items) > 0 && (s.held+made.bytes > s.room || len(s.items) == mostItems) {
		oldest := s.items[0]
		s.drop(func(i *item[T]) bool { return i == oldest })
	}
	s.items = append(s.items, made)
	s.held += made.bytes
	s.reserve(made.bytes)
	made.expiry = time.AfterFunc(keptFor, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.drop(func(i *item[T]) bool { return i == made })
	})
}

// drop forgets the item that matches, if there is one. The caller holds the lock.
func (s *shelf[T]) drop(matches func(*item[T]) bool) {
	at := slices.IndexFunc(s.items, matches)
	if at < 0 {
		return
	}
	gone := s.items[at]
	gone.expiry.Stop()
	s.items = slices.Delete(s.items, at, at+1)
	s.held -= gone.bytes
	s.reserve(-gone.bytes)
}
