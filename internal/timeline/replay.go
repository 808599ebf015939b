package timeline

import (
	"cmp"
	"slices"

	"takt/internal/plant"
)

// replay estimates what more capacity would bring. It goes through the operations in the order of their starts, and
// moves each as early as what went before it allows. Each keeps its machine and its people, unless the one that is
// added is free sooner. Nothing becomes later than it is, and the result need not keep every rule: it is no plan.
type replay struct {
	*Timeline
	order []*Operation // the leads of the loads

	more      *Holdup
	finish    []int64 // by operation of the shop
	free      []int64 // by machine
	pools     []pool  // by resource
	spareFree int64   // of the machine that is added
	spare     pool    // the resource that is added
	helps     map[any]bool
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
	r.more, r.helps = more, make(map[any]bool)
	r.free, r.pools = make([]int64, len(r.Machines)), make([]pool, len(r.Resources))
	r.spareFree, r.spare = r.Start, pool{capacity: shop.Whole, floor: r.Start}
	for i := range r.Machines {
		r.free[i] = r.Machines[i].Start
	}
	for i := range r.Resources {
		r.pools[i] = pool{capacity: r.Resources[i].Capacity, floor: r.Start}
	}
	for _, m := range more.machines {
		r.helps[m] = true
	}
	for _, resource := range more.resources {
		if resource.Capacity > shop.Whole {
			r.pools[resource.Index].capacity += shop.Whole
		} else {
			r.helps[resource] = true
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
	if before := o.Next(-1); before != nil {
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
	free, setup := &r.free[lead.Machine.Index], lead.Setup
	if r.helps[lead.Machine] && *free > able && r.spareFree < *free {
		free, setup = &r.spareFree, max(setup, lead.Mode.Setup)
	}
	setupFrom := *free
	pools := make([]*pool, len(lead.Holds))
	for i, hold := range lead.Holds {
		pools[i] = r.poolFor(hold)
		if hold.InSetup {
			setupFrom = max(setupFrom, pools[i].freeFor(hold.Amount))
		} else {
			able = max(able, pools[i].freeFor(hold.Amount))
		}
	}
	setUp := lead.advance(InSetup, setupFrom, setup)
	finish := lead.finishFrom(max(able, setupFrom, setUp))
	r.setFinish(lead, finish)
	if !lead.Machine.Unlimited {
		*free = finish
	}
	for i, hold := range lead.Holds {
		if hold.InRun {
			pools[i].hold(hold.Amount, finish)
		} else {
			pools[i].hold(hold.Amount, setUp)
		}
	}
}

func (r *replay) poolFor(hold *Hold) *pool {
	own := &r.pools[hold.Resource.Index]
	if r.helps[hold.Resource] && r.spare.freeFor(hold.Amount) < own.freeFor(hold.Amount) {
		return &r.spare
	}
	return own
}

// finishFrom is when the operation would finish if it could start at a moment, but no later than planned.
func (o *Operation) finishFrom(at int64) int64 {
	if o.Mode.Pause || o.Work == 0 {
		return o.advance(InRun, at, o.Work)
	}
	for open := range Open(at, o.Finish, o.Calendars(InRun)...) {
		if open.From+o.Work <= open.To {
			return open.From + o.Work
		}
	}
	return o.Finish
}

// pool is a resource in a replay. It fills no gaps: work that had to wait for it sets a floor for all that follows.
type pool struct {
	capacity, held int64
	floor          int64
	ends           []level // when amounts come back, in order
}

// freeFor is when there is room for an amount.
func (p *pool) freeFor(amount int64) int64 {
	at, held := p.floor, p.held
	for _, end := range p.ends {
		if held+amount <= p.capacity {
			return at
		}
		at, held = max(at, end.from), held-end.amount
	}
	if held+amount > p.capacity {
		return plant.Never
	}
	return at
}

func (p *pool) hold(amount, until int64) {
	for len(p.ends) > 0 && p.held+amount > p.capacity {
		p.floor, p.held = max(p.floor, p.ends[0].from), p.held-p.ends[0].amount
		p.ends = p.ends[1:]
	}
	place, _ := slices.BinarySearchFunc(p.ends, until, func(end level, at int64) int { return cmp.Compare(end.from, at) })
	p.ends = slices.Insert(p.ends, place, level{until, amount})
	p.held += amount
}
