package bound

import "takt/internal/plant"

// leastSetup is what a mode's setup takes whatever the plan.
type leastSetup struct {
	always int64 // before the mode itself, whichever operation precedes it
	first  int64 // before the machine can start on any operation of the mode's family
	extra  int64 // how much more than its own always the family's first operation on the machine needs
}

// setupLookups caps the changeovers that are looked up. Beyond it, a setup that a table may shorten counts as nothing.
const setupLookups = 12 << 20

// familyOn is a family on one machine.
type familyOn struct {
	modes    int
	listed   int64 // the shortest listed changeover from another family that the machine may hold
	unlisted bool  // it may hold another family, or none, from which no changeover is listed
	first    int64
	longest  int64 // of its modes' always
}

// leastSetups gives the least setups of each mode, numbered through all operations. Only the operation just before
// counts, so the triangle inequality is not assumed. O(modes + changeovers looked up).
func leastSetups(shop *plant.Shop, count int) []leastSetup {
	type numbered struct {
		*plant.Mode
		number int
	}
	least, lanes, number, needed := make([]leastSetup, count), make([][]numbered, len(shop.Machines)), 0, make([]bool, len(shop.Machines))
	eachMode(shop, func(mode *plant.Mode) {
		needed[mode.Machine] = needed[mode.Machine] || mode.Setup > 0 || len(shop.Machines[mode.Machine].Changeovers) > 0
	})
	eachMode(shop, func(mode *plant.Mode) {
		if number++; needed[mode.Machine] {
			lanes[mode.Machine] = append(lanes[mode.Machine], numbered{mode, number - 1})
		}
	})
	finder := setupFinder{families: make([]familyOn, len(shop.Families)), sources: map[*plant.Changeovers][][]int32{}, lookups: setupLookups}
	for m, lane := range lanes {
		machine, present, bare := &shop.Machines[m], []int32(nil), false
		for _, mode := range lane {
			if mode.Family == plant.NoFamily {
				bare = true
			} else if finder.families[mode.Family].modes++; finder.families[mode.Family].modes == 1 {
				present = append(present, mode.Family)
			}
		}
		for _, family := range present {
			finder.enter(machine, family, present, bare)
		}
		for _, mode := range lane {
			if mode.Family == plant.NoFamily {
				least[mode.number] = leastSetup{always: mode.Setup, first: mode.Setup}
				continue
			}
			family := &finder.families[mode.Family]
			setup := min(family.listed, machine.Setup(machine.Family, mode.Mode))
			if family.unlisted {
				setup = min(setup, mode.Setup)
			}
			if family.first = min(family.first, setup); family.modes > 1 {
				setup = min(setup, machine.Setup(mode.Family, mode.Mode))
			}
			least[mode.number].always, family.longest = setup, max(family.longest, setup)
		}
		for _, mode := range lane {
			if mode.Family != plant.NoFamily {
				family := &finder.families[mode.Family]
				least[mode.number].first, least[mode.number].extra = family.first, max(family.first-family.longest, 0)
			}
		}
		for _, family := range present {
			finder.families[family] = familyOn{}
		}
	}
	return least
}

func eachMode(shop *plant.Shop, visit func(*plant.Mode)) {
	for _, operation := range shop.Operations {
		for i := range operation.Modes {
			visit(&operation.Modes[i])
		}
	}
}

type setupFinder struct {
	families []familyOn                       // on the machine in hand
	sources  map[*plant.Changeovers][][]int32 // for each family, those from which the table lists a changeover to it
	lookups  int                              // left
}

// enter finds how the machine can come to a family from the others present. Bare says that it may run work of none.
func (f *setupFinder) enter(machine *plant.Machine, to int32, present []int32, bare bool) {
	family, lists, rows := &f.families[to], [][]int32(nil), 0
	family.listed, family.first, family.unlisted = plant.Never, plant.Never, bare
	for _, table := range machine.Changeovers {
		if f.sources[table] == nil {
			f.sources[table] = make([][]int32, len(f.families))
			for _, row := range table.Rows {
				f.sources[table][row.To] = append(f.sources[table][row.To], row.From)
			}
		}
		lists, rows = append(lists, f.sources[table][to]), rows+len(f.sources[table][to])
	}
	if len(present)-1 > rows {
		family.unlisted = true
	} else {
		lists, rows = [][]int32{present}, len(present)
	}
	if f.lookups -= rows; f.lookups < 0 && rows > 0 {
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
