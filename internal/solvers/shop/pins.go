package shop

import (
	"fmt"
	"slices"

	"takt/internal/plant"
)

// refusePastPins ends the solve if an operation is pinned before it can begin at all. That is the usual clash, as a pin
// outlives the day that it was set for. It rests on nothing but the operation's own limits, which no other rule lifts.
func (t *team) refusePastPins() {
	shop := t.in.Shop
	var past []int
	for number, operation := range shop.Operations {
		inTime := func(mode plant.Mode) bool { return mode.Pinned >= earliestStart(shop, operation.Job, &mode) }
		if !operation.Running && !slices.ContainsFunc(operation.Modes, inTime) {
			past = append(past, number)
		}
	}
	if past == nil {
		return
	}
	operation := &shop.Operations[past[0]]
	mode := &operation.Modes[0]
	earliest, limit := earliestStart(shop, operation.Job, mode), "before its release or its machine's start"
	if starts := t.in.Top.Ticks("start"); len(starts) > 0 && starts[0] == earliest {
		limit = "in the past: the plan starts"
	}
	message := fmt.Sprintf("%s is pinned at %s, which is %s at %s; move the pin, or remove it",
		t.in.Describe(past[0]), t.moment(mode.Pinned), limit, t.moment(earliest))
	if len(past) > 1 {
		message += fmt.Sprintf(" (%d pins in all are too early)", len(past))
	}
	t.best.Infeasible(message)
	t.settled = true
}

func earliestStart(shop *plant.Shop, job int, mode *plant.Mode) int64 {
	earliest := max(shop.Ready(job), mode.Terms().Release)
	if machine := &shop.Machines[mode.Machine]; !machine.Unlimited {
		return max(earliest, machine.Start)
	}
	return earliest
}

// moment is a time as the instance's author would write it.
func (s *solver) moment(ticks int64) string {
	value := s.in.Tick.Of(ticks)
	if !s.in.Clock.Dated {
		return string(value)
	}
	return s.in.Clock.At(value).Format("2006-01-02 15:04")
}
