package list

import (
	"slices"

	"takt/internal/plant"
	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
)

// draft is a list that is being changed, with what it takes to change it back.
type draft struct {
	serial.List
	shop      *plant.Shop
	followers [][]int
	position  []int // by operation
	fixed     int   // how many operations at the head of the list are running or frozen, and stay there
	isFixed   []bool
	ovens     []bool // by machine: it works in loads
	loads     bool

	from, to int   // the positions that may differ from the last list that was kept; none if from is greater
	kept     []int // its order
	changes  []change

	dragged []bool // by operation; all false between moves
	buffer  []int
	shifted int // places, which count as work
}

// change is the choice that an operation had.
type change struct {
	operation int
	was       serial.Choice
}

func newDraft(shop *plant.Shop) *draft {
	n := len(shop.Operations)
	return &draft{
		shop: shop, followers: shop.Followers(), isFixed: serial.Fixed(shop), loads: shop.Features().Has(plant.Loads),
		ovens:    search.Column(shop.Machines, func(m plant.Machine) bool { return m.LoadLimit > 0 }),
		position: make([]int, n), dragged: make([]bool, n),
	}
}

func (d *draft) reset(list serial.List) {
	d.Order, d.Choices = append(d.Order[:0], list.Order...), append(d.Choices[:0], list.Choices...)
	d.kept = append(d.kept[:0], list.Order...)
	for position, operation := range d.Order {
		d.position[operation] = position
	}
	for d.fixed = 0; d.fixed < len(d.Order) && d.isFixed[d.Order[d.fixed]]; {
		d.fixed++
	}
	d.forget()
}

func (d *draft) forget() { d.from, d.to, d.changes = len(d.Order), -1, d.changes[:0] }

func (d *draft) changed() bool { return d.from <= d.to }

// firstAffected is the first position whose operation may be timed differently.
func (d *draft) firstAffected() int {
	from := d.from
	if d.loads { // the load before a change may have waited for what has moved, or wait for it now
		for from = max(from-1, 0); from > 0 && d.Choices[d.Order[from]].Joins; {
			from--
		}
	}
	for _, change := range d.changes {
		for first := change.operation; tiedToLast(d.shop, d.List, first); first-- {
			from = min(from, d.position[first-1])
		}
	}
	return from
}

// tiedToLast reports whether a longest wait may tie an operation to the step before it, so that it is placed with that.
func tiedToLast(shop *plant.Shop, list serial.List, operation int) bool {
	if operation == shop.Jobs[shop.Operations[operation].Job].First {
		return false
	}
	mode := shop.Operations[operation-1].On(int(list.Choices[operation-1].Machine))
	return mode == nil || mode.Terms().MaxWait != plant.Never
}

func (d *draft) touch(from, to int) { d.from, d.to = min(d.from, from), max(d.to, to) }

func (d *draft) keep() {
	if d.changed() {
		copy(d.kept[d.from:d.to+1], d.Order[d.from:])
	}
	d.forget()
}

func (d *draft) undo() {
	for position := d.from; position <= d.to; position++ {
		d.put(d.kept[position], position)
	}
	for _, change := range slices.Backward(d.changes) {
		d.Choices[change.operation] = change.was
	}
	d.shifted += d.to - d.from
	d.forget()
}

func (d *draft) put(operation, position int) {
	d.Order[position], d.position[operation] = operation, position
}

// choose returns an operation's choice, to be changed.
func (d *draft) choose(operation int) *serial.Choice {
	d.changes = append(d.changes, change{operation, d.Choices[operation]})
	d.touch(d.position[operation], d.position[operation])
	return &d.Choices[operation]
}

// before moves an operation to just before another, and after to just behind it.
func (d *draft) before(operation, other int) {
	if to := d.position[other]; to < d.position[operation] {
		d.shift(operation, to)
	} else {
		d.shift(operation, to-1)
	}
}

func (d *draft) after(operation, other int) {
	if to := d.position[other]; to > d.position[operation] {
		d.shift(operation, to)
	} else {
		d.shift(operation, to+1)
	}
}

// shift moves an operation past all those up to a position. What it must follow, or be followed by, goes with it.
func (d *draft) shift(operation, to int) {
	from := d.position[operation]
	to = min(max(to, d.fixed), len(d.Order)-1)
	if from == to || from < d.fixed {
		return
	}
	step := 1
	if to < from {
		step = -1
	}
	d.buffer, d.dragged[operation] = d.buffer[:0], true
	free := from
	for position := from; position != to+step; position += step {
		other := d.Order[position]
		if d.dragged[other] {
			d.dragged[other], d.buffer = false, append(d.buffer, other)
			d.drag(other, position, to)
		} else {
			d.put(other, free)
			free += step
		}
	}
	for _, other := range d.buffer {
		d.put(other, free)
		free += step
	}
	d.touch(min(from, to), max(from, to))
	d.shifted += (to - from) * step
}

// drag marks the neighbours of an operation, on the side to which it moves, that it would otherwise pass.
func (d *draft) drag(operation, from, to int) {
	mark := func(other int) {
		if at := d.position[other]; to <= at && at < from || from < at && at <= to {
			d.dragged[other] = true
		}
	}
	number := d.shop.Operations[operation].Job
	switch job := &d.shop.Jobs[number]; {
	case to < from && operation > job.First:
		mark(operation - 1)
	case to < from:
		for _, other := range job.After {
			mark(d.shop.Jobs[other].Last)
		}
	case to > from && operation < job.Last:
		mark(operation + 1)
	case to > from:
		for _, other := range d.followers[number] {
			mark(d.shop.Jobs[other].First)
		}
	}
}
