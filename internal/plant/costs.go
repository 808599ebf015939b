package plant

import "slices"

// Rates bring the objective and the costs beside it to one unit. They are all 0 in a shop that has no such costs.
// Earliness has its rate in each [Job].
type Rates struct {
	Main  int64 // what one unit of [Shop.Total] costs
	Setup int64 // for each tick of a setup's working time
	Move  int64
}

// Former is the plan that moves are counted against.
type Former struct {
	Seats []Seat // by operation
	Count int    // how many operations had a seat, those on machines that are gone too
}

// Seat is where an operation was. Places rise along a machine's order.
type Seat struct{ Machine, Place int32 }

// NoSeat is the seat of an operation that is new, or whose machine is gone.
var NoSeat = Seat{Machine: -1}

// Lanes is each machine's operations, in order.
func (f *Former) Lanes(machines int) [][]int {
	lanes := make([][]int, machines)
	for operation, seat := range f.Seats {
		if seat.Machine >= 0 {
			lanes[seat.Machine] = append(lanes[seat.Machine], operation)
		}
	}
	for _, lane := range lanes {
		slices.SortFunc(lane, func(a, b int) int { return int(f.Seats[a].Place - f.Seats[b].Place) })
	}
	return lanes
}

// Costs is the parts of what a plan costs, in one unit.
type Costs struct{ Main, Earliness, Setups, Moves int64 }

// Sum is the plan's objective.
func (c Costs) Sum() int64 { return c.Main + c.Earliness + c.Setups + c.Moves }

// MainRate is what one unit of [Shop.Total] costs.
func (s *Shop) MainRate() int64 { return max(s.Rates.Main, 1) }

// Earliness is what it costs that the job is finished so soon.
func (j *Job) Earliness(finished int64) int64 { return j.EarlyRate * max(j.EarlyBefore-finished, 0) }

// Costs is what a plan costs. O(n log n).
func (s *Shop) Costs(t *Timetable) Costs {
	finished := s.Finished(t)
	costs := Costs{Main: s.MainRate() * s.Total(finished)}
	for job, at := range finished {
		costs.Earliness += s.Jobs[job].Earliness(at)
	}
	for _, setup := range t.Setup {
		costs.Setups += s.Rates.Setup * setup
	}
	if s.Former != nil {
		moves := s.Former.Count
		for machine, lane := range t.Lanes {
			moves -= s.Kept(machine, lane)
		}
		costs.Moves = s.Rates.Move * int64(moves)
	}
	return costs
}

// Kept is the most operations of a lane that are on their former machine, in their former order. O(n log n).
func (s *Shop) Kept(machine int, lane []int) int {
	var buffer [64]int32
	ends := buffer[:0] // for each length, the lowest place that ends a rising run so long
	for _, operation := range lane {
		seat := s.Former.Seats[operation]
		if int(seat.Machine) != machine {
			continue
		}
		if len(ends) == 0 || ends[len(ends)-1] < seat.Place || s.Machines[machine].Unlimited {
			ends = append(ends, seat.Place)
			continue
		}
		length, _ := slices.BinarySearch(ends, seat.Place)
		ends[length] = seat.Place
	}
	return len(ends)
}
