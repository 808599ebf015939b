package certificate

import "takt/internal/plant"

// mostFamilies is how many on a machine with changeovers are compared in pairs. With more, their setups count as 0.
const mostFamilies = 4096

// setups knows the shortest setups that one machine's operations can have.
type setups struct {
	machine  *plant.Machine
	count    map[int32]int   // of the operations that it can run, by family
	listed   map[int32]int64 // by family: the shortest changeover to it from another that it can run
	unlisted map[int32]bool  // by family: it can run another, from which there is no changeover
	first    map[int32]int64 // by family: the shortest setup that the first of its operations can have
	running  int64           // the longest work that is running on it
}

func findSetups(shop *plant.Shop) []setups {
	all := make([]setups, len(shop.Machines))
	for m := range all {
		all[m] = setups{&shop.Machines[m], map[int32]int{}, map[int32]int64{}, map[int32]bool{}, map[int32]int64{}, 0}
	}
	for _, operation := range shop.Operations {
		for _, mode := range operation.Modes {
			all[mode.Machine].count[mode.Family]++
		}
	}
	for _, s := range all {
		s.compare()
	}
	for _, operation := range shop.Operations {
		for i, mode := range operation.Modes {
			s := &all[mode.Machine]
			s.first[mode.Family] = min(s.first[mode.Family], s.entering(&operation.Modes[i]))
			if operation.Running {
				s.first[mode.Family], s.running = 0, max(s.running, mode.Work)
			}
		}
	}
	return all
}

func (s *setups) compare() {
	var families []int32
	for family := range s.count {
		families = append(families, family)
	}
	for _, to := range families {
		listed, unlisted := plant.Never, false
		switch {
		case len(s.machine.Changeovers) == 0 || to == plant.NoFamily:
			unlisted = len(families) > 1
		case len(families) > mostFamilies:
			listed = 0
		default:
			for _, from := range families {
				setup := s.machine.Setup(from, &plant.Mode{Family: to, Setup: -1})
				if from != to && setup < 0 {
					unlisted = true
				} else if from != to {
					listed = min(listed, setup)
				}
			}
		}
		s.listed[to], s.unlisted[to], s.first[to] = listed, unlisted, plant.Never
	}
}

// entering is the shortest setup for a mode from the machine's first state, or from another family.
func (s *setups) entering(mode *plant.Mode) int64 {
	least := min(s.machine.Setup(s.machine.Family, mode), s.listed[mode.Family])
	if s.unlisted[mode.Family] {
		least = min(least, mode.Setup)
	}
	return least
}

// least is the shortest setup that a mode can have, and the least working time that the machine spends before it, on
// running work and setups. It is not allowed if every change that could lead to it is forbidden.
func (s *setups) least(mode *plant.Mode, running bool) (own, lead int64, allowed bool) {
	switch {
	case running || s.machine.Unlimited:
		return 0, 0, true
	case mode.Family == plant.NoFamily:
		return mode.Setup, s.running + mode.Setup, true
	}
	own = s.entering(mode)
	if s.count[mode.Family] > 1 {
		own = min(own, s.machine.Setup(mode.Family, mode))
	}
	first := max(own, s.first[mode.Family])
	return own, s.running + first, first != plant.Forbidden
}
