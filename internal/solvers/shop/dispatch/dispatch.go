// Package dispatch builds a plan of a shop as a foreman would: whenever a machine is free, it takes the waiting
// operation that a rule ranks highest. A plan takes O(n log n), counting each alternative.
package dispatch

import (
	"math"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// Priorities rank operations as apparent tardiness cost with setups does (Vepsäläinen and Morton 1987; Lee, Bhaskaran
// and Pinedo 1997), but in logarithms, and so in ticks. At time t an operation has
//
//	Rank - max(Urgent - t, 0) - Thrift × (the machine time that it would waste).
type Priorities struct {
	Rank, Urgent []int64 // by operation; no Urgent means that all are urgent
	Thrift       float64
}

// Result is a plan with what it costs. It has no deadlock, but may break pins and deadlines.
type Result struct {
	Plan           model.Plan
	Start          []int64 // by operation
	Finished       []int64 // by job
	Breaches       int
	Objective, End int64
}

// mostQueues caps a machine's queues. It has one for each family up to that, so as to see the best of each.
const mostQueues = 12

// queue holds operations that wait for a machine. Those that are not yet urgent all gain alike as time passes, and
// the urgent do not gain, so each kind keeps its order in a heap. Operations that are gone are dropped on sight.
type queue struct{ early, urgent search.Heap }

type station struct {
	free   int64
	family int32
	turn   int64 // when it is next to choose, or plant.Never
	queues []queue
	pins   []int // the pinned operations that it holds time for, by their pins
}

type builder struct {
	shop *plant.Shop
	Priorities
	Result
	stations  []station
	followers [][]int
	waiting   []int        // by job, for so many others
	ready     []int64      // by operation; plant.Never until it is known
	lapsed    map[int]bool // pinned operations that were not ready in time; each runs when it is
	events    search.Heap  // an operation's arrival, or from len(Operations) on, a machine's turn
	work      int
}

func newBuilder(shop *plant.Shop, priorities Priorities) *builder {
	n := len(shop.Operations)
	b := &builder{shop: shop, Priorities: priorities, stations: make([]station, len(shop.Machines)), followers: shop.Followers(),
		waiting: make([]int, len(shop.Jobs)), ready: slices.Repeat([]int64{plant.Never}, n)}
	b.Result = Result{Plan: model.Plan{Order: make([]int, 0, n), Machine: slices.Repeat([]int{model.Unassigned}, n)},
		Start: make([]int64, n), Finished: make([]int64, len(shop.Jobs))}
	for m, machine := range shop.Machines {
		b.stations[m] = station{free: machine.Start, family: machine.Family, turn: math.MaxInt64,
			queues: make([]queue, min(len(shop.Families)+1, mostQueues))}
	}
	for job := range shop.Jobs {
		if b.waiting[job] = len(shop.Jobs[job].After); b.waiting[job] == 0 {
			b.release(shop.Jobs[job].First, shop.Jobs[job].Release)
		}
	}
	return b
}

func (b *builder) result() *Result {
	b.Objective, b.End = b.shop.Total(b.Finished), slices.Max(b.Finished)
	return new(b.Result)
}

// Build dispatches every operation. It returns nil if the meter says stop; with no meter it goes on to the end.
func Build(shop *plant.Shop, priorities Priorities, meter *search.Meter) *Result {
	b, n := newBuilder(shop, priorities), len(shop.Operations)
	b.holdPins()
	for len(b.events) > 0 {
		if event := b.events.Pop(); event.Index < n {
			b.arrive(event.Index, event.Rank)
		} else if machine := event.Index - n; b.stations[machine].turn == event.Rank {
			b.choose(machine, event.Rank)
		}
		if meter != nil && meter.Spend(b.work+30) {
			return nil
		}
		b.work = 0
	}
	return b.result()
}

// holdPins gives each operation that is pinned wherever it runs to a machine, one that has no other pin then if it can.
func (b *builder) holdPins() {
	b.lapsed = make(map[int]bool)
	var pinned []int
	var pins []int64
	for operation := range b.shop.Operations {
		if modes := b.shop.Operations[operation].Modes; !slices.ContainsFunc(modes, unpinned) {
			pinned, pins = append(pinned, operation), append(pins, modes[0].Pinned)
		}
	}
	held := search.Column(b.stations, func(s station) int64 { return s.free })
	for _, operation := range search.Pick(pinned, search.Rising(pins)) {
		modes := b.shop.Operations[operation].Modes
		mode := &modes[max(slices.IndexFunc(modes, func(mode plant.Mode) bool {
			start, _ := b.shop.Machines[mode.Machine].Place(held[mode.Machine], 0, mode.Pinned, &mode)
			return start == mode.Pinned
		}), 0)]
		_, held[mode.Machine] = b.shop.Machines[mode.Machine].Place(held[mode.Machine], 0, mode.Pinned, mode)
		b.stations[mode.Machine].pins = append(b.stations[mode.Machine].pins, operation)
		b.Plan.Machine[operation] = heldBy(int(mode.Machine))
	}
}

func unpinned(mode plant.Mode) bool { return mode.Pinned == plant.Never }

// heldBy stands in the plan for the machine of a pinned operation until that is placed. It is its own inverse.
func heldBy(machine int) int { return model.Unassigned - 1 - machine }

func (b *builder) release(operation int, at int64) {
	b.ready[operation] = min(at, plant.Never-1)
	b.events.Push(b.ready[operation], operation)
}

func (b *builder) arrive(operation int, now int64) {
	if machine := b.Plan.Machine[operation]; machine >= 0 {
		return
	} else if machine != model.Unassigned {
		machine = heldBy(machine)
		if b.lapsed[operation] {
			b.place(operation, b.shop.Operations[operation].On(machine))
		}
		b.call(machine, now)
		return
	}
	modes := b.shop.Operations[operation].Modes
	for i := range modes {
		if mode := &modes[i]; unpinned(*mode) {
			queues := b.stations[mode.Machine].queues
			if q := &queues[int(mode.Family+1)%len(queues)]; b.Urgent != nil && b.Urgent[operation] > now {
				q.early.Push(b.Urgent[operation]-b.Rank[operation], operation)
			} else {
				q.urgent.Push(-b.Rank[operation], operation)
			}
			b.call(int(mode.Machine), now)
		}
	}
	b.work += 20 * len(modes)
}

// call has a machine choose as soon as it can work, from a time on.
func (b *builder) call(machine int, from int64) {
	s := &b.stations[machine]
	if at := b.shop.Machines[machine].Calendar.Opens(max(from, s.free)); at < s.turn {
		s.turn = at
		b.events.Push(at, len(b.shop.Operations)+machine)
	}
}

// choose is a machine's turn. The operation that it ranks highest goes to whichever machine suits that best.
func (b *builder) choose(machine int, now int64) {
	s := &b.stations[machine]
	s.turn = math.MaxInt64
	operation := b.highest(machine, now)
	if operation >= 0 {
		if mode := b.suited(operation); mode != nil {
			b.place(operation, mode)
			b.call(machine, now)
			return
		}
	}
	if len(s.pins) == 0 {
		return
	}
	// Nothing fits before the next pin. Work may yet arrive that does, so the pinned operation waits for its time.
	pinned := s.pins[0]
	mode := b.shop.Operations[pinned].On(machine)
	// One that is not there yet may still arrive at the very time, behind an operation that takes none.
	if now < mode.Pinned || now == mode.Pinned && b.ready[pinned] == plant.Never && now < plant.Never {
		s.turn = max(mode.Pinned, now+1)
		b.events.Push(s.turn, len(b.shop.Operations)+machine)
		return
	}
	if s.pins = s.pins[1:]; b.ready[pinned] < plant.Never {
		b.place(pinned, mode)
	} else {
		b.lapsed[pinned] = true
	}
	b.call(machine, now)
}

// highest is the waiting operation that a machine ranks highest, or -1.
func (b *builder) highest(machine int, now int64) (best int) {
	s, m, highest := &b.stations[machine], &b.shop.Machines[machine], math.Inf(-1)
	best = -1
	for i := range s.queues {
		q := &s.queues[i]
		for len(q.early) > 0 && (b.Plan.Machine[q.early[0].Index] >= 0 || b.Urgent[q.early[0].Index] <= now) {
			if operation := q.early.Pop().Index; b.Plan.Machine[operation] < 0 {
				q.urgent.Push(-b.Rank[operation], operation)
			}
			b.work += 20
		}
		for len(q.urgent) > 0 && b.Plan.Machine[q.urgent[0].Index] >= 0 {
			q.urgent.Pop()
			b.work += 20
		}
		for _, heap := range [2]search.Heap{q.urgent, q.early} {
			// The first few, as the very first may waste much: a heap's top is near its best.
			for _, candidate := range heap[:min(len(heap), 3)] {
				operation := candidate.Index
				if b.Plan.Machine[operation] >= 0 {
					continue
				}
				mode := b.shop.Operations[operation].On(machine)
				waste := m.Setup(s.family, mode)
				if !mode.Pause && m.Calendar != nil {
					start, _ := m.Place(s.free, waste, now, mode)
					waste = max(waste, m.Calendar.Worked(start)-m.Calendar.Worked(now))
				}
				rank := float64(b.Rank[operation]) - b.Thrift*float64(waste)
				if b.Urgent != nil {
					rank -= float64(max(b.Urgent[operation]-now, 0))
				}
				if b.work += 10; rank > highest {
					best, highest = operation, rank
				}
			}
		}
	}
	return best
}

// suited is the mode in which an operation is done soonest and wastes least; nil if each would run into a pin.
func (b *builder) suited(operation int) (best *plant.Mode) {
	modes, least := b.shop.Operations[operation].Modes, math.Inf(1)
	for i := range modes {
		mode := &modes[i]
		s, m := &b.stations[mode.Machine], &b.shop.Machines[mode.Machine]
		setup := m.Setup(s.family, mode)
		_, finish := m.Place(s.free, setup, b.ready[operation], mode)
		if len(s.pins) > 0 {
			pinned := b.shop.Operations[s.pins[0]].On(int(mode.Machine))
			if m.Calendar.Advance(finish, m.Setup(mode.Family, pinned)) > pinned.Pinned {
				continue
			}
		}
		if cost := float64(finish+mode.Wait) + float64(setup+mode.Work); unpinned(*mode) && cost < least {
			best, least = mode, cost
		}
	}
	b.work += 15 * len(modes)
	return best
}

// placeAnywhere is for builders that hold no time for pins.
func (b *builder) placeAnywhere(operation int) {
	mode := b.suited(operation)
	if mode == nil {
		mode = &b.shop.Operations[operation].Modes[0]
	}
	b.place(operation, mode)
}

func (b *builder) place(operation int, mode *plant.Mode) {
	s, m, number := &b.stations[mode.Machine], &b.shop.Machines[mode.Machine], b.shop.Operations[operation].Job
	b.Start[operation], s.free = m.Place(s.free, m.Setup(s.family, mode), b.ready[operation], mode)
	s.family = mode.Family
	b.Plan.Order, b.Plan.Machine[operation] = append(b.Plan.Order, operation), int(mode.Machine)
	job, done := &b.shop.Jobs[number], min(s.free+mode.Wait, plant.Never)
	if s.free == plant.Never || !unpinned(*mode) && b.Start[operation] != mode.Pinned || operation == job.Last && done > job.Deadline {
		b.Breaches++
	}
	if operation < job.Last {
		b.release(operation+1, done)
		return
	}
	b.Finished[number] = done
	for _, next := range b.followers[number] {
		if b.waiting[next]--; b.waiting[next] == 0 {
			ready := b.shop.Jobs[next].Release
			for _, before := range b.shop.Jobs[next].After {
				ready = max(ready, b.Finished[before])
			}
			b.release(b.shop.Jobs[next].First, ready)
		}
	}
}
