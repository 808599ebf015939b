package timeline_test

import (
	"slices"
	"testing"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/sample"
	"takt/internal/solvers"
	"takt/internal/timeline"
)

// best is an optimal plan of a shop without the rules of the floor, or nil if there is none.
func best(shop *plant.Shop) *plant.Timetable {
	optimum, order, machine := planttest.Optimum(shop)
	if optimum == planttest.Infeasible {
		return nil
	}
	decoded, _ := shop.Decode(order, machine)
	return decoded.Timetable
}

// somePlan is a small shop with any rules, and a plan that need not be good; nil if none is found soon.
func somePlan(seed uint64) (*plant.Shop, *plant.Timetable) {
	if seed%6 == 0 {
		shop := planttest.Small(seed)
		return shop, best(shop)
	}
	shop := planttest.Tiny(seed)
	_, times, _ := planttest.Cheapest(shop, planttest.Infeasible, 3000)
	return shop, times
}

func instanceOf(shop *plant.Shop) *model.Instance {
	one := decimal.Scale{Factor: 1}
	return &model.Instance{
		Shop: shop, Jobs: model.Table{Len: len(shop.Jobs)}, Machines: model.Table{Len: len(shop.Machines)},
		Tick: one, AmountTick: one,
	}
}

func read(shop *plant.Shop, times *plant.Timetable) *timeline.Timeline {
	in := instanceOf(shop)
	return timeline.New(in, in.Schedule(times))
}

func TestAloneIsTheOptimumOfTheJobByItself(t *testing.T) {
	t.Parallel()
	for seed := range uint64(1500) {
		features := planttest.Feature(seed)&planttest.Everything&^planttest.Deadlines | planttest.Alternatives
		shop := planttest.With(seed, planttest.Size{Jobs: 1, Operations: 6, Machines: 3}, plant.Makespan, features)
		want, _, _ := planttest.Optimum(shop)
		line := &timeline.Timeline{Instance: &model.Instance{Shop: shop}}
		if got, proved := line.Alone(&timeline.Job{}); got != min(want, plant.Never) || !proved {
			t.Fatalf("seed %d: %d (%t), not %d", seed, got, proved, want)
		}
	}
}

// Whatever the rules, the oracle finds a plan for the job by itself that is finished when Alone says, or sooner.
func TestAloneCanBeDone(t *testing.T) {
	t.Parallel()
	found := 0
	for seed := range uint64(1500) {
		shop, times := somePlan(seed)
		if times == nil || !shop.Features().Has(plant.Floor) {
			continue
		}
		line := read(shop, times)
		for i := range slices.Backward(line.Jobs) { // the first comes last, so that it would meet what others left behind
			line.Alone(&line.Jobs[i])
		}
		alone, _ := line.Alone(&line.Jobs[0])
		if alone == plant.Never {
			continue
		}
		shop.Objective, shop.Rates, shop.Former = plant.Makespan, plant.Rates{}, nil
		shop.Jobs, shop.Operations = shop.Jobs[:1], shop.Operations[:shop.Jobs[0].Last+1]
		shop.Jobs[0].After, shop.Jobs[0].Deadline, shop.Jobs[0].EarlyRate = nil, plant.Never, 0
		for i := range shop.Machines {
			shop.Machines[i].Frozen = nil
		}
		_, plan, sure := planttest.Cheapest(shop, alone+1, 20_000)
		if plan == nil && sure {
			t.Fatalf("seed %d: it cannot be finished at %d\n%s", seed, alone, planttest.Describe(shop))
		}
		found++
	}
	if found < 500 {
		t.Error("too few were tested:", found)
	}
}

// The oracle is asked for a plan that finishes the job before its earliest time, whatever that does to the others.
func TestNoPlanFinishesAJobBeforeItsEarliest(t *testing.T) {
	t.Parallel()
	met := make(map[plant.Features]int) // by rule: how often the bound is met, and so could not be a tick higher
	for seed := range uint64(2500) {
		shop, times := somePlan(seed)
		if times == nil {
			continue
		}
		line, features := read(shop, times), shop.Features()
		job := int(seed/6) % len(shop.Jobs)
		earliest := line.Earliest(&line.Jobs[job])
		shop.Objective, shop.Rates, shop.Former = plant.FlowTime, plant.Rates{}, nil
		for i := range shop.Jobs {
			shop.Jobs[i].Weight, shop.Jobs[i].EarlyRate = 0, 0
		}
		shop.Jobs[job].Weight = 1
		flow := earliest - shop.Jobs[job].Release
		least, sooner, sure := planttest.Cheapest(shop, flow+1, 20_000)
		if least < flow {
			t.Fatalf("seed %d: job %d is finished before %d\n%s\n%+v", seed, job, earliest, planttest.Describe(shop), sooner)
		}
		for _, feature := range features.Each() {
			if sure && least == flow {
				met[feature]++
			}
		}
	}
	for _, feature := range (plant.Sequenced | plant.Floor).Each() {
		if met[feature] < 10 {
			t.Errorf("the bound is met only %d times with %s", met[feature], feature)
		}
	}
}

func TestEveryProblemsPartsAddUp(t *testing.T) {
	for _, spec := range solvers.Specs() {
		for seed := uint64(0); seed < 20 && !spec.Routed(); seed++ {
			in, err := solvers.Parse(sample.JSON(sample.Awkward(seed, spec, 5, 1+int(seed%3))))
			if err != nil {
				t.Fatal(err)
			}
			session, err := solvers.Load(in).Start(t.Context(), solvers.Start{Settings: model.Settings{Algorithm: "auto", WorkLimit: 1}, Memory: 64 << 20})
			if err != nil {
				t.Fatal(err)
			}
			<-session.Done()
			for _, update := range session.Updates() {
				if update.Schedule != nil {
					checkSums(t, timeline.New(in, update.Schedule))
				}
			}
		}
	}
}

func checkSums(t *testing.T, line *timeline.Timeline) {
	for i := range line.Jobs {
		job := &line.Jobs[i]
		p := line.Account(job).Parts
		alone, _ := line.Alone(job)
		total := p[timeline.Working] + p[timeline.Queued] + p[timeline.Closed] + p[timeline.Idle]
		if slices.Min(p[:]) < 0 || total != job.Finished-job.Release || alone > job.Finished || alone < job.Release {
			t.Fatalf("job %d has %+v, and %d alone, in %s", i, p, alone, line.Instance.Body)
		}
	}
}

func TestADamagedScheduleHasNoTimeline(t *testing.T) {
	in := instanceOf(planttest.With(1, planttest.Size{Jobs: 1, Operations: 2, Machines: 1}, plant.Makespan, 0))
	for _, operations := range [][]model.Operation{nil, {{Stage: 1}}, {{Stage: 1}, {Stage: 1}}, {{Stage: 1}, {Stage: 2}, {Stage: 3}}} {
		if timeline.New(in, &model.Schedule{Lanes: []model.Lane{{Operations: operations}}}) != nil {
			t.Error(operations)
		}
	}
}
