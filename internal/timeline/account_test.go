package timeline_test

import (
	"slices"
	"testing"

	"takt/internal/calendar"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/timeline"
)

// watcher looks at a timetable one tick at a time, without the timeline's help.
type watcher struct {
	*plant.Timetable
	shop     *plant.Shop
	finished []int64
}

func works(c *calendar.Calendar, at int64) bool { return c.Opens(at) == at }

func (w watcher) load(operation int) []int {
	for load := range w.Loads(w.Machine[operation]) {
		if slices.Contains(load, operation) {
			return load
		}
	}
	return nil
}

func (w watcher) settingUp(first int, at int64) bool {
	return w.Setup[first] > 0 && w.SetupStart[first] <= at && at < w.SetupFinish[first]
}

func (w watcher) inRun(operation int, at int64) bool {
	return w.Start[operation] <= at && at < w.Finish[operation]
}

// holds reports whether a load has a use at a moment, or has kept it as a mounted tool.
func (w watcher) holds(load []int, use plant.Use, at int64) bool {
	first := load[0]
	from, to := w.shop.Needs[use.Need].Holds(w.Timetable, first)
	lane := w.Lanes[w.Machine[first]]
	place := slices.Index(lane, first)
	if w.shop.Resources[use.Resource].Mounted && place > 0 && w.Setup[first] == 0 && !w.shop.Machines[w.Machine[first]].Unlimited {
		for _, before := range w.load(lane[place-1]) {
			if slices.Contains(w.UsesOf(before), use) {
				from = w.Finish[before]
			}
		}
	}
	return from <= at && at < to
}

func (w watcher) held(resource int32, at int64) (amount int64) {
	for operation := range w.shop.Operations {
		for _, use := range w.UsesOf(operation) {
			if use.Resource == resource && w.holds(w.load(operation), use, at) {
				amount += use.Amount
			}
		}
	}
	return amount
}

// lacks reports whether something that a load needs, other than during one part, is off duty or taken by others.
func (w watcher) lacks(load []int, except plant.During, at int64) bool {
	for _, operation := range load {
		for _, use := range w.UsesOf(operation) {
			need, resource := &w.shop.Needs[use.Need], &w.shop.Resources[use.Resource]
			_, inRun := need.Held(0, w.Finish[operation]-w.Start[operation])
			if need.During == except || except == plant.DuringSetup && !inRun {
				continue
			}
			from, _ := need.Holds(w.Timetable, load[0])
			taken := at < from && !w.holds(load, use, at) && w.held(use.Resource, at)+use.Amount > resource.Capacity
			if taken || !works(resource.Calendar, at) {
				return true
			}
		}
	}
	return false
}

func (w watcher) stock(material int32, at int64) (stock int64) {
	for _, receipt := range w.shop.Materials[material].Receipts {
		if receipt.At <= at {
			stock += receipt.Amount
		}
	}
	for number, job := range w.shop.Jobs {
		if job.Makes != nil && job.Makes.Material == material && w.finished[number] <= at {
			stock += job.Makes.Amount
		}
	}
	for number, operation := range w.shop.Operations {
		for _, taken := range operation.Takes {
			if taken.Material == material && w.Start[number] <= at {
				stock -= taken.Amount
			}
		}
	}
	return stock
}

// short reports whether stock would fall below zero if the operation took its materials at a moment.
func (w watcher) short(operation int, at int64) bool {
	for _, taken := range w.shop.Operations[operation].Takes {
		for later := at; later < w.Start[operation]; later++ {
			if w.stock(taken.Material, later) < taken.Amount {
				return true
			}
		}
	}
	return false
}

func (w watcher) open(operation int, at int64) bool {
	machine := &w.shop.Machines[w.Machine[operation]]
	return at >= machine.Start && works(machine.Calendar, at)
}

func (w watcher) part(job *plant.Job, at int64) timeline.Part {
	for o := job.First; o <= job.Last; o++ {
		if w.inRun(o, at) && w.open(o, at) && !w.lacks(w.load(o), plant.DuringSetup, at) {
			return timeline.Working
		}
	}
	o := job.First
	for o <= job.Last && w.Finish[o] <= at {
		o++
	}
	switch {
	case o > job.Last:
		return timeline.Waiting
	case w.inRun(o, at) && w.open(o, at):
		return timeline.ForResource
	case w.inRun(o, at):
		return timeline.Closed
	case o == job.First && slices.ContainsFunc(job.After, func(other int) bool { return w.finished[other] > at }):
		return timeline.After
	case o > job.First && at < w.Finish[o-1]+w.shop.Mode(w.Timetable, o-1).Wait,
		at < w.shop.Mode(w.Timetable, o).Terms().Release:
		return timeline.Waiting
	case w.short(o, at):
		return timeline.ForMaterial
	case !w.open(o, at):
		return timeline.Closed
	}
	return w.atOpenMachine(w.load(o), at)
}

func (w watcher) atOpenMachine(load []int, at int64) timeline.Part {
	first := load[0]
	lane := w.Lanes[w.Machine[first]]
	ahead := lane[:slices.Index(lane, first)]
	if w.shop.Machines[w.Machine[first]].Unlimited {
		ahead = nil
	}
	switch {
	case slices.ContainsFunc(ahead, func(other int) bool { return w.settingUp(other, at) || w.inRun(other, at) }):
		return timeline.Queued
	case w.Setup[first] > 0 && at < w.SetupFinish[first] && w.lacks(load, plant.DuringRun, at):
		return timeline.ForResource
	case w.settingUp(first, at):
		return timeline.Setup
	case w.lacks(load, plant.DuringSetup, at):
		return timeline.ForResource
	}
	return timeline.Idle
}

func TestThePartsAreWhatHappensAtEachTick(t *testing.T) {
	t.Parallel()
	parts, reasons := map[timeline.Part]int{}, map[timeline.Reason]int{}
	for seed := range uint64(3000) {
		shop, times := somePlan(seed)
		if times == nil {
			continue
		}
		line, w := read(shop, times), watcher{times, shop, shop.Finished(times)}
		for i := range line.Jobs {
			job := &line.Jobs[i]
			got := line.Account(job)
			var want timeline.Account
			for at := job.Release; at < job.Finished; at++ {
				want.Parts[w.part(&shop.Jobs[i], at)]++
				parts[w.part(&shop.Jobs[i], at)]++
			}
			if got.Parts != want.Parts {
				t.Fatalf("seed %d, job %d: %v, not %v\n%s\n%+v", seed, i, got.Parts, want.Parts, planttest.Describe(shop), times)
			}
			for _, delay := range got.Delays {
				reasons[delay.Reason]++
				want.Parts[delay.Part] -= delay.Time
			}
			for _, part := range []timeline.Part{timeline.Queued, timeline.ForResource, timeline.ForMaterial, timeline.Idle} {
				if want.Parts[part] != 0 {
					t.Fatalf("seed %d, job %d: the delays do not add up to its %s", seed, i, timeline.PartNames[part])
				}
			}
		}
	}
	for part, name := range timeline.PartNames {
		if parts[timeline.Part(part)] < 50 {
			t.Errorf("%s is seldom tested: %v", name, parts)
		}
	}
	for _, reason := range []timeline.Reason{
		timeline.Unreleased, timeline.OffDuty, timeline.Taken, timeline.Kept, timeline.Pin, timeline.Filling,
		timeline.Unbroken, timeline.TooBrief, timeline.MaxWait, timeline.Early,
	} {
		if reasons[reason] == 0 {
			t.Errorf("%s is never the reason: %v", reason, reasons)
		}
	}
}

// Where everything starts as early as it can, the plan's own choice is never the reason.
func TestIdleTimeHasAReason(t *testing.T) {
	t.Parallel()
	for seed := range uint64(500) {
		shop := planttest.Small(seed)
		times := best(shop)
		if times == nil {
			continue
		}
		line := read(shop, times)
		for i := range line.Jobs {
			for _, delay := range line.Account(&line.Jobs[i]).Delays {
				if delay.Reason == timeline.Planned {
					t.Fatalf("seed %d, job %d\n%s\n%+v", seed, i, planttest.Describe(shop), times)
				}
			}
		}
	}
}

func TestTheLoadsOfThePeriodsAddUp(t *testing.T) {
	t.Parallel()
	for seed := range uint64(600) {
		shop, times := somePlan(seed)
		if times == nil {
			continue
		}
		line := read(shop, times)
		from, to := float64(line.Start), float64(line.End)
		loads := line.Loads(timeline.Periods{from, from + (to-from)/4, from + (to-from)*5/8, to})
		sum := func(values []float64) int64 { return int64(values[0] + values[1] + values[2]) }
		for i, usage := range line.Usages() {
			if sum(loads[i].Worked) != usage.Work+usage.Setup || sum(loads[i].Open) != usage.Open {
				t.Fatalf("seed %d: %+v, but %+v", seed, loads[i], usage)
			}
		}
		for _, load := range loads {
			if load.Share() > 1+1e-9 {
				t.Fatalf("seed %d: %+v", seed, load)
			}
		}
	}
}
