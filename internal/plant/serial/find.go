package serial

import "takt/internal/plant"

// mostMachines is how many of an operation's machines are tried with their people, the most promising first.
const mostMachines = 3

// task is an operation in one of its modes, with what the others of its load add to it.
type task struct {
	operation int
	mode      *plant.Mode
	staffing  *staffing
	choice    *Choice
	company   []int // that its load waits for
	ready     int64
	work      int64
	pause     bool
}

// find is the best place for an operation. What it would hold there is left in the builder's bestUses.
func (b *Builder) find(operation int, choice *Choice, company []int) (best placement) {
	b.Work += 8
	modes := b.shop.Operations[operation].Modes
	stocked := b.stocked(operation)
	ready := max(b.jobReady(operation), b.floors[operation])
	if !b.shop.Operations[operation].Running {
		ready = max(ready, choice.NotBefore)
	}
	if stocked < plant.Never {
		ready = max(ready, stocked)
	}
	var buffer [mostMachines + 1]prospect
	least := plant.Never
	for _, hope := range b.shortlist(buffer[:0], operation, choice, ready) {
		if best.mode != nil && hope.cost >= least {
			break
		}
		t := task{operation: operation, mode: &modes[hope.mode], staffing: b.staffing(operation, hope.mode), choice: choice}
		b.prepare(&t, ready, company)
		found := b.seek(&t)
		if cost := found.cost(); best.mode == nil || cost < least {
			best, least = found, cost
			b.bestUses = append(b.bestUses[:0], b.picks...)
		}
	}
	if stocked == plant.Never {
		best.fault = noStock
	}
	return best
}

// cost is by what machines are compared: when the job can go on, with the setup counted a second time, as it delays
// others too. A place that breaks a rule is worse than any other.
func (p *placement) cost() int64 {
	if p.fault != noFault || p.start > p.mode.Pinned {
		return plant.Never
	}
	return p.finish + p.mode.Wait + p.setup
}

// prospect is a mode, and what it would cost if its people were there.
type prospect struct {
	mode int
	cost int64
}

// shortlist appends the modes that are worth trying in full, the cheapest first.
func (b *Builder) shortlist(list []prospect, operation int, choice *Choice, ready int64) []prospect {
	modes := b.shop.Operations[operation].Modes
	for i := range modes {
		if modes[i].Machine == choice.Machine || len(modes) == 1 {
			return append(list, prospect{mode: i})
		}
	}
	for i := range modes {
		own := prospect{i, b.estimate(operation, &modes[i], choice, ready)}
		list = append(list, own)
		k := len(list) - 1
		for ; k > 0 && list[k-1].cost > own.cost; k-- {
			list[k] = list[k-1]
		}
		list[k] = own
		list = list[:min(len(list), mostMachines)]
	}
	return list
}

// estimate is the cost of a mode if it needed nobody.
func (b *Builder) estimate(operation int, mode *plant.Mode, choice *Choice, ready int64) int64 {
	b.Work += 3
	machine, lane := &b.shop.Machines[mode.Machine], &b.lanes[mode.Machine]
	if !choice.Behind || machine.LoadLimit > 0 || mode.Pinned != plant.Never || lane.frozen < len(machine.Frozen) {
		t := task{operation: operation, mode: mode, staffing: &noStaffing, choice: choice}
		b.prepare(&t, ready, nil)
		found := b.seek(&t)
		return found.cost()
	}
	setup := machine.Setup(lane.family, mode)
	if setup == plant.Forbidden {
		return plant.Never
	}
	ready = max(ready, b.modeReady(operation, mode), lane.hours.Advance(lane.free, setup))
	_, finish := lane.hours.Place(ready, mode.Work, mode.Pause)
	return min(finish+mode.Wait+setup, plant.Never)
}
