package solvers

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/sample"
	"takt/internal/solvers/search"
)

// An oracle is a slow, plain, exact method that reaches sizes which brute force does not.
var oracles = map[string]struct {
	jobs  int
	solve func(*Task) int64
}{
	"total-tardiness":    {13, tardinessBySets},
	"common-due-date":    {10, tardinessBySets},
	"weighted-tardiness": {10, tardinessBySets},
	"max-lateness":       {12, latenessBySets},
	"three-stage":        {6, everyAssignment},
	"interval-durations": {8, everyAdmissibleOrder},
}

func TestAutoAgainstOracles(t *testing.T) {
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		oracle := oracles[problem.Spec.Name]
		for seed := range 60 * *rounds {
			task := load(t, sample.Awkward(seed, &problem.Spec, oracle.jobs-int(seed%2), 1+int(seed/2%4)))
			if optimum := oracle.solve(task); optimum != search.NoObjective {
				fresh(search.Auto).run(t, task).check(t, task, task.solver.Scale().Of(optimum), true)
			}
		}
	})
}

// The rewards' bound comes into play only on instances that branching does not settle at once.
func TestCommonDueDateOnTightMachines(t *testing.T) {
	for seed, checked := uint64(0), uint64(0); checked < 2**rounds; seed++ {
		if seed > 200**rounds {
			t.Fatal("too few instances need that bound")
		}
		task, r := load(t, sample.CommonDue(seed, 13, 5, int(seed%3), 300)), fresh(search.Auto)
		r.WorkLimit = 2_000_000
		if slices.ContainsFunc(r.run(t, task).updates, func(u model.Update) bool { return u.Method == "rewards" }) {
			r.check(t, task, task.solver.Scale().Of(tardinessBySets(task)), false)
			checked++
		}
	}
}

type label struct{ clock, cost int64 }

// leastBySet is each set's least cost on one machine. It keeps every pair of end and cost that no other beats.
func leastBySet(in *model.Instance, start, empty int64, add func(cost, lateness int64, job int) int64) []int64 {
	labels, least := make([][]label, 1<<in.Jobs.Len), slices.Repeat([]int64{math.MaxInt64}, 1<<in.Jobs.Len)
	labels[0] = []label{{start, empty}}
	for set := range labels {
		slices.SortFunc(labels[set], func(a, b label) int { return int(a.clock - b.clock) })
		for _, at := range labels[set] {
			if at.cost >= least[set] {
				continue
			}
			least[set] = at.cost
			for rest := uint(len(labels) - 1 - set); rest != 0; rest &= rest - 1 {
				job, clock := bits.TrailingZeros(rest), at.clock
				if release := in.Jobs.Ticks("release"); release != nil {
					clock = max(clock, release[job])
				}
				clock += in.Jobs.Ticks("duration")[job]
				due, _ := in.Due(job)
				labels[set|1<<job] = append(labels[set|1<<job], label{clock, add(at.cost, clock-due, job)})
			}
		}
	}
	return least
}

func latenessBySets(task *Task) int64 {
	in := task.Instance
	return leastBySet(in, in.Top.Ticks("start")[0], math.MinInt64, func(cost, lateness int64, _ int) int64 { return max(cost, lateness) })[1<<in.Jobs.Len-1]
}

func tardinessBySets(task *Task) int64 {
	in := task.Instance
	starts, weights := in.Machines.Ticks("start"), in.Jobs.Ticks("weight")
	if starts == nil {
		starts = in.Top.Ticks("start")
	}
	if weights == nil {
		weights = slices.Repeat([]int64{1}, in.Jobs.Len)
	}
	var best []int64
	for _, start := range starts {
		own := leastBySet(in, start, 0, func(cost, lateness int64, job int) int64 { return cost + weights[job]*max(lateness, 0) })
		if best == nil {
			best = own
			continue
		}
		for set := len(best) - 1; set > 0; set-- {
			for part := set; part > 0; part = (part - 1) & set {
				best[set] = min(best[set], best[set^part]+own[part])
			}
		}
	}
	return best[len(best)-1]
}

// arrangements visits each way to line up n of m things in which fits accepts every prefix.
func arrangements(prefix []int, n, m int, fits func([]int) bool, visit func([]int)) {
	if len(prefix) == n {
		visit(prefix)
	}
	for next := 0; next < m && len(prefix) < n; next++ {
		if longer := slices.Concat(prefix, []int{next}); !slices.Contains(prefix, next) && fits(longer) {
			arrangements(longer, n, m, fits, visit)
		}
	}
}

// everyAssignment leaves the order to Repair, whose rule brute force has checked.
func everyAssignment(task *Task) int64 {
	in, best := task.Instance, int64(search.NoObjective)
	arrangements(nil, in.Jobs.Len, in.Machines.Len, func(machines []int) bool {
		list := in.Jobs.List("middle", len(machines)-1)
		return list == nil || list[machines[len(machines)-1]] != model.Barred
	}, func(machines []int) {
		plan, _ := task.solver.Repair(model.Plan{Machine: machines})
		objective, _, _ := task.evaluate(plan)
		best = min(best, objective)
	})
	return best
}

func everyAdmissibleOrder(task *Task) int64 {
	in, best := task.Instance, int64(search.NoObjective)
	low, high, weight := in.Jobs.Ticks("min_duration"), in.Jobs.Ticks("max_duration"), in.Jobs.Ticks("weight")
	arrangements(nil, in.Jobs.Len, in.Jobs.Len, func(order []int) bool {
		last := order[len(order)-1]
		for job := range low {
			if !slices.Contains(order, job) && low[last]*weight[job] > high[job]*weight[last] {
				return false
			}
		}
		return true
	}, func(order []int) {
		objective, _, _ := task.evaluate(model.Plan{Order: order})
		best = min(best, objective)
	})
	return best
}
