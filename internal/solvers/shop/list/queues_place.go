package list

import (
	"cmp"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// station is a machine, and where the frontier holds its state.
type station struct {
	*plant.Machine
	hours *calendar.Hours
	slot  int
}

// What the frontier holds of a machine. All but the first two are of the last load, and only where there are loads.
const (
	slotFree = iota
	slotFamily
	slotFirst // its first operation, or -1
	slotStart
	slotWork
	slotSetup
	slotFilled
)

func (q *queues) addStation(machine *plant.Machine) {
	q.stations = append(q.stations, station{machine, q.duties.Hours(machine.Calendar), len(q.frontier)})
	q.frontier = append(q.frontier, machine.Start, int64(machine.Family))
	if machine.LoadLimit > 0 {
		q.frontier = append(q.frontier, -1, 0, 0, 0, 0)
	}
}

// node is an operation, as it is timed.
type node struct {
	mode          *plant.Mode
	crew          *crew
	ran           *calendar.Hours
	start, finish int64
	release       int64 // in that mode, by all that is the same in every plan

	free, ready int64
	after       int32
	movable     bool
	job         int32
	first, last bool
	running     bool
	plain       bool // it takes no material, and its mode neither overlaps nor has a longest wait
}

func (q *queues) addNodes() {
	q.nodes = make([]node, len(q.shop.Operations))
	for number, operation := range q.shop.Operations {
		job := &q.shop.Jobs[operation.Job]
		n := node{job: int32(operation.Job), first: number == job.First, last: number == job.Last, running: operation.Running}
		n.movable = len(operation.Modes) > 1
		q.setMode(&n, number, &operation.Modes[0])
		q.nodes[number] = n
	}
}

func (q *queues) setMode(n *node, operation int, mode *plant.Mode) {
	terms := mode.Terms()
	n.mode, n.crew = mode, q.pools.crew(mode)
	n.release = max(terms.Release, q.shop.Machines[mode.Machine].Start)
	if n.first {
		n.release = max(n.release, q.shop.Ready(int(n.job)))
	}
	if mode.Pinned != plant.Never {
		n.release = max(n.release, mode.Pinned)
	}
	n.plain = terms.Overlap == nil && terms.MaxWait == plant.Never && len(q.shop.Operations[operation].Takes) == 0
	q.steps += 10
}

// place times the operation at a position.
func (q *queues) place(position int) {
	operation := q.list.Order[position]
	choice, n := &q.list.Choices[operation], &q.nodes[operation]
	wasFinish, wasStart, saved := n.finish, n.start, false
	wasMode, mode, ready := n.mode, n.mode, q.ready(operation, n.mode, n.release)
	if choice.Machine != mode.Machine {
		mode = q.chooseMode(operation, choice.Machine)
	} else if q.adapts && n.movable && !choice.Joins && q.disturbed(n, ready) {
		mode = q.chooseMode(operation, serial.AnyMachine)
	}
	if mode != n.mode {
		q.saved, saved = append(q.saved, savedNode{operation, *n}), true
		q.setMode(n, operation, mode)
		ready = q.ready(operation, mode, n.release)
	}
	if at := &q.stations[mode.Machine]; q.frontier[at.slot+slotFree] != n.free || int32(q.frontier[at.slot+slotFamily]) != n.after || ready != n.ready {
		if !saved {
			q.saved, saved = append(q.saved, savedNode{operation, *n}), true
		}
		n.free, n.after, n.ready = q.frontier[at.slot+slotFree], int32(q.frontier[at.slot+slotFamily]), ready
	}
	if !n.running {
		ready = max(ready, choice.NotBefore)
	}
	if !n.plain {
		ready = max(ready, q.takeStock(operation, position))
	}
	if choice.Punctual && n.last && !n.running && n.mode.Pinned == plant.Never {
		ready = max(ready, serial.Punctual(q.shop, &q.shop.Jobs[n.job], n.mode))
	}
	start, finish, ran := q.queue(operation, position, ready)
	if start != wasStart || finish != wasFinish || ran != n.ran || mode != wasMode {
		if !saved {
			q.saved = append(q.saved, savedNode{operation, *n})
		}
		n.start, n.finish, n.ran = start, finish, ran
		q.passOn(operation)
	}
	q.exceed(start - n.mode.Pinned)
	if !n.first && !q.nodes[operation-1].plain {
		before := &q.nodes[operation-1]
		q.exceed(max(start-before.finish, 0) - before.mode.Terms().MaxWait)
	}
	if n.last {
		q.finishJob(int(n.job), finish+n.mode.Wait)
	}
}

func (q *queues) disturbed(n *node, ready int64) bool {
	state := q.frontier[q.stations[n.mode.Machine].slot:]
	other := int32(state[slotFamily]) != n.after && int32(state[slotFamily]) != n.mode.Family
	switch Tune.C {
	case 1:
		return other || state[slotFree] > max(n.free, ready)
	case 2:
		return other || state[slotFree] != n.free || ready != n.ready
	}
	return true
}

// chooseMode is the mode on a machine, or else on the one that would finish soonest if it had its people.
func (q *queues) chooseMode(operation int, machine int32) (best *plant.Mode) {
	own := &q.shop.Operations[operation]
	if machine != serial.AnyMachine {
		return own.On(int(machine))
	}
	var soonest, latest int64
	for i := range own.Modes {
		mode := &own.Modes[i]
		at := &q.stations[mode.Machine]
		setup := at.Setup(int32(q.frontier[at.slot+slotFamily]), mode)
		free := at.hours.Advance(q.frontier[at.slot+slotFree], setup)
		_, finish := at.hours.Place(q.ready(operation, mode, free), mode.Work, mode.Pause)
		finish += int64(Tune.Thrift * float64(min(setup, plant.Never/8)))
		if best == nil || finish < soonest || finish == soonest && free > latest {
			best, soonest, latest = mode, finish, free
		}
	}
	q.steps += 6 * len(own.Modes)
	return best
}

// ready is when all that an operation follows lets it start in a mode, if that is later than a time.
func (q *queues) ready(operation int, mode *plant.Mode, ready int64) int64 {
	if n := &q.nodes[operation]; n.first {
		for _, other := range q.shop.Jobs[n.job].After {
			last := &q.nodes[q.shop.Jobs[other].Last]
			ready = max(ready, last.finish+last.mode.Wait)
		}
		return ready
	}
	before := &q.nodes[operation-1]
	arrived := before.finish + before.mode.Wait
	if before.plain {
		return max(ready, arrived)
	}
	if firstLot, lastLot, overlap := q.shop.Lots(before.mode, mode); overlap {
		arrived = serial.HandedOn(q.shop, before.ran.Advance(before.start, firstLot)+before.mode.Wait, arrived, lastLot, mode)
	}
	return max(ready, arrived)
}

// passOn notes that what follows an operation must be timed again.
func (q *queues) passOn(operation int) {
	switch n, position := &q.nodes[operation], q.list.position; {
	case !n.last:
		q.reach = max(q.reach, position[operation+1])
	case q.shop.Jobs[n.job].Makes != nil:
		q.reach = len(position)
	default:
		for _, follower := range q.followers[n.job] {
			q.reach = max(q.reach, position[q.shop.Jobs[follower].First])
		}
	}
}

func (q *queues) finishJob(number int, finished int64) {
	job := &q.shop.Jobs[number]
	early := job.Earliness(finished)
	worth := q.goal.of(number, finished) + float64(early)
	q.tally.worth += worth
	q.tally.cost += worth - q.goal.haste*float64(finished)
	q.tally.added += early
	q.addMain(&q.tally, q.goal.terms[number].curve.At(finished))
	q.exceed(finished - job.Deadline)
}

// exceed counts a breach of so many ticks, if that is more than none.
func (q *queues) exceed(ticks int64) {
	if ticks > 0 {
		q.tally.breaches++
		q.tally.worth += q.goal.broken(1, float64(ticks))
	}
}

// fail counts a breach that has no size.
func (q *queues) fail() {
	q.tally.breaches++
	q.tally.worth += q.goal.broken(4, 0)
}

// run is an operation's setup and run, with what the others of its load add to them.
type run struct {
	ready, setup, work int64
	pause              bool
}

// queue puts an operation behind the work of its machine.
func (q *queues) queue(operation, position int, ready int64) (start, finish int64, ran *calendar.Hours) {
	n := &q.nodes[operation]
	at := &q.stations[n.mode.Machine]
	state := q.frontier[at.slot:]
	r := run{ready: ready, work: n.mode.Work, pause: n.mode.Pause}
	if !n.running && !at.Unlimited {
		r.setup = at.Setup(int32(state[slotFamily]), n.mode)
	}
	if at.LoadLimit > 0 {
		if q.joins(operation, at, ready) {
			state[slotFilled] += n.mode.Terms().Size
			q.journal.join(operation, int(state[slotFirst]))
			return state[slotStart], state[slotFree], at.hours
		}
		q.awaitCompany(operation, position, at, &r)
	}
	if r.setup == plant.Forbidden {
		r.setup = 0
		q.fail()
	}
	if n.crew.any {
		start, finish, ran = q.staff(operation, at.hours, state[slotFree], &r)
	} else {
		ran = at.hours
		start, finish = ran.Place(max(r.ready, ran.Advance(state[slotFree], r.setup)), r.work, r.pause)
	}
	if finish >= plant.Never {
		start = max(r.ready, state[slotFree])
		finish = start + r.work
		q.fail()
	}
	if cost := q.shop.Rates.Setup * r.setup; cost > 0 {
		q.tally.added += cost
		q.tally.worth += float64(cost)
	}
	if !at.Unlimited {
		state[slotFree], state[slotFamily] = finish, int64(n.mode.Family)
	}
	if at.LoadLimit > 0 {
		state[slotFirst], state[slotStart], state[slotFilled] = int64(operation), start, n.mode.Terms().Size
		state[slotWork], state[slotSetup] = r.work, r.setup
	}
	q.journal.begin(operation, r.setup)
	return start, finish, ran
}

// joins reports whether an operation can go into the last load of its machine, as that is.
func (q *queues) joins(operation int, at *station, ready int64) bool {
	n, state := &q.nodes[operation], q.frontier[at.slot:]
	if state[slotFirst] < 0 || q.list.Choices[operation].Alone || state[slotStart] < ready || state[slotStart] > n.mode.Pinned {
		return false
	}
	return n.mode.Work <= state[slotWork] && state[slotFilled]+n.mode.Terms().Size <= at.LoadLimit &&
		(n.mode.Pause || state[slotFree]-state[slotStart] == state[slotWork]) && q.alike(int(state[slotFirst]), operation, n.mode)
}

// alike reports whether an operation could share the load that another begins, and add nothing to its setup or its needs.
func (q *queues) alike(first, operation int, mode *plant.Mode) bool {
	own := &q.nodes[first]
	for _, need := range mode.Terms().Needs {
		if !q.shop.Needs[need].Shared || !slices.Contains(own.mode.Terms().Needs, need) {
			return false
		}
	}
	return mode.Family == own.mode.Family && mode.Setup <= own.mode.Setup && own.running == q.nodes[operation].running
}

// awaitCompany makes a load wait for the operations that join it, and take as long as the longest.
func (q *queues) awaitCompany(first, position int, at *station, r *run) {
	own := q.nodes[first].mode
	size := own.Terms().Size
	for _, other := range q.list.Order[position+1:] {
		choice := &q.list.Choices[other]
		if !choice.Joins || choice.Machine != own.Machine || own.Pinned != plant.Never {
			return
		}
		mode := q.shop.Operations[other].On(int(own.Machine))
		size += mode.Terms().Size
		waits := choice.Punctual || choice.NotBefore != serial.Free.NotBefore || len(q.shop.Operations[other].Takes) > 0
		if size > at.LoadLimit || !q.alike(first, other, mode) || waits || mode.Pinned != plant.Never {
			return
		}
		for before := range q.shop.Predecessors(other) {
			if q.list.position[before] >= position {
				return
			}
		}
		if q.nodes[other].first {
			r.ready = max(r.ready, q.shop.Ready(int(q.nodes[other].job)))
		}
		r.ready = q.ready(other, mode, max(r.ready, mode.Terms().Release))
		r.work, r.pause = max(r.work, mode.Work), r.pause && mode.Pause
		q.steps += 10
	}
}

// supply is the stock of a material. The frontier holds how much of it has been taken.
type supply struct {
	slot   int
	makers []int // jobs
}

func (q *queues) addSupplies() {
	for range q.shop.Materials {
		q.supplies = append(q.supplies, supply{slot: len(q.frontier)})
		q.frontier = append(q.frontier, 0)
	}
	for number, job := range q.shop.Jobs {
		if job.Makes != nil {
			own := &q.supplies[job.Makes.Material]
			own.makers = append(own.makers, number)
		}
	}
}

// takeStock serves an operation after all those before it in the list, and returns when its materials are there.
func (q *queues) takeStock(operation, position int) int64 {
	ready := -plant.Never
	for _, taken := range q.shop.Operations[operation].Takes {
		own := &q.supplies[taken.Material]
		q.frontier[own.slot] += taken.Amount
		lacking, at := q.frontier[own.slot], ready
		for _, receipt := range q.receipts(int(taken.Material), position) {
			lacking, at = lacking-receipt.Amount, receipt.At
			if lacking <= 0 {
				break
			}
		}
		if lacking > 0 {
			q.fail()
		}
		ready = max(ready, at)
	}
	return ready
}

// receipts is what arrives of a material, and what the jobs that end before a position make of it, by time.
func (q *queues) receipts(material, position int) []plant.Receipt {
	bought, makers := q.shop.Materials[material].Receipts, q.supplies[material].makers
	q.steps += 2 + len(bought)/2 + 4*len(makers)
	if len(makers) == 0 {
		return bought
	}
	q.arrivals = append(q.arrivals[:0], bought...)
	for _, maker := range makers {
		if job := &q.shop.Jobs[maker]; q.list.position[job.Last] < position {
			last := &q.nodes[job.Last]
			q.arrivals = append(q.arrivals, plant.Receipt{At: last.finish + last.mode.Wait, Amount: job.Makes.Amount})
		}
	}
	slices.SortFunc(q.arrivals, func(a, b plant.Receipt) int { return cmp.Compare(a.At, b.At) })
	return q.arrivals
}
