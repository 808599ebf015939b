package floor

import (
	"cmp"
	"slices"

	"takt/internal/solvers/tools/lcg"
)

// profile is what is surely held of a pool, over time: each hold from its latest beginning to its earliest end. No
// other hold can lie where it would be too much. This is time-table propagation, with explanations that each cover as
// little time as they can (Schutt, Feydy, Stuckey and Wallace 2011).
type profile struct {
	cores        []core     // by hold
	byFrom, byTo []int32    // holds; those that have a core are in order among themselves
	sorted       [2][]int32 // those alone
	peaks        []peak
	covering     []cover
}

// core is when a hold is sure to be held, and how much.
type core struct{ from, to, amount int64 }

// peak is a time in which the same holds have their cores, and leave too little for some other.
type peak struct{ from, to, free int64 }

func (m *Model) addProfile(p *pool) {
	check := m.schedule(func() bool { return m.propagateProfile(p) }, dear)
	p.cores = make([]core, len(p.holds))
	for i, h := range p.holds {
		p.byFrom, p.byTo = append(p.byFrom, int32(i)), append(p.byTo, int32(i))

		m.meanings[h.from.view/2] = between(moment, h.step, h.step)
		m.BranchIfContested(h.from.view)
		m.listen(check, h.from.view, h.from.view^1, h.to.view, h.to.view^1, h.units.view)
	}
}

// sort lists the holds that have a core by one of its ends. It sorts by insertion, as the last order is nearly right.
func (p *pool) sort(into, order []int32, end func(*core) int64) []int32 {
	into = into[:0]
	for _, i := range order {
		if p.cores[i].amount == 0 {
			continue
		}
		into = append(into, i)
		k, own := len(into)-1, end(&p.cores[i])
		for ; k > 0 && end(&p.cores[into[k-1]]) > own; k-- {
			into[k] = into[k-1]
		}
		into[k] = i
	}
	rest := into
	for place, i := range order {
		if p.cores[i].amount > 0 {
			order[place], rest = rest[0], rest[1:]
		}
	}
	return into
}

// findPeaks lays the cores over each other.
func (m *Model) findPeaks(p *pool) {
	var largest int64
	for i := range p.holds {
		h := &p.holds[i]
		c := core{m.upper(h.from), m.lower(h.to), h.unit * m.lower(h.units)}
		if c.from >= c.to {
			c.amount = 0
		}
		p.cores[i], largest = c, max(largest, h.unit*m.upper(h.units))
	}
	p.sorted[0] = p.sort(p.sorted[0], p.byFrom, func(c *core) int64 { return c.from })
	p.sorted[1] = p.sort(p.sorted[1], p.byTo, func(c *core) int64 { return c.to })
	rises, falls := p.sorted[0], p.sorted[1]
	m.Work += 5*len(p.holds) + 12*len(rises)
	p.peaks = p.peaks[:0]
	free, since := p.capacity, int64(0)
	for len(falls) > 0 {
		at, change := p.cores[falls[0]].to, p.cores[falls[0]].amount
		if len(rises) > 0 && p.cores[rises[0]].from < at {
			at, change, rises = p.cores[rises[0]].from, -p.cores[rises[0]].amount, rises[1:]
		} else {
			falls = falls[1:]
		}
		if free < largest && free < p.capacity && since < at {
			p.peaks = append(p.peaks, peak{since, at, free})
		}
		free, since = free+change, at
	}
}

func (m *Model) propagateProfile(p *pool) bool {
	m.findPeaks(p)
	for _, k := range p.peaks {
		if k.free < 0 {
			middle := k.from + (k.to-k.from)/2
			m.because = m.explainCover(m.because[:0], p, -1, middle, middle+1, p.capacity, m.Moment())
			return m.Fail(m.because)
		}
	}
	for i := 0; i < len(p.holds) && len(p.peaks) > 0; i++ {
		h := &p.holds[i]
		least, most := m.lower(h.units), m.upper(h.units)
		if least < most && !m.limitAmount(p, int32(i)) {
			return false
		}
		if least > 0 && m.lower(h.from) < m.upper(h.from) && !m.pushOut(p, int32(i)) {
			return false
		}
	}
	return true
}

// firstPeak is the place of the first peak that ends after a time.
func (p *pool) firstPeak(after int64) (low int) {
	for high := len(p.peaks); low < high; {
		if middle := (low + high) / 2; p.peaks[middle].to <= after {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// room is what a peak leaves for a hold, which may be part of it.
func (k *peak) room(own *core) int64 {
	if own.from <= k.from && k.to <= own.to {
		return k.free + own.amount
	}
	return k.free
}

// push draws a conclusion, and notes a time for its explanation.
func (m *Model) push(l lcg.Literal, reason lcg.Reason, note int64) bool {
	if missing := int(m.Moment()) + 1 - len(m.notes); missing > 0 {
		m.notes = append(m.notes, make([]int64, missing)...)
	}
	m.notes[m.Moment()] = note
	return m.Imply(l, reason)
}

// pushOut moves a hold past the peaks that it would overlap at its earliest, and before those that it would at its latest.
func (m *Model) pushOut(p *pool, i int32) bool {
	h, own := &p.holds[i], &p.cores[i]
	amount := h.unit * m.lower(h.units)
	later, sooner := lcg.Reason{Kind: byCrowd, A: p.number, B: i}, lcg.Reason{Kind: byCrowdUp, A: p.number, B: i}
	m.Work += 12
	for k := p.firstPeak(m.lower(h.from)); k < len(p.peaks) && p.peaks[k].from < m.lower(h.to); k++ {
		peak := &p.peaks[k]
		m.Work += 2
		if peak.room(own) < amount && !m.push(h.from.atLeast(peak.to), later, peak.from) {
			return false
		}
	}
	for k := min(p.firstPeak(m.upper(h.to)-1), len(p.peaks)-1); k >= 0 && p.peaks[k].to > m.upper(h.from); k-- {
		peak := &p.peaks[k]
		m.Work += 2
		if peak.room(own) < amount && !m.push(h.to.atMost(peak.from), sooner, -peak.to) {
			return false
		}
	}
	return true
}

// limitAmount leaves a hold no more than is free throughout its core.
func (m *Model) limitAmount(p *pool, i int32) bool {
	h, own := &p.holds[i], &p.cores[i]
	if own.from >= own.to {
		return true
	}
	m.Work += 6
	for k := p.firstPeak(own.from); k < len(p.peaks) && p.peaks[k].from < own.to; k++ {
		peak := &p.peaks[k]
		most := h.units.atMost(peak.room(own) / h.unit)
		m.Work += 4
		if !m.push(most, lcg.Reason{Kind: byExcess, A: p.number, B: i}, max(peak.from, own.from)) {
			return false
		}
	}
	return true
}

// explainCrowd says why a hold cannot begin before a bound: it would reach into a time that others fill.
func (m *Model) explainCrowd(into []lcg.Literal, l lcg.Literal, reason lcg.Reason, moment int32) []lcg.Literal {
	p, i, mirrored := m.pools[reason.A], reason.B, reason.Kind == byCrowdUp
	h := &p.holds[i]
	begins, ends := h.from, h.to
	if mirrored {
		begins, ends = h.to.negated(), h.from.negated()
	}
	to := max(l.Bound+begins.offset, m.notes[moment]+1)
	from := min(m.lowerAt(ends, moment), to) - 1
	units := m.lowerAt(h.units, moment)
	into = append(into, ends.atLeast(from+1), h.units.atLeast(units))
	if mirrored {
		from, to = -to, -from
	}
	return m.explainCover(into, p, i, from, to, p.capacity-h.unit*units, moment)
}

func (m *Model) explainExcess(into []lcg.Literal, p *pool, i int32, l lcg.Literal, moment int32) []lcg.Literal {
	h, at := &p.holds[i], m.notes[moment]
	tooMany := 1 - l.Bound + h.units.offset
	into = append(into, h.from.atMost(at), h.to.atLeast(at+1))
	return m.explainCover(into, p, i, at, at+1, p.capacity-h.unit*tooMany, moment)
}

// cover is a hold that lasts throughout some time.
type cover struct {
	*hold
	count int64 // of its units
}

// explainCover names holds, other than one, that last from one time to another and add up to more than a limit.
func (m *Model) explainCover(into []lcg.Literal, p *pool, except int32, from, to, limit int64, moment int32) []lcg.Literal {
	p.covering = p.covering[:0]
	surplus := -limit - 1
	for i := range p.holds {
		h := &p.holds[i]
		if m.upper(h.from) > from || m.lower(h.to) < to || int32(i) == except { // and so it was then
			continue
		}
		units := m.lowerAt(h.units, moment)
		if units > 0 && -m.lowerAt(h.from.negated(), moment) <= from && m.lowerAt(h.to, moment) >= to {
			p.covering, surplus = append(p.covering, cover{h, units}), surplus+h.unit*units
		}
	}
	m.Work += 3*len(p.holds) + 20*len(p.covering)
	slices.SortFunc(p.covering, func(a, b cover) int { return cmp.Compare(a.unit*a.count, b.unit*b.count) })
	for _, c := range p.covering {
		spared := min(c.count, surplus/c.unit)
		surplus -= spared * c.unit
		if spared < c.count {
			into = append(into, c.from.atMost(from), c.to.atLeast(to), c.units.atLeast(c.count-spared))
		}
	}
	return into
}
