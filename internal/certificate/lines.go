package certificate

import (
	"sort"

	"takt/internal/plant"
)

// line is a cost that is linear over the whole ticks from one to another, both included.
type line struct {
	from, to     int64
	value, slope wide // the value is at from
}

func (l line) at(tick int64) wide { return l.value.plus(l.slope.times(tick - l.from)) }

func (l line) part(from, to int64) line { return line{from, to, l.at(from), l.slope} }

// under is the first tick at which the line is below another that begins with it. It must end below.
func (l line) under(other line) int64 {
	below := func(i int) bool { return l.at(l.from + int64(i)).less(other.at(l.from + int64(i))) }
	return l.from + int64(sort.Search(int(l.to-l.from), below))
}

// costs is the least cost of having done something by each tick, from the first at which that is possible and for ever
// after. Its lines follow each other without a gap. It never rises, and its last line is level.
type costs []line

const forever = plant.Never - 1

// admit takes in the cost of getting it done at exactly the line's ticks, which are later than any admitted before.
func (c costs) admit(l line) costs {
	if !l.slope.less(wide{}) {
		l = line{from: l.from, to: l.from, value: l.value}
	}
	if len(c) > 0 {
		level := &c[len(c)-1]
		if !l.at(l.to).less(level.value) {
			return c
		}
		l = l.part(l.under(*level), l.to)
		if l.from == level.from {
			c = c[:len(c)-1]
		} else {
			level.to = l.from - 1
		}
	}
	if l.from < l.to {
		c = append(c, l.part(l.from, l.to-1))
	}
	return append(c, line{from: l.to, to: forever, value: l.at(l.to)})
}

// admitLeast is admit for one who asks only for the first tick and the least cost.
func (c costs) admitLeast(l line) costs {
	if c == nil {
		c = costs{{from: l.from, to: forever, value: l.value}}
	}
	c[0].value = c[0].value.min(l.value).min(l.at(l.to))
	return c
}

// alongside visits the two, cut into lines over the same ticks, from where both have begun.
func alongside(a, b costs, visit func(x, y line)) {
	for tick := max(a[0].from, b[0].from); tick <= forever; tick = min(a[0].to, b[0].to) + 1 {
		for a[0].to < tick {
			a = a[1:]
		}
		for b[0].to < tick {
			b = b[1:]
		}
		to := min(a[0].to, b[0].to)
		visit(a[0].part(tick, to), b[0].part(tick, to))
	}
}

// both is the cost of having done two things. Neither may be impossible.
func both(a, b costs) (sum costs) {
	alongside(a, b, func(x, y line) { sum = append(sum, line{x.from, x.to, x.value.plus(y.value), x.slope.plus(y.slope)}) })
	return sum
}

// either is the cost of having done one of two things.
func either(a, b costs) (least costs) {
	if len(a) == 0 || len(b) > 0 && b[0].from < a[0].from {
		a, b = b, a
	}
	if len(b) == 0 {
		return a
	}
	add := func(l line) {
		if n := len(least) - 1; n >= 0 && least[n].slope == l.slope && least[n].at(l.from) == l.value {
			least[n].to = l.to
		} else {
			least = append(least, l)
		}
	}
	for _, l := range a {
		if l.from < b[0].from {
			add(l.part(l.from, min(l.to, b[0].from-1)))
		}
	}
	alongside(a, b, func(x, y line) {
		if y.value.less(x.value) {
			x, y = y, x
		}
		if !y.at(y.to).less(x.at(x.to)) {
			add(x)
			return
		}
		crossing := y.under(x)
		add(x.part(x.from, crossing-1))
		add(y.part(crossing, y.to))
	})
	return least
}
