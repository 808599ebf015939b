package commondue

import (
	"slices"

	"takt/internal/solvers/search"
)

// filling gives out the jobs shortest first. A state is the times at which the machines are free, in rising order,
// since which machine is which makes no difference. A move is a place in that order.
type filling struct {
	*shop
	relaxed *relaxation
	job     int
	free    []int64
	landed  []int // where each move's machine went in the order
	key     search.Key
}

func newFilling(s *shop, relaxed *relaxation) *filling {
	f := &filling{shop: s, relaxed: relaxed, free: slices.Sorted(slices.Values(s.starts))}
	for _, time := range f.free {
		f.key = f.key.Plus(search.KeyOf(1, time))
	}
	return f
}

func (f *filling) Key() search.Key { return f.key.Plus(search.KeyOf(2, int64(f.job))) }

// Moves tries each early machine, but only the first late one: what late machines share is best given out by the list rule.
func (f *filling) Moves(meter *search.Meter, yield func(place int, cost, floor int64)) {
	for place := 0; f.job < len(f.duration) && place < len(f.free) && !meter.Spend(len(f.free)); place++ {
		if place > 0 && f.free[place-1] >= 0 {
			return
		}
		if place == 0 || f.free[place] != f.free[place-1] {
			cost := max(f.free[place]+f.duration[f.job], 0)
			f.Do(place)
			floor := f.floor(meter)
			f.Undo(place)
			yield(place, cost, floor)
		}
	}
}

func (f *filling) floor(meter *search.Meter) (total int64) {
	if f.free[0] < 0 {
		f.relaxed.pose(len(f.duration)-f.job, f.free)
		return f.relaxed.climb(meter)
	}
	free := search.NewHeap(f.free)
	for _, duration := range f.duration[f.job:] {
		total += free[0].Rank + duration
		free.Rerank(free[0].Rank + duration)
	}
	meter.Spend(4 * (len(f.duration) - f.job))
	return total
}

func (f *filling) Do(place int) {
	f.add(place, f.duration[f.job])
	landed := place
	for landed+1 < len(f.free) && f.free[landed+1] < f.free[place] {
		landed++
	}
	search.Move(f.free, place, landed)
	f.job, f.landed = f.job+1, append(f.landed, landed)
}

func (f *filling) Undo(place int) {
	f.job--
	search.Move(f.free, f.landed[f.job], place)
	f.landed = f.landed[:f.job]
	f.add(place, -f.duration[f.job])
}

func (f *filling) add(place int, duration int64) {
	f.key = f.key.Minus(search.KeyOf(1, f.free[place])).Plus(search.KeyOf(1, f.free[place]+duration))
	f.free[place] += duration
}

// replay turns moves back into machines.
func (s *shop) replay(places []int) loading {
	f, byFree, machineOf := newFilling(s, nil), search.Rising(s.starts), make([]int, len(places))
	for job, place := range places {
		f.Do(place)
		machineOf[job] = byFree[place]
		search.Move(byFree, place, f.landed[job])
	}
	return s.load(machineOf)
}
