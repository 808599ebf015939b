// Package diff compares two schedules, of one instance or of two, whatever their problems.
package diff

import (
	"errors"
	"slices"
	"sort"

	"takt/internal/model"
	"takt/internal/timeline"
)

// Diff is what changed from one schedule to another. The first four are ids of jobs.
type Diff struct {
	Added        []string `json:"added"`
	Removed      []string `json:"removed"`
	NewlyLate    []string `json:"newly_late"` // like NoLongerLate, of the jobs that both have
	NoLongerLate []string `json:"no_longer_late"`
	Moved        []Move   `json:"moved"`
	// Of the operations that both have, in a shop with such rules.
	Reassigned []Change `json:"reassigned,omitempty"` // it has other people or tools
	Regrouped  []Change `json:"regrouped,omitempty"`  // it shares its load with other jobs
}

// Move is an operation that changed its machine, or its order among those that stayed.
type Move struct {
	Index int    `json:"-"` // of its job, in the second instance
	Job   string `json:"job"`
	Stage int    `json:"stage"`
	Step  string `json:"step,omitempty"`
	From  Place  `json:"from"`
	To    Place  `json:"to"`
}

// Place is where an operation stands.
type Place struct {
	Machine  string `json:"machine"`
	Position int    `json:"position"` // from 1
}

// Compare finds the fewest operations whose moving turns one schedule into the other: on each machine, those outside
// a longest run that kept its order. The others were only pushed along. Machines that are alike may trade names for
// nothing. O(n log n), and an assignment problem among like machines.
func Compare(before, after model.Scheduled) (*Diff, error) {
	old, fresh := timeline.New(before.Instance, before.Schedule), timeline.New(after.Instance, after.Schedule)
	if old == nil || fresh == nil {
		return nil, errors.New("a schedule does not fit its instance; takt verify says more")
	}
	d := &Diff{Added: []string{}, Removed: []string{}, NewlyLate: []string{}, NoLongerLate: []string{}, Moved: []Move{}}
	d.compareJobs(old, fresh)
	former := formerPlaces(before, after)
	pairs := pairLanes(before, after, former)
	for l, lane := range after.Schedule.Lanes {
		for i, stayed := range staying(after, l, former[l], pairs[l]) {
			if o, was := lane.Operations[i], former[l][i]; !stayed && was.position > 0 {
				d.Moved = append(
					d.Moved,
					Move{
						Index: o.Job,
						Job:   after.Instance.Jobs.ID(o.Job),
						Stage: lane.StageOf(o),
						Step:  after.Instance.Step(o),
						From: Place{
							before.Schedule.Lanes[was.lane].Machine,
							was.position,
						},
						To: Place{lane.Machine, i + 1},
					},
				)
			}
		}
	}
	d.compareCompany(before, after)
	return d, nil
}

// staying marks the most operations of a lane that are still in the order which they had on a lane of the first
// schedule. An unlimited machine has no order, and nor have the operations of one load.
func staying(after model.Scheduled, lane int, former []seat, continued int) []bool {
	work, shop := after.Schedule.Lanes[lane].Operations, after.Instance.Shop
	var from []int // places in the lane, of what was on the other
	for place, was := range former {
		if was.position > 0 && was.lane == continued {
			from = append(from, place)
		}
	}
	turn := func(place int) int {
		if shop != nil && shop.Machines[lane].Unlimited {
			return 1
		}
		return former[place].turn
	}
	for first := 0; first < len(from); {
		end := first + 1
		for end < len(from) && work[from[end]].Load != 0 && work[from[end]].Load == work[from[first]].Load {
			end++
		}
		slices.SortStableFunc(from[first:end], func(a, b int) int { return turn(a) - turn(b) })
		first = end
	}
	ranks := make([]int, len(from))
	for i, place := range from {
		ranks[i] = turn(place)*len(from) + i // equal turns rise too
	}
	stayed := make([]bool, len(work))
	for i, marked := range longestRise(ranks) {
		stayed[from[i]] = marked
	}
	return stayed
}

func (d *Diff) compareJobs(old, fresh *timeline.Timeline) {
	index, kept := old.Instance.Jobs.Index(), make([]bool, len(old.Jobs))
	for job := range fresh.Jobs {
		id := fresh.Instance.Jobs.ID(job)
		was, ok := index[id]
		if !ok {
			d.Added = append(d.Added, id)
			continue
		}
		kept[was] = true
		if late := fresh.Jobs[job].Late(); late && !old.Jobs[was].Late() {
			d.NewlyLate = append(d.NewlyLate, id)
		} else if !late && old.Jobs[was].Late() {
			d.NoLongerLate = append(d.NoLongerLate, id)
		}
	}
	for job := range kept {
		if !kept[job] {
			d.Removed = append(d.Removed, old.Instance.Jobs.ID(job))
		}
	}
}

// seat is a lane of the first schedule, and a position on it from 1. The zero value is none.
type seat struct {
	lane, position int
	turn           int // the position of the first of its load
}

// formerPlaces is where each operation of the second schedule, by lane, stood in the first.
func formerPlaces(before, after model.Scheduled) [][]seat {
	// Where lanes have stages, one operation of the plan passes through each.
	var byStage [][]seat
	match := model.Match(before.Instance, after.Instance)
	for l, lane := range before.Schedule.Lanes {
		stage := max(lane.Stage, 1) - 1
		for len(byStage) <= stage {
			byStage = append(byStage, make([]seat, after.Instance.Operations()))
		}
		turn := 0
		for i, o := range lane.Operations {
			if i == 0 || o.Load == 0 || o.Load != lane.Operations[i-1].Load {
				turn = i + 1
			}
			if operation := match[before.Instance.OperationOf(o)]; operation >= 0 {
				byStage[stage][operation] = seat{l, i + 1, turn}
			}
		}
	}
	former := make([][]seat, len(after.Schedule.Lanes))
	for l, lane := range after.Schedule.Lanes {
		former[l] = make([]seat, len(lane.Operations))
		for i := 0; i < len(lane.Operations) && lane.Stage <= len(byStage); i++ {
			former[l][i] = byStage[max(lane.Stage, 1)-1][after.Instance.OperationOf(lane.Operations[i])]
		}
	}
	return former
}

// longestRise marks a longest rising subsequence of the values above 0, by patience sorting. O(n log n).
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

// riseLength is the length of a longest rising subsequence.
func riseLength(values []int) int {
	return len(slices.DeleteFunc(longestRise(values), func(marked bool) bool { return !marked }))
}
