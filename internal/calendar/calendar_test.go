package calendar

import (
	"math/rand/v2"
	"testing"
)

// ticks is a calendar as one flag for each tick from 0, worked through a tick at a time.
type ticks []bool

func (open ticks) place(t, work int64, pause bool) (start, finish int64) {
	done := int64(0)
	for at := max(t, 0); at < int64(len(open)); at++ {
		if !open[at] {
			if !pause {
				done = 0
			}
			continue
		}
		if done == 0 {
			start = at
		}
		if done++; done == work {
			return start, at + 1
		}
	}
	return Never, Never
}

func TestAgreesWithCountingTicks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		var open ticks
		var stretches []Stretch
		for range random.IntN(14) {
			open = append(open, make(ticks, 1+random.IntN(1+random.IntN(20)))...)
			from := int64(len(open))
			for range 1 + random.IntN(6) {
				open = append(open, true)
			}
			stretches = append(stretches, Stretch{from, int64(len(open))})
		}
		c := New(stretches)
		for at := int64(-2); at < int64(len(open))+3; at++ {
			work, pause := 1+random.Int64N(1+random.Int64N(30)), random.IntN(3) > 0
			wantStart, wantFinish := open.place(at, work, pause)
			if start, finish := c.Place(at, work, pause); finish != wantFinish || finish < Never && start != wantStart {
				t.Fatalf("%v: Place(%d, %d, %t) = %d, %d, want %d, %d", stretches, at, work, pause, start, finish, wantStart, wantFinish)
			}
			if wantFinish < Never && c.Worked(wantFinish)-c.Worked(wantStart) != work {
				t.Fatalf("%v: Worked does not count %d from %d to %d", stretches, work, wantStart, wantFinish)
			}
			latest := -Never
			for from := range at {
				if _, finish := open.place(from, work, pause); finish <= at {
					latest = from
				}
			}
			if got := c.Latest(at, work, pause); got != latest {
				t.Fatalf("%v: Latest(%d, %d, %t) = %d, want %d", stretches, at, work, pause, got, latest)
			}
		}
	}
}
