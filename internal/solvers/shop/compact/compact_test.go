package compact

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/plant/serial"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/dispatch"
)

// slack is a valid plan in which work is in any order and much of it starts late; or nil.
func slack(shop *plant.Shop, seed uint64, span int64) *plant.Timetable {
	r := rand.New(rand.NewPCG(seed, 7))
	list := serial.List{Order: r.Perm(len(shop.Operations))}
	for range list.Order {
		choice := serial.Free
		choice.Behind = true
		if r.IntN(3) == 0 {
			choice.NotBefore = r.Int64N(span)
		}
		list.Choices = append(list.Choices, choice)
	}
	builder := serial.New(shop)
	builder.Arrange(list, nil)
	if times := builder.Timetable(); shop.Check(times) == nil {
		return times
	}
	return nil
}

// compacted runs the pass with so much work, and tests what must hold however far it comes.
func compacted(t *testing.T, shop *plant.Shop, before *plant.Timetable, work int64) (after *plant.Timetable, used int64) {
	t.Helper()
	run := search.NewRun(model.Settings{}, 0, 0)
	run.Execute(func(run *search.Run) {
		run.Epilogue(work, func(meter *search.Meter) {
			after = Timetable(shop, before, meter)
			used = meter.Used()
		})
	})
	if reason, message := run.Outcome(); reason == model.StopError {
		t.Fatal(message)
	}
	if after == nil {
		return before, used
	}
	if err := shop.Check(after); err != nil {
		t.Fatalf("%v\n%+v\n%+v\n%s", err, before, after, planttest.Describe(shop))
	}
	for i := range shop.Operations {
		if after.Start[i] > before.Start[i] || after.Finish[i] > before.Finish[i] || after.Machine[i] != before.Machine[i] {
			t.Fatalf("operation %d is later, or elsewhere\n%s", i, planttest.Describe(shop))
		}
	}
	if search.Sum(after.Setup) > search.Sum(before.Setup) {
		t.Fatalf("the setups are longer\n%s", planttest.Describe(shop))
	}
	return after, used
}

// idler finds a load that could start sooner, by trying each place on its machine and each tick, with the check as
// judge. Running work keeps its order, every load its crew, and
// the setups of others that hold something stay where they are.
func idler(shop *plant.Shop, t *plant.Timetable) string {
	for m := range shop.Machines {
		loads := slices.Collect(t.Loads(m))
		for from, load := range loads {
			own := &shop.Operations[load[0]]
			if shop.Jobs[own.Job].Makes != nil && own.Takes != nil && t.Start[load[0]] == t.Finish[load[0]] {
				continue // the check would let it take what it makes itself
			}
			for to := range from + 1 {
				if to < from && shop.Operations[load[0]].Running {
					continue
				}
				order := slices.Clone(loads)
				search.Move(order, from, to)
				if start, found := soonerIn(shop, t, order, to); found {
					return fmt.Sprintf("operation %d could start at %d, in place %d", load[0], start, to)
				}
			}
		}
	}
	return ""
}

func soonerIn(shop *plant.Shop, t *plant.Timetable, order [][]int, place int) (start int64, found bool) {
	load := order[place]
	first := load[0]
	machine := &shop.Machines[t.Machine[first]]
	moved := reordered(shop, t, order)
	if search.Sum(moved.Setup) > search.Sum(t.Setup) || slices.Contains(moved.Setup, plant.Forbidden) {
		return 0, false
	}
	free, until := machine.Start, t.Start[first]
	if place > 0 && !machine.Unlimited {
		free = t.Finish[order[place-1][0]]
	}
	if place+1 < len(order) && !machine.Unlimited {
		until = min(until, t.Finish[order[place+1][0]])
	}
	work, pause := int64(0), true
	for _, operation := range load {
		work, pause = max(work, shop.Mode(t, operation).Work), pause && shop.Mode(t, operation).Pause
	}
	setupHours, hours := shop.WorkingTime(t, load, new(calendar.Joint))
	earliest := free
	if first > shop.Jobs[shop.Operations[first].Job].First {
		earliest = max(free, t.Start[first-1])
	}
	for start = earliest; start < until; start++ {
		opens, finish := hours.Place(start, work, pause)
		if opens > start {
			continue
		}
		for _, operation := range load {
			moved.Start[operation], moved.Finish[operation] = start, finish
		}
		for from := free; from <= start; from++ {
			moved.SetupStart[first], moved.SetupFinish[first] = setupHours.Place(from, moved.Setup[first], true)
			if shop.Check(moved) == nil {
				return start, true
			}
			if moved.Setup[first] == 0 || len(t.UsesOf(first)) == 0 {
				break
			}
		}
	}
	return 0, false
}

// reordered is a plan with one machine's loads in another order, at the same times, with the setups that it calls for.
func reordered(shop *plant.Shop, t *plant.Timetable, order [][]int) *plant.Timetable {
	moved := *t
	for _, column := range []*[]int64{&moved.Start, &moved.Finish, &moved.Setup, &moved.SetupStart, &moved.SetupFinish} {
		*column = slices.Clone(*column)
	}
	m := t.Machine[order[0][0]]
	moved.Lanes = slices.Clone(t.Lanes)
	moved.Lanes[m] = slices.Concat(order...)
	family := shop.Machines[m].Family
	for _, load := range order {
		first := load[0]
		moved.Setup[first] = 0
		for _, operation := range load {
			moved.Setup[first] = max(moved.Setup[first], shop.Setup(operation, family, shop.Mode(t, operation)))
		}
		if len(t.UsesOf(first)) == 0 || moved.Setup[first] == 0 {
			moved.SetupStart[first], moved.SetupFinish[first] = 0, 0
		}
		family = shop.Mode(t, first).Family
	}
	return &moved
}

func TestNothingIdlesAfterwardsUnderAnyRule(t *testing.T) {
	t.Parallel()
	idled := make(map[plant.Features]int)
	for seed := range uint64(2500) {
		size := planttest.Size{Jobs: 3 + int(seed%4), Operations: 6 + int(seed%7), Machines: 1 + int(seed%3)}
		shop := planttest.With(seed, size, planttest.Objectives[seed%5], planttest.Mixed(seed))
		before := slack(shop, seed, 25)
		if before == nil {
			continue
		}
		after, _ := compacted(t, shop, before, 1e9)
		if found := idler(shop, after); found != "" {
			t.Fatalf("seed %d: %s\n%+v\n%s", seed, found, after, planttest.Describe(shop))
		}
		if shop.Features().Within(plant.Sequenced) {
			decoded, err := shop.Decode(after.ByStart(), after.Machine)
			if err != nil || !slices.Equal(decoded.Start, after.Start) {
				t.Fatalf("seed %d: the orders give other times: %v", seed, err)
			}
		}
		if idler(shop, before) != "" {
			for _, feature := range shop.Features().Each() {
				idled[feature]++
			}
		}
	}
	for _, feature := range ((plant.Sequenced | plant.Floor) &^ plant.AddedCosts).Each() {
		if idled[feature] < 5 {
			t.Errorf("only %d plans with %s had any idling to remove", idled[feature], feature)
		}
	}
}

// fillable counts the operations that fit into an earlier gap, in a shop that has no rule of the floor and no pins.
func fillable(shop *plant.Shop, t *plant.Timetable) (count int) {
	for m, lane := range t.Lanes {
		machine := &shop.Machines[m]
		behind := func(place int) (free int64, family int32) {
			if place == 0 {
				return machine.Start, machine.Family
			}
			return t.Finish[lane[place-1]], shop.Mode(t, lane[place-1]).Family
		}
		for from, operation := range lane {
			mode, ready := shop.Mode(t, operation), shop.Jobs[shop.Operations[operation].Job].Release
			for before := range shop.Predecessors(operation) {
				ready = max(ready, t.Finish[before]+shop.Mode(t, before).Wait)
			}
			saved, closes := t.Setup[operation], true
			if from+1 < len(lane) {
				free, family := behind(from)
				setup := machine.Setup(family, shop.Mode(t, lane[from+1]))
				saved += t.Setup[lane[from+1]] - setup
				closes = machine.Calendar.Advance(free, setup) <= t.Start[lane[from+1]]
			}
			for to := 0; to < from && closes; to++ {
				free, family := behind(to)
				into, onward := machine.Setup(family, mode), machine.Setup(mode.Family, shop.Mode(t, lane[to]))
				_, finish := machine.Place(free, into, ready, mode)
				if into+onward-t.Setup[lane[to]] <= saved && machine.Calendar.Advance(finish, onward) <= t.Start[lane[to]] {
					count++
					break
				}
			}
		}
	}
	return count
}

// Lanes this long have several blocks, and their gaps are screened by the families' setups.
func TestLongLanesKeepNoGapThatCouldBeFilled(t *testing.T) {
	t.Parallel()
	const features = planttest.Alternatives | planttest.Setups | planttest.Waits | planttest.Releases | planttest.After
	for seed := range uint64(3) {
		shop := planttest.With(seed, planttest.Size{Jobs: 500, Operations: 2400, Machines: 3}, plant.FlowTime, features)
		before := slack(shop, seed, 20_000)
		after, _ := compacted(t, shop, before, 1e9)
		if was, left := fillable(shop, before), fillable(shop, after); was < 100 || left > 0 {
			t.Errorf("seed %d: %d operations fit into an earlier gap, and %d did before", seed, left, was)
		}
	}
}

func TestAPassThatIsCutShortLeavesAValidPlan(t *testing.T) {
	t.Parallel()
	const features = planttest.Setups | planttest.Resources | planttest.Overlaps | planttest.Loads
	tried := 0
	for seed := range uint64(6) {
		shop := planttest.With(seed, planttest.Size{Jobs: 200, Operations: 800, Machines: 6}, plant.Makespan, features)
		before := slack(shop, seed, 5000)
		if before == nil {
			continue
		}
		tried++
		_, whole := compacted(t, shop, before, 1e9)
		if _, used := compacted(t, shop, before, whole/4); used > whole/2 {
			t.Errorf("seed %d: it took %d of %d, when told to stop at a quarter", seed, used, whole)
		}
	}
	if tried == 0 {
		t.Error("no shop had a plan")
	}
}

func BenchmarkHundredThousandOperations(b *testing.B) {
	size := planttest.Size{Jobs: 20_000, Operations: 100_000, Machines: 100}
	shop := planttest.With(1, size, plant.FlowTime, planttest.Setups|planttest.Waits|planttest.Releases)
	before := dispatch.ByDueDate(shop).Plan
	times, _ := shop.Decode(before.Order, before.Machine)
	for b.Loop() {
		search.NewRun(model.Settings{}, 0, 0).Execute(func(run *search.Run) {
			Timetable(shop, times.Timetable, run.Meter)
			b.ReportMetric(float64(run.Used()), "work")
		})
	}
}
