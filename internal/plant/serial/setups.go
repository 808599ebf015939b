package serial

import (
	"cmp"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// DelaySetups moves each setup of a valid plan as near to its run as its people allow, and changes nothing else.
// The builder sets up as early as it can, which leaves the setters most room, but may be days ahead. O(n log n).
func DelaySetups(shop *plant.Shop, t *plant.Timetable) {
	if t.Uses == nil || !slices.ContainsFunc(t.Setup, func(setup int64) bool { return setup > 0 }) {
		return
	}
	d := delayer{shop: shop, Timetable: t, held: make([]profile, len(shop.Resources))}
	for number := range d.held {
		d.held[number] = newProfile()
	}
	var loads [][]int
	for machine := range t.Lanes {
		loads = slices.AppendSeq(loads, t.Loads(machine))
	}
	slices.SortFunc(loads, func(a, b []int) int { return cmp.Compare(t.Start[a[0]], t.Start[b[0]]) })
	for _, load := range loads {
		d.book(load, 1)
	}
	for _, load := range slices.Backward(loads) {
		d.delay(load)
	}
}

type delayer struct {
	*plant.Timetable
	shop  *plant.Shop
	held  []profile // by resource
	joint calendar.Joint
}

// book adds what a load holds to the profiles, or with the sign -1 takes it away.
func (d *delayer) book(load []int, sign int64) {
	for _, operation := range load {
		for _, use := range d.Uses[operation] {
			from, to := d.shop.Needs[use.Need].Holds(d.Timetable, load[0])
			d.held[use.Resource].add(from, to, sign*use.Amount)
		}
	}
}

// delay tries times for a setup from the latest back, each ending where the one before met other work.
func (d *delayer) delay(load []int) {
	const mostTries = 50
	first := load[0]
	start, finish := d.SetupStart[first], d.SetupFinish[first]
	// A tool that stays on its machine is also held between operations, which the profiles do not show.
	mounted := func(use plant.Use) bool { return d.shop.Resources[use.Resource].Mounted }
	if start == finish || finish == d.Start[first] || slices.ContainsFunc(d.Uses[first], mounted) {
		return
	}
	open, _ := d.shop.WorkingTime(d.Timetable, load, &d.joint)
	by := d.Start[first]
	for range mostTries {
		from, to := open.Place(open.Latest(by, d.Setup[first], true), d.Setup[first], true)
		if from <= start {
			return
		}
		d.retime(load, from, to)
		if by = d.firstClash(load, from, to); by == to {
			return
		}
		d.retime(load, start, finish)
	}
}

func (d *delayer) retime(load []int, from, to int64) {
	d.book(load, -1)
	d.SetupStart[load[0]], d.SetupFinish[load[0]] = from, to
	d.book(load, 1)
}

// firstClash is when, between two times, too much is first held of a resource of a load; or else the later time.
func (d *delayer) firstClash(load []int, from, to int64) int64 {
	for _, operation := range load {
		for _, use := range d.Uses[operation] {
			held := d.held[use.Resource]
			for k := held.index(from); k < len(held) && held[k].from < to; k++ {
				if held[k].amount > d.shop.Resources[use.Resource].Capacity {
					to = max(held[k].from, from)
				}
			}
		}
	}
	return to
}
