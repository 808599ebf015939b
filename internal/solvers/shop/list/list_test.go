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

// After any moves, kept or taken back, a timer's verdict is that of timing the whole list afresh. And a list that it
// calls valid passes the check, at the cost that it says.
func TestTimersAgreeWithTheRulesAfterAnyMoves(t *testing.T) {
	t.Parallel()
	var valid, lists int
	for seed := range uint64(300) {
		shop := randomShop(seed)
		for _, queued := range []bool{false, true} {
			if queued && !Queues(shop) {
				continue
			}
			best := incumbent.New(search.NewRun(model.Settings{}, 0, 0), shop)
			s := New(best, &State{Random: search.Random(seed)}, NewDispatcher(best.Shop).Dispatch(Rules[0]), queued)
			s.prepare()
			s.beginList()
			for range 10 {
				for range 20 {
					s.arms[s.random.Below(len(s.arms))].move(s, s.pick(false))
					s.settle(10 * s.goal.scale)
				}
				was, times := s.current, s.timer.timetable(s.draft)
				now := s.timer.load(s.draft)
				if now.objective != was.objective || now.breaches != was.breaches || math.Abs(now.worth-was.worth) > 1e-6*(1+math.Abs(now.worth)) {
					t.Fatalf("seed %d, queued %v: %+v by moves, and %+v afresh", seed, queued, was, now)
				}
				lists++
				if now.breaches > 0 {
					continue
				}
				valid++
				if err := s.shop.Check(times); err != nil || s.shop.Costs(times).Sum() != now.objective {
					t.Fatalf("seed %d, queued %v: %v; it costs %d, not %d", seed, queued, err, s.shop.Costs(times).Sum(), now.objective)
				}
			}
		}
	}
	if 3*valid < lists {
		t.Errorf("only %d of %d lists were valid, so little was tested", valid, lists)
	}
}
