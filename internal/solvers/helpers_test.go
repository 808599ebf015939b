package solvers

import (
	"context"
	"flag"
	"slices"
	"testing"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant/planttest"
	"takt/internal/sample"
	"takt/internal/solvers/search"
)

var rounds = flag.Uint64("rounds", 1, "multiplies the number of random instances")

// result is where a solve stands after some runs.
type result struct {
	Start
	objective decimal.Decimal
	reason    model.StopReason
	message   string
	updates   []model.Update
}

func fresh(algorithm string) *result {
	return &result{Start: Start{Settings: model.Settings{Algorithm: algorithm, Seed: 1, Threads: 1, TimeLimit: time.Minute}, Memory: 64 << 20}}
}

func load(t testing.TB, instance sample.Row) *Task {
	t.Helper()
	in, err := Parse(sample.JSON(instance))
	if err != nil {
		t.Fatalf("%v\n%s", err, sample.JSON(instance))
	}
	return Load(in)
}

// run does one more run, as a worker would, and checks that objectives only fall and bounds only rise.
func (r *result) run(t testing.TB, task *Task) *result {
	t.Helper()
	session, err := task.Start(context.Background(), r.Start)
	if err != nil {
		t.Fatal(err)
	}
	return r.collect(t, session)
}

// collect waits for a session, and takes in what it has found.
func (r *result) collect(t testing.TB, session *Session) *result {
	t.Helper()
	task := session.task
	<-session.Done()
	if checkpoint, err := session.Checkpoint(); err != nil {
		t.Fatal(err)
	} else if checkpoint != nil {
		r.Checkpoint = checkpoint
	}
	for _, update := range session.Updates() {
		r.updates = append(r.updates, update)
		switch {
		case update.Kind == model.EventSchedule && (r.Schedule == nil || update.Value.Cmp(r.objective) < 0 ||
			task.Instance.Spec.Routed() && update.Value == r.objective): // a shop has a second aim
			r.Schedule, r.objective = update.Schedule, update.Value
		case update.Kind == model.EventBound && (r.Bound == decimal.None || update.Value.Cmp(r.Bound) > 0):
			r.Bound = update.Value
		case update.Kind == model.EventSchedule || update.Kind == model.EventBound:
			t.Fatalf("the %s %s is no improvement", update.Kind, update.Value)
		}
	}
	r.Work, r.Spent = session.Work(), session.Spent()
	if r.reason, r.message = session.Outcome(); r.reason == model.StopError {
		t.Fatalf("%s\n%.2000s", r.message, task.Instance.Body)
	}
	return r
}

// check compares with the optimum, which is None for an infeasible instance.
func (r *result) check(t testing.TB, task *Task, optimum decimal.Decimal, proved bool) {
	t.Helper()
	right := r.reason == model.StopInfeasible
	if optimum != decimal.None {
		right = r.Schedule != nil && r.objective.Cmp(optimum) >= 0 && r.Bound.Cmp(optimum) <= 0 || r.Bound == decimal.None && !proved
		right = right && (r.reason == model.StopOptimal) == (r.objective == r.Bound) && (!proved || r.objective == r.Bound)
	}
	if !right {
		t.Fatalf("%s: objective %s, bound %s, %s; the optimum is %q\n%.2000s", r.Algorithm, r.objective, r.Bound, r.reason, optimum, task.Instance.Body)
	}
	if r.Schedule != nil {
		if err := task.Verify(r.Schedule, r.objective); err != nil {
			t.Fatal(err)
		}
	}
}

// bruteForce evaluates every order with every assignment of machines.
func bruteForce(task *Task) decimal.Decimal {
	in, best := task.Instance, int64(search.NoObjective)
	var plan model.Plan
	if in.Spec.Park != model.OneMachine {
		plan.Machine = make([]int, in.Jobs.Len)
	}
	var extend func()
	extend = func() {
		if len(plan.Order) == in.Jobs.Len {
			if objective, _, err := task.solver.Evaluate(plan); err == nil {
				best = min(best, objective)
			}
		}
		for job := range in.Jobs.Len {
			for machine := 0; machine < in.Machines.Len && !slices.Contains(plan.Order, job); machine++ {
				if plan.Machine != nil {
					plan.Machine[job] = machine
				}
				plan.Order = append(plan.Order, job)
				extend()
				plan.Order = plan.Order[:len(plan.Order)-1]
			}
		}
	}
	if extend(); best == search.NoObjective {
		return decimal.None
	}
	return task.solver.Scale().Of(best)
}

// awkward is a small instance with ties, zeros and negatives. A shop's jobs have one operation each.
func awkward(seed uint64, problem *search.Problem, jobs, machines int) sample.Row {
	if !problem.Spec.Routed() {
		return sample.Awkward(seed, &problem.Spec, jobs, machines)
	}
	size := planttest.Size{Jobs: jobs, Operations: jobs, Machines: machines}
	return plainly.write(endless(planttest.Random(seed, size)))
}

func forEachProblem(t *testing.T, test func(*testing.T, *search.Problem)) {
	t.Helper()
	for _, problem := range Problems {
		t.Run(problem.Spec.Name, func(t *testing.T) { t.Parallel(); test(t, problem) })
	}
}
