package population

import (
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/solvers/shop/incumbent"
)

var size = planttest.Size{Jobs: 12, Operations: 40, Machines: 4}

func anyPlan(shop *plant.Shop, random *search.Random) model.Plan {
	return dispatch.Build(shop, dispatch.Blurred(shop, random), nil).Plan
}

func TestAChildHasNoDeadlockAndDiffersFromItsParents(t *testing.T) {
	for name, cross := range map[string]func(a, b *Member, random *search.Random) model.Plan{"blend": blend, "splice": splice} {
		const shops = 200
		novel := 0
		for seed := range uint64(shops) {
			shop, random := planttest.With(seed, size, plant.FlowTime, planttest.Everything&^(planttest.Calendars|planttest.Limits)), search.Random(seed)
			parents := []*Member{memberOf(shop, anyPlan(shop, &random)), memberOf(shop, anyPlan(shop, &random))}
			plan := cross(parents[0], parents[1], &random)
			if _, err := shop.Decode(plan.Order, plan.Machine); err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
			if slices.Min(memberOf(shop, plan).distances(parents, len(shop.Machines))) > 0 {
				novel++
			}
		}
		if novel < shops/2 {
			t.Errorf("%s: only %d of %d children are new", name, novel, shops)
		}
	}
}

func TestAPopulationFillsImprovesAndIsRenewed(t *testing.T) {
	shop, random := planttest.With(1, size, plant.FlowTime, 0), search.Random(1)
	best := incumbent.New(search.NewRun(model.Settings{}, 0, 0), shop)
	first := dispatch.NewTuner(best, new(dispatch.State)).First()
	life := Life{Members: 5, Generations: 20, Growth: 2}
	p := New(best, new(State), life)
	if start := p.Next(&random); !slices.Equal(start.Plan.Order, best.Best().Order) {
		t.Fatal("the first search does not begin at the incumbent")
	}
	for p.Admit(first.Plan); !p.Full; p.Admit(anyPlan(shop, &random)) {
		if p.Next(&random).Plan.Order != nil {
			t.Fatalf("a child of only %d members", len(p.Members))
		}
	}
	total := func() (sum int64) {
		for _, member := range p.Members {
			sum += member.Objective
		}
		return sum
	}
	atFirst := total()
	for range life.Members*life.Generations - 1 {
		before := total()
		if gained, _ := p.Admit(p.Next(&random).Plan); len(p.Members) != life.Members || total() > before || gained != (total() < before) {
			t.Fatalf("%d members cost %d after %d, and the gain was reported as %t", len(p.Members), total(), before, gained)
		}
	}
	if total() == atFirst {
		t.Error("no child was ever better than a member")
	}
	p.Admit(first.Plan)
	if start := p.Next(&random); len(p.Members) > 0 || start.Plan.Order != nil || start.Effort != life.Growth {
		t.Errorf("after its generations it has %d members, and the next search an effort of %g", len(p.Members), start.Effort)
	}
}

func TestACopyOfTheBestDoesNotCrowdOutTheOthers(t *testing.T) {
	shop, random := planttest.With(2, size, plant.FlowTime, 0), search.Random(2)
	p := New(incumbent.New(search.NewRun(model.Settings{}, 0, 0), shop), new(State), Life{Members: 5, Generations: 100})
	var best model.Plan
	for least := int64(search.NoObjective); !p.Full; {
		plan := anyPlan(shop, &random)
		if p.Admit(plan); memberOf(shop, plan).Objective < least {
			best, least = plan, memberOf(shop, plan).Objective
		}
	}
	for range 20 {
		p.Admit(best)
	}
	distances := memberOf(shop, best).distances(p.Members, len(shop.Machines))
	if slices.Sort(distances); distances[0] != 0 || distances[1] == 0 {
		t.Errorf("the members lie at %v from the best", distances)
	}
}

func TestUnderALimitOnePopulationLastsAndItsSearchesGrow(t *testing.T) {
	shop, random := planttest.With(1, size, plant.FlowTime, 0), search.Random(1)
	run := search.NewRun(model.Settings{WorkLimit: 1000}, 0, 0)
	run.Resume(0, nil, 1)
	life := Life{Members: 5, Generations: 4, Growth: 2}
	p := New(incumbent.New(run, shop), new(State), life)
	for range life.Members + 2*life.Members*life.Generations {
		p.Admit(anyPlan(shop, &random))
	}
	if len(p.Members) != life.Members || p.Effort != 4 {
		t.Errorf("after twice its generations it has %d members, and an effort of %g", len(p.Members), p.Effort)
	}
}
