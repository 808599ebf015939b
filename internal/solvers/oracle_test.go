package solvers

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// The oracles are plain dynamic programs over sets of jobs. They share nothing with the searches, and use no rule about
// which job should precede which. Each returns the optimum in the objective's unit, or search.NoObjective.

// label is a way to run a set of jobs on one machine.
type label struct{ clock, cost int64 }

// leastBySet is each set's least cost on one machine. It keeps every pair of end and cost that no other beats.
func leastBySet(in *model.Instance, start, empty int64, add func(cost, lateness int64, job int) int64) []int64 {
	n, duration, release := in.Jobs.Len, in.Jobs.Ticks("duration"), in.Jobs.Ticks("release")
	due := search.Column(search.Identity(n), func(job int) int64 { due, _ := in.Due(job); return due })
	if release == nil {
		release = slices.Repeat([]int64{start}, n)
	}
	// The labels of a set are labels[from[set]:from[set+1]].
	labels, from, least := []label{{start, empty}}, make([]int32, 1<<n+1), make([]int64, 1<<n)
	from[1], least[0] = 1, empty
	var fresh []label
	for set := 1; set < len(least); set++ {
		fresh = fresh[:0]
		for rest := uint(set); rest != 0; rest &= rest - 1 {
			job := bits.TrailingZeros(rest)
			for _, at := range labels[from[set^1<<job]:from[set^1<<job+1]] {
				clock := max(at.clock, release[job]) + duration[job]
				if cost, last := add(at.cost, clock-due[job], job), len(fresh)-1; last >= 0 && fresh[last].clock == clock {
					fresh[last].cost = min(fresh[last].cost, cost)
				} else {
					fresh = append(fresh, label{clock, cost})
				}
			}
		}
		slices.SortFunc(fresh, func(a, b label) int { return cmp.Or(cmp.Compare(a.clock, b.clock), cmp.Compare(a.cost, b.cost)) })
		least[set] = math.MaxInt64
		for _, at := range fresh {
			if at.cost < least[set] {
				labels, least[set] = append(labels, at), at.cost
			}
		}
		from[set+1] = int32(len(labels))
	}
	return least
}

func latenessBySets(in *model.Instance) int64 {
	return leastBySet(in, in.Top.Ticks("start")[0], math.MinInt64, func(cost, lateness int64, _ int) int64 { return max(cost, lateness) })[1<<in.Jobs.Len-1]
}

// tardinessBySets tries, for each machine in turn, every subset that it might take. O(3ⁿ) on several machines.
func tardinessBySets(in *model.Instance) int64 {
	starts, weights := in.Machines.Ticks("start"), in.Jobs.Ticks("weight")
	if starts == nil {
		starts = in.Top.Ticks("start")
	}
	if weights == nil {
		weights = slices.Repeat([]int64{1}, in.Jobs.Len)
	}
	var best []int64
	for _, start := range starts {
		own := leastBySet(in, start, 0, func(cost, lateness int64, job int) int64 { return cost + weights[job]*max(lateness, 0) })
		if best == nil {
			best = own
			continue
		}
		for set := len(best) - 1; set > 0; set-- {
			least := best[set]
			for part := set; part > 0; part = (part - 1) & set {
				least = min(least, best[set^part]+own[part])
			}
			best[set] = least
		}
	}
	return best[len(best)-1]
}

// threeStageBySets tries every choice of the middle machines to use.
func threeStageBySets(in *model.Instance) int64 {
	best := int64(search.NoObjective)
	for machines := range uint(1) << in.Machines.Len {
		if bits.OnesCount(machines) == in.Jobs.Len {
			best = newLineOracle(in, machines).below(best)
		}
	}
	return best
}

// lineOracle places jobs from the front. The line ends at the greatest, over the jobs, of the first times up to one,
// its middle time, and the last times from it on. Each of those depends only on the sets placed before it.
type lineOracle struct {
	first, lastByJob, lastByMachine []int64
	middle                          [][]int64
	failed                          map[[2]uint]bool // the jobs and machines left that cannot end below the limit
	limit                           int64
}

func newLineOracle(in *model.Instance, machines uint) *lineOracle {
	used := slices.DeleteFunc(search.Identity(in.Machines.Len), func(machine int) bool { return machines>>machine&1 == 0 })
	o := &lineOracle{first: in.Jobs.Ticks("first"), lastByJob: in.Jobs.Ticks("last"),
		lastByMachine: search.Pick(in.Machines.Ticks("last"), used), failed: map[[2]uint]bool{}}
	for job, alike := range in.Jobs.Ticks("middle") {
		list := in.Jobs.List("middle", job)
		if list == nil {
			list = slices.Repeat([]int64{alike}, in.Machines.Len)
		}
		o.middle = append(o.middle, search.Pick(list, used))
	}
	return o
}

// below is the least end, or limit if none is less. What has failed at one limit fails at every lower one.
func (o *lineOracle) below(limit int64) int64 {
	all := uint(1)<<len(o.first) - 1
	for o.limit = limit; ; {
		end, ok := o.finish(all, all, 0, search.Sum(o.lastByJob)+search.Sum(o.lastByMachine))
		if !ok {
			return o.limit
		}
		o.limit = end
	}
}

func (o *lineOracle) finish(jobs, machines uint, firsts, lasts int64) (end int64, ok bool) {
	if jobs == 0 || o.failed[[2]uint{jobs, machines}] {
		return 0, jobs == 0
	}
	for js := o.hopeful(jobs, machines, firsts); js != 0; js &= js - 1 {
		job := bits.TrailingZeros(js)
		for ms := machines; ms != 0; ms &= ms - 1 {
			machine := bits.TrailingZeros(ms)
			middle := o.middle[job][machine]
			if own := firsts + o.first[job] + middle + lasts; middle != model.Barred && own < o.limit {
				if end, ok := o.finish(jobs^1<<job, machines^1<<machine, firsts+o.first[job], lasts-o.lastByJob[job]-o.lastByMachine[machine]); ok {
					return max(end, own), true
				}
			}
		}
	}
	o.failed[[2]uint{jobs, machines}] = true
	return 0, false
}

// hopeful is the jobs, or none if they cannot each have a machine on which they might end in time. Each other job adds
// its first time or its last. One of them is the last of all, with every first time before it.
func (o *lineOracle) hopeful(jobs, machines uint, firsts int64) uint {
	quickest, least, all := int64(math.MaxInt64), firsts, firsts
	for ms := machines; ms != 0; ms &= ms - 1 {
		quickest = min(quickest, o.lastByMachine[bits.TrailingZeros(ms)])
	}
	for js := jobs; js != 0; js &= js - 1 {
		job := bits.TrailingZeros(js)
		least, all = least+min(o.first[job], o.lastByJob[job]+quickest), all+o.first[job]
	}
	var fits, holder [20]uint // by job, its machines; by machine, its job + 1
	canEnd := false
	for js := jobs; js != 0; js &= js - 1 {
		job := bits.TrailingZeros(js)
		before := least - min(o.first[job], o.lastByJob[job]+quickest) + o.first[job]
		for ms := machines; ms != 0; ms &= ms - 1 {
			machine := bits.TrailingZeros(ms)
			if own := o.middle[job][machine] + o.lastByJob[job] + o.lastByMachine[machine]; o.middle[job][machine] != model.Barred && before+own < o.limit {
				fits[job], canEnd = fits[job]|1<<machine, canEnd || all+own < o.limit
			}
		}
		if seen := uint(0); !match(job, &fits, &holder, &seen) {
			return 0
		}
	}
	if !canEnd {
		return 0
	}
	return jobs
}

// match finds the job a machine along an augmenting path.
func match(job int, fits, holder *[20]uint, seen *uint) bool {
	for fits[job]&^*seen != 0 {
		machine := bits.TrailingZeros(fits[job] &^ *seen)
		if *seen |= 1 << machine; holder[machine] == 0 || match(int(holder[machine]-1), fits, holder, seen) {
			holder[machine] = uint(job + 1)
			return true
		}
	}
	return false
}

// intervalsBySets follows the definition of a segment. Its lower end is known once its job is placed, and its upper end
// once the next is. So a state is a set, its last job, and whether that job's lower end has been paid for.
func intervalsBySets(in *model.Instance) int64 {
	n, low, high, weight := in.Jobs.Len, in.Jobs.Ticks("min_duration"), in.Jobs.Ticks("max_duration"), in.Jobs.Ticks("weight")
	rank, part := rankEnds(low, high, weight)
	// floor is the greatest beginning in a set, and ceiling the least end outside it, as ranks.
	floor, ceiling := make([]int, 1<<n), slices.Repeat([]int{2*n - 1}, 1<<n)
	for set := 1; set < 1<<n; set++ {
		job, outside := bits.TrailingZeros(uint(set)), 1<<n-1-set
		floor[set], ceiling[outside] = max(floor[set^1<<job], rank[job]), min(ceiling[outside|1<<job], rank[n+job])
	}
	worth := func(place int) float64 {
		return map[bool]float64{true: float64(n - place), false: 1}[in.Goal.Name == "penalty"]
	}
	never := math.Inf(-1)
	gains := slices.Repeat([][2]float64{{never, never}}, n<<n)
	// leave is the most gained by the set, ending with last, if the floor after it is next.
	leave := func(set, last, next int, worth float64) float64 {
		at := gains[set*n+last]
		return max(at[0], at[1]+worth*part[last][min(ceiling[set^1<<last], next)])
	}
	for set := 1; set < 1<<n; set++ {
		place := bits.OnesCount(uint(set)) - 1
		own, previous := worth(place), worth(place-1)
		for js := uint(set); js != 0; js &= js - 1 {
			job := bits.TrailingZeros(js)
			before, at := set^1<<job, &gains[set*n+job]
			if floor[set] > ceiling[before] {
				continue
			}
			if before == 0 {
				*at = [2]float64{}
			}
			for ls := uint(before); ls != 0; ls &= ls - 1 {
				last := bits.TrailingZeros(ls)
				gained := leave(before, last, floor[set], previous)
				*at = [2]float64{max(at[0], gained), max(at[1], gained-own*part[job][max(floor[set], ceiling[before^1<<last])])}
			}
			if low[job] == high[job] {
				*at = [2]float64{at[0] + own, never}
			}
		}
	}
	best, total := never, 0.0
	for job := range n {
		best, total = max(best, leave(1<<n-1, job, 2*n-1, worth(n-1))), total+worth(job)
	}
	return int64(math.Round((total - best) * 1e6))
}

// rankEnds ranks the ranges' beginnings and then their ends, exactly. Part is the share of each job's range below each rank.
func rankEnds(low, high, weight []int64) (rank []int, part [][]float64) {
	n := len(low)
	ends := make([]*big.Rat, 2*n)
	for job := range n {
		ends[job], ends[n+job] = big.NewRat(low[job], weight[job]), big.NewRat(high[job], weight[job])
	}
	sorted := slices.SortedFunc(slices.Values(ends), (*big.Rat).Cmp)
	rank = search.Column(ends, func(end *big.Rat) int { at, _ := slices.BinarySearchFunc(sorted, end, (*big.Rat).Cmp); return at })
	for job := range n {
		part = append(part, make([]float64, 2*n))
		width, _ := new(big.Rat).Sub(ends[n+job], ends[job]).Float64()
		for at := rank[job]; at < 2*n && width > 0; at++ {
			if part[job][at] = 1; at < rank[n+job] {
				below, _ := new(big.Rat).Sub(sorted[at], ends[job]).Float64()
				part[job][at] = below / width
			}
		}
	}
	return rank, part
}

// expectedBySets is the least weighted completion at the midpoints, in half ticks.
func expectedBySets(in *model.Instance) int64 {
	low, high, weight := in.Jobs.Ticks("min_duration"), in.Jobs.Ticks("max_duration"), in.Jobs.Ticks("weight")
	clock, least := make([]int64, 1<<len(low)), make([]int64, 1<<len(low))
	for set := 1; set < len(least); set++ {
		least[set] = math.MaxInt64
		for js := uint(set); js != 0; js &= js - 1 {
			job := bits.TrailingZeros(js)
			clock[set] = clock[set^1<<job] + low[job] + high[job]
			least[set] = min(least[set], least[set^1<<job]+weight[job]*clock[set])
		}
	}
	return least[len(least)-1]
}
