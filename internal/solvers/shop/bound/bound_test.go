package bound

import (
	"bytes"
	"encoding/gob"
	"testing"

	"takt/internal/certificate"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
)

// raise gives the bounds so many turns of so much work. With resume, each turn begins from a checkpoint of the last.
func raise(t *testing.T, shop *plant.Shop, turns int, work, memory int64, resume bool) (run *search.Run, bounds *Bounds, more bool) {
	t.Helper()
	run, state := search.NewRun(model.Settings{}, 0, 0), &State{}
	run.Execute(func(run *search.Run) {
		for more = true; more && turns > 0; turns-- {
			if bounds == nil || resume {
				var saved bytes.Buffer
				err := gob.NewEncoder(&saved).Encode(state)
				state = new(State)
				if err != nil || gob.NewDecoder(&saved).Decode(state) != nil {
					panic("the state cannot be saved")
				}
				bounds = New(shop, run, state, memory)
				bounds.First()
			}
			run.Turn(work, func() { more = bounds.Turn(run.Meter) })
		}
	})
	if reason, message := run.Outcome(); reason == model.StopError {
		t.Fatalf("%s\n%s", message, planttest.Describe(shop))
	}
	return run, bounds, more
}

// checkCertificate tests that the run's prices certify what they claim, and no more than the optimum.
func checkCertificate(t *testing.T, seed uint64, shop *plant.Shop, run *search.Run, optimum int64) {
	t.Helper()
	priced := run.Priced()
	if priced == nil || optimum == planttest.Infeasible {
		return
	}
	in := &model.Instance{Spec: &model.Spec{Name: "shop"}, Shop: shop}
	in.Jobs.Len, in.Machines.Len = len(shop.Jobs), len(shop.Machines)
	prices := priced.Prices()
	certified, proved, err := certificate.New(in, prices).Bound(in)
	claimed := priced.Bound - max(priced.Bound, 0)/100_000
	if !shop.Objective.Sums() {
		claimed = shop.MainRate() * (prices.Target + 1)
	}
	if err != nil || !proved || certified > optimum || certified < claimed {
		t.Fatalf("seed %d: prices for %d certify %d (%t, %v), optimum %d\n%s",
			seed, priced.Bound, certified, proved, err, optimum, planttest.Describe(shop))
	}
}

func TestBoundsAreTrueAndEnd(t *testing.T) {
	t.Parallel()
	var open, raised, closed int
	for seed := range 250 * *rounds {
		shop := planttest.Small(seed)
		optimum, _, _ := planttest.Optimum(shop)
		factor := []int64{1, 1, 1009, 1<<47 + 1}[seed/5%4]
		if factor > 1<<47 && !shop.Objective.Sums() {
			factor = 1<<53 + 1
		} else if shop.Objective == plant.LateJobs {
			factor = min(factor, 1<<24+1) // beyond, a tick's price is too small for a certificate to state closely
		}
		shop = planttest.Scaled(shop, factor)
		if optimum != planttest.Infeasible && shop.Objective != plant.LateJobs {
			optimum *= factor
		}
		first, _ := firstBound(shop)
		run, _, more := raise(t, shop, 5, 200_000, 64<<20, seed%3 == 0)
		if run.Bound() > optimum {
			t.Fatalf("seed %d: bound %d, optimum %d\n%s", seed, run.Bound(), optimum, planttest.Describe(shop))
		}
		checkCertificate(t, seed, shop, run, optimum)
		if more && seed%100 == 0 {
			_, _, more = raise(t, shop, 1, 2_000_000_000, 64<<20, false)
			if more {
				t.Errorf("seed %d: the bounds never end", seed)
			}
		}
		if optimum != planttest.Infeasible && first < optimum {
			open++
			if run.Bound() > first {
				raised++
			}
			if float64(optimum-run.Bound()) <= float64(optimum-first)/10 {
				closed++
			}
		}
	}
	if t.Logf("of %d gaps, %d narrowed, %d by nine tenths", open, raised, closed); 2*raised < open || 5*closed < open {
		t.Error("the bounds have become weak")
	}
}

func TestPricesNeedNoFineUnitOfTime(t *testing.T) {
	t.Parallel()
	shop := planttest.With(3, planttest.Size{Jobs: 40, Operations: 160, Machines: 5}, plant.FlowTime,
		planttest.Alternatives|planttest.Calendars|planttest.Waits|planttest.After)
	first, _ := firstBound(shop)
	coarse, bounds, _ := raise(t, shop, 1, 30_000_000, 64<<20, false)
	fine, _, _ := raise(t, planttest.Scaled(shop, 1_000_003), 1, 30_000_000, 64<<20, false)
	if ratio := float64(fine.Bound()) / 1_000_003 / float64(coarse.Bound()); ratio < 0.97 || coarse.Bound() < first+first/10 {
		t.Errorf("the bound rose from %d to %d, and to %.3f of that in a finer unit", first, coarse.Bound(), ratio)
	}
	finishes := bounds.finishes
	for _, job := range shop.Jobs {
		if finishes[job.Last] < finishes[job.First] || finishes[job.First] <= job.Release-8 {
			t.Errorf("job %+v is to finish its operations at %v", job, finishes[job.First:job.Last+1])
		}
	}
}

func TestOneMachineIsSolvedWithoutInterruptions(t *testing.T) {
	t.Parallel()
	shop := orders(plant.MaxLateness, 1, 10, 2)
	shop.Jobs[0].Due, shop.Jobs[1].Release, shop.Jobs[1].Due = 12, 5, 7
	first, _ := firstBound(shop)
	if run, _, _ := raise(t, shop, 1, 20_000, 64<<20, false); first != 0 || run.Bound() != 5 {
		t.Errorf("the bound rose from %d to %d, want 0 and 5", first, run.Bound())
	}
}

func TestPricesGoOnFromACheckpoint(t *testing.T) {
	t.Parallel()
	shop := planttest.With(3, planttest.Size{Jobs: 80, Operations: 320, Machines: 5}, plant.WeightedTardiness,
		planttest.Alternatives|planttest.Calendars|planttest.Waits)
	for j := range shop.Jobs {
		shop.Jobs[j].Release, shop.Jobs[j].Due = 0, int64(30+2*j)
	}
	first, _ := firstBound(shop)
	const turns, work = 20, 1_000_000 // a turn is a round or two
	whole, _, _ := raise(t, shop, turns, work, 64<<20, false)
	resumed, _, _ := raise(t, shop, turns, work, 64<<20, true)
	if whole.Bound() < 2*first || resumed.Bound() < whole.Bound()*9/10 {
		t.Errorf("the bound rose from %d to %d in one run, and to %d in many", first, whole.Bound(), resumed.Bound())
	}
}

// held is a host whose run is stopped from outside during its n-th long step.
type held struct {
	*search.Run
	n int
}

func (h *held) Await(step func()) bool {
	h.n--
	if h.n != 0 {
		return h.Run.Await(step)
	}
	released := make(chan struct{})
	defer close(released)
	return h.Run.Await(func() {
		h.Stop("")
		<-released
	})
}

func TestAStopDoesNotWaitForALargeShopToBePrepared(t *testing.T) {
	t.Parallel()
	shop := planttest.With(1, planttest.Size{Jobs: 5000, Operations: quickModes + 1, Machines: 20}, plant.FlowTime, 0)
	first, _ := firstBound(shop)
	for n, want := range map[int]int64{1: search.NoBound, 2: first} { // the first bound, and then the prices
		host := &held{search.NewRun(model.Settings{WorkLimit: 1e8}, 0, 0), n}
		state := &State{}
		host.Execute(func(run *search.Run) {
			bounds := New(shop, host, state, 64<<20)
			bounds.First()
			bounds.Turn(run.Meter)
		})
		if host.n != 0 || host.Bound() != want || state.Prices.Done {
			t.Errorf("stopped in step %d: %d steps to go, bound %d, want %d", n, host.n, host.Bound(), want)
		}
	}
}
