package timeline

import (
	"cmp"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

// Alone is when a job could be finished if the shop had no other, not even those that it comes after. It is
// [plant.Never] if no such plan is found. It is no bound: beside others the job may have shorter setups.
// Unless proved, a better choice of machines or people may exist.
func (t *Timeline) Alone(job *Job) (finished int64, proved bool) {
	in := t.Instance
	switch {
	case in.Shop != nil && !t.needsOnlyMachines(job):
		return t.empty.finish(in.Shop, job.Index), false
	case in.Shop != nil:
		return soloRun(in.Shop, &in.Shop.Jobs[job.Index])
	case in.Spec.Park == model.MachinePerJob:
		return throughStages(in, job.Index), true
	}
	return max(job.Release, t.Start) + job.Route[0].Work, true // the machines are alike but for their starts
}

// needsOnlyMachines reports whether the times of a job by itself follow from its choice of machines.
func (t *Timeline) needsOnlyMachines(job *Job) bool {
	shop := t.Instance.Shop
	planned := &shop.Jobs[job.Index]
	for _, operation := range shop.Operations[planned.First : planned.Last+1] {
		if operation.Running || len(operation.Takes) > 0 {
			return false
		}
		for i := range operation.Modes {
			terms := operation.Modes[i].Terms()
			timed := terms.Overlap != nil || terms.MaxWait != plant.Never || terms.Release != -plant.Never
			if timed || len(terms.Needs) > 0 {
				return false
			}
		}
	}
	return t.features.Within(vouched &^ plant.ForbiddenChanges)
}

// throughStages is the least time that a job of three-stage takes.
func throughStages(in *model.Instance, job int) int64 {
	least, middles := plant.Never, in.Jobs.List("middle", job)
	for machine, last := range in.Machines.Ticks("last") {
		if middles == nil {
			least = min(least, in.Jobs.Ticks("middle")[job]+last)
		} else if middles[machine] != model.Barred {
			least = min(least, middles[machine]+last)
		}
	}
	return in.Jobs.Ticks("first")[job] + least + in.Jobs.Ticks("last")[job]
}

// solo chooses machines for one job by depth-first branch and bound. To take whichever finishes each operation first
// is best, unless the route can come back to a machine, whose setup then depends on the earlier choice. So the bound
// takes such setups as nothing, and on other routes the first dive meets it: O(modes). Beyond that the effort is
// capped.
type solo struct {
	shop        *plant.Shop
	last        int
	firstVisit  map[int32]int   // by machine: the first operation that can use it
	visits      map[int32]visit // by machine: the latest operation placed on it
	floor, best int64
	effort      int
}

type visit struct {
	free   int64
	family int32
}

const soloEffort = 20_000 // modes placed

func soloRun(shop *plant.Shop, job *plant.Job) (finished int64, proved bool) {
	s := &solo{shop: shop, last: job.Last, firstVisit: map[int32]int{}, visits: map[int32]visit{}, best: plant.Never}
	for operation := job.Last; operation >= job.First; operation-- {
		for _, mode := range shop.Operations[operation].Modes {
			s.firstVisit[mode.Machine] = operation
			s.visits[mode.Machine] = visit{shop.Machines[mode.Machine].Start, shop.Machines[mode.Machine].Family}
		}
	}
	s.floor = s.bound(job.First, job.Release)
	s.effort = -s.effort // the first dive is free
	s.extend(job.First, job.Release)
	return s.best, s.best == s.floor || s.effort <= soloEffort
}

// finish is when the mode's work would be done, or Never.
func (s *solo) finish(mode *plant.Mode, ready int64, withSetup bool) int64 {
	s.effort++
	machine := &s.shop.Machines[mode.Machine]
	ready = max(ready, machine.Start)
	before := s.visits[mode.Machine]
	if withSetup {
		ready = max(ready, machine.Calendar.Advance(before.free, machine.Setup(before.family, mode)))
	}
	if mode.Pinned != plant.Never {
		ready = max(ready, mode.Pinned)
	}
	start, finish := machine.Calendar.Place(ready, mode.Work, mode.Pause)
	if mode.Pinned != plant.Never && start != mode.Pinned {
		return plant.Never
	}
	return finish
}

func (s *solo) bound(operation int, ready int64) int64 {
	for ; operation <= s.last; operation++ {
		modes, next := s.shop.Operations[operation].Modes, plant.Never
		for i := range modes {
			next = min(next, s.finish(&modes[i], ready, s.firstVisit[modes[i].Machine] == operation)+modes[i].Wait)
		}
		ready = next
	}
	return ready
}

func (s *solo) extend(operation int, ready int64) {
	if operation > s.last {
		s.best = min(s.best, ready)
		return
	}
	type choice struct {
		mode   *plant.Mode
		finish int64
	}
	var choices []choice
	for i := range s.shop.Operations[operation].Modes {
		mode := &s.shop.Operations[operation].Modes[i]
		finish := s.finish(mode, ready, true)
		if finish < plant.Never {
			choices = append(choices, choice{mode, finish})
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int {
		return cmp.Compare(a.finish+a.mode.Wait, b.finish+b.mode.Wait)
	})
	for _, c := range choices {
		if s.best == s.floor || s.effort > soloEffort {
			return
		}
		before := s.visits[c.mode.Machine]
		s.visits[c.mode.Machine] = visit{c.finish, c.mode.Family}
		if s.best == plant.Never || s.bound(operation+1, c.finish+c.mode.Wait) < s.best {
			s.extend(operation+1, c.finish+c.mode.Wait)
		}
		s.visits[c.mode.Machine] = before
	}
}
