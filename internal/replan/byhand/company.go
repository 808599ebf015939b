package byhand

import (
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

// addLoad numbers the load that a row of a shop puts an operation in: by its name, or else by its start.
func (t *table) addLoad(e entry, operation, machine int) {
	if t.in.Shop.Machines[machine].LoadLimit == 0 || e.Load == "" && t.starts == nil {
		return
	}
	key := loadKey{machine: machine, name: e.Load}
	if e.Load == "" {
		key.start = e.start
	}
	if t.loads[key] == 0 {
		t.loads[key] = len(t.loads) + 1
	}
	t.plan.Loads[operation] = t.loads[key]
}

type loadKey struct {
	machine int
	name    string
	start   int64
}

// addUses sets each resource that a row of a shop names against a need of the operation.
func (t *table) addUses(e entry, operation, machine int) {
	shop := t.in.Shop
	needs := shop.Operations[operation].On(machine).Terms().Needs
	met := make(map[int32]int64)
	for _, use := range e.Uses {
		resource, known := find(t.resources, use.Resource)
		suits := func(number int32) bool {
			need := &shop.Needs[number]
			return known && met[number] < need.Amount && slices.Contains(need.Choices, int32(resource)) &&
				(use.During == "" || use.During == need.During.String()) && (use.Need == 0 || use.Need == int(number)+1)
		}
		at := slices.IndexFunc(needs, suits)
		if at < 0 && t.plan.Loads[operation] != 0 && known {
			continue // it may be what another operation of the load needs
		}
		if at < 0 {
			reason := fmt.Sprintf(
				"meets no need of %s on %s",
				t.in.Describe(operation),
				model.Quote(t.in.Machines.ID(machine)),
			)
			t.fail(e.Number, use.Resource, reason, "name another, or leave the choice to takt")
			continue
		}
		amount, ok := t.in.AmountTick.Ticks(use.Amount)
		if !ok {
			amount = shop.Whole
		}
		met[needs[at]] += amount
		t.uses[operation] = append(
			t.uses[operation],
			plant.Use{Need: needs[at], Resource: int32(resource), Amount: amount},
		)
	}
}
