package certificate

import (
	"takt/internal/plant"
	"takt/internal/plant/staffing"
)

// way is all that matters of a mode and of how its needs are met, so that those which are alike are tried once.
type way struct {
	tariff
	earliest, latest      int64 // start
	setupWork, work, wait int64
	lot                   int64 // the work after which the job can go on
	fee                   wide  // for its setup, and for leaving its former machine
	pause                 bool
	early                 bool // its job's earliness counts
}

// ways lists the different ways to do an operation.
func (m *pricedShop) ways(operation int) (ways []way) {
	listed := make(map[way]bool)
	for i := range m.Operations[operation].Modes {
		mode := &m.Operations[operation].Modes[i]
		setup, lead, allowed := m.setups[mode.Machine].least(mode, m.Operations[operation].Running)
		staffings := m.staffing.Of(operation, i)
		for k := 0; allowed && k < len(staffings); k++ {
			w := m.way(operation, mode, &staffings[k], setup, lead)
			if !listed[w] {
				listed[w] = true
				ways = append(ways, w)
			}
		}
	}
	return ways
}

func (m *pricedShop) way(operation int, mode *plant.Mode, staffed *staffing.Way, setup, lead int64) way {
	machine, job := &m.Machines[mode.Machine], &m.Jobs[m.Operations[operation].Job]
	w := way{
		tariff: m.tariff(mode, staffed), latest: forever,
		setupWork: setup, work: mode.Work, wait: mode.Wait, lot: m.firstLot(operation, mode), pause: mode.Pause,
	}
	w.earliest = max(mode.Terms().Release, machine.Calendar.Advance(machine.Start, lead))
	w.earliest = max(w.earliest, staffed.Setup.Advance(machine.Start, setup))
	if mode.Pinned != plant.Never {
		w.earliest, w.latest = max(w.earliest, mode.Pinned), mode.Pinned
	}
	if m.target != nil {
		return w
	}
	// In a load, or with a need left out, the real finish may be later, and so less early.
	w.early = operation == job.Last && job.EarlyRate > 0 && machine.LoadLimit == 0 && !staffed.Partial
	w.fee = widen(m.Rates.Setup).times(m.denominator).times(m.share(mode).of(setup))
	if m.Former != nil {
		if seat := m.Former.Seats[operation]; seat != plant.NoSeat && seat.Machine != mode.Machine {
			w.fee = w.fee.plus(widen(m.Rates.Move).times(m.denominator))
		}
	}
	return w
}

// operate is the cost of being ready to go on after an operation, and after a job's last, of the job's own cost too.
// Where no linked job follows, only the first tick and the least cost are wanted, and it is one line with those.
func (m *pricedShop) operate(ready costs, operation int, deadline int64) (done costs) {
	j := m.Operations[operation].Job
	job := &m.Jobs[j]
	_, linked := m.follower[j]
	for _, w := range m.ways(operation) {
		var own costs
		admit := func(l line) { own = own.admit(l) }
		if operation == job.Last && !linked {
			admit = func(l line) { own = own.admitLeast(l) }
		}
		visit, fallsUntil := admit, -plant.Never
		if operation == job.Last {
			visit = func(l line) { m.charge(j, l, w.early, admit) }
		}
		if w.early {
			fallsUntil = job.EarlyBefore
		}
		w.starts(ready, min(deadline, forever), fallsUntil, visit)
		done = either(done, own)
	}
	return done
}

// starts visits the cost of each start, as lines over the ticks at which the job can then go on. It ends where all
// time is free, once those have reached fallsUntil, as no later start can then be better.
func (w *way) starts(ready costs, deadline, fallsUntil int64, visit func(line)) {
	open, run, setup := w.run.calendar, newSpan(w.run), newSpan(w.setup)
	for start := max(w.earliest, ready[0].from); ; {
		var finish int64
		start, finish = open.Place(start, w.work, w.pause)
		sent := open.Advance(start, w.lot)
		if start > w.latest || finish == plant.Never || sent+w.wait > deadline {
			return
		}
		for ready[0].to < start {
			ready = ready[1:]
		}
		// The cost is linear until the start, the first lot or the finish meets a limit, a break or another step.
		more := min(ready[0].to-start, w.latest-start, deadline-sent-w.wait)
		if open != nil {
			left := func(moment int64) int64 { return open.Around(moment).To - moment - 1 }
			more = min(more, left(start), left(max(sent-1, start)), left(finish-1))
		}
		l := line{sent + w.wait, sent + w.wait + more, ready[0].at(start).plus(w.fee), ready[0].slope}
		l = run.bill(l, open.Worked(start), open.Worked(start)+w.work)
		if w.setupWork > 0 {
			worked := w.setup.calendar.Worked(start)
			l = setup.bill(l, worked-w.setupWork, worked)
		}
		if len(ready) == 1 && run.spent() && (w.setupWork == 0 || setup.spent()) && l.from >= fallsUntil {
			visit(l.part(l.from, l.from))
			return
		}
		visit(l)
		start += l.to - l.from + 1
	}
}

// charge adds a job's own costs to a line over its finishes, and visits the lines that this cuts it into.
// Under a target, the deadlines take the place of its term of the objective.
func (m *pricedShop) charge(j int, whole line, early bool, visit func(line)) {
	job, curve := &m.Jobs[j], m.Curve(j)
	scaled := func(rate int64) wide { return widen(rate).times(m.denominator) }
	for from := whole.from; from <= whole.to; {
		l := whole.part(from, whole.to)
		slope := scaled(curve.Slope).times(m.MainRate())
		switch {
		case m.target != nil:
		case from > curve.Due:
			l.value = l.value.plus(scaled(curve.Jump).times(m.MainRate())).plus(slope.times(from - curve.Due))
			l.slope = l.slope.plus(slope)
		case curve.Straight:
			l.value, l.slope = l.value.minus(slope.times(curve.Due-from)), l.slope.plus(slope)
		default:
			l.to = min(l.to, curve.Due)
		}
		if early && from < job.EarlyBefore {
			l.value = l.value.plus(scaled(job.EarlyRate).times(job.EarlyBefore - from))
			l.slope = l.slope.minus(scaled(job.EarlyRate))
			l.to = min(l.to, job.EarlyBefore)
		}
		if job.Makes != nil {
			bill, until := m.making(job.Makes, from)
			l.value, l.to = l.value.plus(bill), min(l.to, until)
		}
		visit(l)
		from = l.to + 1
	}
}
