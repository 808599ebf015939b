package list

import (
	"takt/internal/calendar"
	"takt/internal/plant"
)

// pick is the units that are taken for a demand.
type pick struct {
	*option
	demand *demand
}

// part is a setup or a run that is to be staffed.
type part struct {
	operation int
	demands   []demand
	work      int64
	pause     bool
	runAfter  int64 // of a setup: the working time for which what is needed during both stays on
}

// staff times an operation that needs people or tools, on a machine that is free from some time on.
func (q *queues) staff(operation int, machine *calendar.Hours, free int64, r *run) (start, finish int64, ran *calendar.Hours) {
	crew := q.nodes[operation].crew
	if r.setup == 0 || len(crew.setup) == 0 {
		return q.staffPart(&part{operation, crew.run, r.work, r.pause, 0}, machine, max(r.ready, machine.Advance(free, r.setup)))
	}
	setup := part{operation, crew.setup, r.setup, true, r.work}
	run := part{operation, crew.afterSetup, r.work, r.pause, 0}
	if !crew.both {
		setupStart, setupFinish, _ := q.staffPart(&setup, machine, free)
		q.journal.setUp(operation, setupStart, setupFinish)
		return q.staffPart(&run, machine, max(r.ready, setupFinish))
	}
	// To set up sooner would tie up what the run needs too.
	from, open := q.pickAll(&setup, machine, max(free, machine.Latest(r.ready, r.setup, true)))
	setupStart, setupFinish := open.Place(from, r.setup, true)
	q.journal.setUp(operation, setupStart, setupFinish)
	q.held, ran = q.held[:0], machine
	for _, p := range q.picks {
		if p.demand.during == plant.DuringBoth {
			q.held, ran = append(q.held, p), q.duties.During(ran, p.duty)
		} else {
			q.release(operation, p, setupStart, setupFinish)
		}
	}
	start, finish, ran = q.staffPart(&run, ran, max(r.ready, setupFinish))
	for _, p := range q.held {
		q.release(operation, p, setupStart, finish)
	}
	return start, finish, ran
}

// staffPart times a part that can begin at some time, and books what it alone holds.
func (q *queues) staffPart(p *part, open *calendar.Hours, from int64) (start, finish int64, ran *calendar.Hours) {
	switch {
	case len(p.demands) == 0 || p.work == 0:
		start, finish = open.Place(from, p.work, p.pause)
		return start, finish, open
	case len(p.demands) == 1:
		o, start, finish, ran := q.soonest(p, &p.demands[0], open, from)
		if o != nil {
			o.use(q.frontier, start, finish)
			q.journal.hold(pick{o, &p.demands[0]}, p.operation, start, finish)
		}
		return start, finish, ran
	}
	from, ran = q.pickAll(p, open, from)
	start, finish = ran.Place(from, p.work, p.pause)
	for _, pick := range q.picks {
		q.release(p.operation, pick, start, finish)
	}
	return start, finish, ran
}

// release gives back what was picked. Work that never ends holds nothing.
func (q *queues) release(operation int, p pick, from, to int64) {
	if to >= plant.Never {
		to = 0
	}
	p.give(q.frontier, to)
	q.journal.hold(p, operation, from, to)
}

// pickAll takes units for each demand of a part. It returns when all are there, and the hours that they share.
func (q *queues) pickAll(p *part, open *calendar.Hours, from int64) (int64, *calendar.Hours) {
	q.picks = q.picks[:0]
	for i := range p.demands {
		var o *option
		o, from, _, open = q.soonest(p, &p.demands[i], open, from)
		if o == nil {
			break
		}
		o.take(q.frontier, from)
		q.picks = append(q.picks, pick{o, &p.demands[i]})
	}
	return from, open
}

// soonest is the option with which a part is finished soonest, unless the list names another. It is nil if none will do.
func (q *queues) soonest(p *part, d *demand, open *calendar.Hours, from int64) (best *option, start, finish int64, ran *calendar.Hours) {
	options, work := d.options, p.work
	if named := q.list.Choices[p.operation].Crew; named != nil {
		options = q.named(options, named)
	}
	if d.during == plant.DuringBoth {
		work += p.runAfter
	}
	start, finish, ran = plant.Never, plant.Never, open
	for i := range options {
		o := &options[i]
		free := max(from, o.free(q.frontier))
		if free+work >= finish {
			continue
		}
		hours := q.duties.During(open, o.duty)
		if begins, ends := hours.Place(free, work, p.pause); ends < finish {
			best, start, finish, ran = o, begins, ends, hours
		}
	}
	q.steps += 2 + 2*len(options)
	return best, start, finish, ran
}

// named is the one option whose pool has a named resource and units left, or else all.
func (q *queues) named(options []option, resources []int32) []option {
	for _, resource := range resources {
		for i := range options {
			if options[i].pool == q.pools.of[resource] && options[i].free(q.frontier) != plant.Never {
				return options[i : i+1]
			}
		}
	}
	return options
}
