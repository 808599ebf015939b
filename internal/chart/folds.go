package chart

import (
	"cmp"
	"slices"
	"sort"

	"takt/internal/calendar"
	"takt/internal/timeline"
)

// foldShare is how much of its width a folded stretch keeps.
const foldShare = 0.04

// A plan with more stretches of working time than mostOpen, or more folds than mostFolds, is drawn without folds.
const (
	mostOpen  = 1_000_000
	mostFolds = 10_000
)

// folds are the stretches in which the whole shop is closed. Nights and weekends would otherwise take most of a chart.
type folds struct {
	stretches []calendar.Stretch
	removed   []float64 // the width taken out before each, and in all
}

// findFolds takes a machine that never closes, or has no limit, as open only while it is busy. A plan in which no
// other machine closes has no folds.
func findFolds(line *timeline.Timeline, from, to int64) folds {
	var open []calendar.Stretch
	seen := map[*calendar.Calendar]bool{}
	whole := true
	add := func(machine *timeline.Machine, from, to int64) {
		stretches, all := firstOf(timeline.Open(from, to, machine.Calendar), mostOpen-len(open))
		open = append(open, stretches...)
		whole = whole && all
	}
	for i := range line.Machines {
		machine := &line.Machines[i]
		if len(machine.Operations) == 0 || seen[machine.Calendar] {
			continue
		}
		if machine.Calendar.Longest(to) < calendar.Never/2 && !machine.Unlimited {
			seen[machine.Calendar] = true
			add(machine, from, to)
			continue
		}
		for _, o := range machine.Operations {
			add(machine, o.SetupStart, o.Finish)
		}
	}
	f := folds{stretches: []calendar.Stretch{}, removed: []float64{0}}
	if len(seen) == 0 || !whole {
		return f
	}
	slices.SortFunc(open, func(a, b calendar.Stretch) int { return cmp.Compare(a.From, b.From) })
	gaps := timeline.Gaps(open, from, to)
	if len(gaps) <= mostFolds {
		f.stretches = gaps
	}
	for k, s := range f.stretches {
		f.removed = append(f.removed, f.removed[k]+float64(s.To-s.From)*(1-foldShare))
	}
	return f
}

// position is a time, in ticks, with the folds before it taken out.
func (f folds) position(time float64) float64 {
	k := sort.Search(len(f.stretches), func(k int) bool { return float64(f.stretches[k].To) > time })
	if k == len(f.stretches) {
		return time - f.removed[k]
	}
	return time - f.removed[k] - max(time-float64(f.stretches[k].From), 0)*(1-foldShare)
}

// time is the inverse of [folds.position].
func (f folds) time(position float64) float64 {
	k := sort.Search(len(f.stretches), func(k int) bool { return float64(f.stretches[k].To)-f.removed[k+1] > position })
	time := position + f.removed[k]
	if k == len(f.stretches) {
		return time
	}
	return time + max(time-float64(f.stretches[k].From), 0)*(1/foldShare-1)
}

// hide reports whether a time is inside a fold.
func (f folds) hide(time float64) bool {
	k := sort.Search(len(f.stretches), func(k int) bool { return float64(f.stretches[k].To) > time })
	return k < len(f.stretches) && float64(f.stretches[k].From) < time
}
