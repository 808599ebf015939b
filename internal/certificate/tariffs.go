package certificate

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/plant/staffing"
)

// tariff is what each tick of an operation's setup, and of its run, costs.
type tariff struct{ setup, run *workingCurve }

// usage is all that a tariff follows from.
type usage struct {
	way     *staffing.Way
	machine *Steps   // nil where its time is free
	share   fraction // of a load
}

// fraction is a ratio of two numbers that are not negative.
type fraction struct{ part, whole int64 }

var one = fraction{1, 1}

// of is that much of a number, rounded down, and at most Never.
func (f fraction) of(n int64) int64 {
	high, low := bits.Mul64(uint64(n), uint64(f.part))
	if high >= uint64(f.whole) {
		return plant.Never
	}
	quotient, _ := bits.Div64(high, low, uint64(f.whole))
	return int64(min(quotient, uint64(plant.Never)))
}

// share is the part of its machine that a mode takes. A load lasts as long as its longest member, so in each tick
// the members' shares add up to at most 1.
func (m *pricedShop) share(mode *plant.Mode) fraction {
	if limit := m.Machines[mode.Machine].LoadLimit; limit > 0 {
		return fraction{mode.Terms().Size, limit}
	}
	return one
}

// charge is so much of a curve's price.
type charge struct {
	steps         *Steps
	amount, share fraction
}

func (m *pricedShop) tariff(mode *plant.Mode, way *staffing.Way) tariff {
	u := usage{way, m.curves[mode.Machine], m.share(mode)}
	if m.Machines[mode.Machine].Unlimited {
		u.machine = nil
	}
	if mode.Work == 0 {
		u = usage{} // it pays nothing, and needs no working time
	}
	t, found := m.tariffs[u]
	if found {
		return t
	}
	if mode.Work == 0 {
		t = tariff{m.workingCurve(nil, nil), m.workingCurve(nil, nil)}
	} else {
		t = tariff{m.workingCurve(way.Setup, m.charges(u, true)), m.workingCurve(way.Run, m.charges(u, false))}
	}
	m.tariffs[u] = t
	return t
}

func (m *pricedShop) charges(u usage, inSetup bool) (charges []charge) {
	if u.machine != nil {
		charges = append(charges, charge{u.machine, one, u.share})
	}
	for _, holding := range u.way.Holdings {
		if inSetup && holding.Need.During != plant.DuringBoth {
			continue
		}
		c := charge{amount: fraction{holding.Amount, m.Whole}, share: one}
		if holding.Need.Shared {
			c.share = u.share
		}
		// Whichever of the holding's resources is held, it is in these crews.
		for _, c.steps = range m.crews[holding.Resources[0]] {
			outside := func(resource int32) bool { return !slices.Contains(m.crews[resource], c.steps) }
			if !slices.ContainsFunc(holding.Resources, outside) {
				charges = append(charges, c)
			}
		}
	}
	return charges
}

// workingCurve is prices in a calendar's working time. Its first and last steps are free, and have no end.
type workingCurve struct {
	calendar *calendar.Calendar
	times    []int64 // step k is from times[k] until times[k+1]
	prices   []int64
	before   []wide // the price of all time before each step
}

// workingCurve adds up some charges. Like ones share a curve.
func (m *pricedShop) workingCurve(open *calendar.Calendar, charges []charge) *workingCurve {
	key := fmt.Appendf(nil, "%p", open)
	for _, c := range charges {
		key = fmt.Appendf(key, " %p %v %v", c.steps, c.amount, c.share)
	}
	if t := m.working[string(key)]; t != nil {
		return t
	}
	var moments []int64
	for _, c := range charges {
		moments = append(moments, c.steps.Times...)
	}
	slices.Sort(moments)
	t := &workingCurve{calendar: open, times: []int64{-plant.Never}, prices: []int64{0}, before: []wide{{}}}
	for k, moment := range slices.Compact(moments) {
		var price int64
		for _, c := range charges {
			price = min(price+c.share.of(c.amount.of(c.steps.at(moment))), highestPrice)
		}
		worked := open.Worked(moment)
		t.before = append(t.before, t.upTo(k, worked))
		t.times, t.prices = append(t.times, worked), append(t.prices, price)
	}
	t.times = append(t.times, math.MaxInt64)
	m.working[string(key)] = t
	return t
}

// at is the price at a moment.
func (s *Steps) at(moment int64) int64 {
	next, _ := slices.BinarySearch(s.Times, moment+1)
	if next == 0 || next == len(s.Times) {
		return 0
	}
	return s.Prices[next-1]
}

// upTo is the price of all time before a moment in a step.
func (t *workingCurve) upTo(step int, worked int64) wide {
	return t.before[step].plus(widen(t.prices[step]).times(worked - t.times[step]))
}

// cursor is a moment that moves forward through a curve.
type cursor struct {
	*workingCurve
	step int
}

// seek goes to a moment of working time. It gives the price of all time before it, as a line over the ticks for which
// the step lasts.
func (c *cursor) seek(worked int64) (before, price wide, lasts int64) {
	for c.times[c.step+1] <= worked {
		c.step++
	}
	lasts = int64(min(uint64(c.times[c.step+1]-worked), uint64(plant.Never)))
	return c.upTo(c.step, worked), widen(c.prices[c.step]), lasts
}

// span is a stretch of working time that moves forward through a curve.
type span struct{ head, tail cursor }

func newSpan(t *workingCurve) span { return span{cursor{t, 0}, cursor{t, 0}} }

// bill adds the price of the working time from one moment to another to a line, which it cuts short where either
// meets another step.
func (s *span) bill(l line, from, to int64) line {
	beforeHead, headPrice, headLasts := s.head.seek(from)
	beforeTail, tailPrice, tailLasts := s.tail.seek(to)
	l.value = l.value.plus(beforeTail).minus(beforeHead)
	l.slope = l.slope.plus(tailPrice).minus(headPrice)
	l.to = l.from + min(l.to-l.from, headLasts-1, tailLasts-1)
	return l
}

// spent reports whether all time is free from the span on.
func (s *span) spent() bool { return s.head.step == len(s.head.prices)-1 }
