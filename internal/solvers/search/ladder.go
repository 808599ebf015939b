package search

import "sync"

// Ladder sets the limits for a search that is asked "can anything cost less than this?". Each no is a better bound,
// and the first yes is optimal. Steps grow, so the last question takes most of the work. It belongs in a checkpoint.
type Ladder struct {
	Limit, Step int64
	mu          sync.Mutex // threads may climb together
}

// Next is the limit to ask about. It stays the same until it is answered.
func (l *Ladder) Next(bound, objective int64) int64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	if gap := objective - bound; l.Step == 0 || l.Limit <= bound {
		l.Step = min(max(l.Step+l.Step/2, gap/8), gap) + 1
		l.Limit = objective
		if l.Step+l.Step/2 < gap {
			l.Limit = bound + l.Step
		}
	}
	l.Limit = min(l.Limit, objective)
	return l.Limit
}

// Gap is what a ladder closes: a whole [Run], or a part of an instance that is solved apart.
type Gap interface {
	Bound() int64
	Objective() int64
	Prove(method string, bound int64)
}

// Climb asks its questions until the gap is closed or the meter says stop. Solve answers as [Explorer.Solve] does.
// Where it finds a cost below the objective, achieve is to work out a schedule of that cost, and offer it.
func (l *Ladder) Climb(gap Gap, meter *Meter, method string, solve func(limit int64) Entry, achieve func(cost int64)) {
	for !meter.Stopped() && gap.Bound() < gap.Objective() {
		best := solve(l.Next(gap.Bound(), gap.Objective()))
		if meter.Stopped() {
			return
		}
		gap.Prove(method, best.Value)
		if best.Tag != TagBound && best.Value < gap.Objective() {
			achieve(best.Value)
		}
	}
}
