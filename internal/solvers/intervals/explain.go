package intervals

import (
	"math"
	"math/rand/v2"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
)

// Explain sets an order beside the midpoint order. A wide optimality box does not make an order cheap on average,
// and a planner should see what it costs.
func (s *solver) Explain(plan model.Plan) []model.Fact {
	orders := [2][]int{plan.Order, s.midpointOrder()}
	mean, worst := s.simulate(orders)
	cost := func(i int) decimal.Decimal {
		if s.in.Goal.Name == expected {
			return s.Scale().Of(s.expectedCost(orders[i]))
		}
		// Under the other goals this sum need not fit 63 bits.
		middle := search.Column(s.middle, func(ticks int64) float64 { return float64(ticks) })
		return decimal.FromFloat(s.completion(orders[i], middle) * s.tick.Of(1).Float() * s.in.WeightTick.Of(1).Float())
	}
	return []model.Fact{
		{Name: "expected_cost", Title: "expected weighted completion, this order", Value: cost(0)},
		{Name: "midpoint_expected_cost", Title: "expected weighted completion, midpoint order", Value: cost(1)},
		{Name: "mean_excess", Title: "simulated mean excess over hindsight, this order", Value: decimal.FromFloat(mean[0]), Share: true},
		{Name: "midpoint_mean_excess", Title: "simulated mean excess over hindsight, midpoint order", Value: decimal.FromFloat(mean[1]), Share: true},
		{Name: "worst_excess", Title: "simulated worst excess over hindsight, this order", Value: decimal.FromFloat(worst[0]), Share: true},
		{Name: "midpoint_worst_excess", Title: "simulated worst excess over hindsight, midpoint order", Value: decimal.FromFloat(worst[1]), Share: true},
	}
}

// simulate draws uniform durations, always the same ones, and compares each order with the best for them.
// It makes 1,000 draws, or fewer for many jobs, where draws differ little.
func (s *solver) simulate(orders [2][]int) (mean, worst [2]float64) {
	random, n := rand.New(rand.NewPCG(1, 1)), len(s.low)
	draws := min(max(500_000/n, 2), 1000)
	durations, ratios := make([]float64, n), make([]int64, n)
	for range draws {
		for job := range durations {
			durations[job] = float64(s.low[job]) + random.Float64()*float64(s.high[job]-s.low[job])
			ratios[job] = int64(math.Float64bits(durations[job] / float64(s.weight[job]))) // these sort as the numbers do
		}
		hindsight := s.completion(search.Rising(ratios), durations)
		for i, order := range orders {
			excess := s.completion(order, durations)/hindsight - 1
			mean[i], worst[i] = mean[i]+excess/float64(draws), max(worst[i], excess)
		}
	}
	return mean, worst
}

func (s *solver) completion(order []int, durations []float64) (total float64) {
	clock := 0.0
	for _, job := range order {
		clock += durations[job]
		total += float64(s.weight[job]) * clock
	}
	return total
}
