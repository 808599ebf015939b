package solvers

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/sample"
	"takt/internal/solvers/search"
)

// columns makes rows from a list of values for each field.
func columns(fields map[string][]any) (rows []sample.Row) {
	for name, values := range fields {
		for i, value := range values {
			if i == len(rows) {
				rows = append(rows, sample.Row{})
			}
			rows[i][name] = value
		}
	}
	return rows
}

type fields = map[string][]any

// The papers' worked examples, and the instances on which their claims of optimality fail.
func TestThePublishedMethodsGiveThePapersAnswers(t *testing.T) {
	for name, c := range map[string]struct {
		instance        sample.Row
		method, optimum decimal.Decimal
	}{
		"greedy's example": {sample.Row{"problem": "total-tardiness",
			"jobs": columns(fields{"duration": {20.1, 20, 18.1, 18, 16}, "due": {52.1, 52.25, 53.7, 53.75, 54.25}})}, "58.4", "58.4"},
		"greedy's counterexample": {sample.Row{"problem": "total-tardiness",
			"jobs": columns(fields{"duration": {5, 16, 11, 18, 8}, "due": {22, 17, 17, 18, 19}})}, "67", "65"},
		"due-shift's special case": {sample.Row{"problem": "max-lateness",
			"jobs": columns(fields{"release": {14, 9, 9, 4, 0}, "duration": {3, 5, 2, 6, 7}, "due": {17, 18, 21, 22, 24}})}, "3", "3"},
		"pdc's example": {sample.Row{"problem": "common-due-date", "due": 10, "machines": columns(fields{"start": {0, 1, 2, 10, 15}}),
			"jobs": columns(fields{"duration": append(slices.Repeat([]any{1, 2, 3, 4, 5, 6, 7, 8}, 3), 9)})}, "168", "168"},
		"pdc's counterexample": {sample.Row{"problem": "common-due-date", "due": 9, "machines": columns(fields{"start": {2, 7, 11}}),
			"jobs": columns(fields{"duration": {8, 10, 2, 8}})}, "21", "20"},
		"local-optima's example": {sample.Row{"problem": "three-stage", "machines": columns(fields{"last": {1, 6, 2, 5, 3}}),
			"jobs": columns(fields{"first": {2, 4, 5, 11, 3},
				"middle": {[]int{3, 14, 8, 9, 9}, []int{2, 3, 2, 2, 3}, []int{1, 3, 4, 8, 10}, []int{5, 3, 5, 7, 3}, []int{1, 1, 7, 6, 1}}})}, "27", "27"},
		"local-optima's counterexample": {sample.Row{"problem": "three-stage", "machines": columns(fields{"last": {3, 5, 8, 3}}),
			"jobs": columns(fields{"first": {4, 2, 6, 7},
				"middle": {[]int{6, 24, 38, 23}, []int{5, 17, 7, 5}, []int{24, 2, 2, 1}, []int{29, 12, 30, 8}}})}, "32", "28"},
		"blocks": {sample.Row{"problem": "interval-durations",
			"jobs": columns(fields{"min_duration": {1, 2, 2, 5, 7, 6}, "max_duration": {3, 6, 4, 9, 7, 12}, "weight": {3, 2, 1, 2, 1, 1}})}, "8.416667", "8.416667"},
	} {
		t.Run(name, func(t *testing.T) {
			task := load(t, c.instance)
			published := fresh(task.problem.Published).run(t, task)
			if published.check(t, task, c.optimum, false); published.objective != c.method {
				t.Errorf("got %s, want %s", published.objective, c.method)
			}
			fresh(search.Auto).run(t, task).check(t, task, c.optimum, true)
		})
	}
}

type dueJob struct{ duration, due int64 }

// pairwiseCost and greedyAsPublished follow the paper word for word, in O(n⁴).
func pairwiseCost(jobs []dueJob) (cost, clock int64) {
	pair := func(a, b dueJob) int64 {
		return max(clock+a.duration-a.due, 0) + max(clock+a.duration+b.duration-b.due, 0)
	}
	for jobs = slices.Clone(jobs); len(jobs) > 0; {
		champion := 0
		for i, challenger := range jobs {
			if gain := pair(jobs[champion], challenger) - pair(challenger, jobs[champion]); gain > 0 || gain == 0 && challenger.due < jobs[champion].due {
				champion = i
			}
		}
		clock += jobs[champion].duration
		cost, jobs = cost+max(clock-jobs[champion].due, 0), slices.Delete(jobs, champion, champion+1)
	}
	return cost, clock
}

func greedyAsPublished(jobs []dueJob) (total int64) {
	for cost, end := pairwiseCost(jobs); cost > 0; cost, end = pairwiseCost(jobs) {
		last, least := 0, int64(search.NoObjective)
		for i, job := range jobs {
			if others, _ := pairwiseCost(slices.Concat(jobs[:i], jobs[i+1:])); others+max(end-job.due, 0) < least {
				last, least = i, others+max(end-job.due, 0)
			}
		}
		total, jobs = total+max(end-jobs[last].due, 0), slices.Delete(jobs, last, last+1)
	}
	return total
}

func TestTheFasterGreedyGivesThePublishedAnswers(t *testing.T) {
	for seed := range 300 * *rounds {
		task := load(t, sample.Tardiness(seed, 2+int(seed%20), []int{3, 20, 100}[seed%3]))
		var jobs []dueJob
		for job, duration := range task.Instance.Jobs.Ticks("duration") {
			jobs = append(jobs, dueJob{duration, task.Instance.Jobs.Ticks("due")[job]})
		}
		if got, want := fresh("greedy").run(t, task).objective, task.Instance.Tick.Of(greedyAsPublished(jobs)); got != want {
			t.Fatalf("got %s, want %s\n%s", got, want, task.Instance.Body)
		}
	}
}

func TestDueShiftIsWithinRhoAndExactInItsSpecialCase(t *testing.T) {
	for seed := range 300 * *rounds {
		random, special := rand.New(rand.NewPCG(seed, 0)), seed%2 == 0
		jobs, release, due := make([]sample.Row, 2+seed%8), 0, 60
		for i := range jobs {
			if release, due = release+random.IntN(8), due-random.IntN(8); !special {
				due = random.IntN(60)
			}
			jobs[i] = sample.Row{"release": release, "due": due, "duration": 1 + random.IntN(12)}
		}
		task := load(t, sample.Row{"problem": "max-lateness", "jobs": jobs})
		r, optimum := fresh("due-shift").run(t, task), task.Instance.Tick.Of(latenessBySets(task.Instance))
		r.check(t, task, optimum, special)
		note := r.updates[slices.IndexFunc(r.updates, func(u model.Update) bool { return u.Kind == model.EventNote })]
		if rho := decimal.Decimal(fmt.Sprint(note.Detail["rho"])); r.objective.Float() > optimum.Float()+rho.Float() || special && rho != "0" {
			t.Fatalf("%s with ρ = %s; the optimum is %s\n%s", r.objective, rho, optimum, task.Instance.Body)
		}
	}
}

func TestWeightedTardinessHandsOverItsSpecialCases(t *testing.T) {
	for solver, instance := range map[string]sample.Row{
		"total-tardiness": {"jobs": columns(fields{"duration": {3, 2, 4}, "due": {3, 4, 5}, "weight": {2.5, 2.5, 2.5}})},
		"common-due-date": {"machines": 2, "jobs": columns(fields{"duration": {3, 2, 4}, "due": {3, 3, 3}, "weight": {2.5, 2.5, 2.5}})},
	} {
		instance["problem"] = "weighted-tardiness"
		task := load(t, instance)
		r := fresh(search.Auto).run(t, task)
		if r.check(t, task, bruteForce(task), true); r.updates[0].Detail["solver"] != solver {
			t.Errorf("nothing says that %s took it: %v", solver, r.updates[0])
		}
	}
}

// The manual's figures: go test ./internal/solvers -run PapersFamily -v
func TestOnThePapersFamilyTheMidpointOrderErrsLess(t *testing.T) {
	for _, c := range []struct{ jobs, blocks, loose int }{{10, 1, 0}, {20, 3, 2}, {100, 5, 4}} {
		instances, mean := 5**rounds, map[string]float64{}
		for seed := range instances {
			task := load(t, sample.IntervalBlocks(seed, c.jobs, c.blocks, c.loose))
			for _, fact := range task.Explain(fresh("blocks").run(t, task).Schedule) {
				mean[fact.Name] += 100 * fact.Value.Float() / float64(instances)
			}
		}
		t.Logf("%+v: %.2f%% above hindsight, and the midpoint order %.2f%%", c, mean["mean_excess"], mean["midpoint_mean_excess"])
		if mean["mean_excess"] <= mean["midpoint_mean_excess"] {
			t.Error("the manual says that the midpoint order errs less")
		}
	}
}
