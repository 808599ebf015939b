package machine

import (
	"slices"

	"takt/internal/plant"
)

// Changeovers is the setups of one machine, between classes of modes that are set up alike.
//
// A detour through other work may be quicker than a direct setup. So an arc charges only the lag: the least working
// time between two tasks, whatever comes between. The rest is charged once no such work can come between them.
type Changeovers struct {
	classes int32
	setups  []int64 // by class before, then class; the last row is from the machine's start
	lags    []int64 // likewise
	Detours bool    // some lag is shorter than its setup
}

// Impossible is as long as a setup that is forbidden, and can be added to another.
const Impossible = plant.Never / 2

// Initial stands for the class of the machine's start.
func (c *Changeovers) Initial() int32 { return c.classes }

// Lag is the least working time between tasks of two classes, whatever comes between.
func (c *Changeovers) Lag(from, to int32) int64 { return c.lags[from*c.classes+to] }

// Direct is the setup between them if nothing does.
func (c *Changeovers) Direct(from, to int32) int64 { return c.setups[from*c.classes+to] }

// mostClassesInPaths keeps the cubic search for the quickest detours to about a millisecond on each machine.
const mostClassesInPaths = 128

// class is modes that are set up alike, how many they are, and the least work of any of them.
type class struct {
	*plant.Mode
	members int
	work    int64
}

// Classes sorts modes into classes, machine by machine.
type Classes struct {
	of      [][]class // by machine
	numbers map[classKey]int32
}

type classKey struct {
	machine, family int32
	setup           int64
}

func keyOf(mode *plant.Mode) classKey { return classKey{mode.Machine, mode.Family, mode.Setup} }

// NewClasses holds no mode yet.
func NewClasses(shop *plant.Shop) *Classes {
	return &Classes{make([][]class, len(shop.Machines)), make(map[classKey]int32)}
}

// AllClasses holds every mode of a shop.
func AllClasses(shop *plant.Shop) *Classes {
	all := NewClasses(shop)
	for _, operation := range shop.Operations {
		for i := range operation.Modes {
			all.Add(&operation.Modes[i])
		}
	}
	return all
}

// Add gives a mode its class on its machine.
func (c *Classes) Add(mode *plant.Mode) (number int32) {
	number, known := c.numbers[keyOf(mode)]
	if !known {
		number = int32(len(c.of[mode.Machine]))
		c.numbers[keyOf(mode)], c.of[mode.Machine] = number, append(c.of[mode.Machine], class{mode, 0, mode.Work})
	}
	joined := &c.of[mode.Machine][number]
	joined.members, joined.work = joined.members+1, min(joined.work, mode.Work)
	return number
}

// strangers is a machine's classes that have modes beyond those in own.
func (c *Classes) strangers(own *Classes, machine int) []class {
	if c == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(c.of[machine]), func(stranger class) bool {
		number, known := own.numbers[keyOf(stranger.Mode)]
		return known && own.of[machine][number].members == stranger.members
	})
}

// Measure finds the setups and lags among a machine's classes, and the work that took. If only some of the shop's
// modes are modelled, it needs all of them too, as the others may offer detours.
func (c *Classes) Measure(number int, machine *plant.Machine, all *Classes) (r Changeovers, work int) {
	classes, strangers := c.of[number], all.strangers(c, number)
	size := len(classes)
	r.classes = int32(size)
	// A detour through strangers is no quicker than the best way to one of them and the best way back from one.
	back := make([]int64, size)
	for to, next := range classes {
		back[to] = Impossible
		for _, stranger := range strangers {
			back[to] = min(back[to], machine.Setup(stranger.Family, next.Mode))
		}
	}
	for from := range size + 1 {
		family, away := machine.Family, Impossible
		if from < size {
			family = classes[from].Family
		}
		for _, stranger := range strangers {
			away = min(away, machine.Setup(family, stranger.Mode)+stranger.work)
		}
		for to, next := range classes {
			r.setups = append(r.setups, min(machine.Setup(family, next.Mode), away+back[to], Impossible))
		}
	}
	r.shorten(classes)
	r.Detours = !slices.Equal(r.lags, r.setups)
	return r, size * (10*len(strangers) + 5*size + size*min(size, mostClassesInPaths)/2)
}

// shorten finds the lags, by Floyd and Warshall's shortest paths. Among very many classes it counts only a detour's
// first leg.
func (c *Changeovers) shorten(classes []class) {
	size := len(classes)
	c.lags = slices.Clone(c.setups)
	if size > mostClassesInPaths {
		for row := range slices.Chunk(c.lags, size) {
			away := plant.Never
			for via, setup := range row {
				away = min(away, setup+classes[via].work)
			}
			for to := range row {
				row[to] = min(row[to], away)
			}
		}
		return
	}
	for via := range classes {
		onward := c.lags[via*size:][:size]
		for row := range slices.Chunk(c.lags, size) {
			there := min(row[via]+classes[via].work, Impossible)
			for to := range row {
				row[to] = min(row[to], there+onward[to])
			}
		}
	}
}
