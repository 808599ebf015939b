package advice

import (
	"cmp"
	"context"
	"slices"

	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/timeline"
)

// mostOptions is how many changes are worth a solve each.
const mostOptions = 7

// Options is the trials of the changes that promise most.
func Options(ctx context.Context, old model.Scheduled, optimal bool) (*Trials, error) {
	plan, err := replan.InShop(old)
	if err != nil {
		return nil, err
	}
	in, schedule := plan.Instance, plan.Schedule
	loads := timeline.New(in, schedule).Usages()
	slices.SortStableFunc(loads, func(a, b timeline.Usage) int { return cmp.Compare(b.Share(), a.Share()) })
	var changes []*replan.Change
	seen := map[string]bool{}
	for _, load := range loads {
		name, _ := replan.Group(in, load.Machine.Index)
		if seen[name] || len(changes) >= mostOptions {
			continue
		}
		seen[name] = true
		a, _ := replan.AnotherMachine(in, load.Machine.Index)
		b, _ := replan.Saturday(plan, load.Machine.Index)
		c, _ := replan.Evening(plan, load.Machine.Index)
		changes = append(changes, slices.DeleteFunc([]*replan.Change{a, b, c}, func(c *replan.Change) bool { return c == nil })...)
	}
	return newTrials(old, optimal, changes)
}
