package list

import (
	"cmp"
	"math/bits"
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// move changes the draft around an operation, or leaves it as it is.
type move func(s *Searcher, operation int)

// chooseMoves gives an arm to each kind of move that can matter in this shop.
func (s *Searcher) chooseMoves() {
	features := s.shop.Features()
	s.kin = make([][]int32, len(s.shop.Families))
	for number, operation := range s.shop.Operations {
		if family := operation.Modes[0].Family; family != plant.NoFamily {
			s.kin[family] = append(s.kin[family], int32(number))
		}
	}
	// Moves are counted before a list is timed, and steps that are put off together may be tried on several machines.
	s.loosens = !features.Has(plant.MoveCost) && (s.queued || !features.Has(plant.MaxWaits))
	queues := slices.ContainsFunc(s.shop.Machines, func(m plant.Machine) bool { return !m.Unlimited })
	batches := len(s.kin) > 0 && features.Has(plant.Setups)
	for _, kind := range []struct {
		move    move
		matters bool
	}{
		{(*Searcher).slide, true},
		{(*Searcher).pass, queues},
		{(*Searcher).exchange, queues},
		{(*Searcher).reassign, features.Has(plant.Alternatives)},
		{(*Searcher).moveJob, features.Has(plant.Routes)},
		{(*Searcher).exchangeJobs, features.Has(plant.Routes)},
		{(*Searcher).batch, batches},
		{(*Searcher).moveBatch, batches},
		{(*Searcher).restaff, features.Has(plant.Resources)},
		{(*Searcher).reload, features.Has(plant.Loads)},
		{(*Searcher).retime, features.Has(plant.EarlinessCost|plant.MaxWaits) || features.Has(plant.MoveCost) && !s.queued},
	} {
		if kind.matters {
			s.arms = append(s.arms, arm{move: kind.move}, arm{move: kind.move, focused: true})
		}
	}
}

// direction is -1 or +1.
func (s *Searcher) direction() int { return 2*s.random.Below(2) - 1 }

// distance is a number of places in the list, as likely to be short as long.
func (s *Searcher) distance() int {
	doublings := min(bits.Len(uint(len(s.draft.Order))), bits.Len(uint(len(s.shop.Machines)))+6)
	return s.random.Scaled(max(doublings, 1))
}

func (s *Searcher) machine(operation int) int32 { return s.draft.Choices[operation].Machine }

// neighbour is the operation that is so many places from a position among those of a machine, or the last that there
// is in that direction; -1 if there is none.
func (s *Searcher) neighbour(position int, machine int32, places int) int {
	d, found, step := s.draft, -1, 1
	if places < 0 {
		step = -1
	}
	for position += step; places != 0 && position >= d.fixed && position < len(d.Order); position += step {
		d.work++
		if other := d.Order[position]; d.Choices[other].Machine == machine {
			found, places = other, places-step
		}
	}
	return found
}

// otherMachine is one that can run an operation, which may be the one that it has.
func (s *Searcher) otherMachine(operation int) int32 {
	modes := s.shop.Operations[operation].Modes
	return modes[s.random.Below(len(modes))].Machine
}

// assign puts an operation on a machine, if it can run there.
func (s *Searcher) assign(operation int, machine int32) (ok bool) {
	if s.machine(operation) == machine {
		return true
	}
	if s.shop.Operations[operation].On(int(machine)) == nil {
		return false
	}
	choice := s.draft.choose(operation)
	choice.Machine, choice.Crew = machine, nil
	return true
}

// slide moves an operation along the list, which changes its turn for its people too.
func (s *Searcher) slide(operation int) {
	s.draft.shift(operation, s.draft.position[operation]+s.direction()*s.distance())
}

// pass moves an operation past a few others of its machine.
func (s *Searcher) pass(operation int) {
	places := s.direction() * s.random.Scaled(4)
	if other := s.neighbour(s.draft.position[operation], s.machine(operation), places); other >= 0 {
		s.draft.shift(operation, s.draft.position[other])
	}
}

// exchange swaps the places and machines of two operations.
func (s *Searcher) exchange(operation int) {
	own, machine := s.machine(operation), s.otherMachine(operation)
	other := s.neighbour(s.draft.position[operation], machine, s.direction()*s.random.Scaled(3))
	if other >= 0 && s.assign(other, own) {
		s.assign(operation, machine)
		s.swap(operation, other)
	}
}

func (s *Searcher) swap(a, b int) {
	d := s.draft
	if d.position[a] > d.position[b] {
		a, b = b, a
	}
	early, late := d.position[a], d.position[b]
	if early >= d.fixed {
		d.shift(b, early)
		d.shift(a, late)
	}
}

// reassign moves an operation to another machine, at about the same time.
func (s *Searcher) reassign(operation int) {
	machine := s.otherMachine(operation)
	if machine == s.machine(operation) {
		return
	}
	if s.random.Coin() {
		if other := s.neighbour(s.draft.position[operation], machine, s.direction()*s.random.Scaled(2)); other >= 0 {
			s.draft.shift(operation, s.draft.position[other])
		}
	}
	s.assign(operation, machine)
}

// loosen leaves the machine of an operation that has been moved to the timer.
func (s *Searcher) loosen(operation int) {
	if len(s.shop.Operations[operation].Modes) > 1 && s.loosens {
		choice := s.draft.choose(operation)
		choice.Machine, choice.Crew, choice.Joins = serial.AnyMachine, nil, false
	}
}

// moveJob moves all of a job, or its steps up to or from one, by the same number of places.
func (s *Searcher) moveJob(operation int) {
	d, job := s.draft, &s.shop.Jobs[s.shop.Operations[operation].Job]
	first, last, places, loose := job.First, job.Last, s.direction()*s.distance(), s.random.Coin()
	switch s.random.Below(4) {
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
		d.shift(step, d.position[step]+places)
		if loose {
			s.loosen(step)
		}
	}
}

// exchangeJobs swaps two jobs on each machine, or group of machines, that both use.
func (s *Searcher) exchangeJobs(operation int) {
	other := s.neighbour(s.draft.position[operation], s.otherMachine(operation), s.direction()*s.random.Scaled(4))
	if other < 0 {
		return
	}
	own, theirs := &s.shop.Jobs[s.shop.Operations[operation].Job], &s.shop.Jobs[s.shop.Operations[other].Job]
	for a, next := own.First, theirs.First; a <= own.Last && own != theirs; a++ {
		for b := next; b <= theirs.Last; b++ {
			machine, otherMachine := s.machine(a), s.machine(b)
			if s.shop.Operations[a].On(int(otherMachine)) != nil && s.assign(b, machine) {
				s.assign(a, otherMachine)
				s.swap(a, b)
				next = b + 1
				break
			}
		}
	}
}

func (s *Searcher) family(operation int) int32 { return s.shop.Operations[operation].Modes[0].Family }

// relative is an operation of the same family, more likely a near one; or -1.
func (s *Searcher) relative(operation int) int {
	if s.family(operation) == plant.NoFamily {
		return -1
	}
	kin, position := s.kin[s.family(operation)], s.draft.position
	nearest, least := -1, len(position)
	for range 1 + s.random.Below(min(len(kin), 12)) {
		other := int(kin[s.random.Below(len(kin))])
		if apart := max(position[other]-position[operation], position[operation]-position[other]); apart > 0 && apart < least {
			nearest, least = other, apart
		}
	}
	return nearest
}

// batch puts an operation next to another of its family, to save a setup.
func (s *Searcher) batch(operation int) {
	other := s.relative(operation)
	if other < 0 || !s.assign(operation, s.machine(other)) {
		return
	}
	if s.random.Coin() {
		s.draft.before(operation, other)
	} else {
		s.draft.after(operation, other)
	}
}

// moveBatch moves a run of one family, from an operation on, past a few others on its machine or to another.
func (s *Searcher) moveBatch(operation int) {
	var buffer [8]int
	d, run, machine := s.draft, append(buffer[:0], operation), s.machine(operation)
	for len(run) < len(buffer) {
		next := s.neighbour(d.position[run[len(run)-1]], machine, 1)
		if next < 0 || s.family(next) != s.family(operation) {
			break
		}
		run = append(run, next)
	}
	if s.random.Coin() {
		machine = s.otherMachine(operation)
	}
	edge, places := run[0], s.direction()*s.random.Scaled(3)
	if places > 0 {
		edge = run[len(run)-1]
	}
	other := s.neighbour(d.position[edge], machine, places)
	if other < 0 || len(run) == 1 || slices.Contains(run, other) {
		return
	}
	if places > 0 {
		slices.Reverse(run)
	}
	for _, member := range run {
		if s.assign(member, machine) {
			d.shift(member, d.position[other])
		}
	}
}

// restaff names somebody for an operation, or leaves that to the timer again.
func (s *Searcher) restaff(operation int) {
	needs := s.shop.Operations[operation].On(int(s.machine(operation))).Terms().Needs
	if len(needs) == 0 {
		return
	}
	choices := s.shop.Needs[needs[s.random.Below(len(needs))]].Choices
	switch k := s.random.Below(len(choices)); {
	case s.draft.Choices[operation].Crew != nil && s.random.Below(4) > 0:
		s.draft.choose(operation).Crew = nil
	case len(choices) > 1:
		s.draft.choose(operation).Crew = choices[k : k+1]
	}
}

// reload moves an operation into the load of another, or gives it one of its own.
func (s *Searcher) reload(operation int) {
	for range 8 {
		if s.shop.Machines[s.machine(operation)].LoadLimit == 0 {
			operation = s.pick(false)
		}
	}
	d, machine := s.draft, s.otherMachine(operation)
	if s.shop.Machines[machine].LoadLimit == 0 {
		return
	}
	other := s.neighbour(d.position[operation], machine, s.direction()*s.random.Scaled(4))
	if s.random.Below(3) == 0 || other < 0 {
		choice := d.choose(operation)
		choice.Alone, choice.Joins = !choice.Alone && !choice.Joins, false
		return
	}
	if s.family(other) == s.family(operation) {
		s.assign(operation, machine)
		d.after(operation, other)
		choice := d.choose(operation)
		choice.Alone, choice.Joins = false, true
	}
}

// retime makes an operation wait on purpose, or stops it from waiting.
func (s *Searcher) retime(operation int) {
	job := &s.shop.Jobs[s.shop.Operations[operation].Job]
	if job.EarlyRate > 0 && s.random.Coin() {
		operation = job.Last
	}
	switch choice := s.draft.choose(operation); {
	case s.shop.Former != nil && !s.queued && s.random.Coin():
		choice.Behind = !choice.Behind
	case choice.NotBefore != serial.Free.NotBefore && s.random.Coin():
		choice.NotBefore = serial.Free.NotBefore
	case operation == job.Last && job.EarlyRate > 0 && s.random.Coin():
		choice.Punctual = !choice.Punctual
	default:
		by := 1 + int64(s.goal.work*float64(s.random.Scaled(9))/32)
		choice.NotBefore, choice.Punctual = s.timer.timing(operation).start+int64(s.direction())*by, false
	}
}

// sortByStart brings the list back into the order of the plan's starts, so that what is near in it is near in time.
func (s *Searcher) sortByStart(temperature float64) {
	d := s.draft
	movable := d.Order[d.fixed:]
	if len(movable) == 0 || s.current.breaches > 0 {
		return
	}
	slices.SortStableFunc(movable, func(a, b int) int { return cmp.Compare(s.timer.timing(a).start, s.timer.timing(b).start) })
	for position, operation := range d.Order {
		d.position[operation] = position
	}
	d.touch(d.fixed, len(d.Order)-1)
	s.spent += 20 * len(movable)
	s.settle(temperature)
}
