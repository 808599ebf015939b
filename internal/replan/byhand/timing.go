package byhand

import (
	"slices"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// timer times a plan under every rule, and keeps each machine's order and its loads. It always gives times, whatever
// rule they break. Each operation starts as early as it can, unless its choice says otherwise.
type timer struct {
	shop    *plant.Shop
	plan    model.Plan
	choices []serial.Choice // by operation

	// firstCome gives people and material to whichever operation can start first, and not to that which the plan's
	// order has first.
	firstCome bool
	// adjust may change the choice of a load's first operation once it is placed, and reports whether to place it
	// again.
	adjust func(b *serial.Builder, load []int) bool

	joint calendar.Joint
}

// timing is what a [timer] made of a plan.
type timing struct {
	*plant.Timetable
	order []int // each operation behind all that it waits for
	jumps []jump
}

// jump is an operation that had to go before the head of its machine's queue, which waits for it.
type jump struct{ operation, head int }

func newTimer(shop *plant.Shop, plan model.Plan) *timer {
	t := &timer{shop: shop, plan: plan, choices: make([]serial.Choice, len(plan.Order))}
	for operation, machine := range plan.Machine {
		t.choices[operation] = serial.Choice{Machine: int32(machine), NotBefore: -plant.Never, Behind: true}
	}
	return t
}

// run times the plan. The builder would meet a longest wait by taking the next step out of its turn. So it is not told
// of them: a step whose successor comes too late is put off, and the plan is timed again.
func (t *timer) run() *timing {
	if !t.shop.Features().Has(plant.MaxWaits) {
		return t.pass(serial.New(t.shop))
	}
	const mostTimed = 2_000_000
	b := serial.New(withoutLongestWaits(t.shop))
	first := t.pass(b)
	latest := first
	for range min(max(mostTimed/len(t.choices), 3), 20+len(t.choices)) {
		late, mended := t.putOff(latest.Timetable)
		if !late {
			return latest
		}
		if !mended {
			break
		}
		latest = t.pass(b)
	}
	return first // it shows what is wrong with the plan, and not what putting off made of that
}

// putOff has each step that waits too long for the next start so much later, unless it is running or pinned.
func (t *timer) putOff(times *plant.Timetable) (late, mended bool) {
	for machine := range t.shop.Machines {
		for load := range times.Loads(machine) {
			for _, operation := range load {
				mode, own := t.shop.Mode(times, operation), &t.shop.Operations[operation]
				limit := mode.Terms().MaxWait
				if operation == t.shop.Jobs[own.Job].Last || times.Start[operation+1]-times.Finish[operation] <= limit {
					continue
				}
				if own.Running || mode.Pinned != plant.Never || times.Start[operation+1] >= plant.Never/2 {
					return true, false
				}
				_, open := t.shop.WorkingTime(times, load, &t.joint)
				work := open.Worked(times.Finish[operation]) - open.Worked(times.Start[operation])
				start := max(
					open.Latest(times.Start[operation+1]-limit-1, work, mode.Pause),
					times.Start[operation],
				) + 1
				t.choices[load[0]].NotBefore = max(t.choices[load[0]].NotBefore, start)
				late = true
			}
		}
	}
	return late, late
}

func withoutLongestWaits(shop *plant.Shop) *plant.Shop {
	return withTerms(shop, func(terms *plant.Terms) { terms.MaxWait = plant.Never })
}

// withTerms is a copy of a shop in which the terms of each mode are changed.
func withTerms(shop *plant.Shop, change func(*plant.Terms)) *plant.Shop {
	changed := *shop
	changed.Operations = slices.Clone(shop.Operations)
	for i := range changed.Operations {
		modes := slices.Clone(changed.Operations[i].Modes)
		for k := range modes {
			if modes[k].Extra != nil {
				modes[k].Extra = new(*modes[k].Extra)
				change(modes[k].Extra)
			}
		}
		changed.Operations[i].Modes = modes
	}
	return &changed
}

// ranks is the order in which operations that are ready get their turn. Running work has the first claim on people.
func (t *timer) ranks() []int64 {
	ranks := make([]int64, len(t.plan.Order))
	for place, operation := range t.plan.Order {
		switch {
		case t.shop.Operations[operation].Running:
			ranks[operation] = -plant.Never
		case t.firstCome:
			ranks[operation] = -plant.Never + 1 + int64(place) // until its start is known
		default:
			ranks[operation] = int64(place)
		}
	}
	return ranks
}

// pass places the plan once, in a builder for the shop, or for one that lacks some of its terms.
func (t *timer) pass(b *serial.Builder) *timing {
	shop := t.shop
	b.Rewind(0)
	q, result := newQueues(shop, t.plan, t.ranks()), &timing{}
	var stuck []int // heads that have no proper place yet, as when their material is still to be made
	for len(result.order) < len(t.plan.Order) {
		head, forced := t.next(q, &stuck, result)
		if q.done[head] {
			continue
		}
		load, _ := q.load(head)
		before := b.Placed()
		t.place(b, load)
		if t.adjust != nil && t.adjust(b, load) {
			b.Rewind(before)
			t.place(b, load)
		}
		start, _ := b.Times(head)
		switch {
		case forced || shop.Operations[head].Running:
		case b.Faulty(head):
			b.Rewind(before)
			stuck = append(stuck, head)
			continue
		case t.firstCome && q.hasSooner(head, start):
			b.Rewind(before)
			q.push(start, head)
			continue
		}
		result.order = append(result.order, load...)
		q.finish(load)
		slices.Sort(stuck)
		for _, operation := range slices.Compact(stuck) {
			q.push(q.rank[operation], operation)
		}
		stuck = stuck[:0]
	}
	result.Timetable = b.Timetable()
	return result
}

// next is the operation whose turn it is. If none is ready, it is one that must go nonetheless.
func (t *timer) next(q *queues, stuck *[]int, result *timing) (operation int, forced bool) {
	if len(q.ready) > 0 {
		return q.pop(), false
	}
	if len(*stuck) > 0 {
		operation, *stuck = (*stuck)[0], (*stuck)[1:]
		return operation, true
	}
	operation = q.deadlocked()
	if head := q.head(t.plan.Machine[operation]); head != operation {
		result.jumps = append(result.jumps, jump{operation, head})
	}
	return operation, true
}

// place places a load. An operation that the plan puts in none may join the load before it.
func (t *timer) place(b *serial.Builder, load []int) {
	for i, operation := range load {
		choice := &t.choices[operation]
		choice.Alone = i == 0 && t.plan.Loads != nil && t.plan.Loads[operation] != 0
		choice.Joins = i > 0
	}
	for position := range load {
		b.Place(serial.List{Order: load, Choices: t.choices}, position)
	}
}
