package serial

import (
	"slices"
	"sort"

	"takt/internal/plant"
)

// profile is a level over time, as steps. The first is at -Never, and no two in a row have the same level. So to take
// an amount away again leaves it just as it was, and a resource that is always busy is one step.
type profile []level

type level struct{ from, amount int64 }

func newProfile() profile { return profile{{from: -plant.Never}} }

// index is the step that holds a time. Most questions are about the last few.
func (p profile) index(t int64) int {
	k := len(p) - 1
	for near := k - 8; p[k].from > t; k-- {
		if k == near {
			return sort.Search(k, func(i int) bool { return p[i].from > t }) - 1
		}
	}
	return k
}

// end is when a step ends.
func (p profile) end(k int) int64 {
	if k+1 == len(p) {
		return plant.Never
	}
	return p[k+1].from
}

// add raises the level from one time until another, which may be Never.
func (p *profile) add(from, to, amount int64) {
	if from >= to || amount == 0 {
		return
	}
	first, last := p.split(from), 0
	if to < plant.Never {
		last = p.split(to)
	} else {
		last = len(*p)
	}
	for k := first; k < last; k++ {
		(*p)[k].amount += amount
	}
	p.join(last)
	p.join(first)
}

// split is the step that begins at a time. It makes one if need be.
func (p *profile) split(t int64) int {
	k := p.index(t)
	if (*p)[k].from == t {
		return k
	}
	steps := append(*p, level{})
	copy(steps[k+2:], steps[k+1:])
	steps[k+1] = level{t, steps[k].amount}
	*p = steps
	return k + 1
}

// join removes a step that has the level of the one before it.
func (p *profile) join(k int) {
	if steps := *p; k > 0 && k < len(steps) && steps[k].amount == steps[k-1].amount {
		*p = slices.Delete(steps, k, k+1)
	}
}

// clearFrom is the end of the last step between two times that is above a limit; or from, if none is.
func (p profile) clearFrom(from, to, limit int64) int64 {
	for k := p.index(to - 1); from < to; k-- {
		if p[k].amount > limit {
			return p.end(k)
		}
		to = p[k].from
	}
	return from
}

// peak is the highest level between two times.
func (p profile) peak(from, to int64) (peak int64) {
	for k := p.index(to - 1); from < to; k-- {
		peak, to = max(peak, p[k].amount), p[k].from
	}
	return peak
}

// nextFall is the first time after t at which the level falls, or Never.
func (p profile) nextFall(t int64) int64 {
	for k := p.index(t) + 1; k < len(p); k++ {
		if p[k].amount < p[k-1].amount {
			return p[k].from
		}
	}
	return plant.Never
}

// Profile is a level over time, for other packages that book resources or stock.
type Profile struct{ steps profile }

// NewProfile is 0 at all times.
func NewProfile() Profile { return Profile{newProfile()} }

// Add raises the level from one time until another, which may be Never.
func (p *Profile) Add(from, to, amount int64) { p.steps.add(from, to, amount) }

// ClearFrom is the end of the last step between two times that is above a limit; or from, if none is.
func (p *Profile) ClearFrom(from, to, limit int64) int64 { return p.steps.clearFrom(from, to, limit) }
