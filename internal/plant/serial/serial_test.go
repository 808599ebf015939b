package serial

import (
	"math/rand/v2"
	"slices"
	"testing"

	"takt/internal/plant"
	"takt/internal/plant/planttest"
)

// The builder shares no code with the check, so each vouches for the other.
func TestAnyListGivesAWholePlanWhoseBreachesAreCounted(t *testing.T) {
	t.Parallel()
	var valid, delayed int
	for seed := range uint64(1500) {
		size := planttest.Size{Jobs: 8, Operations: 20, Machines: 1 + int(seed%4)}
		shop := planttest.With(seed, size, planttest.Objectives[seed%5], planttest.Mixed(seed))
		random := rand.New(rand.NewPCG(seed, 1))
		list := List{Order: random.Perm(size.Operations), Choices: slices.Repeat([]Choice{Free}, size.Operations)}
		b := New(shop)
		if order := b.Arrange(list, nil); len(order) != size.Operations {
			t.Fatalf("seed %d: %d operations are placed", seed, len(order))
		}
		times := b.Timetable()
		if b.Breaches > 0 {
			continue
		}
		valid++
		early := slices.Clone(times.SetupStart)
		DelaySetups(shop, times)
		if !slices.Equal(early, times.SetupStart) {
			delayed++
		}
		if err := shop.Check(times); err != nil || shop.Costs(times).Sum() != b.Cost() {
			t.Fatalf("seed %d: %v; it costs %d, not %d\n%s", seed, err, shop.Costs(times).Sum(), b.Cost(), planttest.Describe(shop))
		}
	}
	if valid < 400 || delayed < 20 {
		t.Errorf("only %d plans were valid, and %d had a setup put off, so little was tested", valid, delayed)
	}
}

func TestAProfileIsAsItWasOnceAnAmountIsTakenAway(t *testing.T) {
	p := newProfile()
	p.add(2, 6, 1)
	p.add(6, 9, 1)
	p.add(4, plant.Never, 2)
	if want := (profile{{-plant.Never, 0}, {2, 1}, {4, 3}, {9, 2}}); !slices.Equal(p, want) || p.clearFrom(0, 5, 2) != 9 || p.peak(0, 4) != 1 {
		t.Fatal(p)
	}
	p.add(4, plant.Never, -2)
	if want := (profile{{-plant.Never, 0}, {2, 1}, {9, 0}}); !slices.Equal(p, want) {
		t.Fatal(p)
	}
}
