package timeline

import (
	"cmp"
	"slices"
)

// replay estimates what more capacity would bring. It goes through the operations in the order of their starts, and
// puts each into the first gap that its machine and its people leave. Each keeps those, and its setup, unless the one
// that is added finishes it sooner. Nothing becomes later than it is. The result need not keep every rule: it is
// no plan.
type replay struct {
	*Timeline
	order []*Operation // the leads of the loads

	more     *Holdup
	finish   []int64 // by operation of the shop
	machines []pool
	people   []pool // by resource
	spare    pool   // the machine or resource that is added
}

// claim is what an operation needs of a pool.
type claim struct {
	pool           *pool
	amount         int64
	inSetup, inRun bool
}

// slot is when an operation's setup and run go on.
type slot struct{ setupStart, setupFinish, start, finish int64 }

func (c claim) span(s slot) (from, to int64) {
	from, to = s.start, s.finish
	if c.inSetup {
		from = s.setupStart
	}
	if !c.inRun {
		to = s.setupFinish
	}
	return from, to
}

func newReplay(t *Timeline) *replay {
	r := &replay{Timeline: t, finish: make([]int64, t.Instance.Operations())}
	for i := range t.Machines {
		for k := range t.Machines[i].Operations {
			o := &t.Machines[i].Operations[k]
			if o == o.Lead() {
				r.order = append(r.order, o)
			}
		}
	}
	slices.SortStableFunc(r.order, func(a, b *Operation) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.Finish, b.Finish))
	})
	return r
}

// cost is the objective, without the costs beside it, with more of something.
func (r *replay) cost(more *Holdup) int64 {
	shop := r.Instance.Shop
	r.more = more
	r.machines, r.people = make([]pool, len(r.Machines)), make([]pool, len(r.Resources))
	r.spare = pool{capacity: max(shop.Whole, 1), floor: r.Start}
	for i := range r.Machines {
		r.machines[i] = pool{capacity: r.spare.capacity, floor: r.Machines[i].Start}
	}
	for i := range r.Resources {
		r.people[i] = pool{capacity: r.Resources[i].Capacity, floor: r.Start}
	}
	for _, m := range more.machines {
		r.machines[m.Index].helped = true
	}
	for _, resource := range more.resources {
		if resource.Capacity > shop.Whole {
			r.people[resource.Index].capacity += shop.Whole
		} else {
			r.people[resource.Index].helped = true
		}
	}
	for _, lead := range r.order {
		r.setFinish(lead, lead.Finish)
	}
	for _, lead := range r.order {
		r.place(lead)
	}
	finished := make([]int64, len(r.Jobs))
	for i := range r.Jobs {
		finished[i] = r.finished(&r.Jobs[i])
	}
	return shop.Total(finished)
}

func (r *replay) setFinish(lead *Operation, finish int64) {
	load := lead.Together()
	for i := range load {
		r.finish[r.Instance.OperationOf(load[i].Operation)] = finish
	}
}

// gained is how much sooner than planned an operation finishes.
func (r *replay) gained(o *Operation) int64 {
	return o.Finish - r.finish[r.Instance.OperationOf(o.Operation)]
}

func (r *replay) finished(job *Job) int64 {
	return job.Finished - r.gained(job.Route[len(job.Route)-1])
}

// able is [Operation.Able] in the replay.
func (r *replay) able(o *Operation) int64 {
	if o.Pinned || o.Running {
		return o.Start
	}
	able := max(o.Job.Release, o.Mode.Terms().Release)
	before := o.Next(-1)
	if before != nil {
		able = max(able, o.Ready-r.gained(before))
	} else {
		for _, other := range r.Instance.Shop.Jobs[o.Job.Index].After {
			able = max(able, r.finished(&r.Jobs[other]))
		}
	}
	for _, taken := range o.Takes {
		switch {
		case taken.Awaited == nil:
		case taken.Awaited.Maker != nil:
			able = max(able, r.finished(taken.Awaited.Maker))
		case taken.Material != r.more.material:
			able = max(able, taken.Enough)
		}
	}
	return able
}

func (r *replay) place(lead *Operation) {
	able, load := r.Start, lead.Together()
	for i := range load {
		able = max(able, r.able(&load[i]))
	}
	claims := r.claims(lead)
	best := lead.firstSlot(able, lead.Setup, claims)
	helped := slices.IndexFunc(claims, func(c claim) bool { return c.pool.helped })
	if helped >= 0 {
		own, setup := claims[helped].pool, lead.Setup
		if len(r.more.machines) > 0 { // another machine is not set up for it
			setup = max(setup, lead.Mode.Setup)
		}
		claims[helped].pool = &r.spare
		withSpare := lead.firstSlot(able, setup, claims)
		if withSpare.finish < best.finish {
			best = withSpare
		} else {
			claims[helped].pool = own
		}
	}
	r.setFinish(lead, best.finish)
	for _, c := range claims {
		from, to := c.span(best)
		c.pool.hold(from, to, c.amount)
	}
}

func (r *replay) claims(lead *Operation) (claims []claim) {
	if !lead.Machine.Unlimited {
		machine := &r.machines[lead.Machine.Index]
		claims = append(claims, claim{machine, machine.capacity, true, true})
	}
	for _, hold := range lead.Holds {
		claims = append(claims, claim{&r.people[hold.Resource.Index], hold.Amount, hold.InSetup, hold.InRun})
	}
	return claims
}

// firstSlot is the first in which all the claims can be met, or else the planned one.
func (o *Operation) firstSlot(able, setup int64, claims []claim) slot {
	earliest := o.Machine.Start // for the setup
	for {
		var s slot
		s.setupStart = max(earliest, o.Machine.Calendar.Latest(able, setup, true))
		s.setupFinish = max(s.setupStart, o.advance(InSetup, s.setupStart, setup))
		s.start, s.finish = o.runFrom(max(able, s.setupFinish))
		if s.finish >= o.Finish {
			return slot{o.SetupStart, o.SetupFinish, o.Start, o.Finish}
		}
		if setup == 0 {
			s.setupStart = s.start
		}
		fits := true
		for _, c := range claims {
			from, to := c.span(s)
			free, clashes := c.pool.clash(from, to, c.amount)
			switch {
			case clashes && c.inSetup:
				earliest, fits = max(earliest, free), false
			case clashes:
				able, fits = max(able, free), false
			}
		}
		if fits {
			return s
		}
	}
}

// runFrom is when the operation would run if it could start at a moment, but no later than planned.
func (o *Operation) runFrom(at int64) (start, finish int64) {
	if o.Work == 0 {
		return at, at
	}
	for open := range Open(at, o.Finish, o.Calendars(InRun)...) {
		if o.Mode.Pause || open.From+o.Work <= open.To {
			return open.From, o.advance(InRun, open.From, o.Work)
		}
	}
	return o.Start, o.Finish
}
