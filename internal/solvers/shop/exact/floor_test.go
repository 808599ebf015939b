package exact

import (
	"flag"
	"testing"

	"takt/internal/plant"
	"takt/internal/plant/planttest"
)

var firstSeed = flag.Uint64("seed", 0, "of the first random shop with the floor's rules")

// vouch tests a solve that has ended against the oracle, and reports whether the oracle was sure.
func (o *outcome) vouch(t *testing.T, seed uint64, shop *plant.Shop, steps int) (sure bool) {
	t.Helper()
	if o.clash == nil && o.bound != o.objective {
		t.Fatalf("seed %d: it ends at %d, with the bound %d\n%s", seed, o.objective, o.bound, planttest.Describe(shop))
	}
	cost, plan, sure := planttest.Cheapest(shop, o.objective, steps)
	if plan != nil {
		t.Fatalf("seed %d: it ends at %d, but this costs %d: %+v\n%s", seed, o.objective, cost, plan, planttest.Describe(shop))
	}
	return sure
}

func TestTinyFloorsAgainstEveryTick(t *testing.T) {
	t.Parallel()
	shops, sure := 1000**rounds, uint64(0)
	for seed := *firstSeed; seed < *firstSeed+shops; seed++ {
		shop := planttest.Tiny(seed)
		if shop.Features().Within(plant.Ordinary) {
			sure++
			continue
		}
		got := fresh().run(t, shop, 200_000_000, plenty)
		if !got.ended {
			t.Fatalf("seed %d: no end, from %d to %d\n%s", seed, got.bound, got.objective, planttest.Describe(shop))
		}
		if got.vouch(t, seed, shop, 20_000) {
			sure++
		}
	}
	if sure < shops*4/5 {
		t.Errorf("the oracle is sure of only %d in %d", sure, shops)
	}
}
