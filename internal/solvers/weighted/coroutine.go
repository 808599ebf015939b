package weighted

import (
	"iter"

	"takt/internal/solvers/search"
)

// coroutine lets a long computation be written straight through, and still run in turns: it is paused wherever it
// spends the last of a turn's work, and the next turn takes it up there.
type coroutine struct {
	meter *search.Meter
	yield func(struct{}) bool
	next  func() (struct{}, bool)
	stop  func() // it must be called, or the computation's memory is never freed
}

// abandoned is the panic that unwinds a stopped coroutine, so that no step of it can act on half-done work.
type abandoned struct{}

func newCoroutine(body func(c *coroutine)) *coroutine {
	c := &coroutine{}
	c.next, c.stop = iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			if cause := recover(); cause != nil && cause != (abandoned{}) {
				panic(cause)
			}
		}()
		c.yield = yield
		body(c)
	})
	return c
}

// turn is a [search.Method]'s.
func (c *coroutine) turn(meter *search.Meter) (more bool) {
	c.meter = meter
	_, more = c.next()
	return more
}

func (c *coroutine) spend(work int) {
	if c.meter.Spend(work) {
		c.pause()
	}
}

// pause gives up the rest of the turn.
func (c *coroutine) pause() {
	if !c.yield(struct{}{}) {
		panic(abandoned{})
	}
}
