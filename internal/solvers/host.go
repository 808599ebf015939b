package solvers

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"takt/internal/model"
)

// Host shares one process's cores and memory among its sessions. The zero value is ready to use.
type Host struct {
	mu       sync.Mutex
	sessions map[*Session]int64 // what each may hold
	reserved int64              // what the rest of the process holds
}

// Admit counts a session in until it is done. Each has an equal share of the cores, so a lone solve uses them all.
func (h *Host) Admit(s *Session) {
	h.update(func() { h.sessions[s] = s.run.Memory + footprint(s.task.Instance) })
	go func() {
		<-s.Done()
		h.update(func() { delete(h.sessions, s) })
	}()
}

// Reserve counts memory that is not a session's, so that the collector does not take the sessions' time in trying to
// free it. A negative number gives it back.
func (h *Host) Reserve(bytes int64) { h.update(func() { h.reserved += bytes }) }

// footprint is about what an instance, its schedules and a solver's arrays take, beside the search's own memory.
// A shop may be far larger than its JSON, as jobs share routes and a row may name many machines.
func footprint(in *model.Instance) int64 {
	const perByte, perOperation, perPair = 12, 300, 100
	bytes := perByte * int64(len(in.Body))
	if in.Shop != nil {
		for _, operation := range in.Shop.Operations {
			bytes += perOperation + perPair*int64(len(operation.Modes))
		}
	}
	return bytes
}

func (h *Host) update(change func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.sessions == nil {
		h.sessions = make(map[*Session]int64)
	}
	change()
	memory := 80<<20 + h.reserved
	for s, bytes := range h.sessions {
		s.run.Allow(runtime.GOMAXPROCS(0) / len(h.sessions))
		memory += bytes + bytes/10
	}
	// Left alone, the collector lets the heap grow to twice what is in use.
	if len(h.sessions) > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memory)
	}
}
