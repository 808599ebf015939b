package price

import (
	"flag"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

var rounds = flag.Uint64("rounds", 1, "multiplies the number of random instances")

// metered runs test inside a run that has no limit.
func metered(t *testing.T, test func(*search.Meter)) {
	t.Helper()
	run := search.NewRun(model.Settings{}, 1<<20, 0)
	run.Execute(func(run *search.Run) { test(run.Meter) })
	if reason, message := run.Outcome(); reason == model.StopError {
		t.Fatal(message)
	}
}

// randomJobs mixes durations of every magnitude with near twins. Half of the time the costs come close to 2^62.
func randomJobs(random *rand.Rand, n int) (jobs []Job, work int64) {
	heaviest := []int64{1, 1, 9, 1 << 30, 1 << 54}[random.IntN(5)]
	longest := max((1<<60)/heaviest/int64(n*n), 1)
	if random.IntN(2) == 0 {
		longest = max(longest>>random.IntN(60), 1)
	}
	for i := range n {
		job := Job{Duration: random.Int64N(longest + 1), Weight: heaviest - random.Int64N(min(heaviest+1, 9))}
		switch random.IntN(4) {
		case 0:
			job.Duration >>= random.IntN(60)
		case 1:
			if i > 0 {
				job.Duration = max(jobs[i-1].Duration-random.Int64N(2), 0)
			}
		}
		jobs, work = append(jobs, job), work+job.Duration
	}
	for i := range jobs {
		jobs[i].Due = random.Int64N(work+1) - work/4
	}
	return jobs, work
}

// leastFrom is each set's least cost on one machine from start, and its duration.
func leastFrom(jobs []Job, start int64) (least, duration []int64) {
	least, duration = make([]int64, 1<<len(jobs)), make([]int64, 1<<len(jobs))
	for set := 1; set < len(least); set++ {
		least[set], duration[set] = math.MaxInt64, duration[set&(set-1)]+jobs[bits.TrailingZeros(uint(set))].Duration
		for last, job := range jobs {
			if set>>last&1 == 1 {
				least[set] = min(least[set], least[set^1<<last]+job.Cost(start+duration[set]))
			}
		}
	}
	return least, duration
}

func ascend(r *Relaxation, jobs []Job, rounds int, meter *search.Meter) *Ascent {
	ascent, finish, clock := &Ascent{}, make([]int64, len(jobs)), int64(0)
	for i, job := range jobs {
		clock += job.Duration
		finish[i] = clock
	}
	for range rounds {
		r.Ascend(ascent, finish, meter)
	}
	return ascent
}

func TestNoBoundPassesTheOptimumOfAnySetInAnyWindow(t *testing.T) {
	var bounds, optima float64
	for seed := range 250 * *rounds {
		random := rand.New(rand.NewPCG(seed, 1))
		jobs, work := randomJobs(random, 2+random.IntN(6))
		metered(t, func(meter *search.Meter) {
			r := Relax(jobs, []int64{0})
			ascent := ascend(r, jobs, 2, meter)
			least, duration := leastFrom(jobs, 0)
			optimum := least[len(least)-1]
			if ascent.Bound > optimum {
				t.Errorf("seed %d: the bound %d is above the optimum %d of %v", seed, ascent.Bound, optimum, jobs)
			}
			if r.grain > 1 && optimum > 0 {
				bounds, optima = bounds+float64(ascent.Bound)/float64(optimum), optima+1
			}
			floors, start := r.Floors(ascent.Best, optimum-ascent.Bound, 1<<20, meter), random.Int64N(work/2+1)
			least, _ = leastFrom(jobs, start)
			for set := range least {
				end := start + duration[set]
				if end > work {
					continue
				}
				balance, reduced := floors.Worth(start)-floors.Worth(end), int64(0)
				for job := range jobs {
					if set>>job&1 == 1 {
						balance += floors.Least[job]
						reduced += int64(max(floors.From(start, meter)[job], floors.UpTo(end, meter)[job]))
					}
				}
				if floor := floors.Bound(balance, reduced); floor > least[set] {
					t.Errorf("seed %d: set %b from %d has the floor %d, but can cost %d: %v", seed, set, start, floor, least[set], jobs)
				}
			}
		})
	}
	if !(bounds > 0.8*optima) {
		t.Errorf("past 2^%d ticks, %v bounds are on average only %.2f of the optimum", exactBits, optima, bounds/optima)
	}
}

// exactIntegral is Λ(time), with no rounding.
func exactIntegral(curve Curve, time int64) *big.Rat {
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	sum := new(big.Rat)
	for k := 0; k+1 < len(curve.Knots) && int64(curve.Knots[k]) < time; k++ {
		from, to := int64(curve.Knots[k]), int64(curve.Knots[k+1])
		x := min(time, to) - from
		mean := exact(curve.Prices[k+1])
		mean.Sub(mean, exact(curve.Prices[k])).Mul(mean, big.NewRat(x, to-from)).Mul(mean, big.NewRat(1, 2)).Add(mean, exact(curve.Prices[k]))
		sum.Add(sum, mean.Mul(mean, big.NewRat(x, 1)))
	}
	return sum
}

// Jagged curves, with cliffs one grain wide, have far more local minima than any that the ascent reaches.
func TestNoFinishIsCheaperThanTheLeastPricedCost(t *testing.T) {
	for seed := range 150 * *rounds {
		random := rand.New(rand.NewPCG(seed, 2))
		jobs, work := randomJobs(random, 4)
		jobs[0].Release = random.Int64N(work/2 + 1)
		r := Relax(jobs, []int64{0, random.Int64N(work/2 + 1)}[:1+random.IntN(2)])
		curve := Curve{Knots: []float64{0, r.horizon}}
		for range 4 {
			knot := r.grain * math.Floor(random.Float64()*r.horizon/r.grain)
			curve.Knots = append(curve.Knots, knot, knot+r.grain)
		}
		slices.Sort(curve.Knots)
		curve.Knots = slices.Compact(curve.Knots)
		for range curve.Knots {
			curve.Prices = append(curve.Prices, float64(random.IntN(3))*random.Float64()*float64(jobs[1].Weight+1)*4)
		}
		metered(t, func(meter *search.Meter) {
			floors := r.Floors(curve, 1, 1<<20, meter)
			for number, job := range jobs {
				finishes := []int64{job.Due, random.Int64N(work + 1), random.Int64N(work + 1)}
				for _, knot := range curve.Knots {
					finishes = append(finishes, int64(knot), int64(knot)+job.Duration)
				}
				for _, finish := range finishes {
					finish = min(max(finish, job.Release+job.Duration), int64(r.horizon))
					cost := exactIntegral(curve, finish)
					cost.Sub(cost, exactIntegral(curve, finish-job.Duration)).Add(cost, big.NewRat(job.Cost(finish), 1))
					if actual, _ := cost.Float64(); !(floors.Least[number]-r.margin(floors.integral)/float64(len(jobs)) <= actual) {
						t.Errorf("seed %d: %v costs %v at %d, less than its least, %v, under %v", seed, job, actual, finish, floors.Least[number], curve)
					}
				}
			}
		})
	}
}

// With nothing due later than 0, shortest first is optimal, and the relaxation has no gap.
func TestTheBoundIsCloseInAnyUnitOfTime(t *testing.T) {
	for _, unit := range []int64{1, 1_000_003, 1<<45 + 1} {
		var jobs []Job
		clock, optimum := int64(0), int64(0)
		for i := range int64(30) {
			jobs = append(jobs, Job{Duration: (i + 1) * unit, Weight: 1})
			clock += jobs[i].Duration
			optimum += clock
		}
		slices.Reverse(jobs)
		metered(t, func(meter *search.Meter) {
			if bound := ascend(Relax(jobs, []int64{0}), jobs, 4, meter).Bound; bound > optimum || bound < optimum-optimum/200 {
				t.Errorf("in units of %d the bound is %d, and the optimum %d", unit, bound, optimum)
			}
		})
	}
}
