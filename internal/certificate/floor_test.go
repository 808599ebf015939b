package certificate

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
)

// floorPrices adds prices for random sets of resources, and for stock, to those of the machines.
func floorPrices(r *rand.Rand, shop *plant.Shop) model.Prices {
	prices := randomPrices(r, shop)
	if r.IntN(2) == 0 { // so that the others decide
		prices.Curves = nil
	}
	for _, need := range shop.Needs {
		curve := model.PriceCurve{Resources: need.Choices, Times: []int64{r.Int64N(4) - 2}}
		for k := range 1 + r.IntN(4) {
			curve.Times, curve.Prices = append(curve.Times, curve.Times[k]+1+r.Int64N(3)), append(curve.Prices, float64(r.IntN(5-k)))
		}
		if len(need.Choices) > 0 {
			prices.Curves = append(prices.Curves, curve)
		}
	}
	for material := range shop.Materials {
		first := r.Int64N(6)
		prices.Stock = append(prices.Stock, model.StockPrices{
			Material: material, Times: []int64{first, first + 1 + r.Int64N(5)}, Prices: []float64{3 * r.Float64(), r.Float64()},
		})
	}
	prices.Target = r.Int64N(12)
	return prices
}

func TestAnyPricesGiveATrueBoundOnTheFloor(t *testing.T) {
	t.Parallel()
	var seen plant.Features
	for seed := range uint64(250) {
		shop := planttest.Tiny(seed)
		optimum, known := planttest.Oracle(shop)
		if !known || optimum == planttest.Infeasible {
			continue
		}
		seen |= shop.Features()
		in, r := instanceOf(shop), rand.New(rand.NewPCG(seed, 0))
		for range 20 {
			c, err := Read(New(in, floorPrices(r, shop)).JSON(), in)
			if err != nil {
				t.Fatal(err)
			}
			bound, proved, err := c.Bound(in)
			if err != nil || proved && bound > optimum {
				t.Fatalf("seed %d: certified %d (%v), optimum %d\n%s\n%s", seed, bound, err, optimum, c.JSON(), planttest.Describe(shop))
			}
		}
	}
	if !covered.Within(seen) {
		t.Errorf("certificates claim to cover what no shop here has: %v", covered&^seen)
	}
}

func TestAFeatureThatIsNotCoveredProvesNothing(t *testing.T) {
	t.Parallel()
	shop := planttest.With(1, planttest.Size{Jobs: 3, Operations: 3, Machines: 1}, plant.FlowTime, 0)
	in := instanceOf(shop)
	if _, proved, _ := New(in, model.Prices{}).Bound(in); !proved {
		t.Fatal("flow time is not covered")
	}
	shop.Objective = "energy"
	if bound, proved, err := New(in, model.Prices{}).Bound(in); proved || err != nil {
		t.Errorf("certified %d (%v) of an unknown objective", bound, err)
	}
}

func TestFaultyCrewsAndStockAreRefused(t *testing.T) {
	t.Parallel()
	shop := planttest.With(1, planttest.Size{Jobs: 3, Operations: 3, Machines: 1}, plant.FlowTime, planttest.Resources|planttest.Materials)
	in := instanceOf(shop)
	for want, change := range map[string]func(*Certificate){
		"in one crew twice": func(c *Certificate) { c.Crews[0].Resources = append(c.Crews[0].Resources, c.Crews[0].Resources[0]) },
		`"nobody" is unk`:   func(c *Certificate) { c.Crews[0].Resources[0] = "nobody" },
		"price -1":          func(c *Certificate) { c.Crews[0].Prices[0] = -1 },
		"price -2":          func(c *Certificate) { c.Stock[0].Prices[0] = -2 },
		"priced twice":      func(c *Certificate) { c.Stock = append(c.Stock, c.Stock[0]) },
		"another unit":      func(c *Certificate) { c.Stock[0].Unit = "7" },
		"for each time":     func(c *Certificate) { c.Stock[0].Prices = nil },
		"out of order":      func(c *Certificate) { c.Stock[0].Times[1] = c.Stock[0].Times[0] },
	} {
		c := New(in, floorPrices(rand.New(rand.NewPCG(1, 0)), shop))
		change(c)
		if _, _, err := c.Bound(in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestScarcitiesAreRankedByWhatOneMoreIsWorth(t *testing.T) {
	t.Parallel()
	shop := planttest.With(1, planttest.Size{Jobs: 2, Operations: 2, Machines: 2}, plant.FlowTime, 0)
	shop.Whole = 1
	mornings := calendar.New([]calendar.Stretch{{From: 0, To: 4}, {From: 10, To: 14}})
	shop.Resources = []plant.Resource{{ID: "Anna", Capacity: 1, Calendar: mornings}}
	shop.Materials = []plant.Material{{Name: "steel", Receipts: []plant.Receipt{{At: 0, Amount: 9}, {At: 7, Amount: 5}}}}
	in := instanceOf(shop)
	c := New(in, model.Prices{
		Curves: []model.PriceCurve{
			{Machines: []int{0}, Times: []int64{0, 1, 6, 9}, Prices: []float64{1, 10, 1}},
			{Machines: []int{1}, Times: []int64{0, 5}, Prices: []float64{0}},
			{Resources: []int32{0}, Times: []int64{2, 12}, Prices: []float64{3}},
		},
		Stock: []model.StockPrices{{Material: 0, Times: []int64{7}, Prices: []float64{4}}},
	})
	want := []Scarcity{
		{Machines: []string{"1"}, Worth: 1 + 50 + 3, From: 1, To: 6},
		{Material: "steel", Worth: 5 * 4, From: 7, To: 7},
		{Resources: []string{"Anna"}, Worth: (2 + 2) * 3, From: 2, To: 12},
	}
	if got, err := c.Scarcities(in); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v), want %+v", got, err, want)
	}
}
