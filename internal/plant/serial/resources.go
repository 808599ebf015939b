package serial

import (
	"cmp"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// resource is what is booked of a person, a post or a tool.
type resource struct {
	held     profile
	capacity int64
	duty     int // of the builder's duties
	visit    int
}

// with is the part of some hours in which a resource is on duty.
func (b *Builder) with(h *calendar.Hours, number int32) *calendar.Hours {
	return b.duties.During(h, b.resources[number].duty)
}

// staffing is the needs of a mode, ready for use.
type staffing struct {
	needs []need // those with the fewest choices first

	inSetup bool // some need is held for a setup
	both    bool // and on into the run
	mounted bool
	rivals  bool // two needs may want the same resource
}

type need struct {
	*plant.Need
	number  int32
	choices []int32 // those that others want least come first
}

var noStaffing staffing

func (b *Builder) staffing(operation, mode int) *staffing {
	if b.staffingOf == nil {
		return &noStaffing
	}
	return b.staffingOf[operation][mode]
}

func (b *Builder) addResources() {
	shop := b.shop
	if len(shop.Resources) == 0 {
		return
	}
	for _, r := range shop.Resources {
		b.resources = append(b.resources, resource{held: newProfile(), capacity: r.Capacity, duty: b.duties.Number(r.Calendar)})
	}
	ranked := rankChoices(shop)
	known := map[*plant.Terms]*staffing{nil: &noStaffing}
	b.staffingOf = make([][]*staffing, len(shop.Operations))
	for number, operation := range shop.Operations {
		b.staffingOf[number] = make([]*staffing, len(operation.Modes))
		for i, mode := range operation.Modes {
			if known[mode.Extra] == nil {
				known[mode.Extra] = b.newStaffing(mode.Extra.Needs, ranked)
			}
			b.staffingOf[number][i] = known[mode.Extra]
			b.lanes[mode.Machine].mounted = b.lanes[mode.Machine].mounted || known[mode.Extra].mounted
		}
	}
}

func (b *Builder) newStaffing(numbers []int32, ranked [][]int32) *staffing {
	s := &staffing{}
	b.visit++
	for _, number := range numbers {
		own := &b.shop.Needs[number]
		s.needs = append(s.needs, need{own, number, ranked[number]})
		s.inSetup = s.inSetup || own.During != plant.DuringRun
		s.both = s.both || own.During == plant.DuringBoth
		for _, choice := range own.Choices {
			s.mounted = s.mounted || b.shop.Resources[choice].Mounted
			s.rivals = s.rivals || b.resources[choice].visit == b.visit && len(own.Choices) > 1
			b.resources[choice].visit = b.visit
		}
	}
	slices.SortStableFunc(s.needs, func(a, b need) int { return len(a.choices) - len(b.choices) })
	return s
}

// rankChoices orders each need's choices by how much all the work wants them, so that the versatile are kept free.
// Of like posts the highest comes first, as a lower one can do all that it can.
func rankChoices(shop *plant.Shop) [][]int32 {
	wanted := make([]float64, len(shop.Needs))
	for _, operation := range shop.Operations {
		for _, mode := range operation.Modes {
			for _, number := range mode.Terms().Needs {
				wanted[number] += float64(mode.Work+1) / float64(len(operation.Modes))
			}
		}
	}
	// Needs that name the same resources share one slice, so its first element tells them apart.
	type group struct {
		choices []int32
		wanted  float64
	}
	var groups []*group
	groupOf := make(map[*int32]*group)
	for number, need := range shop.Needs {
		if len(need.Choices) == 0 {
			continue
		}
		if groupOf[&need.Choices[0]] == nil {
			groups = append(groups, &group{choices: slices.Clone(need.Choices)})
			groupOf[&need.Choices[0]] = groups[len(groups)-1]
		}
		groupOf[&need.Choices[0]].wanted += wanted[number] * float64(need.Amount)
	}
	demand := make([]float64, len(shop.Resources))
	for _, g := range groups {
		for _, choice := range g.choices {
			demand[choice] += g.wanted / float64(len(g.choices))
		}
	}
	for _, g := range groups {
		slices.SortFunc(g.choices, func(a, b int32) int { return cmp.Or(cmp.Compare(demand[a], demand[b]), int(b-a)) })
	}
	ranked := make([][]int32, len(shop.Needs))
	for number, need := range shop.Needs {
		if len(need.Choices) > 0 {
			ranked[number] = groupOf[&need.Choices[0]].choices
		}
	}
	return ranked
}
