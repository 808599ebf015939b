package search

import (
	"fmt"
	"log/slog"
	"runtime/debug"
	"sync"

	"takt/internal/stoppable"
)

// pollEvery is the work between two looks at the limits: some tens of microseconds.
const pollEvery = 20_000

// Meter counts one goroutine's work. A unit is about one step of an inner loop: a few nanoseconds.
type Meter struct {
	run    *Run
	used   int64
	polled int64
	quota  int64 // the value of used at which a turn ends; 0 outside a turn
	done   bool
	after  bool // in an epilogue
}

// Spend counts work, and reports whether to stop. Once true it stays true, until the end of the turn if that was the
// cause. A checkpoint may be taken during any call, so what [Run.Keep] saves must be sound at each.
func (m *Meter) Spend(work int) (stop bool) {
	m.used += int64(work)
	if m.used-m.polled >= pollEvery {
		m.poll()
	}
	return m.done
}

// Used is the work counted by this meter.
func (m *Meter) Used() int64 { return m.used }

// Left is the work that remains of the turn, so that a method can cool over it. It is for use within a turn.
func (m *Meter) Left() int64 { return m.quota - m.used }

// Stopped reports whether to stop. Unlike [Meter.Spend], it sees a stop at once.
func (m *Meter) Stopped() bool {
	m.done = m.done || m.halted()
	return m.done
}

// Turn gives step a share of work, after which Spend tells it to stop. It is how methods take turns.
// It reports whether step returned without being told to stop.
func (m *Meter) Turn(work int64, step func()) (finished bool) {
	if m.Stopped() {
		return false
	}
	outer := m.quota
	m.quota = m.used + work
	if outer > 0 {
		m.quota = min(m.quota, outer)
	}
	step()
	finished = !m.done
	m.quota = outer
	m.done = m.due()
	return finished
}

// Finish runs a step that is of use only if it ends, such as a round of pricing, past the end of any turn.
func (m *Meter) Finish(step func()) {
	outer := m.quota
	m.quota = 0
	m.done = m.due()
	step()
	m.quota = outer
	m.done = m.due()
}

// Epilogue gives step a little work although a proof or a limit has ended the search, for a second aim: see
// [Run.Refine]. A stop from outside ends it too.
func (r *Run) Epilogue(work int64, step func(*Meter)) {
	meter := &Meter{run: r, after: true}
	meter.Turn(work, func() { step(meter) })
}

// Await runs a long step that cannot look at a meter, and reports whether it ended. [Run.Stop] does not wait for it, so
// it must change nothing that the caller uses unless it has ended.
func (r *Run) Await(step func()) (ended bool) {
	ended, _ = stoppable.Do(r.interruption, func() (returned bool, _ error) {
		r.contain(func() {
			step()
			returned = true
		})
		return returned, nil
	})
	return ended
}

func (m *Meter) halted() bool {
	if m.after {
		return m.run.interrupted.Load()
	}
	return m.run.halted.Load()
}

func (m *Meter) due() bool {
	return m.halted() || m.quota > 0 && m.used >= m.quota
}

func (m *Meter) poll() {
	r := m.run
	r.work.Add(m.used - m.polled)
	m.polled = m.used
	r.mu.Lock()
	r.checkLimits()
	r.mu.Unlock()
	r.world.RUnlock() // let a waiting checkpoint through
	m.done = m.done || m.due()
	r.world.RLock()
}

// parallel runs task on so many threads, each with its own meter, and waits for them all.
// Within a turn, each thread has what is left of it.
func (r *Run) parallel(threads int, task func(thread int, meter *Meter)) {
	var others sync.WaitGroup
	for thread := 1; thread < threads; thread++ {
		meter := new(*r.Meter)
		meter.polled = meter.used
		others.Go(func() { r.participate(meter, func() { task(thread, meter) }) })
	}
	r.contain(func() { task(0, r.Meter) })
	r.world.RUnlock()
	others.Wait()
	r.world.RLock()
}

// ParallelFrom is the work from which a second thread pays. Small instances never get that far, and so give
// the same schedule on any number of threads.
const ParallelFrom = 4_000_000

func (r *Run) participate(meter *Meter, task func()) {
	r.world.RLock()
	defer r.world.RUnlock()
	r.contain(task)
	r.work.Add(meter.used - meter.polled)
}

func (r *Run) contain(task func()) {
	defer func() {
		if cause := recover(); cause != nil {
			slog.Error("a solver panicked", "cause", cause, "stack", string(debug.Stack()))
			r.Fail(fmt.Sprint("the solver panicked: ", cause))
		}
	}()
	task()
}
