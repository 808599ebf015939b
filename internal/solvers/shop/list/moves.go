package list

import (
	"cmp"
	"math/bits"
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// move changes the draft around an operation, or leaves it as it is.
type move func(a *annealer, operation int)

// chooseMoves gives an arm to each kind of move that can matter in this shop.
func (a *annealer) chooseMoves() {
	features := a.shop.Features()
	a.kin = make([][]int32, len(a.shop.Families))
	for number, operation := range a.shop.Operations {
		if family := operation.Modes[0].Family; family != plant.NoFamily {
			a.kin[family] = append(a.kin[family], int32(number))
		}
	}
	if a.shop.Former != nil {
		a.formerLanes = a.shop.Former.Lanes(len(a.shop.Machines))
	}
	queues := slices.ContainsFunc(a.shop.Machines, func(m plant.Machine) bool { return !m.Unlimited })
	batches := len(a.kin) > 0 && features.Has(plant.Setups)
	for _, kind := range []struct {
		move    move
		matters bool
	}{
		{(*annealer).slide, true},
		{(*annealer).pass, queues},
		{(*annealer).exchange, queues},
		{(*annealer).reassign, features.Has(plant.Alternatives)},
		{(*annealer).moveJob, features.Has(plant.Routes)},
		{(*annealer).exchangeJobs, features.Has(plant.Routes)},
		{(*annealer).batch, batches},
		{(*annealer).moveBatch, batches},
		{(*annealer).moveBack, features.Has(plant.MoveCost)},
		{(*annealer).restaff, features.Has(plant.Resources)},
		{(*annealer).reload, features.Has(plant.Loads)},
		{(*annealer).retime, features.Has(plant.EarlinessCost | plant.MaxWaits | plant.MoveCost)},
	} {
		if kind.matters {
			a.arms = append(a.arms, arm{move: kind.move}, arm{move: kind.move, focused: true})
		}
	}
}

// direction is -1 or +1.
func (a *annealer) direction() int { return 2*a.random.Below(2) - 1 }

// distance is a number of places in the list, as likely to be short as long.
func (a *annealer) distance() int {
	doublings := min(bits.Len(uint(len(a.Order))), bits.Len(uint(len(a.shop.Machines)))+6)
	return a.random.Scaled(max(doublings, 1))
}

func (a *annealer) machine(operation int) int32 { return a.Choices[operation].Machine }

// neighbour is the operation that is so many places from a position among those of a machine, or the last that there
// is in that direction; -1 if there is none.
func (a *annealer) neighbour(position int, machine int32, places int) int {
	found, step := -1, 1
	if places < 0 {
		step = -1
	}
	for position += step; places != 0 && position >= a.fixed && position < len(a.Order); position += step {
		a.shifted++
		if other := a.Order[position]; a.Choices[other].Machine == machine {
			found, places = other, places-step
		}
	}
	return found
}

// otherMachine is one that can run an operation, which may be the one that it has.
func (a *annealer) otherMachine(operation int) int32 {
	modes := a.shop.Operations[operation].Modes
	return modes[a.random.Below(len(modes))].Machine
}

// assign puts an operation on a machine, if it can run there.
func (a *annealer) assign(operation int, machine int32) (ok bool) {
	if a.machine(operation) == machine {
		return true
	}
	if a.shop.Operations[operation].On(int(machine)) == nil {
		return false
	}
	choice := a.choose(operation)
	choice.Machine, choice.Crew = machine, nil
	return true
}

// slide moves an operation along the list, which changes its turn for its people too.
func (a *annealer) slide(operation int) {
	a.shift(operation, a.position[operation]+a.direction()*a.distance())
}

// pass moves an operation past a few others of its machine.
func (a *annealer) pass(operation int) {
	places := a.direction() * a.random.Scaled(4)
	if other := a.neighbour(a.position[operation], a.machine(operation), places); other >= 0 {
		a.shift(operation, a.position[other])
	}
}

// exchange swaps the places and machines of two operations.
func (a *annealer) exchange(operation int) {
	own, machine := a.machine(operation), a.otherMachine(operation)
	other := a.neighbour(a.position[operation], machine, a.direction()*a.random.Scaled(3))
	if other >= 0 && a.assign(other, own) {
		a.assign(operation, machine)
		a.swap(operation, other)
	}
}

func (a *annealer) swap(one, other int) {
	if a.position[one] > a.position[other] {
		one, other = other, one
	}
	early, late := a.position[one], a.position[other]
	if early >= a.fixed {
		a.shift(other, early)
		a.shift(one, late)
	}
}

// reassign moves an operation to another machine, at about the same time.
func (a *annealer) reassign(operation int) {
	machine := a.otherMachine(operation)
	if machine == a.machine(operation) {
		return
	}
	if a.random.Coin() {
		if other := a.neighbour(a.position[operation], machine, a.direction()*a.random.Scaled(2)); other >= 0 {
			a.shift(operation, a.position[other])
		}
	}
	a.assign(operation, machine)
}

// loosen leaves the machine of an operation that has been moved to the timer.
func (a *annealer) loosen(operation int) {
	if a.adaptable[operation] {
		choice := a.choose(operation)
		choice.Machine, choice.Crew, choice.Joins = serial.AnyMachine, nil, false
	}
}

// moveJob moves all of a job, or its steps up to or from one, by the same number of places.
func (a *annealer) moveJob(operation int) {
	job := &a.shop.Jobs[a.shop.Operations[operation].Job]
	first, last, places, loose := job.First, job.Last, a.direction()*a.distance(), a.random.Coin()
	switch a.random.Below(4) {
	case 0:
		first = operation
	case 1:
		last = operation
	}
	for i := range last - first + 1 {
		step := first + i
		if places > 0 {
			step = last - i
		}
		a.shift(step, a.position[step]+places)
		if loose {
			a.loosen(step)
		}
	}
}

// exchangeJobs swaps two jobs on each machine, or group of machines, that both use.
func (a *annealer) exchangeJobs(operation int) {
	other := a.neighbour(a.position[operation], a.otherMachine(operation), a.direction()*a.random.Scaled(4))
	if other < 0 {
		return
	}
	own, theirs := &a.shop.Jobs[a.shop.Operations[operation].Job], &a.shop.Jobs[a.shop.Operations[other].Job]
	for step, next := own.First, theirs.First; step <= own.Last && own != theirs; step++ {
		for twin := next; twin <= theirs.Last; twin++ {
			machine, otherMachine := a.machine(step), a.machine(twin)
			if a.shop.Operations[step].On(int(otherMachine)) != nil && a.assign(twin, machine) {
				a.assign(step, otherMachine)
				a.swap(step, twin)
				next = twin + 1
				break
			}
		}
	}
}

func (a *annealer) family(operation int) int32 { return a.shop.Operations[operation].Modes[0].Family }

// relative is an operation of the same family, more likely a near one; or -1.
func (a *annealer) relative(operation int) int {
	if a.family(operation) == plant.NoFamily {
		return -1
	}
	kin, position := a.kin[a.family(operation)], a.position
	nearest, least := -1, len(position)
	for range 1 + a.random.Below(min(len(kin), 12)) {
		other := int(kin[a.random.Below(len(kin))])
		if apart := max(position[other]-position[operation], position[operation]-position[other]); apart > 0 && apart < least {
			nearest, least = other, apart
		}
	}
	return nearest
}

// batch puts an operation next to another of its family, to save a setup.
func (a *annealer) batch(operation int) {
	other := a.relative(operation)
	if other < 0 || !a.assign(operation, a.machine(other)) {
		return
	}
	if a.random.Coin() {
		a.before(operation, other)
	} else {
		a.after(operation, other)
	}
}

// moveBatch moves a run of one family, from an operation on, past a few others on its machine or to another.
func (a *annealer) moveBatch(operation int) {
	var buffer [8]int
	run, machine := append(buffer[:0], operation), a.machine(operation)
	for len(run) < len(buffer) {
		next := a.neighbour(a.position[run[len(run)-1]], machine, 1)
		if next < 0 || a.family(next) != a.family(operation) {
			break
		}
		run = append(run, next)
	}
	if a.random.Coin() {
		machine = a.otherMachine(operation)
	}
	edge, places := run[0], a.direction()*a.random.Scaled(3)
	if places > 0 {
		edge = run[len(run)-1]
	}
	other := a.neighbour(a.position[edge], machine, places)
	if other < 0 || len(run) == 1 || slices.Contains(run, other) {
		return
	}
	if places > 0 {
		slices.Reverse(run)
	}
	for _, member := range run {
		if a.assign(member, machine) {
			a.shift(member, a.position[other])
		}
	}
}

// sortByStart brings the list back into the order of the plan's starts, so that what is near in it is near in time.
func (a *annealer) sortByStart(temperature float64) {
	movable := a.Order[a.fixed:]
	if len(movable) == 0 || a.current.breaches > 0 {
		return
	}
	slices.SortStableFunc(movable, func(x, y int) int { return cmp.Compare(a.timings[x].start, a.timings[y].start) })
	for position, operation := range a.Order {
		a.position[operation] = position
	}
	a.touch(a.fixed, len(a.Order)-1)
	a.spent += 20 * len(movable)
	a.settle(temperature)
}
