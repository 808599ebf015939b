package threestage

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/assign"
)

// greedy gives each job in turn its quickest free machine, or leaves it unassigned. O(nm), or O(n log n) if uniform.
func (l *line) greedy() []int {
	machineOf := slices.Repeat([]int{model.Unassigned}, len(l.first))
	if l.uniform() {
		// The quickest last stages go with the longest first ones, so that the two stages overlap most.
		byLast := search.Rising(l.lastByMachine)
		for i, job := range search.Rising(search.Column(l.first, func(first int64) int64 { return -first }))[:min(len(l.first), l.machines)] {
			machineOf[job] = byLast[i]
		}
		if slices.Max(l.lastByMachine) == 0 && l.machines >= len(l.first) {
			return search.Identity(len(l.first))
		}
		return machineOf
	}
	taken := make([]bool, l.machines)
	for job := range machineOf {
		best := model.Unassigned
		for machine := range taken {
			if middle := l.middle(job, machine); !taken[machine] && middle != model.Barred && (best < 0 || middle < l.middle(job, best)) {
				best = machine
			}
		}
		if machineOf[job] = best; best >= 0 {
			taken[best] = true
		}
	}
	return machineOf
}

// complete mends an assignment along augmenting paths, or names jobs that have too few machines between them.
func (l *line) complete(machineOf []int) error {
	if len(machineOf) > l.machines {
		return fmt.Errorf("there are %d jobs but only %d middle machines, and each takes one job", len(machineOf), l.machines)
	}
	jobOn := slices.Repeat([]int{model.Unassigned}, l.machines)
	for job, machine := range machineOf {
		if machine >= 0 && jobOn[machine] < 0 && l.middle(job, machine) != model.Barred {
			jobOn[machine] = job
		} else {
			machineOf[job] = model.Unassigned
		}
	}
	for job, machine := range machineOf {
		if machine < 0 {
			if stuck := l.augment(job, machineOf, jobOn); stuck != nil {
				return l.tooFew(stuck, machineOf)
			}
		}
	}
	return nil
}

// augment finds job a machine, moving others as needed. If it cannot, it returns the jobs that it could have moved.
func (l *line) augment(job int, machineOf, jobOn []int) (stuck []int) {
	wantedBy, unseen := make([]int, l.machines), search.Identity(l.machines)
	stuck = []int{job}
	for i := 0; i < len(stuck); i++ {
		rest := unseen[:0]
		for _, machine := range unseen {
			if l.middle(stuck[i], machine) == model.Barred {
				rest = append(rest, machine)
				continue
			}
			if wantedBy[machine] = stuck[i]; jobOn[machine] < 0 {
				assign.Flip(machine, wantedBy, machineOf, jobOn)
				return nil
			}
			stuck = append(stuck, jobOn[machine])
		}
		unseen = rest
	}
	return stuck
}

func (l *line) tooFew(stuck, machineOf []int) error {
	if len(stuck) == 1 {
		return fmt.Errorf("job %s can run on no middle machine", names(&l.in.Jobs, stuck))
	}
	return fmt.Errorf("the %d jobs %s can run only on %s, and a middle machine takes one job",
		len(stuck), names(&l.in.Jobs, stuck), names(&l.in.Machines, search.Pick(machineOf, stuck[1:])))
}

func names(table *model.Table, rows []int) string {
	const most = 12
	rows = slices.Sorted(slices.Values(rows))
	text := strings.Join(search.Column(rows[:min(len(rows), most)], func(row int) string { return model.Quote(table.ID(row)) }), ", ")
	if len(rows) > most {
		text += fmt.Sprintf(" and %d more", len(rows)-most)
	}
	return text
}
