package bound

import (
	"slices"

	"takt/internal/plant"
)

// Clash is a proof that a shop has no plan.
type Clash struct {
	Cause    Cause
	Jobs     []int // rising: those that clash, with the jobs that they wait for or hold up through After
	Machines []int // of an overload
}

// Cause is why jobs clash. It reads as what they do.
type Cause string

// The causes.
const (
	MissedDeadline Cause = "cannot meet a deadline, even with the shop empty"
	MissedPin      Cause = "cannot start when pinned, even with the shop empty"
	NoRoom         Cause = "cannot fit in the machines' working time, even with the shop empty"
	Overload       Cause = "cannot all get the machine time that their pins and deadlines call for"
)

// first is a lower bound on the objective, or else a clash that is plain to see. O(n log n).
func (r *routes) first() (int64, *Clash) {
	shop := r.Shop
	limited := slices.ContainsFunc(shop.Jobs, func(job plant.Job) bool { return job.Deadline != plant.Never })
	eachMode(shop, func(mode *plant.Mode) { limited = limited || mode.Pinned != plant.Never })
	if limited {
		tails, pressedBy := r.urgency(plant.Never)
		for i := range r.groups {
			if peak := r.peak(&r.groups[i], tails, 0); peak.value > 0 {
				return 0, r.clash(Overload, r.groups[i].machines, r.culprits(&r.groups[i], tails, peak), pressedBy)
			}
		}
	}
	bound := shop.Total(r.finished)
	if !shop.Objective.Sums() {
		tails := r.tails()
		for i := range r.groups {
			peak := r.peak(&r.groups[i], tails, bound)
			if bound = peak.value; bound == plant.Never {
				return 0, r.clash(Overload, r.groups[i].machines, r.culprits(&r.groups[i], tails, peak), nil)
			}
		}
	}
	return bound, nil
}

// clash adds to jobs the chains of those that they wait for, and of those that press them.
func (r *routes) clash(cause Cause, machines, jobs, pressedBy []int) *Clash {
	all := slices.Clone(jobs)
	for _, links := range [][]int{r.heldBy, pressedBy} {
		seen := make([]bool, len(links))
		for _, job := range jobs {
			for ; links != nil && links[job] >= 0 && !seen[job]; job = links[job] {
				seen[job], all = true, append(all, links[job])
			}
		}
	}
	slices.Sort(all)
	return &Clash{Cause: cause, Jobs: slices.Compact(all), Machines: machines}
}
