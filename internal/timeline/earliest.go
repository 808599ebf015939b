package timeline

import (
	"cmp"
	"slices"

	"takt/internal/plant"
)

// vouched is the rules with which the tests hold [Timeline.Earliest] against an oracle. Each is listed, so that a new
// one is not among them.
const vouched = plant.Sequenced | plant.Resources | plant.Mounted | plant.Unlimited | plant.Running |
	plant.StepReleases | plant.Materials | plant.Loads | plant.Overlaps | plant.MaxWaits | plant.ForbiddenChanges |
	plant.Wildcards | plant.EarlinessCost | plant.SetupCost | plant.MoveCost

// Earliest is a time before which no plan finishes a job, with other work or without. O(its modes).
func (t *Timeline) Earliest(job *Job) int64 {
	if t.Instance.Shop == nil {
		alone, _ := t.Alone(job)
		return alone
	}
	return t.earliest(job, t.Instance.Shop.Ready(job.Index), true)
}

// ReleasedTooLate reports whether a job is late in every plan, by a bound that it would meet but for a release.
// The operation is the one whose own release is to blame, or nil if it is the job's.
func (t *Timeline) ReleasedTooLate(job *Job) (by *Operation, tooLate bool) {
	if !job.Late() || t.Earliest(job) <= job.Due {
		return nil, false
	}
	if t.Instance.Shop == nil {
		return nil, t.Earliest(job)-(job.Release-t.Start) <= job.Due
	}
	switch {
	case t.earliest(job, t.Start, false) > job.Due:
		return nil, false
	case t.earliest(job, t.Instance.Shop.Ready(job.Index), false) > job.Due:
		return nil, true
	}
	return slices.MaxFunc(job.Route, func(a, b *Operation) int {
		return cmp.Compare(a.Mode.Terms().Release, b.Mode.Terms().Release)
	}), true
}

// earliest takes each step on whichever machine passes it on first. It leaves out all that can only hold a job up:
// other work, people, stock and longest waits. A load takes at least as long as each of its operations.
func (t *Timeline) earliest(job *Job, release int64, stepReleases bool) int64 {
	shop := t.Instance.Shop
	if !t.features.Within(vouched) {
		return t.Start
	}
	firstPieces := max(t.Start, release)
	lastPieces := firstPieces
	for operation := shop.Jobs[job.Index].First; operation <= shop.Jobs[job.Index].Last; operation++ {
		nextFirst, nextLast := plant.Never, plant.Never
		modes := shop.Operations[operation].Modes
		for i := range modes {
			mode := &modes[i]
			ready := firstPieces
			if stepReleases {
				ready = max(ready, mode.Terms().Release)
			}
			sent, finish := passOn(shop, operation, mode, ready)
			nextFirst = min(nextFirst, sent+mode.Wait)
			nextLast = min(nextLast, max(finish, lastPieces)+mode.Wait)
		}
		firstPieces, lastPieces = nextFirst, nextLast
	}
	return lastPieces
}

// passOn is the earliest times at which a mode has its first lot done, and all its pieces.
func passOn(shop *plant.Shop, operation int, mode *plant.Mode, ready int64) (firstLot, finish int64) {
	machine := &shop.Machines[mode.Machine]
	var setup int64
	if mode.Family == plant.NoFamily { // one that has a family may share a setup, or reach it by a quicker detour
		setup = shop.Setup(operation, plant.NoFamily, mode)
	}
	start, finish := machine.Place(machine.Start, setup, ready, mode)
	overlap := mode.Terms().Overlap
	if overlap != nil {
		return min(machine.Calendar.Advance(start, overlap.FirstLot), finish), finish
	}
	return finish, finish
}
