package shop

import (
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
)

// orderTable is a random shop of one operation a job, on machines that are made alike. Most keep nothing that would
// stop a hand-over, and the rest keep some such things.
func orderTable(seed uint64, jobs, machines int) *plant.Shop {
	features := planttest.Feature(search.KeyOf(0, int64(seed)).Low)&(planttest.Waits|planttest.Releases|planttest.Ties) | planttest.Setups
	if seed%4 > 0 {
		features |= planttest.Calendars
	}
	features |= []planttest.Feature{planttest.Zeros, planttest.After, planttest.Deadlines, planttest.Pins, 0, 0, 0, 0, 0, 0, 0}[seed%11]
	objective := []plant.Objective{plant.WeightedTardiness, plant.LateJobs, plant.FlowTime}[seed%3]
	s := planttest.With(seed, planttest.Size{Jobs: jobs, Operations: jobs, Machines: machines}, objective, features)
	for number := range s.Machines {
		if seed%13 != 0 {
			s.Machines[number].Calendar = s.Machines[0].Calendar
		}
	}
	for number := range s.Operations {
		mode := s.Operations[number].Modes[0]
		if mode.Pause = mode.Pause || seed%17 != 0; seed%7 != 0 {
			mode.Family = plant.NoFamily
		}
		s.Operations[number].Modes = nil
		for machine := range s.Machines {
			mode.Machine = int32(machine)
			s.Operations[number].Modes = append(s.Operations[number].Modes, mode)
		}
	}
	return s
}

func TestAHandOverSolvesTheShopItself(t *testing.T) {
	taken, refused := 0, 0
	for seed := range uint64(400) {
		s, large := orderTable(seed, 2+int(seed%5), 1+int(seed/5%3)), seed%10 == 9
		if large {
			s = orderTable(seed, 14, 1)
		}
		s = planttest.Scaled(s, []int64{1, 1, 6, 1_000_003}[seed/3%4])
		run, took := search.NewRun(model.Settings{WorkLimit: 2_000_000_000}, 64<<20, 0), false
		if run.Execute(func(run *search.Run) { took = methods[0].suits(s.Features()) && handOver(run, s) }); !took {
			if refused++; len(run.TakeEvents()) > 0 {
				t.Fatalf("seed %d: a refusal left events", seed)
			}
			continue
		}
		var optimum int64
		if taken++; large {
			optimum = planttest.OneMachineOptimum(s)
		} else {
			optimum, _, _ = planttest.Optimum(s)
		}
		times, err := s.Decode(run.Best().Order, run.Best().Machine)
		if err != nil || s.Total(times.Finished) != optimum || run.Objective() != optimum || run.Bound() != optimum {
			t.Fatalf("seed %d: %d with the bound %d (%v); the optimum is %d\n%s", seed, run.Objective(), run.Bound(), err, optimum, planttest.Describe(s))
		}
	}
	if taken < 100 || refused < 50 {
		t.Errorf("%d shops were taken, and %d refused", taken, refused)
	}
}

func TestTheUnderestimateIsNeverAboveTheCost(t *testing.T) {
	positive := 0
	for seed := range uint64(200) {
		s := orderTable(seed, 12, 1)
		if !isOrderTable(s) {
			continue
		}
		in, fits := inWorkingTime(s)
		if !fits || in.Cost == nil {
			continue
		}
		ready, work := slices.Max(in.Starts), int64(0)
		for _, job := range in.Jobs {
			ready, work = max(ready, job.Release), work+job.Duration
		}
		for job, under := range in.Under {
			for finish := under.Release + under.Duration; finish <= ready+work; finish++ {
				if under.Cost(finish) > in.Cost(job, finish) {
					t.Fatalf("seed %d: job %d costs %d at %d, not %d or more", seed, job, in.Cost(job, finish), finish, under.Cost(finish))
				} else if under.Cost(finish) > 0 {
					positive++
				}
			}
		}
	}
	if positive < 1000 {
		t.Errorf("only %d underestimates were above 0", positive)
	}
}
