package advice

import (
	"cmp"
	"maps"
	"slices"

	"takt/internal/certificate"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/timeline"
)

// suspects lists what is worth having more of. First comes what takt why names, so that the two agree; then what the
// prices of the solve's certificate show to be dearest, if it has one. Those also see what another order would allow.
func suspects(line *timeline.Timeline, priced *model.Instance, prices []byte) []*timeline.Holdup {
	const named = 3
	holdups := line.Holdups()
	first := min(len(holdups), named)
	all := slices.Concat(holdups[:first], dearest(priced, prices), holdups[first:])
	seen := make(map[string]bool)
	return slices.DeleteFunc(all, func(holdup *timeline.Holdup) bool {
		key := string(holdup.Kind) + " " + holdup.Name
		again := seen[key]
		seen[key] = true
		return again
	})
}

// dearest is empty if there are no prices, or none that can be read: they only guide the choice.
func dearest(in *model.Instance, stored []byte) (holdups []*timeline.Holdup) {
	if stored == nil || in.Shop == nil {
		return nil
	}
	prices, err := certificate.Read(stored, in)
	if err != nil {
		return nil
	}
	scarce, _ := prices.Scarcities(in)
	machines := in.Machines.Index()
	for _, s := range scarce {
		holdup := &timeline.Holdup{Kind: timeline.KindMaterial, Name: s.Material}
		switch {
		case s.Worth < scarce[0].Worth/5:
			return holdups
		case len(s.Machines) > 0:
			holdup.Kind, holdup.Name = timeline.KindGroup, groupName(in, machines[s.Machines[0]])
			if in.Machines.Text("group", machines[s.Machines[0]]) == "" {
				holdup.Kind = timeline.KindMachine
			}
		case len(s.Resources) > 0:
			at := slices.IndexFunc(in.Shop.Resources, func(r plant.Resource) bool { return r.ID == s.Resources[0] })
			holdup.Kind, holdup.Name = timeline.KindResource, in.Table(model.Resources).ID(in.Shop.Resources[at].Row)
		}
		holdups = append(holdups, holdup)
	}
	return holdups
}

// busiestMachine is the one with the most operations, of a group or with an id.
func busiestMachine(line *timeline.Timeline, name string) int {
	lanes, busiest := line.Machines, -1
	for machine, lane := range lanes {
		if groupName(line.Instance, machine) == name &&
			(busiest < 0 || len(lane.Operations) > len(lanes[busiest].Operations)) {
			busiest = machine
		}
	}
	return busiest
}

// busiestResource is the row of the one that is used most often, of a group or with an id.
func busiestResource(plan model.Scheduled, name string) int {
	in, table := plan.Instance, plan.Instance.Table(model.Resources)
	uses := make([]int, table.Len)
	for _, held := range in.Timetable(plan.Schedule).Uses {
		for _, use := range held {
			uses[in.Shop.Resources[use.Resource].Row]++
		}
	}
	busiest := -1
	for row := range table.Len {
		named := table.ID(row) == name || slices.Contains(table.Names("group", row), name)
		if named && (busiest < 0 || uses[row] > uses[busiest]) {
			busiest = row
		}
	}
	return busiest
}

// pressedGroups has a machine of each group that holds the plan up, and then of those on which the jobs that cost
// something spend most time.
func pressedGroups(line *timeline.Timeline, holdups []*timeline.Holdup) (machines []int) {
	in := line.Instance
	pressure := make(map[string]int64)
	for i := range line.Jobs {
		job := &line.Jobs[i]
		for _, operation := range job.Route {
			if in.Shop.Cost(i, job.Finished) > 0 || !in.Shop.Objective.Sums() {
				pressure[groupName(in, operation.Machine.Index)] += operation.Finish - operation.Start
			}
		}
	}
	for rank, holdup := range holdups {
		if holdup.Kind == timeline.KindGroup || holdup.Kind == timeline.KindMachine {
			pressure[holdup.Name] = plant.Never - int64(rank)
		}
	}
	names := slices.Sorted(maps.Keys(pressure))
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(pressure[b], pressure[a]) })
	for _, name := range names {
		machine := busiestMachine(line, name)
		if !in.Shop.Machines[machine].Unlimited && len(machines) < mostGroups {
			machines = append(machines, machine)
		}
	}
	return machines
}

func groupName(in *model.Instance, machine int) string {
	return cmp.Or(in.Machines.Text("group", machine), in.Machines.ID(machine))
}
