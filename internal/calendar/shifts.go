package calendar

import (
	"cmp"
	"slices"
	"sort"
	"time"
)

// Day is 24 hours. Everything in this file is in microseconds.
const Day = int64(24 * time.Hour / time.Microsecond)

// Weekdays has bit d set for each [time.Weekday] d.
type Weekdays uint8

// Shift is working time by the wall clock: on some days of each week, or else on one date.
type Shift struct {
	Days     Weekdays
	Date     int64 // that day's midnight in UTC, since 1970
	From, To int64 // since midnight; if To is not after From, it is on the next day
}

// Wall turns what a zone's clocks show into time since an origin.
type Wall struct {
	origin  int64   // what they show at time 0
	changes []int64 // what they show when each change is over, and no reading can be from before it
	gained  []int64 // how far they are ahead of where they were at time 0: at first, then after each change
}

// NewWall follows the origin's zone from one time to another.
func NewWall(origin time.Time, from, to int64) *Wall {
	offset := func(at time.Time) int64 { _, seconds := at.Zone(); return int64(seconds) * 1e6 }
	at := time.UnixMicro(origin.UnixMicro() + from).In(origin.Location())
	w := &Wall{origin: origin.UnixMicro() + offset(origin), gained: []int64{offset(at) - offset(origin)}}

	for at.UnixMicro() < origin.UnixMicro()+to {
		next := nextChange(at)
		if next.IsZero() {
			break
		}
		if offset(next) != offset(at) {
			w.changes = append(w.changes, next.UnixMicro()+max(offset(at), offset(next)))
			w.gained = append(w.gained, offset(next)-offset(origin))
		}
		at = next
	}
	return w
}

// Gained lists how far the clocks ever are from where they were at time 0.
func (w *Wall) Gained() []int64 { return w.gained }

// TimeOfDay is what the clocks show at time 0, since midnight.
func (w *Wall) TimeOfDay() int64 { return (w.origin%Day + Day) % Day }

// at is when the clocks show a reading. One that they skip or repeat counts as if they had not changed yet.
func (w *Wall) at(reading int64) int64 {
	return reading - w.origin - w.gained[sort.Search(len(w.changes), func(i int) bool { return w.changes[i] > reading })]
}

// LayOut is the working time of the shifts that begin from so many days after time 0's date until so many.
func (w *Wall) LayOut(shifts []Shift, firstDay, lastDay int64) (open []Stretch) {
	midnight := w.origin - w.TimeOfDay()
	first, last := midnight+firstDay*Day, midnight+lastDay*Day
	add := func(date int64, shift Shift) {
		if shift.To <= shift.From {
			shift.To += Day
		}
		open = append(open, Stretch{w.at(date + shift.From), w.at(date + shift.To)})
	}
	var weekly []Shift
	for _, shift := range shifts {
		if shift.Days != 0 {
			weekly = append(weekly, shift)
		} else if first <= shift.Date && shift.Date <= last {
			add(shift.Date, shift)
		}
	}
	for date, day := first, time.UnixMicro(first).UTC().Weekday(); date <= last; date, day = date+Day, (day+1)%7 {
		for _, shift := range weekly {
			if shift.Days&(1<<day) != 0 {
				add(date, shift)
			}
		}
	}
	return Union(open)
}

// Union sorts and joins stretches, in place, so that none is empty and none touches another. O(n log n).
func Union(stretches []Stretch) []Stretch {
	slices.SortFunc(stretches, func(a, b Stretch) int { return cmp.Compare(a.From, b.From) })
	joined := stretches[:0]
	for _, s := range stretches {
		if last := len(joined) - 1; last >= 0 && s.From <= joined[last].To {
			joined[last].To = max(joined[last].To, s.To)
		} else if s.From < s.To {
			joined = append(joined, s)
		}
	}
	return joined
}

// Without is what is left of one [Union] when another is taken out. O(n).
func Without(open, closed []Stretch) (left []Stretch) {
	for _, s := range open {
		for ; len(closed) > 0 && closed[0].From < s.To; closed = closed[1:] {
			if closed[0].From > s.From {
				left = append(left, Stretch{s.From, closed[0].From})
			}
			if s.From = max(s.From, closed[0].To); s.From >= s.To {
				break
			}
		}
		if s.From < s.To {
			left = append(left, s)
		}
	}
	return left
}
