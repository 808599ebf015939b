package bound

import (
	"fmt"
	"math"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/plant/staffing"
)

// tariff is what some work uses in each tick that it goes on. It goes on only when all those pools work.
type tariff struct {
	timeline // from the shop's origin
	charges  []charge
	machines float64 // in its pool of machines; 1 if it has none
}

// charge is so many ticks of a pool's time.
type charge struct {
	pool   int32
	amount float64
}

// tariffMaker numbers a network's tariffs, each once.
type tariffMaker struct {
	*network
	poolOf  []int32 // by machine
	crews   *crews
	numbers map[string]int32
	pairs   map[usage][2]int32
}

// usage is all that a mode's tariffs follow from.
type usage struct {
	way    *staffing.Way
	pool   int32
	share  float64 // of a load
	inLoad bool
}

// freeTariff is that of an operation which has no work.
const freeTariff = 0

func newTariffMaker(n *network, poolOf []int32, crews *crews) *tariffMaker {
	m := &tariffMaker{n, poolOf, crews, map[string]int32{}, map[usage][2]int32{}}
	m.number(nil, noPool, nil)
	return m
}

// of is the tariffs of a mode's run and of its setup.
//
// A setup is charged as if it lay just before the run, for the machine and for what is held through both: wherever it
// really lies, they are held from there on. What is held for the setup alone could be free by then, and is left out.
func (m *tariffMaker) of(mode *plant.Mode, way *staffing.Way) (run, setup int32) {
	if mode.Work == 0 {
		return freeTariff, freeTariff
	}
	u := usage{way: way, pool: m.poolOf[mode.Machine], share: 1, inLoad: m.inLoad(mode)}
	if u.inLoad {
		u.share = float64(mode.Terms().Size) / float64(m.Machines[mode.Machine].LoadLimit)
	}
	pair, found := m.pairs[u]
	if !found {
		pair[0] = m.number(way.Run, u.pool, m.charges(u, plant.DuringRun))
		pair[1] = m.number(way.Setup, u.pool, m.charges(u, plant.DuringSetup))
		m.pairs[u] = pair
	}
	return pair[0], pair[1]
}

func (m *tariffMaker) charges(u usage, part plant.During) (charges []charge) {
	if u.pool != noPool {
		charges = append(charges, charge{u.pool, u.share})
	}
	for _, holding := range u.way.Holdings {
		if during := holding.Need.During; during != plant.DuringBoth && during != part {
			continue
		}
		amount := float64(holding.Amount) / float64(m.Whole)
		if holding.Need.Shared {
			amount *= u.share
		}
		for _, crew := range m.crews.around(holding.Resources) {
			charges = append(charges, charge{int32(m.machinePools + crew), amount})
		}
	}
	return charges
}

func (m *tariffMaker) number(open *calendar.Calendar, pool int32, charges []charge) int32 {
	key := fmt.Sprintf("%p %v", open, charges)
	if _, found := m.numbers[key]; !found {
		t := tariff{newTimeline(open, m.origin), charges, 1}
		if pool != noPool {
			t.machines = m.pools[pool].heads
		}
		m.numbers[key] = int32(len(m.tariffs))
		m.tariffs = append(m.tariffs, t)
	}
	return m.numbers[key]
}

// step is a stretch of working time with one price. It lasts until the next begins.
type step struct {
	from          int64
	price, before float64 // before is the price of all earlier time
}

// curve is a tariff's steps, from 0. The last has a price of 0 and lasts for ever. One more stands behind it to mark that.
type curve []step

// curve adds up the prices of a tariff's pools. O(charges × steps).
func (t *tariff) curve(pools []clockCurve) curve {
	c := curve{{}}
	passed := make([]int, len(t.charges)) // by charge: how many of its pool's times
	for now := t.start; now != plant.Never; {
		price, next := 0.0, plant.Never
		for i, charge := range t.charges {
			own := &pools[charge.pool]
			for passed[i] < len(own.times) && own.times[passed[i]] <= now {
				passed[i]++
			}
			if passed[i] == len(own.times) {
				continue
			}
			next = min(next, own.times[passed[i]])
			if passed[i] > 0 {
				price += charge.amount * own.prices[passed[i]-1]
			}
		}
		c = c.changed(t.worked(now), price)
		now = next
	}
	c = c.changed(t.worked(plant.Never), 0)
	return append(c, step{from: math.MaxInt64})
}

// changed is the curve with another price from some time on.
func (c curve) changed(from int64, price float64) curve {
	switch last := &c[len(c)-1]; {
	case price == last.price:
	case from == last.from:
		last.price = price
	default:
		c = append(c, step{from, price, last.before + last.price*float64(from-last.from)})
	}
	return c
}

// window is a stretch of working time that slides along a curve.
type window struct {
	steps       curve
	head, tail  int64
	first, last int // the steps that hold them, or earlier ones
}

// bill is the price of the window, how that changes with each tick that it slides, and for how many ticks.
func (w *window) bill() (cost, slope float64, ticks int64) {
	for w.steps[w.first+1].from <= w.head {
		w.first++
	}
	for w.steps[w.last+1].from <= w.tail {
		w.last++
	}
	a, b := &w.steps[w.first], &w.steps[w.last]
	cost = b.before - a.before + b.price*float64(w.tail-b.from) - a.price*float64(w.head-a.from)
	return cost, b.price - a.price, min(w.steps[w.first+1].from-w.head, w.steps[w.last+1].from-w.tail)
}

func (w *window) slide(ticks int64) { w.head, w.tail = w.head+ticks, w.tail+ticks }

// spent reports whether the window has come to where all time is free.
func (w *window) spent() bool { return w.first+2 >= len(w.steps) }
