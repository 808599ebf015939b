package timeline

import (
	"slices"
	"sort"

	"takt/internal/plant"
)

// mostLevels is how much of its past a pool remembers, so that a replay takes O(n).
const mostLevels = 64

// pool is a machine or a resource in a replay: how much of it is held when.
type pool struct {
	capacity int64
	floor    int64 // nothing can begin before
	levels   []level
	helped   bool // the one that is added can stand in for it
}

// clash reports whether there is no room for an amount at some time between two moments, and when the last such ends.
func (p *pool) clash(from, to, amount int64) (ends int64, clashes bool) {
	if amount > p.capacity {
		return plant.Never, true
	}
	for i := p.firstFrom(to) - 1; i >= 0; i-- {
		if i+1 < len(p.levels) && p.levels[i+1].from <= from {
			break
		}
		if p.levels[i].amount+amount > p.capacity {
			return p.levels[i+1].from, true // the last level is 0
		}
	}
	return p.floor, from < p.floor
}

func (p *pool) firstFrom(at int64) int {
	return sort.Search(len(p.levels), func(i int) bool { return p.levels[i].from >= at })
}

// split makes a level begin at a moment, and returns its place.
func (p *pool) split(at int64) int {
	i := p.firstFrom(at)
	if i < len(p.levels) && p.levels[i].from == at {
		return i
	}
	begun := level{from: at}
	if i > 0 {
		begun.amount = p.levels[i-1].amount
	}
	p.levels = slices.Insert(p.levels, i, begun)
	return i
}

func (p *pool) hold(from, to, amount int64) {
	first := p.split(from)
	last := p.split(to)
	for i := first; i < last; i++ {
		p.levels[i].amount += amount
	}
	p.levels = slices.CompactFunc(p.levels, func(a, b level) bool { return a.amount == b.amount })
	extra := len(p.levels) - mostLevels
	if extra > 0 {
		p.levels = slices.Delete(p.levels, 0, extra)
		p.floor = max(p.floor, p.levels[0].from)
	}
}
