package diff

import (
	"iter"
	"slices"

	"takt/internal/model"
)

// Change is an operation whose company has changed: the resources that it holds, or the other jobs in its load.
type Change struct {
	Index int      `json:"-"` // of its job, in the second instance
	Job   string   `json:"job"`
	Stage int      `json:"stage"`
	Step  string   `json:"step,omitempty"`
	From  []string `json:"from"`
	To    []string `json:"to"`
}

// compareCompany lists the operations that both schedules have, and whose resources or load have changed.
func (d *Diff) compareCompany(before, after model.Scheduled) {
	if before.Instance.Shop == nil || after.Instance.Shop == nil {
		return
	}
	back := model.Match(after.Instance, before.Instance)
	forth := model.Match(before.Instance, after.Instance)
	oldUses, newUses := usesOf(before), usesOf(after)
	oldMates, newMates := loadMates(before, forth), loadMates(after, back)
	for _, lane := range after.Schedule.Lanes {
		for _, o := range lane.Operations {
			operation := after.Instance.OperationOf(o)
			was := back[operation]
			if was < 0 {
				continue
			}
			change := Change{
				Index: o.Job,
				Job:   after.Instance.Jobs.ID(o.Job),
				Stage: o.Stage,
				Step:  after.Instance.Step(o),
			}
			change.From, change.To = held(oldUses[was], newUses[operation]), held(newUses[operation], oldUses[was])
			if !slices.Equal(change.From, change.To) {
				d.Reassigned = append(d.Reassigned, change)
			}
			change.From, change.To = others(oldMates[was], change.Job), others(newMates[operation], change.Job)
			if !slices.Equal(change.From, change.To) {
				d.Regrouped = append(d.Regrouped, change)
			}
		}
	}
}

// usesOf is what is held for each operation, alone or with its load.
func usesOf(plan model.Scheduled) map[int][]model.Use {
	byPlace := make(map[int][]model.Use)
	for _, use := range plan.Schedule.Uses {
		byPlace[use.Operation] = append(byPlace[use.Operation], use)
	}
	uses, place := make(map[int][]model.Use), 0
	for load := range loads(plan.Schedule) {
		var all []model.Use
		for range load {
			all = append(all, byPlace[place]...)
			place++
		}
		for _, o := range load {
			if all != nil {
				uses[plan.Instance.OperationOf(o)] = all
			}
		}
	}
	return uses
}

// held names the resources of some uses, for the parts that others have too. A setup that has gone is no change of
// setter.
func held(uses, others []model.Use) []string {
	names := []string{}
	for _, use := range uses {
		if slices.ContainsFunc(others, func(other model.Use) bool { return other.During == use.During }) {
			names = append(names, use.Resource)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// loadMates is the jobs in each operation's load, of those whose operation the other schedule has too.
func loadMates(plan model.Scheduled, match []int) map[int][]string {
	mates := make(map[int][]string)
	for load := range loads(plan.Schedule) {
		if len(load) == 1 {
			continue
		}
		var jobs []string
		for _, o := range load {
			if match[plan.Instance.OperationOf(o)] >= 0 {
				jobs = append(jobs, plan.Instance.Jobs.ID(o.Job))
			}
		}
		slices.Sort(jobs)
		for _, o := range load {
			mates[plan.Instance.OperationOf(o)] = jobs
		}
	}
	return mates
}

func others(jobs []string, own string) []string {
	return slices.DeleteFunc(append([]string{}, jobs...), func(job string) bool { return job == own })
}

// loads yields a schedule's operations, a load at a time. One that is in no load comes alone.
func loads(schedule *model.Schedule) iter.Seq[[]model.Operation] {
	return func(yield func([]model.Operation) bool) {
		for _, lane := range schedule.Lanes {
			for left := lane.Operations; len(left) > 0; {
				size := 1
				for size < len(left) && left[0].Load != 0 && left[size].Load == left[0].Load {
					size++
				}
				if !yield(left[:size]) {
					return
				}
				left = left[size:]
			}
		}
	}
}
