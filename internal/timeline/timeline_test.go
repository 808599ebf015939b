package timeline_test

import (
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/sample"
	"takt/internal/solvers"
	"takt/internal/timeline"
)

// best is the timeline of an optimal plan, or nil if there is none.
func best(t *testing.T, shop *plant.Shop) *timeline.Timeline {
	optimum, order, machine := planttest.Optimum(shop)
	if optimum == planttest.Infeasible {
		return nil
	}
	times, err := shop.Decode(order, machine)
	if err != nil {
		t.Fatal(err)
	}
	schedule := &model.Schedule{Lanes: make([]model.Lane, len(shop.Machines))}
	for m, lane := range times.Lanes {
		for _, o := range lane {
			schedule.Lanes[m].Operations = append(schedule.Lanes[m].Operations, model.Operation{Job: shop.Operations[o].Job, Stage: shop.Stage(o),
				Start: times.Start[o], Finish: times.Finish[o], Setup: times.Setup[o], Wait: shop.Operations[o].On(m).Wait})
		}
	}
	return timeline.New(&model.Instance{Shop: shop, Jobs: model.Table{Len: len(shop.Jobs)}}, schedule)
}

// byTick follows a job one tick at a time, and looks at what its machine is doing.
func byTick(line *timeline.Timeline, job *timeline.Job) (parts timeline.Parts) {
	now := job.Release
	for _, other := range line.Instance.Shop.Jobs[job.Index].After {
		for ; now < line.Jobs[other].Finished; now++ {
			parts.After++
		}
	}
	for _, o := range job.Route {
		m := o.Machine
		open := func(at int64) bool { return at >= m.Start && m.Calendar.Opens(at) == at }
		free := m.Start
		if o.Place > 0 {
			free = m.Operations[o.Place-1].Finish
		}
		setUp := free
		for left := o.Setup; left > 0; setUp++ {
			if open(setUp) {
				left--
			}
		}
		for ; now < o.Finish+o.Wait; now++ {
			switch {
			case now >= o.Finish:
				parts.Waiting++
			case !open(now):
				parts.Closed++
			case now >= o.Start:
				parts.Working++
			case now < free || now >= setUp && o.Pinned:
				parts.Queued++
			case now < setUp:
				parts.Setup++
			default:
				parts.Closed++
			}
		}
	}
	return parts
}

func TestThePartsAreWhatHappensAtEachTick(t *testing.T) {
	seen := make([]int, len(timeline.PartNames))
	for seed := range uint64(400) {
		line := best(t, planttest.Small(seed))
		for i := 0; line != nil && i < len(line.Jobs); i++ {
			got, want := line.Parts(&line.Jobs[i]), byTick(line, &line.Jobs[i])
			if got != want {
				t.Fatalf("seed %d, job %d: %+v, not %+v", seed, i, got, want)
			}
			for k, part := range got.List() {
				seen[k] += int(min(part, 1))
			}
		}
	}
	if slices.Min(seen) < 20 {
		t.Error("some part is seldom tested:", seen)
	}
}

func TestAloneIsTheOptimumOfTheJobByItself(t *testing.T) {
	for seed := range uint64(1500) {
		shop := planttest.With(seed, planttest.Size{Jobs: 1, Operations: 6, Machines: 3}, plant.Makespan, planttest.Feature(seed)&^planttest.Deadlines|planttest.Alternatives)
		want, _, _ := planttest.Optimum(shop)
		line := &timeline.Timeline{Instance: &model.Instance{Shop: shop}}
		if got, proved := line.Alone(&timeline.Job{}); got != min(want, plant.Never) || !proved {
			t.Fatalf("seed %d: %d (%t), not %d", seed, got, proved, want)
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
		p := line.Parts(job)
		if alone, _ := line.Alone(job); slices.Min(p.List()) < 0 || p.Working+p.Queued+p.Closed != job.Finished-job.Release || alone > job.Finished || alone < job.Release {
			t.Fatalf("job %d has %+v, and %d alone, in %s", i, p, alone, line.Instance.Body)
		}
	}
}

func TestADamagedScheduleHasNoTimeline(t *testing.T) {
	in := best(t, planttest.With(1, planttest.Size{Jobs: 1, Operations: 2, Machines: 1}, plant.Makespan, 0)).Instance
	for _, operations := range [][]model.Operation{nil, {{Stage: 1}}, {{Stage: 1}, {Stage: 1}}, {{Stage: 1}, {Stage: 2}, {Stage: 3}}} {
		if timeline.New(in, &model.Schedule{Lanes: []model.Lane{{Operations: operations}}}) != nil {
			t.Error(operations)
		}
	}
}
