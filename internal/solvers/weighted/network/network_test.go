package network

import (
	"flag"
	"math"
	"testing"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
	"takt/internal/solvers/weighted/weightedtest"
)

var rounds = flag.Uint64("rounds", 1, "multiplies the number of random instances")

// trial is a search whose incumbent costs slack more than the optimum. It fails the test on any bound above that.
type trial struct {
	*Search
	bound int64
}

func newTrial(t *testing.T, seed uint64, c *weightedtest.Case, optimum, slack, factor int64, room int) *trial {
	t.Helper()
	tr := &trial{}
	tr.Search = &Search{Room: room, Spend: func(int) {}, Offer: func([]int) {}, Objective: func() int64 { return optimum*factor + slack },
		Problem: Problem{
			Duration: search.Column(c.Jobs, func(job price.Job) int { return int(job.Duration) }),
			Release:  search.Column(c.Jobs, func(job price.Job) int { return int(job.Release) }),
			Starts:   search.Column(c.Starts, func(start int64) int { return int(start) }),
			Cost:     func(job, finish int) int64 { return factor * c.Cost(job, int64(finish)) },
		},
		Prove: func(stage string, bound int64) {
			tr.bound = max(tr.bound, bound)
			if bound > optimum*factor {
				t.Fatalf("seed %d: %s proves %d, above the optimum %d of %+v", seed, stage, bound, optimum*factor, c)
			}
		}}
	return tr
}

func noPrice(int) float64 { return 0 }

// With an incumbent just above the optimum, any rule that loses the last optimal schedule proves too much. Each way to
// finish is tried alone, as one that runs first would hide the others.
func TestEveryStageKeepsAnOptimalSchedule(t *testing.T) {
	ran := map[string]int{}
	for seed := range 90 * *rounds {
		n, machines := 14, 1+int(seed/2%4)
		if machines == 1 {
			n += int(seed % 3)
		}
		if seed%90 == 1 {
			n = 20
		}
		c := weightedtest.Random(seed, n, machines, 1)
		optimum := c.Optimum()
		for _, slack := range []int64{1, 2 + optimum/10} {
			for _, way := range []string{"sublimation", "forward", "backward"} {
				tr := newTrial(t, seed, c, optimum, slack, 1, 1<<20)
				net := tr.tighten(func(time int) float64 { return float64(seed%2) * math.Sqrt(float64(time)) })
				if way == "sublimation" && machines > 1 || way == "backward" && !tr.reversible() {
					continue
				}
				if bound := tr.prune(net, math.MaxInt); net.empty() {
					tr.report(bound)
				} else if ran[way]++; way == "sublimation" {
					tr.close(net)
				} else if way == "forward" {
					tr.report(tr.sweepForward(net, bound, 1<<14))
				} else {
					tr.report(tr.sweepBackward(net, bound, 1<<14))
				}
				if tr.found != optimum || tr.bound != optimum {
					t.Fatalf("seed %d: %s ends with %d and the bound %d; the optimum is %d", seed, way, tr.found, tr.bound, optimum)
				}
			}
		}
	}
	if len(ran) < 3 || min(ran["sublimation"], ran["forward"], ran["backward"]) < 10 {
		t.Errorf("too few instances outlast the first stages: %v", ran)
	}
}

// Without room a search lowers its limit and narrows its beam, and large costs lose their last bits.
func TestBoundsHoldWithLittleRoomAndHugeCosts(t *testing.T) {
	short := 0
	for seed := range 60 * *rounds {
		c := weightedtest.Random(1000+seed, 14, 1+int(seed%2), 1)
		optimum := c.Optimum()
		for _, factor := range []int64{1, math.MaxInt64 >> 21} {
			for _, room := range []int{600, 2500, 1 << 14} {
				tr := newTrial(t, seed, c, optimum, 1+optimum*factor/5, factor, room)
				if tr.Solve(noPrice); tr.bound > 0 && tr.bound < optimum*factor {
					short++
				}
			}
		}
		tr := newTrial(t, seed, c, optimum, 1+optimum/5, 1, 1<<20)
		if net := tr.tighten(noPrice); !net.empty() {
			tr.report(tr.sweepForward(net, tr.relax(net), 2))
		}
	}
	if short < 20 {
		t.Errorf("only %d searches fell short", short)
	}
}
