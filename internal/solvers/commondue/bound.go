package commondue

import (
	"slices"
	"sort"

	"takt/internal/solvers/search"
)

// relaxation is a bound that holds for any start times. Count only the last L finishes of each early machine, tardy or
// not, and all finishes of a late one. The k-th job from the end then costs min(k, L) times its duration, so the
// cheapest placing has the longest jobs last; all that is left to choose is how many jobs each late machine takes.
//
// That is a minimum-cost flow, so a choice that no shift of one job improves is the best. The bound is concave in L,
// which may be a fraction: level L = levels / grain counts the earliest of the counted finishes in part.
type relaxation struct {
	longest []int64 // longest[k] is the sum of the k longest jobs
	grain   int64

	// The subproblem: the longest jobs, on machines that are free at these times.
	jobs       int
	early      int
	earlyStart int64   // the sum
	late       []int64 // rising
	counts     []int   // by late machine
	level      int     // the whole part of the best L last time, to start from

	placed       []int   // scratch: by level, the jobs in the places nearer the end
	added, taken []int64 // scratch: running sums of what one more, or one fewer, of those would change
}

func newRelaxation(s *shop) *relaxation {
	r := &relaxation{longest: make([]int64, 1, len(s.duration)+1)}
	for _, duration := range slices.Backward(s.duration) {
		r.longest = append(r.longest, r.longest[len(r.longest)-1]+duration)
	}
	horizon := search.Sum(s.duration) + max(slices.Max(s.starts), 0) + 1
	r.grain = min(max(1<<60/horizon/int64(len(s.duration)+2), 1), 1<<12)
	return r
}

// pose sets the subproblem. A machine with room for all the jobs is given no more, which keeps sums in range.
func (r *relaxation) pose(jobs int, free []int64) {
	r.jobs, r.early, r.earlyStart, r.late = jobs, 0, 0, r.late[:0]
	for _, start := range free[:min(len(free), jobs)] {
		if start < 0 {
			r.early, r.earlyStart = r.early+1, r.earlyStart+max(start, -r.longest[jobs])
		} else {
			r.late = append(r.late, start)
		}
	}
	r.counts = r.counts[:0]
	for range r.late {
		r.counts = append(r.counts, 0)
	}
}

// at is the bound for L = levels / grain, times grain, and its slope in L. After a stop it means nothing.
func (r *relaxation) at(levels int64, meter *search.Meter) (value, slope int64) {
	whole, part := int(levels/r.grain), levels%r.grain
	for i := range r.counts {
		r.counts[i] = min(r.counts[i], whole)
	}
	for {
		value, slope = r.tabulate(whole, part)
		if meter.Spend(3*whole+2*len(r.late)+10) || !r.shiftOne(whole, meter) {
			return value, slope
		}
	}
}

// tabulate costs the current counts. At each level, every job but those in places nearer the end adds its duration.
func (r *relaxation) tabulate(whole int, part int64) (value, slope int64) {
	r.placed = append(r.placed[:0], make([]int, whole+2)...)
	r.added, r.taken = append(r.added[:0], 0), append(r.taken[:0], 0)
	for i, count := range r.counts {
		r.placed[count]-- // for now: how many machines have no place beyond this one
		value += int64(count) * r.late[i] * r.grain
	}
	placed, open := 0, r.early+len(r.late)
	for level := 0; level <= whole; level++ {
		weight := r.grain
		if level == whole {
			weight = part
		}
		sum := func(jobs int) int64 { return r.longest[min(max(jobs, 0), r.jobs)] }
		slope = r.longest[r.jobs] - sum(placed) + r.earlyStart
		value += weight * slope
		r.added = append(r.added, r.added[level]-weight*(sum(placed+1)-sum(placed)))
		r.taken = append(r.taken, r.taken[level]+weight*(sum(placed)-sum(placed-1)))
		open += r.placed[level]
		placed += open
	}
	return value, slope
}

// shiftOne makes the best change of one job: onto a late machine, off one, or between two. It reports whether one gains.
// Among machines with equal counts only the first need take a job, and only the last give one up.
func (r *relaxation) shiftOne(whole int, meter *search.Meter) bool {
	var takers, givers []int
	takers, givers = append(takers, -1), append(givers, -1) // -1: the early machines
	for i, count := range r.counts {
		if count < whole && (i == 0 || r.counts[i-1] != count) {
			takers = append(takers, i)
		}
		if count > 0 && (i+1 == len(r.counts) || r.counts[i+1] != count) {
			givers = append(givers, i)
		}
	}
	place := func(machine, more int) (place int, cost int64) {
		if machine < 0 {
			return whole + 1, 0
		}
		return r.counts[machine] + more, r.late[machine] * r.grain
	}
	best, bestTaker, bestGiver := int64(0), -1, -1
	for _, taker := range takers {
		to, pays := place(taker, 1)
		for _, giver := range givers {
			from, saves := place(giver, 0)
			change := pays - saves + r.added[from] - r.added[to]
			if to > from {
				change = pays - saves + r.taken[to] - r.taken[from]
			}
			if change < best && taker != giver {
				best, bestTaker, bestGiver = change, taker, giver
			}
		}
	}
	meter.Spend(len(takers) * len(givers))
	if bestTaker >= 0 {
		r.counts[bestTaker]++
	}
	if bestGiver >= 0 {
		r.counts[bestGiver]--
	}
	return best < 0
}

// climb is the best bound over whole L, found by stepping from the last best, which is near during a search.
func (r *relaxation) climb(meter *search.Meter) int64 {
	best := int64(0)
	for direction := 0; !meter.Spend(0); {
		value, slope := r.at(int64(r.level)*r.grain, meter)
		best = max(best, value/r.grain)
		switch {
		case slope > 0 && direction >= 0:
			r.level, direction = r.level+1, 1
		case slope <= 0 && direction <= 0 && r.level > 0:
			r.level, direction = r.level-1, -1
		default:
			return best
		}
	}
	return best
}

// peak is the least L, in grains, from which the bound no longer rises. The search gallops out from the last level,
// as a far L would take the counts long to follow.
func (r *relaxation) peak(meter *search.Meter) int64 {
	falls := func(levels int64) bool { _, slope := r.at(levels, meter); return slope <= 0 || meter.Stopped() }
	low, high := int64(r.level)*r.grain, int64(r.level)*r.grain
	for step := r.grain; low > 0 && falls(low); step *= 2 {
		low, high = max(low-step, 0), low
	}
	for step := r.grain; !falls(high); step *= 2 {
		low, high = high, high+step
	}
	return low + int64(sort.Search(int(high-low), func(i int) bool { return falls(low + int64(i)) }))
}
