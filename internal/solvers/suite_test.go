package solvers

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/sample"
	"takt/internal/solvers/search"
	"takt/internal/solvers/weighted"
)

func TestEveryAlgorithmAgainstBruteForce(t *testing.T) {
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		most := map[model.MachineRule]int{model.OneMachine: 7, model.MachinePerJob: 4}[problem.Spec.Park]
		for seed := range 200 * *rounds {
			task := load(t, awkward(seed, problem, 1+int(seed)%max(most, 5-most), 1+int(seed/7%3)))
			optimum := bruteForce(task)
			for _, algorithm := range problem.Algorithms() {
				fresh(algorithm).run(t, task).check(t, task, optimum, algorithm == search.Auto)
			}
		}
	})
}

// Beyond brute force, runs that take different ways must agree: undisturbed, on two threads, with next to no memory,
// and stopped and resumed again and again.
func TestEveryWayToRunAgrees(t *testing.T) {
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		tasks := []*Task{load(t, middling[problem.Spec.Name])}
		for seed := range 15 * *rounds {
			tasks = append(tasks, load(t, awkward(seed, problem, 8+int(seed%5), 1+int(seed%3))))
		}
		for _, task := range tasks {
			whole := fresh(search.Auto).run(t, task)
			whole.check(t, task, whole.objective, true)

			threaded, forgetful := fresh(search.Auto), fresh(search.Auto)
			threaded.Threads, forgetful.Memory = 2, 256<<10
			if problem.Spec.Routed() {
				forgetful.Memory = 4 << 20 // a shop's proof needs room for its constraints
			}
			threaded.run(t, task).check(t, task, whole.objective, true)
			forgetful.run(t, task).check(t, task, whole.objective, true)

			for _, algorithm := range problem.Algorithms() {
				if algorithm != search.Auto && task.Instance.Jobs.Len > 9 {
					continue
				}
				pieces := fresh(algorithm)
				for runs := 0; runs == 0 || pieces.reason == model.StopWorkLimit; runs++ {
					if pieces.WorkLimit = pieces.Work + max(whole.Work/7, 200_000); runs > 2000 {
						t.Fatalf("%s makes no headway from its checkpoints\n%.2000s", algorithm, task.Instance.Body)
					}
					pieces.run(t, task).check(t, task, whole.objective, false)
				}
				pieces.check(t, task, whole.objective, algorithm == search.Auto)
			}
		}
	})
}

// middling instances take a real search, but a short one.
var middling = map[string]sample.Row{
	"total-tardiness":    sample.Tardiness(1, 250, 100),
	"max-lateness":       sample.Partition(1, 16),
	"common-due-date":    sample.CommonDue(5, 16, 5, 2, 1_000_000),
	"three-stage":        sample.ThreeStage(1, 40, 40),
	"interval-durations": sample.Intervals(1, 60, 10),
	"weighted-tardiness": sample.Weighted(1, 14, 2, 0.3),
	"shop":               sample.JobShop(1, 8, 8, 99),
}

// large instances are not proved in a moment.
var large = map[string]sample.Row{
	"total-tardiness":    sample.Tardiness(1, 5000, 100),
	"max-lateness":       sample.Partition(1, 1000),
	"common-due-date":    sample.CommonDue(3, 300, 100, 30, 1_000_000),
	"three-stage":        sample.ThreeStage(1, 300, 300),
	"interval-durations": sample.Intervals(1, 2000, 15),
	"weighted-tardiness": sample.Weighted(1, 500, 5, 0.3),
	"shop":               sample.Plant(1, 60),
}

func TestSameSeedAndWorkGiveTheSameSchedule(t *testing.T) {
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		task := load(t, large[problem.Spec.Name])
		a, b := fresh(search.Auto), fresh(search.Auto)
		a.WorkLimit, b.WorkLimit = 15_000_000, 15_000_000
		if a.run(t, task); a.reason != model.StopWorkLimit || a.Bound == decimal.None {
			t.Fatalf("stopped for %s with the bound %q", a.reason, a.Bound)
		}
		if b.run(t, task); !reflect.DeepEqual(a.Schedule, b.Schedule) || a.Bound != b.Bound || a.Work != b.Work {
			t.Fatalf("%s, %s after %d, then %s, %s after %d", a.objective, a.Bound, a.Work, b.objective, b.Bound, b.Work)
		}
	})
}

// How soon a search stops is measured in work here, and in time by the benchmark.
func TestEveryPhaseStopsWhenTold(t *testing.T) {
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		task := load(t, large[problem.Spec.Name])
		for _, algorithm := range problem.Algorithms() {
			for limit := int64(1); limit < 30_000_000; limit *= 13 {
				r := fresh(algorithm)
				r.WorkLimit = limit
				if r.run(t, task); r.Work > limit+10_000_000 || r.Schedule == nil {
					t.Fatalf("%s did %d work under a limit of %d, and has the objective %q", algorithm, r.Work, limit, r.objective)
				}
			}
		}
	})
}

func TestMemoryStaysWithinTheLimit(t *testing.T) {
	const limit = 16 << 20
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for name, instance := range map[string]sample.Row{"decomposition": sample.Tardiness(1, 900, 1_000_000),
		"sets": sample.Weighted(1, 30, 3, 0.3), "blocks": sample.Intervals(1, 120, 15), "branching": sample.CommonDue(3, 40, 12, 4, 1_000_000)} {
		task, start := load(t, instance), fresh(search.Auto).Start
		start.Memory, start.WorkLimit = limit, 150_000_000
		before := heap()
		session, err := task.Start(t.Context(), start)
		if err != nil {
			t.Fatal(err)
		}
		for running := true; running; {
			select {
			case <-session.Done():
				running = false
			case <-time.After(100 * time.Millisecond):
			}
			if held := heap() - before; held > limit*12/10+4<<20 {
				t.Fatalf("%s holds %d bytes under a limit of %d", name, held, limit)
			}
		}
	}
}

func TestAUselessCheckpointRestartsTheSearch(t *testing.T) {
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		task, older := load(t, middling[problem.Spec.Name]), *problem
		older.Version--
		whole := fresh(search.Auto).run(t, task)
		for _, spoil := range []string{"unreadable", "another version"} {
			r, writer := fresh(search.Auto), *task
			if spoil == "another version" {
				writer.problem = &older
			}
			r.WorkLimit = whole.Work / 2
			if r.run(t, &writer); spoil == "unreadable" {
				r.Checkpoint[len(r.Checkpoint)/2]++
			}
			r.WorkLimit = 0
			r.run(t, task).check(t, task, whole.objective, true)
			if !slices.ContainsFunc(r.updates, func(u model.Update) bool { return u.Kind == model.EventRestarted }) {
				t.Errorf("nothing says that the checkpoint was %s", spoil)
			}
		}
	})
}

func TestAHintFromAnEditedInstanceIsUsed(t *testing.T) {
	forEachProblem(t, func(t *testing.T, problem *search.Problem) {
		for seed := range uint64(30) {
			instance := sample.Awkward(seed, &problem.Spec, 7, 2)
			if problem.Spec.Routed() { // its jobs stand alone in their rows, as those of the others do
				instance = sample.Awkward(seed, &weighted.Problem.Spec, 7, 2)
				instance["problem"], instance["objective"] = problem.Spec.Name, "max-lateness"
			}
			jobs, _ := instance["jobs"].([]sample.Row)
			for i, job := range jobs {
				job["id"] = fmt.Sprint("J", i)
			}
			instance["jobs"] = jobs[:6]
			before := load(t, instance)
			instance["jobs"] = slices.Concat(jobs[4:], jobs[1:4])
			after, old := load(t, instance), fresh(search.Auto).run(t, before)
			optimum := fresh(search.Auto).run(t, after).objective
			if old.Schedule == nil || optimum == decimal.None {
				continue
			}
			r := fresh(search.Auto)
			r.Hint = new(old.Schedule.Plan(before.Instance, after.Instance))
			if r.run(t, after).check(t, after, optimum, true); r.updates[0].Method != "start-from" {
				t.Fatalf("the first schedule came from %s", r.updates[0].Method)
			}
			again := fresh(search.Auto)
			again.Hint = new(old.Schedule.Plan(before.Instance, before.Instance))
			if first := again.run(t, before).updates[0]; first.Value != old.objective {
				t.Fatalf("a schedule of %s came back as %s", old.objective, first.Value)
			}
		}
	})
}
