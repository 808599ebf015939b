package bound

import "takt/internal/plant"

// leastSetup is what a mode's setup takes whatever the plan.
type leastSetup struct {
	always int64 // before the mode itself, whichever operation precedes it
	first  int64 // before the machine can start on any operation of the mode's family
	extra  int64 // how much more than its own always the family's first operation on the machine needs
}

// barred reports whether every change that could lead to the mode is forbidden.
func (s leastSetup) barred() bool { return max(s.always, s.first) == plant.Forbidden }

// setupLookups caps the changeovers that are looked up. Beyond it, a setup that a table may shorten counts as nothing.
const setupLookups = 12 << 20

// laneMode is a mode among those of its machine.
type laneMode struct {
	*plant.Mode
	number  int // through all operations
	running bool
}

// leastSetups gives the least setups of each mode, numbered through all operations. Only the operation just before
// counts, so the triangle inequality is not assumed. O(modes + changeovers looked up).
func leastSetups(shop *plant.Shop, count int) []leastSetup {
	hasSetups := make([]bool, len(shop.Machines))
	eachMode(shop, func(mode *plant.Mode) {
		machine := &shop.Machines[mode.Machine]
		if !machine.Unlimited && (mode.Setup > 0 || len(machine.Changeovers) > 0) {
			hasSetups[mode.Machine] = true
		}
	})
	lanes, number := make([][]laneMode, len(shop.Machines)), 0
	for _, operation := range shop.Operations {
		for i := range operation.Modes {
			if mode := &operation.Modes[i]; hasSetups[mode.Machine] {
				lanes[mode.Machine] = append(lanes[mode.Machine], laneMode{mode, number, operation.Running})
			}
			number++
		}
	}
	finder := setupFinder{
		least:    make([]leastSetup, count),
		families: make([]familyOn, len(shop.Families)),
		sources:  make(map[*plant.Changeovers][][]int32),
		lookups:  setupLookups,
	}
	for m, lane := range lanes {
		finder.findOn(&shop.Machines[m], lane)
	}
	return finder.least
}

func eachMode(shop *plant.Shop, visit func(*plant.Mode)) {
	for _, operation := range shop.Operations {
		for i := range operation.Modes {
			visit(&operation.Modes[i])
		}
	}
}

type setupFinder struct {
	least    []leastSetup
	families []familyOn                       // on the machine in hand
	sources  map[*plant.Changeovers][][]int32 // what sourcesOf has found
	lookups  int                              // left
}

// familyOn is a family on one machine.
type familyOn struct {
	modes    int
	listed   int64 // the shortest listed changeover from another family that the machine may hold
	unlisted bool  // it may hold another family, or none, from which no changeover is listed
	first    int64
	longest  int64 // of its modes' always
}

// findOn finds the least setups of the modes that one machine can run.
func (f *setupFinder) findOn(machine *plant.Machine, lane []laneMode) {
	var present []int32
	bare := false
	for _, mode := range lane {
		if mode.Family == plant.NoFamily {
			bare = true
			continue
		}
		f.families[mode.Family].modes++
		if f.families[mode.Family].modes == 1 {
			present = append(present, mode.Family)
		}
	}
	for _, family := range present {
		f.enter(machine, family, present, bare)
	}
	for _, mode := range lane {
		f.least[mode.number].always = f.always(machine, mode)
	}
	for _, mode := range lane {
		if mode.Family != plant.NoFamily && !mode.running {
			family, least := &f.families[mode.Family], &f.least[mode.number]
			least.first, least.extra = family.first, max(family.first-family.longest, 0)
		}
	}
	for _, family := range present {
		f.families[family] = familyOn{}
	}
}

// always is a mode's least setup. It notes in the mode's family what that means for it.
func (f *setupFinder) always(machine *plant.Machine, mode laneMode) int64 {
	switch {
	case mode.running && mode.Family != plant.NoFamily:
		f.families[mode.Family].first = 0
		return 0
	case mode.running:
		return 0
	case mode.Family == plant.NoFamily:
		return mode.Setup
	}
	family := &f.families[mode.Family]
	setup := min(family.listed, machine.Setup(machine.Family, mode.Mode))
	if family.unlisted {
		setup = min(setup, mode.Setup)
	}
	family.first = min(family.first, setup)
	if family.modes > 1 {
		setup = min(setup, machine.Setup(mode.Family, mode.Mode))
	}
	family.longest = max(family.longest, setup)
	return setup
}

// enter finds how the machine can come to a family from the others present. Bare says that it may run work of none.
func (f *setupFinder) enter(machine *plant.Machine, to int32, present []int32, bare bool) {
	family := &f.families[to]
	family.listed, family.first, family.unlisted = plant.Never, plant.Never, bare
	var lists [][]int32 // of the families to look up
	rows := 0
	for _, table := range machine.Changeovers {
		sources := f.sourcesOf(table)
		if sources == nil {
			rows += len(present)
			continue
		}
		lists = append(lists, sources[to])
		rows += len(sources[to])
	}
	if len(present)-1 > rows {
		family.unlisted = true
	} else {
		lists, rows = [][]int32{present}, len(present)
	}
	f.lookups -= rows
	if f.lookups < 0 && rows > 0 {
		family.listed = 0
		return
	}
	probe := plant.Mode{Family: to, Setup: -1}
	for _, list := range lists {
		for _, from := range list {
			if from == to || f.families[from].modes == 0 {
				continue
			}
			if setup := machine.Setup(from, &probe); setup < 0 {
				family.unlisted = true
			} else {
				family.listed = min(family.listed, setup)
			}
		}
	}
}

// sourcesOf is, for each family, those from which a table lists a changeover to it. It is nil for a table with wildcards.
func (f *setupFinder) sourcesOf(table *plant.Changeovers) [][]int32 {
	sources, found := f.sources[table]
	if found {
		return sources
	}
	sources = make([][]int32, len(f.families))
	for _, row := range table.Rows {
		if row.From == plant.AnyFamily || row.To == plant.AnyFamily {
			sources = nil
			break
		}
		sources[row.To] = append(sources[row.To], row.From)
	}
	f.sources[table] = sources
	return sources
}
