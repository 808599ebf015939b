package chart

import (
	"iter"

	"takt/internal/calendar"
)

// A calendar of a few rows can have a hundred thousand stretches, and ten thousand machines can share it. So whatever
// is drawn from calendars is read one stretch at a time, and stops at a limit.

// workingTime yields a calendar's open stretches from one moment to another. Each takes O(1).
func workingTime(c *calendar.Calendar, from, to int64) iter.Seq[calendar.Stretch] {
	return func(yield func(calendar.Stretch) bool) {
		for at := from; at < to; {
			s := c.Around(at)
			if s.From >= to || !yield(calendar.Stretch{From: max(s.From, at), To: min(s.To, to)}) {
				return
			}
			at = s.To
		}
	}
}

// closedTime yields what [workingTime] leaves out.
func closedTime(c *calendar.Calendar, from, to int64) iter.Seq[calendar.Stretch] {
	return func(yield func(calendar.Stretch) bool) {
		at := from
		for s := range workingTime(c, from, to) {
			if at < s.From && !yield(calendar.Stretch{From: at, To: s.From}) {
				return
			}
			at = s.To
		}
		if at < to {
			yield(calendar.Stretch{From: at, To: to})
		}
	}
}

// firstOf collects up to so many stretches, and reports whether those are all.
func firstOf(stretches iter.Seq[calendar.Stretch], most int) (first []calendar.Stretch, all bool) {
	for s := range stretches {
		if len(first) == most {
			return first, false
		}
		first = append(first, s)
	}
	return first, true
}
