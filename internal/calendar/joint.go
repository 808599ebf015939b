package calendar

import "slices"

// Joint works out the time in which two calendars both work, and remembers it. The zero value is ready for use, by one thread.
type Joint struct {
	known     map[[2]*Calendar]*Calendar
	stretches int // that it holds
}

// mostRemembered is how many stretches a [Joint] holds before it forgets them all: about 100 MB.
const mostRemembered = 2_000_000

// Of is the time in which both work. If that is all of one of them, it is that one. O(n) the first time.
func (j *Joint) Of(a, b *Calendar) *Calendar {
	switch {
	case a == nil || a == b:
		return b
	case b == nil:
		return a
	}
	key := [2]*Calendar{a, b}
	if both, ok := j.known[key]; ok {
		return both
	}
	if j.known == nil || j.stretches > mostRemembered {
		j.known, j.stretches = make(map[[2]*Calendar]*Calendar), 0
	}
	var both *Calendar
	switch shared := intersect(a.open(), b.open()); {
	case slices.Equal(shared, a.open()):
		both = a
	case slices.Equal(shared, b.open()):
		both = b
	default:
		both = New(shared)
		j.stretches += len(shared)
	}
	j.known[key] = both
	j.stretches++
	return both
}

// open is the stretches, without the closing one.
func (c *Calendar) open() []Stretch { return c.stretches[:len(c.stretches)-1] }

func intersect(a, b []Stretch) (both []Stretch) {
	for len(a) > 0 && len(b) > 0 {
		shared := Stretch{max(a[0].From, b[0].From), min(a[0].To, b[0].To)}
		if shared.From < shared.To {
			both = append(both, shared)
		}
		if a[0].To < b[0].To {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return both
}
