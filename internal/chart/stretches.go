package chart

import (
	"iter"

	"takt/internal/calendar"
	"takt/internal/timeline"
)

// A calendar of a few rows can have a hundred thousand stretches, and ten thousand machines can share it. So whatever
// is drawn from calendars is read one stretch at a time, and stops at a limit.

// closedTime yields what [timeline.Open] leaves out.
func closedTime(c *calendar.Calendar, from, to int64) iter.Seq[calendar.Stretch] {
	return func(yield func(calendar.Stretch) bool) {
		at := from
		for s := range timeline.Open(from, to, c) {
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
