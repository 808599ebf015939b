package timeline

import (
	"cmp"
	"slices"
	"sort"

	"takt/internal/model"
	"takt/internal/plant"
)

// Resource is a person, a post, a pool or a tool, with the work that holds it.
type Resource struct {
	*plant.Resource
	Index int
	Crew  string  // the id of its row: its own, unless it is a post
	Holds []*Hold // by when they begin

	levels []level
}

// level is how much of a resource is held, or of a material is in stock, from a moment until the next level.
type level struct{ from, amount int64 }

// Hold is an amount of a resource that an operation has for its setup, its run or both.
type Hold struct {
	Resource  *Resource
	Operation *Operation // the lead of its load, where the load needs it once
	Need      int32
	Amount    int64
	Shared    bool // it is for the whole load
	From, To  int64
	Since     int64 // From, or earlier for a tool that has stayed on the machine

	InSetup, InRun bool
}

// In reports whether the resource is held for a phase.
func (h *Hold) In(phase Phase) bool {
	if phase == InSetup {
		return h.InSetup
	}
	return h.InRun
}

// addResources reports whether the shop has all that the schedule uses.
func (t *Timeline) addResources(schedule *model.Schedule) bool {
	in := t.Instance
	t.Resources = make([]Resource, len(in.Shop.Resources))
	for index := range t.Resources {
		resource := &in.Shop.Resources[index]
		crew := in.Table(model.Resources).ID(resource.Row)
		t.Resources[index] = Resource{Resource: resource, Index: index, Crew: crew}
	}
	if len(schedule.Uses) == 0 {
		return true
	}
	times := in.Timetable(schedule)
	for index := range t.Machines {
		m := &t.Machines[index]
		for place := range m.Operations {
			o := &m.Operations[place]
			if !t.addHolds(o, times.UsesOf(in.OperationOf(o.Operation))) {
				return false
			}
		}
		for place := range m.Operations {
			o := &m.Operations[place]
			o.Holds = o.Lead().Holds
			o.keepMountedTools()
		}
	}
	for index := range t.Resources {
		t.Resources[index].addUp()
	}
	return true
}

// addHolds gives an operation's uses to the lead of its load.
func (t *Timeline) addHolds(o *Operation, uses []plant.Use) (known bool) {
	needs, lead := t.Instance.Shop.Needs, o.Lead()
	for _, use := range uses {
		if use.Resource < 0 || use.Need < 0 || int(use.Need) >= len(needs) {
			return false
		}
		need := &needs[use.Need]
		hold := &Hold{Resource: &t.Resources[use.Resource], Operation: o, Need: use.Need, Amount: use.Amount}
		if need.Shared {
			hold.Operation, hold.Shared = lead, true
		}
		hold.InSetup, hold.InRun = need.Held(lead.Setup, lead.Work)
		hold.From, hold.To = lead.Start, lead.Finish
		if hold.InSetup {
			hold.From = lead.SetupStart
		}
		if need.During == plant.DuringSetup {
			hold.To = lead.SetupFinish
		}
		hold.Since = hold.From
		lead.Holds = append(lead.Holds, hold)
		hold.Resource.Holds = append(hold.Resource.Holds, hold)
	}
	return true
}

// keepMountedTools holds the tools that stay on the machine from the work before, through the gap.
func (o *Operation) keepMountedTools() {
	if o != o.Lead() || o.Place == 0 || o.Setup > 0 || o.Machine.Unlimited {
		return
	}
	before := &o.Machine.Operations[o.Place-1]
	for _, hold := range o.Holds {
		same := func(was *Hold) bool { return was.Need == hold.Need && was.Resource == hold.Resource }
		if hold.Resource.Mounted && slices.ContainsFunc(before.Holds, same) {
			hold.Since = before.Finish
		}
	}
}

func (r *Resource) addUp() {
	slices.SortStableFunc(r.Holds, func(a, b *Hold) int { return cmp.Compare(a.From, b.From) })
	var changes []level
	for _, hold := range r.Holds {
		changes = append(changes, level{hold.Since, hold.Amount}, level{hold.To, -hold.Amount})
	}
	slices.SortFunc(changes, func(a, b level) int { return cmp.Compare(a.from, b.from) })
	var held int64
	for i, change := range changes {
		held += change.amount
		if i+1 == len(changes) || changes[i+1].from > change.from {
			r.levels = append(r.levels, level{change.from, held})
		}
	}
}

// heldAt is how much is held at a moment, and until when that stays so. O(log n).
func (r *Resource) heldAt(at int64) (held, until int64) {
	next := sort.Search(len(r.levels), func(i int) bool { return r.levels[i].from > at })
	until = plant.Never
	if next < len(r.levels) {
		until = r.levels[next].from
	}
	if next == 0 {
		return 0, until
	}
	return r.levels[next-1].amount, until
}

// taken reports whether other work leaves too little for the hold at a moment, and until when that stays so at least.
func (h *Hold) taken(at int64) (taken bool, until int64) {
	if at >= h.Since {
		return false, plant.Never
	}
	held, until := h.Resource.heldAt(at)
	return held+h.Amount > h.Resource.Capacity, min(until, h.Since)
}

func (h *Hold) takenWithin(from, to int64) bool {
	for at := from; at < to; {
		taken, until := h.taken(at)
		if taken {
			return true
		}
		at = until
	}
	return false
}
