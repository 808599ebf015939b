package solvers

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/sample"
	"takt/internal/solvers/search"
)

// restatement changes an instance, or the way that it is run, so that every schedule's objective x becomes
// factor·x + offset.
type restatement func(*rand.Rand, *model.Spec, sample.Row, *result) (factor, offset int64)

var restatements = []struct {
	name  string
	apply restatement
}{
	{"as it is", func(*rand.Rand, *model.Spec, sample.Row, *result) (int64, int64) { return 1, 0 }},
	{"listed in another order", relist},
	{"scaled and shifted", stretch},
	{"with another seed and two threads", func(random *rand.Rand, _ *model.Spec, _ sample.Row, r *result) (int64, int64) {
		r.Seed, r.Threads, r.WorkLimit = random.Int64(), 2, r.WorkLimit+search.ParallelFrom
		return 1, 0
	}},
}

// Beyond any oracle, the runs of one instance check each other: no bound may pass another run's objective.
func TestNoBoundPassesAnotherRunsObjective(t *testing.T) {
	forEachFamily(t, func(t *testing.T, spec *model.Spec, f family) {
		for seed := *firstSeed; seed < *firstSeed+10**rounds; seed++ {
			random := rand.New(rand.NewPCG(seed, 0))
			n, machines := 21+random.IntN(60), 1+random.IntN(4)
			bounds, objectives, infeasible := map[string]*big.Rat{}, map[string]*big.Rat{}, map[bool]string{}
			for _, way := range restatements {
				if way.name == "scaled and shifted" && atTheLimit(seed) {
					continue
				}
				instance, r := f.draw(seed, spec, n, machines), fresh(search.Auto)
				r.WorkLimit = 5_000_000
				factor, offset := way.apply(random, spec, instance, r)
				original := func(value decimal.Decimal) *big.Rat {
					x, _ := new(big.Rat).SetString(string(value))
					return x.Quo(x.Sub(x, big.NewRat(offset, 1)), big.NewRat(factor, 1))
				}
				task := load(t, instance)
				if infeasible[r.run(t, task).Schedule == nil] = way.name; r.Schedule != nil {
					bounds[way.name], objectives[way.name] = original(r.Bound), original(r.objective)
				}
			}
			if len(infeasible) > 1 {
				t.Fatalf("seed %d has no schedule %s, but one %s", seed, infeasible[true], infeasible[false])
			}
			for proved, bound := range bounds {
				for found, objective := range objectives {
					if bound.Cmp(objective) > 0 {
						t.Fatalf("seed %d has the bound %s %s, but the objective %s %s", seed, bound.FloatString(6), proved, objective.FloatString(6), found)
					}
				}
			}
		}
	})
}

func relist(random *rand.Rand, _ *model.Spec, instance sample.Row, _ *result) (factor, offset int64) {
	jobs, machines := sample.Rows(instance, model.Jobs), sample.Rows(instance, model.Machines)
	instance["jobs"] = search.Pick(jobs, random.Perm(len(jobs)))
	if order := random.Perm(len(machines)); len(machines) > 0 {
		instance["machines"] = search.Pick(machines, order)
		for _, job := range jobs {
			if list, ok := job["middle"].([]any); ok {
				job["middle"] = search.Pick(list, order)
			}
		}
	}
	return 1, 0
}

// stretch multiplies every time, and then shifts some, so that reading the instance cannot divide the factor out again.
func stretch(random *rand.Rand, spec *model.Spec, instance sample.Row, _ *result) (factor, offset int64) {
	scale, shift := 2+random.IntN(5000), 1+random.IntN(1_000_000)
	for _, section := range []model.Section{model.Top, model.Jobs} { // an absent moment is 0, and must move too
		for _, field := range spec.Fields(section) {
			for _, row := range sample.Rows(instance, section) {
				if field.Kind == model.Moment && row[field.Name] == nil {
					row[field.Name] = 0
				}
			}
		}
	}
	if spec.Name == "interval-durations" && instance["objective"] != "expected" { // only the ratios count
		for _, job := range sample.Rows(instance, model.Jobs) {
			if job["weight"] == nil {
				job["weight"] = 1
			}
			own := 1 + random.IntN(scale)
			sample.Rewrite(spec, sample.Row{"jobs": []sample.Row{job}}, func(_ model.Field, _ sample.Row, value int) int { return value * own })
		}
		return 1, 0
	}
	sample.Rewrite(spec, instance, func(field model.Field, _ sample.Row, value int) int {
		switch {
		case field.Kind == model.Weight:
			return value
		case field.Name == "middle" || field.Name == "tail": // a later end for every job
			offset = int64(shift)
			return value*scale + shift
		case field.Kind.Instant():
			return value*scale + shift
		}
		return value * scale
	})
	if sample.Rows(instance, model.Jobs)[0]["tail"] != nil { // it does not move with the clock, as a due date does
		offset += int64(shift)
	}
	return int64(scale), offset
}
