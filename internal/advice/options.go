package advice

import (
	"cmp"
	"context"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/replan"
	"takt/internal/store"
	"takt/internal/timeline"
)

// How many changes are worth a solve each, and for how many groups of machines longer hours are looked at.
const (
	mostOptions  = 7
	mostHoldups  = 4
	mostGroups   = 5
	mostOvertime = 3 // unless there are too few holdups
)

// Options is the trials of the changes that promise most for a solve's plan. More machines, people and material are
// tried for its [suspects]. Longer hours are tried where the plan, as it is, gains most by them.
func Options(ctx context.Context, db *store.Store, old model.Scheduled, status model.Status) (*Trials, error) {
	optimal := status.Optimal
	prices, err := db.Certificate(ctx, status.ID)
	if err != nil {
		return nil, err
	}
	plan, err := replan.InShop(old)
	if err != nil {
		return nil, err
	}
	shop := plan.Instance.Shop
	if shop.Objective.Sums() && shop.Total(shop.Finished(plan.Instance.Timetable(plan.Schedule))) == 0 {
		return newTrials(old, optimal, nil)
	}
	line := timeline.New(plan.Instance, plan.Schedule)
	holdups := suspects(line, old.Instance, prices)
	var more, longer []*replan.Change
	for _, holdup := range holdups[:min(len(holdups), mostHoldups)] {
		change, err := relieve(plan, line, holdup)
		if err != nil {
			return nil, err
		}
		more = append(more, change)
	}
	groups := pressedGroups(line, holdups)
	for _, machine := range groups {
		for _, extend := range []func(model.Scheduled, int) (*replan.Change, error){replan.Saturday, replan.Evening} {
			change, err := extend(plan, machine)
			err = cmp.Or(err, ctx.Err())
			if err != nil {
				return nil, err
			}
			longer = append(longer, change)
		}
	}
	more, longer = distinct(more), distinct(longer)
	slices.SortStableFunc(longer, replan.ByRetimed)
	cut := min(len(longer), mostOvertime)
	changes := slices.Concat(more, longer[:cut])
	// A replay keeps the plan's order, and so can miss what another machine would allow.
	for i := 0; i < len(groups) && len(changes) < mostOptions; i++ {
		change, err := replan.AnotherMachine(plan.Instance, groups[i])
		if err != nil {
			return nil, err
		}
		changes = distinct(append(changes, change))
	}
	changes = append(changes, longer[cut:]...)
	return newTrials(old, optimal, changes[:min(len(changes), mostOptions)])
}

// distinct leaves out the changes that are nil, or that come twice.
func distinct(changes []*replan.Change) []*replan.Change {
	seen := make(map[string]bool)
	return slices.DeleteFunc(changes, func(change *replan.Change) bool {
		if change == nil || seen[change.Words] {
			return true
		}
		seen[change.Words] = true
		return false
	})
}

// relieve is the change that gives the plan more of what holds it up.
func relieve(plan model.Scheduled, line *timeline.Timeline, holdup *timeline.Holdup) (*replan.Change, error) {
	in := plan.Instance
	switch holdup.Kind {
	case timeline.KindMaterial:
		named := func(material plant.Material) bool { return material.Name == holdup.Name }
		return replan.MaterialSooner(plan, slices.IndexFunc(in.Shop.Materials, named))
	case timeline.KindResource:
		return replan.AnotherResource(in, busiestResource(plan, holdup.Name))
	default:
		return replan.AnotherMachine(in, busiestMachine(line, holdup.Name))
	}
}
