package web

import (
	"fmt"
	"sort"

	"takt/internal/chart"
	"takt/internal/decimal"
	"takt/internal/model"
)

// change is what differs from the schedule before.
type change struct {
	From  decimal.Decimal // its objective
	Moved int
	Moves []move // the first few
}

type move struct{ Job, From, To string }

type seat struct {
	lane  *model.Lane
	place int
}

func (s seat) describe(lanes int) string {
	switch {
	case lanes == 1:
		return fmt.Sprint("place ", s.place+1)
	case s.lane.Stage == 2:
		return "machine " + s.lane.Machine
	}
	return fmt.Sprintf("place %d on machine %s", s.place+1, s.lane.Machine)
}

// compare finds the fewest jobs whose moving turns one schedule into the other: those that changed machine, and those
// outside a longest run that kept its order. The others were only pushed along.
func compare(in *model.Instance, before model.Status, old, fresh *model.Schedule) (*change, chart.Moved) {
	c, moved, seats := &change{From: before.Objective}, chart.Moved{}, map[[2]int]seat{}
	for i, lane := range old.Lanes {
		for place, operation := range lane.Operations {
			seats[[2]int{lane.Stage, operation.Job}] = seat{&old.Lanes[i], place}
		}
	}
	for i, lane := range fresh.Lanes {
		places := make([]int, len(lane.Operations))
		for place, operation := range lane.Operations {
			if was := seats[[2]int{lane.Stage, operation.Job}]; was.lane != nil && was.lane.Machine == lane.Machine {
				places[place] = was.place + 1
			}
		}
		for place, stayed := range longestRise(places) {
			job := lane.Operations[place].Job
			if was := seats[[2]int{lane.Stage, job}]; !stayed && !moved[[2]int{job, lane.Stage}] && was.lane != nil {
				if moved[[2]int{job, lane.Stage}] = true; len(c.Moves) < 50 {
					c.Moves = append(c.Moves, move{in.Jobs.ID(job), was.describe(len(old.Lanes)), seat{&fresh.Lanes[i], place}.describe(len(old.Lanes))})
				}
			}
		}
	}
	c.Moved = len(moved)
	return c, moved
}

// longestRise marks a longest rising subsequence of the values above 0. O(n log n).
func longestRise(values []int) []bool {
	ends, before, marked := []int{-1}, make([]int, len(values)), make([]bool, len(values))
	for i, value := range values {
		if value > 0 {
			length := sort.Search(len(ends), func(k int) bool { return k > 0 && values[ends[k]] >= value })
			if before[i] = ends[length-1]; length == len(ends) {
				ends = append(ends, i)
			}
			ends[length] = i
		}
	}
	for i := ends[len(ends)-1]; i >= 0; i = before[i] {
		marked[i] = true
	}
	return marked
}
