package list

import (
	"iter"
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// The moves for the rules of the floor.

// moveBack puts an operation back on its former machine, next to the one that was nearest to it there. It looks
// along the list for one that is out of place.
func (a *annealer) moveBack(operation int) {
	seats := a.shop.Former.Seats
	for _, operation := range a.Order[a.position[operation]:min(a.position[operation]+16, len(a.Order))] {
		seat, nearest := seats[operation], -1
		if seat.Machine < 0 {
			continue
		}
		side := a.direction()
		for other := range a.seated(seat, side) {
			if nearest = other; a.machine(other) == seat.Machine {
				break
			}
		}
		misplaced := nearest >= 0 && side*(a.position[nearest]-a.position[operation]) < 0
		if (misplaced || a.machine(operation) != seat.Machine) && a.assign(operation, seat.Machine) {
			if misplaced {
				a.shift(operation, a.position[nearest])
			}
			return
		}
	}
}

// seated yields the operations that were before a seat on its machine, or behind it, the nearest first.
func (a *annealer) seated(seat plant.Seat, side int) iter.Seq[int] {
	return func(yield func(int) bool) {
		lane := a.formerLanes[seat.Machine]
		at, _ := slices.BinarySearchFunc(lane, seat.Place, func(operation int, place int32) int {
			return int(a.shop.Former.Seats[operation].Place - place)
		})
		for at += side; at >= 0 && at < len(lane) && yield(lane[at]); at += side {
			a.shifted++
		}
	}
}

// restaff names somebody for an operation, or leaves that to the timer again.
func (a *annealer) restaff(operation int) {
	needs := a.shop.Operations[operation].On(int(a.machine(operation))).Terms().Needs
	if len(needs) == 0 {
		return
	}
	choices := a.shop.Needs[needs[a.random.Below(len(needs))]].Choices
	switch k := a.random.Below(len(choices)); {
	case a.Choices[operation].Crew != nil && a.random.Below(4) > 0:
		a.choose(operation).Crew = nil
	case len(choices) > 1:
		a.choose(operation).Crew = choices[k : k+1]
	}
}

// reload moves an operation into the load of another, or gives it one of its own.
func (a *annealer) reload(operation int) {
	for range 8 {
		if a.shop.Machines[a.machine(operation)].LoadLimit == 0 {
			operation = a.pick(false)
		}
	}
	machine := a.otherMachine(operation)
	if a.shop.Machines[machine].LoadLimit == 0 {
		return
	}
	other := a.neighbour(a.position[operation], machine, a.direction()*a.random.Scaled(4))
	if a.random.Below(3) == 0 || other < 0 {
		choice := a.choose(operation)
		choice.Alone, choice.Joins = !choice.Alone && !choice.Joins, false
		return
	}
	if a.family(other) == a.family(operation) {
		a.assign(operation, machine)
		a.after(operation, other)
		choice := a.choose(operation)
		choice.Alone, choice.Joins = false, true
	}
}

// retime makes an operation wait on purpose, or stops it from waiting.
func (a *annealer) retime(operation int) {
	job := &a.shop.Jobs[a.shop.Operations[operation].Job]
	if job.EarlyRate > 0 && a.random.Coin() {
		operation = job.Last
	}
	switch choice := a.choose(operation); {
	case a.shop.Former != nil && a.random.Coin():
		choice.Behind = !choice.Behind
	case choice.NotBefore != serial.Free.NotBefore && a.random.Coin():
		choice.NotBefore = serial.Free.NotBefore
	case operation == job.Last && job.EarlyRate > 0 && a.random.Coin():
		choice.Punctual = !choice.Punctual
	default:
		by := 1 + int64(a.goal.work*float64(a.random.Scaled(9))/32)
		choice.NotBefore, choice.Punctual = a.timings[operation].start+int64(a.direction())*by, false
	}
}
