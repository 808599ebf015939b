package shop

import (
	"flag"
	"fmt"
	"testing"

	"takt/internal/model"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
)

var (
	randomShops = flag.Uint64("shops", 300, "how many random shops go through the whole solver")
	firstShop   = flag.Uint64("first-shop", 0, "the seed of the first")
)

// All methods work together here, on shops that mix all the rules. Each plan must pass the check, each solve must end
// in a proof, and the oracle must find nothing cheaper.
func TestRandomShopsThroughTheWholeSolver(t *testing.T) {
	t.Parallel()
	var infeasible, confirmed uint64
	for seed := *firstShop; seed < *firstShop+*randomShops; seed++ {
		shop := planttest.Tiny(seed)
		s := &solver{&model.Instance{Shop: shop}}
		run := search.NewRun(model.Settings{WorkLimit: 500_000_000, Seed: int64(seed)}, 64<<20, 0)
		run.Execute(s.Solve)
		fault := func(format string, args ...any) {
			t.Helper()
			t.Errorf("seed %d: %s\n%s", seed, fmt.Sprintf(format, args...), planttest.Describe(shop))
		}
		switch reason, message := run.Outcome(); reason {
		case model.StopInfeasible:
			infeasible++
		case model.StopOptimal:
			cost, _, err := s.Evaluate(run.Best())
			if err != nil || cost != run.Objective() || cost != run.Bound() {
				fault("a plan of %d (%v) is offered for %d, with the bound %d", cost, err, run.Objective(), run.Bound())
			}
		default:
			fault("%s %s", reason, message)
		}
		cheaper, sure := planttest.Beats(shop, run.Objective(), 20_000)
		if cheaper < run.Objective() {
			fault("it ends at %d, but a plan costs %d", run.Objective(), cheaper)
		}
		if sure {
			confirmed++
		}
	}
	t.Logf("%d shops, %d without a plan; the oracle searched %d to the end", *randomShops, infeasible, confirmed)
	if confirmed < *randomShops*3/4 {
		t.Error("that is too few")
	}
}
