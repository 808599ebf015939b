package solvers

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/sample"
	"takt/internal/solvers/search"
)

// wording is one way to write a shop down: every time is scaled, and every moment then shifted.
type wording struct {
	scale, shift int64
	shuffle      *rand.Rand // of the rows; nil keeps their order
}

var plainly = wording{scale: 1}

func reworded(seed uint64) wording {
	random := rand.New(rand.NewPCG(seed, 0))
	return wording{2 + random.Int64N(5000), 1 + random.Int64N(1_000_000), random}
}

// endless is the shop with working time that never ends, as the tables cannot say that it does.
func endless(shop *plant.Shop) *plant.Shop {
	for m, machine := range shop.Machines {
		if open := machine.Calendar.Between(machine.Start, plant.Never); machine.Calendar != nil {
			open[len(open)-1].To = plant.Never
			shop.Machines[m].Calendar = calendar.New(open)
		}
	}
	return shop
}

// write gives a shop as its tables. So the oracle's shop has not been through the code that reads them.
func (w wording) write(shop *plant.Shop) sample.Row {
	tables := map[string][]sample.Row{}
	add := func(table string, family int32, row sample.Row, moments map[string]int64) {
		for field, moment := range moments {
			if moment != plant.Never {
				row[field] = moment*w.scale + w.shift
			}
		}
		if family != plant.NoFamily {
			row["family"] = shop.Families[family]
		}
		tables[table] = append(tables[table], row)
	}
	for m, machine := range shop.Machines {
		id, closed := fmt.Sprint("M", m), machine.Start
		add("machines", machine.Family, sample.Row{"id": id}, map[string]int64{"start": machine.Start})
		for _, open := range machine.Calendar.Between(machine.Start, plant.Never) {
			if open.From > closed {
				add("downtime", plant.NoFamily, sample.Row{"machine": id}, map[string]int64{"from": closed, "to": open.From})
			}
			closed = open.To
		}
		listed := map[[2]int32]bool{}
		for _, table := range machine.Changeovers {
			for _, row := range table.Rows {
				if pair := [2]int32{row.From, row.To}; !listed[pair] {
					listed[pair] = true
					add("setups", plant.NoFamily, sample.Row{"machine": id, "from": shop.Families[row.From], "to": shop.Families[row.To], "duration": row.Duration * w.scale}, nil)
				}
			}
		}
	}
	for number, job := range shop.Jobs {
		id := func(number int) string { return fmt.Sprint("J", number) }
		row := sample.Row{"id": id(number), "weight": job.Weight}
		if job.After != nil {
			row["after"] = search.Column(job.After, id)
		}
		add("jobs", plant.NoFamily, row, map[string]int64{"release": job.Release, "due": job.Due, "deadline": job.Deadline})
		for operation := job.First; operation <= job.Last; operation++ {
			for _, mode := range shop.Operations[operation].Modes {
				add("operations", mode.Family, sample.Row{"job": id(number), "step": shop.Stage(operation), "machine": fmt.Sprint("M", mode.Machine),
					"duration": mode.Work * w.scale, "setup": mode.Setup * w.scale, "wait": mode.Wait * w.scale, "pause": mode.Pause}, map[string]int64{"pinned": mode.Pinned})
			}
		}
	}
	instance := sample.Row{"problem": "shop", "objective": string(shop.Objective), "start": w.shift - 10*w.scale}
	for _, table := range []string{"jobs", "operations", "machines", "setups", "downtime"} {
		if rows := tables[table]; rows != nil && w.shuffle != nil {
			instance[table] = search.Pick(rows, w.shuffle.Perm(len(rows)))
		} else if rows != nil {
			instance[table] = rows
		}
	}
	return instance
}

// objective is what an objective of the shop itself comes to in this wording.
func (w wording) objective(shop *plant.Shop, value int64) decimal.Decimal {
	switch {
	case value == planttest.Infeasible:
		return decimal.None
	case shop.Objective == plant.Makespan:
		value = value*w.scale + w.shift
	case shop.Objective != plant.LateJobs:
		value *= w.scale
	}
	return decimal.Decimal(strconv.FormatInt(value, 10))
}

func asInteger(value decimal.Decimal) int64 {
	if number, err := strconv.ParseInt(string(value), 10, 64); err == nil {
		return number
	}
	return planttest.Infeasible
}

func TestShopsAgainstTheOracle(t *testing.T) {
	t.Parallel()
	for seed := range 250 * *rounds {
		shop := endless(planttest.Small(seed))
		optimum, _, _ := planttest.Optimum(shop)
		w := []wording{plainly, reworded(seed)}[seed/5%2]
		task := load(t, w.write(shop))
		fresh(search.Auto).run(t, task).check(t, task, w.objective(shop, optimum), true)
	}
}

func TestOneMachineShopsAgainstTheOracle(t *testing.T) {
	t.Parallel()
	for seed := range 15 * *rounds {
		features := planttest.Setups | planttest.Feature(seed*2654435761>>7)&planttest.Everything&^planttest.After
		shop := endless(planttest.With(seed, planttest.Size{Jobs: 11, Operations: 11, Machines: 1}, planttest.Objectives[seed%5], features))
		task := load(t, plainly.write(shop))
		fresh(search.Auto).run(t, task).check(t, task, plainly.objective(shop, planttest.OneMachineOptimum(shop)), true)
	}
}

// Beyond the oracle, runs that take different ways must agree: undisturbed; listed in another order, scaled and shifted,
// on two threads and with little memory; and stopped and resumed again and again.
func TestEveryWayToRunAShopAgrees(t *testing.T) {
	t.Parallel()
	for seed := range 10 * *rounds {
		shop := endless(planttest.Random(seed, planttest.Size{Jobs: 7, Operations: 22, Machines: 4}))
		task := load(t, plainly.write(shop))
		undisturbed := fresh(search.Auto).run(t, task)
		undisturbed.check(t, task, undisturbed.objective, true)

		w, other := reworded(seed), fresh(search.Auto)
		other.Seed, other.Threads, other.Memory = 2, 2, 4<<20
		otherTask := load(t, w.write(shop))
		other.run(t, otherTask).check(t, otherTask, w.objective(shop, asInteger(undisturbed.objective)), true)

		pieces := fresh(search.Auto)
		for runs := int64(0); runs == 0 || pieces.reason == model.StopWorkLimit; runs++ {
			if pieces.WorkLimit = pieces.Work + max(undisturbed.Work/7, 200_000); runs > 500 {
				t.Fatalf("seed %d makes no headway from its checkpoints", seed)
			}
			if pieces.run(t, task); pieces.Schedule != nil {
				pieces.check(t, task, undisturbed.objective, false)
			}
		}
		pieces.check(t, task, undisturbed.objective, true)
	}
}

func TestAShopsSearchRepeatsAndStopsWhenTold(t *testing.T) {
	t.Parallel()
	for _, instance := range []sample.Row{sample.Plant(1, 60), sample.JobShop(1, 20, 15, 99)} {
		task := load(t, instance)
		var last *result
		for _, limit := range []int64{1, 100_000, 30_000_000, 30_000_000} {
			r := fresh(search.Auto)
			r.WorkLimit = limit
			if r.run(t, task); r.reason != model.StopWorkLimit || r.Work > limit+10_000_000 || r.Schedule == nil || r.Bound == decimal.None {
				t.Fatalf("%s after %d work of %d, with the objective %q and the bound %q", r.reason, r.Work, limit, r.objective, r.Bound)
			}
			if last != nil && last.WorkLimit == limit && (!reflect.DeepEqual(last.Schedule, r.Schedule) || last.Bound != r.Bound || last.Work != r.Work) {
				t.Fatalf("%s, %s after %d, then %s, %s after %d", last.objective, last.Bound, last.Work, r.objective, r.Bound, r.Work)
			}
			last = r
		}
	}
}
