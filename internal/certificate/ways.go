package certificate

import (
	"math"
	"math/big"
	"slices"
	"sort"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// pricedShop is a shop with prices on its machines' time. All costs in it are multiplied by the denominator.
type pricedShop struct {
	*plant.Shop
	denominator int64
	target      *int64
	curves      []*Curve    // by machine; nil where time is free
	follower    map[int]int // the job that each is linked to

	setups  []setups
	working map[curveOn]*workingCurve
	open    map[*calendar.Calendar][]calendar.Stretch
}

// workingCurve is a curve in a calendar's working time. Its first and last steps are free, and have no end.
type workingCurve struct {
	times  []int64 // step k is from times[k] until times[k+1]
	prices []int64
	before []wide // the price of all time before each step
}

type curveOn struct {
	curve    *Curve
	calendar *calendar.Calendar
}

func (m *pricedShop) inWorkingTime(of curveOn) *workingCurve {
	if m.working[of] == nil {
		t := &workingCurve{times: []int64{-plant.Never}, prices: []int64{0}, before: []wide{{}}}
		for k := 0; of.curve != nil && k < len(of.curve.Times); k++ {
			worked, price := of.calendar.Worked(of.curve.Times[k]), int64(0)
			if k < len(of.curve.Prices) {
				price = of.curve.Prices[k]
			}
			t.times, t.prices, t.before = append(t.times, worked), append(t.prices, price), append(t.before, t.upTo(k, worked))
		}
		t.times = append(t.times, math.MaxInt64)
		m.working[of] = t
	}
	return m.working[of]
}

// step is the one that holds a moment of working time. It looks from an earlier one on.
func (t *workingCurve) step(from int, worked int64) int {
	for t.times[from+1] <= worked {
		from++
	}
	return from
}

// upTo is the price of all time before a moment in a step.
func (t *workingCurve) upTo(step int, worked int64) wide {
	return t.before[step].plus(widen(t.prices[step]).times(worked - t.times[step]))
}

// left is how long a step lasts from a moment in it, or Never if that is less.
func (t *workingCurve) left(step int, worked int64) int64 {
	return int64(min(uint64(t.times[step+1]-worked), uint64(plant.Never)))
}

// bound is the jobs' cheapest ways, less the price of all time.
func (m *pricedShop) bound() (bound int64, proved bool) {
	m.setups, m.working, m.open = findSetups(m.Shop), map[curveOn]*workingCurve{}, map[*calendar.Calendar][]calendar.Stretch{}
	total, possible := m.cheapestWays()
	for i, machine := range m.Machines {
		t, start := m.inWorkingTime(curveOn{m.curves[i], machine.Calendar}), machine.Calendar.Worked(machine.Start)
		total.Sub(total, t.before[len(t.before)-1].minus(t.upTo(t.step(0, start), start)).big())
	}
	switch {
	case m.target != nil:
		return *m.target + 1, !possible || total.Sign() > 0
	case total.Sign() < 0:
		return 0, possible
	}
	total.Div(total.Add(total, big.NewInt(m.denominator-1)), big.NewInt(m.denominator))
	return total.Int64(), possible && total.IsInt64()
}

// cheapestWays adds up what each job pays, or each tree of linked jobs. It is not possible if one has no way at all.
func (m *pricedShop) cheapestWays() (total *big.Int, possible bool) {
	order, total := m.JobOrder(), new(big.Int)
	deadlines, earliest, waiting := m.deadlines(order), make([]int64, len(m.Jobs)), map[int][]costs{}
	for _, j := range order {
		job := &m.Jobs[j]
		release := job.Release
		for _, other := range job.After {
			release = max(release, earliest[other])
		}
		ready := costs{{from: release, to: forever}}
		for _, finished := range waiting[j] {
			ready = both(ready, finished)
		}
		delete(waiting, j)
		for o := job.First; o <= job.Last; o++ {
			if ready = m.operate(ready, o, deadlines[j]); len(ready) == 0 {
				return total, false
			}
		}
		earliest[j] = ready[0].from
		if next, linked := m.follower[j]; linked {
			waiting[next] = append(waiting[next], ready)
		} else {
			total.Add(total, ready[len(ready)-1].value.big())
		}
	}
	return total, true
}

// deadlines is when each job must be finished: for its own deadline, for the target, and for the jobs that come after it.
func (m *pricedShop) deadlines(order []int) []int64 {
	deadlines := slices.Repeat([]int64{plant.Never}, len(m.Jobs))
	for _, j := range slices.Backward(order) {
		job := &m.Jobs[j]
		deadlines[j] = min(deadlines[j], job.Deadline)
		if due := m.Objective.Curve(job).Due; m.target != nil && due != plant.Never {
			deadlines[j] = min(deadlines[j], due+*m.target)
		}
		if len(job.After) == 0 || deadlines[j] == plant.Never {
			continue
		}
		start := deadlines[j]
		for _, operation := range m.Operations[job.First : job.Last+1] {
			shortest := plant.Never
			for _, mode := range operation.Modes {
				shortest = min(shortest, mode.Work+mode.Wait)
			}
			start = max(start-shortest, -plant.Never)
		}
		for _, other := range job.After {
			deadlines[other] = min(deadlines[other], start)
		}
	}
	return deadlines
}

// way is all that matters of a mode, so that machines which are alike are tried once.
type way struct {
	curveOn
	earliest, setup, work, wait, pinned int64
	pause                               bool
}

// operate is the cost of having done an operation and its wait, and with a job's last, of the job's own cost too.
// Where no linked job follows, only the first tick and the least cost are wanted, and it is one line with those.
func (m *pricedShop) operate(ready costs, operation int, deadline int64) (done costs) {
	j := m.Operations[operation].Job
	_, linked := m.follower[j]
	last, tried := operation == m.Jobs[j].Last, map[way]bool{}
	for i := range m.Operations[operation].Modes {
		mode := &m.Operations[operation].Modes[i]
		machine := &m.Machines[mode.Machine]
		setup, before := m.setups[mode.Machine].least(mode)
		w := way{curveOn{m.curves[mode.Machine], machine.Calendar}, max(ready[0].from, machine.Calendar.Advance(machine.Start, before)),
			setup, mode.Work, mode.Wait, mode.Pinned, mode.Pause}
		if tried[w] {
			continue
		}
		tried[w] = true
		var own costs
		admit := func(l line) { own = own.admit(l) }
		if last && !linked {
			admit = func(l line) {
				if own == nil {
					own = costs{{from: l.from, to: forever, value: l.value}}
				}
				own[0].value = own[0].value.min(l.value).min(l.at(l.to))
			}
		}
		m.starts(ready, w, min(deadline, forever), func(l line) {
			if last {
				m.charge(&m.Jobs[j], l, admit)
			} else {
				admit(l)
			}
		})
		done = either(done, own)
	}
	return done
}

// starts visits the cost of each start, as lines over the ticks at which the wait is then over.
func (m *pricedShop) starts(ready costs, w way, deadline int64, visit func(line)) {
	start, latest := w.earliest, forever
	if w.pinned != plant.Never {
		start, latest = max(start, w.pinned), w.pinned
	}
	if w.work == 0 {
		w.curve = nil
	}
	t, head, tail := m.inWorkingTime(w.curveOn), 0, 0
	for finish := int64(0); ; {
		if start, finish = w.calendar.Place(start, w.work, w.pause); start > latest || finish+w.wait > deadline {
			return
		}
		for ready[0].to < start {
			ready = ready[1:]
		}
		from, to := w.calendar.Worked(start)-w.setup, w.calendar.Worked(start)+w.work
		head, tail = t.step(head, from), t.step(tail, to)
		// The cost is linear until the start or the finish meets another step, a break or a limit.
		ticks := min(t.left(head, from), t.left(tail, to), min(ready[0].to, latest)-start+1, deadline-finish-w.wait+1)
		if w.work > 0 && w.calendar != nil {
			ticks = min(ticks, m.closes(w.calendar, start)-start, m.closes(w.calendar, finish-1)-finish+1)
		}
		l := line{finish + w.wait, finish + w.wait + ticks - 1, ready[0].at(start).plus(t.upTo(tail, to)).minus(t.upTo(head, from)),
			ready[0].slope.plus(widen(t.prices[tail] - t.prices[head]))}
		if len(ready) == 1 && head == len(t.prices)-1 { // all is free from here on, so no later start can be better
			visit(l.part(l.from, l.from))
			return
		}
		visit(l)
		start += ticks
	}
}

// closes is when the stretch that holds a working moment ends.
func (m *pricedShop) closes(c *calendar.Calendar, moment int64) int64 {
	open := m.open[c]
	if open == nil {
		open = c.Between(-plant.Never, plant.Never)
		m.open[c] = open
	}
	return open[sort.Search(len(open), func(i int) bool { return open[i].To > moment })].To
}

// charge adds the job's own cost to a line over its finishes. Under a target, the deadlines take the place of that.
func (m *pricedShop) charge(job *plant.Job, l line, visit func(line)) {
	curve := m.Objective.Curve(job)
	due, jump, slope := curve.Due, widen(curve.Jump).times(m.denominator), widen(curve.Slope).times(m.denominator)
	if m.target != nil || l.to <= due {
		visit(l)
		return
	} else if l.from <= due {
		visit(l.part(l.from, due))
		l = l.part(due+1, l.to)
	}
	l.value = l.value.plus(jump).plus(slope.times(l.from - due))
	l.slope = l.slope.plus(slope)
	visit(l)
}
