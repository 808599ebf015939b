package list

import (
	"cmp"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// pick is the units that are taken for a demand.
type pick struct {
	option
	demand *demand
}

// staff times an operation that needs people or tools, on a machine that is free from some time on.
func (q *queues) staff(operation int, machine *calendar.Hours, free int64, r *run) (start, finish int64, ran *calendar.Hours) {
	n := &q.nodes[operation]
	q.picks, ran = q.picks[:0], machine
	var setupStart, setupFinish int64
	also := plant.DuringBoth // what the run must pick, beside what is needed during it alone
	if r.setup > 0 && n.crew.inSetup {
		from := free
		if n.crew.both { // to set up sooner would tie up what the run needs too
			from = max(free, machine.Latest(r.ready, r.setup, true))
		}
		from, open := q.pickFor(operation, plant.DuringSetup, plant.DuringBoth, machine, from, &run{setup: r.work, work: r.setup, pause: true})
		setupStart, setupFinish = open.Place(from, r.setup, true)
		q.picks = slices.DeleteFunc(q.picks, func(p pick) bool {
			if p.demand.during == plant.DuringBoth {
				ran = q.duties.During(ran, p.duty)
				return false
			}
			q.release(operation, p, setupStart, setupFinish)
			return true
		})
		start, also = max(r.ready, setupFinish), plant.DuringRun
		q.journal.setUp(operation, setupStart, setupFinish)
	} else {
		start = max(r.ready, machine.Advance(free, r.setup))
	}
	held := len(q.picks)
	if r.work > 0 {
		start, ran = q.pickFor(operation, plant.DuringRun, also, ran, start, &run{work: r.work, pause: r.pause})
	}
	start, finish = ran.Place(start, r.work, r.pause)
	for i, p := range q.picks {
		if i < held {
			q.release(operation, p, setupStart, finish)
		} else {
			q.release(operation, p, start, finish)
		}
	}
	return start, finish, ran
}

// release gives back what was picked. Work that never ends holds nothing.
func (q *queues) release(operation int, p pick, from, to int64) {
	if to >= plant.Never {
		to = 0
	}
	p.give(q.frontier, to)
	if q.journal != nil {
		q.journal.holds = append(q.journal.holds, hold{p, operation, from, to})
	}
}

// pickFor takes units for the demands of two kinds, each from the pool with which the work is finished soonest. It
// returns when all are there, and the hours that they share. Of a setup, the field setup is the run that follows it.
func (q *queues) pickFor(operation int, own, also plant.During, open *calendar.Hours, from int64, r *run) (int64, *calendar.Hours) {
	demands, named := q.nodes[operation].crew.demands, q.list.Choices[operation].Crew
	for i := range demands {
		d := &demands[i]
		if d.during != own && d.during != also {
			continue
		}
		best := -1
		if len(d.options) == 1 {
			best = 0
		} else if named != nil {
			best = q.namedOption(d, named)
		}
		if best < 0 {
			best = q.soonestOption(d, open, from, r)
		}
		if best < 0 || q.frontier[d.options[best].slot+d.options[best].units-1] == plant.Never {
			return plant.Never, open
		}
		o := d.options[best]
		from, open = max(from, q.frontier[o.slot+o.units-1]), q.duties.During(open, o.duty)
		if o.pool.units > o.units {
			from = open.Opens(from)
		}
		o.take(q.frontier, from)
		q.picks = append(q.picks, pick{o, d})
		q.steps += 4 + o.pool.units/4
	}
	return from, open
}

// namedOption is the one whose pool has a resource that the list names, and a unit left; or -1.
func (q *queues) namedOption(d *demand, named []int32) int {
	for _, resource := range named {
		for i, o := range d.options {
			if o.pool == q.pools.of[resource] && q.frontier[o.slot+o.units-1] != plant.Never {
				return i
			}
		}
	}
	return -1
}

func (q *queues) soonestOption(d *demand, open *calendar.Hours, from int64, r *run) int {
	best, soonest, work := -1, plant.Never, r.work
	if d.during == plant.DuringBoth {
		work += r.setup
	}
	for i, o := range d.options {
		free := max(from, q.frontier[o.slot+o.units-1])
		if free+work >= soonest {
			continue
		}
		_, finish := q.duties.During(open, o.duty).Place(free, work, r.pause)
		if finish < soonest {
			best, soonest = i, finish
		}
		q.steps += 3
	}
	return best
}

// journal takes down what the frontier forgets, while a list is timed for its timetable. A nil journal takes down nothing.
type journal struct {
	*plant.Timetable
	holds []hold
	first []int // by operation: the first of its load
}

type hold struct {
	pick
	operation int
	from, to  int64
}

func (j *journal) begin(operation int, setup int64) {
	if j != nil {
		j.Setup[operation], j.first[operation] = setup, operation
	}
}

func (j *journal) join(operation, first int) {
	if j != nil {
		j.first[operation] = first
	}
}

func (j *journal) setUp(operation int, start, finish int64) {
	if j != nil {
		j.SetupStart[operation], j.SetupFinish[operation] = start, finish
	}
}

func (q *queues) timetable(list *draft) *plant.Timetable {
	j := &journal{Timetable: q.shop.NewTimetable(), first: make([]int, len(q.nodes))}
	q.journal = j
	q.load(list)
	q.journal = nil
	for _, operation := range list.Order {
		n := &q.nodes[operation]
		m := int(n.mode.Machine)
		j.Lanes[m] = append(j.Lanes[m], operation)
		j.Machine[operation], j.Start[operation], j.Finish[operation] = m, n.start, n.finish
	}
	j.nameUnits()
	q.shop.Complete(j.Timetable, func(operation int) bool { return j.first[operation] == operation })
	return j.Timetable
}

// nameUnits gives each hold to members of its pool. In the order of their starts there is always room, as the holds of
// a pool are intervals, of which no more overlap than it has units.
func (j *journal) nameUnits() {
	slices.SortStableFunc(j.holds, func(a, b hold) int { return cmp.Compare(a.from, b.from) })
	busy := make(map[*pool][]int64)
	for _, h := range j.holds {
		if busy[h.pool] == nil {
			busy[h.pool] = slices.Repeat([]int64{-plant.Never}, h.pool.units)
		}
		until, lacking := busy[h.pool], h.units
		for unit := 0; unit < len(until) && lacking > 0; unit++ {
			if until[unit] <= h.from {
				until[unit], lacking = h.to, lacking-1
				j.use(h.operation, plant.Use{Need: h.demand.need, Resource: h.members[unit/h.each], Amount: h.unit})
			}
		}
	}
}

func (j *journal) use(operation int, use plant.Use) {
	uses := j.Uses[operation]
	if i := slices.IndexFunc(uses, func(u plant.Use) bool { return u.Need == use.Need && u.Resource == use.Resource }); i >= 0 {
		uses[i].Amount += use.Amount
	} else {
		j.Uses[operation] = append(uses, use)
	}
}
