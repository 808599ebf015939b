package lateness

import (
	"fmt"
	"slices"

	"takt/internal/decimal"
	"takt/internal/solvers/search"
)

// shift is the published method (Shulgina and Shcherbakova, 2008). It puts due dates off until they fall as releases
// rise, and solves that special case exactly. With ρ the greatest change, the order is within ρ of the optimum.
//
// In the special case the job released first is also due last, so it goes before all the others or after them all.
// A table keeps the best schedule of the others for each start time that is reached: O(n × total duration) at most.
type shift struct {
	run     *search.Run
	tick    decimal.Scale
	all     jobs
	shifted jobs
	rho     int64
	order   []int     // by release: level k of the table schedules order[k:]
	starts  [][]int64 // by level, rising
	choices [][]choice
}

// choice is where a level's own job goes.
type choice uint8

const (
	nowhere   choice = iota
	goesLast         // after the rest's schedule for this start
	goesFirst        // before the rest's schedule for the time it ends
	cutsIn           // before the rest's schedule for this start; procedure h0 alone tries this
)

// block sums up an order: started at t, it ends at max(t + work, end) with the value max(t + lead, worst).
type block struct {
	work, end, lead, worst int64
	valid                  bool
}

func (a block) then(b block) block {
	if !a.valid || !b.valid {
		return block{}
	}
	return block{a.work + b.work, max(a.end+b.work, b.end), max(a.lead, a.work+b.lead), max(a.worst, b.worst, a.end+b.lead), true}
}

func (a block) at(start int64) (value, end int64) {
	return max(start+a.lead, a.worst), max(start+a.work, a.end)
}

// bracket is the bisection's progress: the special case's optimum is in [Low, High].
type bracket struct {
	Set       bool
	Low, High int64
}

func newShift(run *search.Run, all jobs, tick decimal.Scale) *shift {
	s := &shift{run: run, tick: tick, all: all, shifted: jobs{all.head, all.duration, slices.Clone(all.tail)}}
	s.order = search.Rising(all.head, all.tail)
	for k := len(s.order) - 2; k >= 0; k-- {
		job := s.order[k]
		s.shifted.tail[job] = min(all.tail[job], s.shifted.tail[s.order[k+1]])
		s.rho = max(s.rho, all.tail[job]-s.shifted.tail[job])
	}
	return s
}

// solve reports whether the method ran to its end.
func (s *shift) solve(b *bracket) bool {
	if !s.reach() {
		return false
	}
	if !b.Set {
		order, ok := s.fill(nil)
		if !ok {
			return false
		}
		value := s.shifted.value(order) // h0 is within the longest duration of the optimum
		*b = bracket{Set: true, Low: value - slices.Max(s.all.duration), High: value}
	}
	for b.Low < b.High {
		target := b.Low + (b.High-b.Low)/2
		order, ok := s.fill(&target)
		switch {
		case s.run.Stopped():
			return false
		case ok:
			b.High = s.shifted.value(order)
		default:
			b.Low = target + 1
		}
	}
	order, ok := s.fill(&b.High)
	if !ok {
		return false
	}
	s.all.offer(s.run, "due-shift", order)
	s.run.Prove("due-shift", b.High) // due dates were only put off, so no order does better on the real ones
	s.run.Note("due-shift", map[string]any{"rho": s.tick.Of(s.rho), "shifted_optimum": s.tick.Of(b.High),
		"message": fmt.Sprintf("due-shift's order is within ρ = %s of the optimum", s.tick.Of(s.rho))})
	return true
}

// next is the start time at the level below, if the rest starts at time.
func (s *shift) next(level int, time int64) int64 { return max(time, s.all.head[s.order[level+1]]) }

// reach lists each level's start times. It reports false if they would not fit in memory, or the meter said stop.
func (s *shift) reach() bool {
	s.starts = [][]int64{{s.all.head[s.order[0]]}}
	for level, bytes := 0, int64(0); level+1 < len(s.order); level++ {
		starts, duration := s.starts[level], s.all.duration[s.order[level]]
		if bytes += 9 * int64(len(starts)); bytes+200*int64(len(starts)) > s.run.Memory {
			s.run.Note("due-shift", map[string]any{"message": "due-shift's table of start times would pass the memory limit, " +
				"so it did not run; raise TAKT_MEMORY_LIMIT, or use the algorithm auto"})
			return false
		}
		below := make([]int64, 0, 2*len(starts))
		for same, later := 0, 0; later < len(starts) && !s.run.Spend(2); {
			if same < len(starts) && starts[same] <= starts[later]+duration {
				below, same = append(below, s.next(level, starts[same])), same+1
			} else {
				below, later = append(below, s.next(level, starts[later]+duration)), later+1
			}
		}
		if s.run.Stopped() {
			return false
		}
		s.starts = append(s.starts, slices.Clone(slices.Compact(below)))
	}
	s.choices = make([][]choice, len(s.starts))
	for level, starts := range s.starts {
		s.choices[level] = make([]choice, len(starts))
	}
	return true
}

// fill is procedure h(target), which keeps the schedule that meets the target and ends first. With no target it is
// procedure h0, which keeps the least value and then the earliest end.
func (s *shift) fill(target *int64) (order []int, ok bool) {
	var below, here []block
	for level, job := range slices.Backward(s.order) {
		duration, end := s.all.duration[job], s.all.head[job]+s.all.duration[job]
		own := block{duration, end, duration + s.shifted.tail[job], end + s.shifted.tail[job], true}
		same, later := 0, 0
		for i, start := range s.starts[level] {
			options := [...]block{goesLast: own, cutsIn: {}}
			if below != nil {
				for s.starts[level+1][same] < s.next(level, start) {
					same++
				}
				for s.starts[level+1][later] < s.next(level, start+duration) {
					later++
				}
				options[goesLast], options[goesFirst] = below[same].then(own), own.then(below[later])
				if target == nil {
					options[cutsIn] = own.then(below[same])
				}
			}
			s.choices[level][i] = choose(options[:], start, target)
			if here = append(here, options[s.choices[level][i]]); s.run.Spend(8) {
				return nil, false
			}
		}
		below, here = here, below[:0]
	}
	if !below[0].valid {
		return nil, false
	}
	return s.unwind(), true
}

func choose(options []block, start int64, target *int64) (best choice) {
	var bestValue, bestEnd int64
	for i, option := range options {
		value, end := option.at(start)
		if target != nil {
			value = max(value, *target)
		}
		if option.valid && (target == nil || value == *target) && (best == nowhere || value < bestValue || value == bestValue && end < bestEnd) {
			best, bestValue, bestEnd = choice(i), value, end
		}
	}
	return best
}

func (s *shift) unwind() []int {
	order, front, back := make([]int, len(s.order)), 0, len(s.order)-1
	start := s.starts[0][0]
	for level, job := range s.order {
		i, _ := slices.BinarySearch(s.starts[level], start)
		start = s.starts[level][i]
		if s.choices[level][i] == goesLast {
			order[back], back = job, back-1
			continue
		}
		if order[front], front = job, front+1; s.choices[level][i] == goesFirst {
			start += s.all.duration[job]
		}
	}
	return order
}
