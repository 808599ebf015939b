package list

import (
	"math"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
)

func randomShop(seed uint64) *plant.Shop {
	size := planttest.Size{Jobs: 3 + int(seed%20), Machines: 1 + int(seed%5), Operations: (3 + int(seed%20)) * (1 + int(seed%3))}
	return planttest.With(seed, size, planttest.Objectives[seed/3%5], planttest.Mixed(seed))
}

// After any moves, kept or taken back, the timer's verdict is that of timing the whole list afresh. And a list that it
// calls valid passes the check, at the cost that it says.
func TestTheTimerAgreesWithTheRulesAfterAnyMoves(t *testing.T) {
	t.Parallel()
	var valid, lists int
	for seed := range uint64(300) {
		shop := randomShop(seed)
		best, random := incumbent.New(search.NewRun(model.Settings{}, 0, 0), shop), search.Random(seed)
		a := newAnnealer(best, newGoal(best.Shop), &random)
		a.restart(NewDispatcher(a.shop).Dispatch(firstRules[seed%4]).List)
		for range 10 {
			for range 20 {
				a.arms[random.Below(len(a.arms))].move(a, a.pick(false))
				a.settle(10 * a.goal.scale)
			}
			was, times := a.current, a.timetable()
			a.load(a.List)
			now := a.current
			if now.objective != was.objective || now.breaches != was.breaches || math.Abs(now.worth-was.worth) > 1e-6*(1+math.Abs(now.worth)) {
				t.Fatalf("seed %d: %+v by moves, and %+v afresh", seed, was, now)
			}
			lists++
			if now.breaches > 0 {
				continue
			}
			valid++
			if err := a.shop.Check(times); err != nil || a.shop.Costs(times).Sum() != now.objective {
				t.Fatalf("seed %d: %v; it costs %d, not %d", seed, err, a.shop.Costs(times).Sum(), now.objective)
			}
		}
	}
	if 3*valid < lists {
		t.Errorf("only %d of %d lists were valid, so little was tested", valid, lists)
	}
}
