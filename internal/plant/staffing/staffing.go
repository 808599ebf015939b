// Package staffing lists the ways in which an operation's needs can be met, as far as its times can tell them apart.
// People and tools that are on duty at the same times are one choice, so the lists are short.
//
// It is for lower bounds. Whatever a plan holds for an operation's run, one of the ways holds no more, and has at
// least its working time.
package staffing

import (
	"encoding/binary"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// Way is one way to meet the needs of a run.
type Way struct {
	Run      *calendar.Calendar // while the machine is open, and all that is held is on duty
	Setup    *calendar.Calendar // the same, for what is held from the setup on
	Holdings []Holding
	Partial  bool // a need is left out, so the real working time may be less
}

// Holding is an amount that comes from some resources which have the same duty.
type Holding struct {
	Resources []int32 // rising
	Amount    int64
	Need      *plant.Need
}

// Past these limits a need is left out. That weakens a bound, and leaves it true.
const (
	mostWays      = 32  // of one mode
	mostCalendars = 500 // of a machine and its resources together, in one shop
)

// Table holds the ways of all modes. It does not change once it is made.
type Table struct {
	shop      *plant.Shop
	unstaffed []Way     // by machine
	ways      [][][]Way // by operation and mode; nil for an operation that needs nothing
}

// Of is the ways of an operation's i-th mode. With none, it cannot run there.
func (t *Table) Of(operation, i int) []Way {
	if t.ways != nil && t.ways[operation] != nil {
		return t.ways[operation][i]
	}
	return t.unstaffed[t.shop.Operations[operation].Modes[i].Machine:][:1]
}

// Find lists the ways. Modes with like needs share them. O(modes × their needs).
func Find(shop *plant.Shop) *Table {
	t := &Table{shop: shop}
	for _, machine := range shop.Machines {
		t.unstaffed = append(t.unstaffed, Way{Run: machine.Calendar, Setup: machine.Calendar})
	}
	if len(shop.Resources) == 0 {
		return t
	}
	t.ways = make([][][]Way, len(shop.Operations))
	f := newFinder(shop)
	for o, operation := range shop.Operations {
		if !slices.ContainsFunc(operation.Modes, func(mode plant.Mode) bool { return len(mode.Terms().Needs) > 0 }) {
			continue
		}
		for i := range operation.Modes {
			t.ways[o] = append(t.ways[o], f.ways(&operation.Modes[i]))
		}
	}
	return t
}

type finder struct {
	shop      *plant.Shop
	alike     []int32 // by need: the first that asks for the same
	dutyOf    []int   // by resource: the same for those that are on duty at the same times
	known     map[*calendar.Calendar]map[string][]Way
	joint     calendar.Joint
	calendars map[*calendar.Calendar]bool // that runs have so far
}

func newFinder(shop *plant.Shop) *finder {
	type demand struct {
		choices *int32
		count   int
		amount  int64
		during  plant.During
		shared  bool
	}
	f := &finder{shop: shop, alike: make([]int32, len(shop.Needs)), dutyOf: numberDuties(shop)}
	f.known = make(map[*calendar.Calendar]map[string][]Way)
	f.calendars = make(map[*calendar.Calendar]bool)
	first := make(map[demand]int32)
	for number, need := range shop.Needs {
		key := demand{count: len(need.Choices), amount: need.Amount, during: need.During, shared: need.Shared}
		if key.count > 0 {
			key.choices = &need.Choices[0]
		}
		if _, seen := first[key]; !seen {
			first[key] = int32(number)
		}
		f.alike[number] = first[key]
	}
	return f
}

// numberDuties compares the resources' calendars from when the first machine starts.
func numberDuties(shop *plant.Shop) (dutyOf []int) {
	origin := plant.Never
	for _, machine := range shop.Machines {
		origin = min(origin, machine.Start)
	}
	byCalendar, byTimes := make(map[*calendar.Calendar]int), make(map[string]int)
	for _, resource := range shop.Resources {
		if _, seen := byCalendar[resource.Calendar]; !seen {
			var times []byte
			for _, stretch := range resource.Calendar.Between(origin, plant.Never) {
				times = binary.AppendVarint(binary.AppendVarint(times, stretch.From), stretch.To)
			}
			if _, seen := byTimes[string(times)]; !seen {
				byTimes[string(times)] = len(byTimes)
			}
			byCalendar[resource.Calendar] = byTimes[string(times)]
		}
		dutyOf = append(dutyOf, byCalendar[resource.Calendar])
	}
	return dutyOf
}

func (f *finder) ways(mode *plant.Mode) []Way {
	var needs []*plant.Need
	var key []byte
	for _, number := range mode.Terms().Needs {
		need := &f.shop.Needs[number]
		if _, inRun := need.Held(0, mode.Work); inRun {
			needs = append(needs, need)
			key = binary.AppendVarint(key, int64(f.alike[number]))
		}
	}
	open := f.shop.Machines[mode.Machine].Calendar
	if f.known[open] == nil {
		f.known[open] = make(map[string][]Way)
	}
	ways, found := f.known[open][string(key)]
	if !found {
		ways = []Way{{Run: open, Setup: open}}
		for _, need := range needs {
			ways = f.meet(ways, need)
		}
		f.known[open][string(key)] = ways
	}
	return ways
}

// meet extends each way by each split of one more need.
func (f *finder) meet(ways []Way, need *plant.Need) (extended []Way) {
	duties := f.duties(need)
	splits := f.splits(need, duties)
	if len(ways)*len(splits) > mostWays || len(f.calendars) > mostCalendars {
		for i := range ways {
			ways[i].Partial = true
		}
		return ways
	}
	for _, way := range ways {
		for _, split := range splits {
			next := way
			next.Holdings = slices.Concat(way.Holdings, split)
			for _, holding := range split {
				duty := f.shop.Resources[holding.Resources[0]].Calendar
				next.Run = f.joint.Of(next.Run, duty)
				if need.During == plant.DuringBoth {
					next.Setup = f.joint.Of(next.Setup, duty)
				}
			}
			f.calendars[next.Run] = true
			extended = append(extended, next)
		}
	}
	return extended
}

// duties divides a need's choices by when they are on duty.
func (f *finder) duties(need *plant.Need) (duties [][]int32) {
	places := make(map[int]int)
	for _, resource := range need.Choices {
		duty := f.dutyOf[resource]
		if _, seen := places[duty]; !seen {
			places[duty] = len(duties)
			duties = append(duties, nil)
		}
		duties[places[duty]] = append(duties[places[duty]], resource)
	}
	return duties
}

// splits lists how a need's amount can be made up from the duties. It stops at one more than [mostWays].
func (f *finder) splits(need *plant.Need, duties [][]int32) (splits [][]Holding) {
	part := need.Amount // what must come from one resource
	if need.Amount%f.shop.Whole == 0 {
		part = f.shop.Whole
	}
	parts := need.Amount / part
	room := make([]int64, len(duties)+1) // the parts that the duties from each on can give
	for d, duty := range slices.Backward(duties) {
		var own int64
		for _, resource := range duty {
			own = min(own+f.shop.Resources[resource].Capacity/part, parts)
		}
		room[d] = room[d+1] + own
	}
	var divide func(d int, left int64, taken []Holding)
	divide = func(d int, left int64, taken []Holding) {
		if left == 0 {
			splits = append(splits, slices.Clone(taken))
			return
		}
		for count := min(left, room[d]-room[d+1]); count >= max(left-room[d+1], 0) && len(splits) <= mostWays; count-- {
			if count == 0 {
				divide(d+1, left, taken)
			} else {
				divide(d+1, left-count, append(taken, Holding{duties[d], count * part, need}))
			}
		}
	}
	if room[0] >= parts {
		divide(0, parts, nil)
	}
	return splits
}
