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

// threeStageBySets bisects below an end that is known to be met, or is search.NoObjective. Each test takes so long that
// it asks first whether anything beats that end at all.
func threeStageBySets(in *model.Instance, known int64) int64 {
	low, high := int64(-1), known // the one is not met, and the other is
	for target := known - 1; low+1 < high; target = low + (high-low)/2 {
		if endsBy(in, target) {
			high = target
		} else {
			low = target
		}
	}
	return high
}

// endsBy places jobs from the front. The line ends at the greatest, over the jobs, of the first times up to one, its
// middle time, and the last times from it on. Those depend only on the sets of jobs and machines placed before it; the
// machines that stay empty count as placed at the outset. For each set of jobs, a bit stands for each set of machines.
func endsBy(in *model.Instance, target int64) bool {
	n, m, first := in.Jobs.Len, in.Machines.Len, in.Jobs.Ticks("first")
	firsts, jobLasts, machineLasts := setSums(first), setSums(in.Jobs.Ticks("last")), setSums(in.Machines.Ticks("last"))
	words, allLasts := (1<<m+63)/64, jobLasts[1<<n-1]+machineLasts[1<<m-1]
	// Within a word, the sets differ in the first six machines. Atop[k] has those whose last times add up to sums[k] or more.
	order := search.Rising(machineLasts[:min(64, 1<<m)])
	sums, atop, without := search.Pick(machineLasts, order), make([]uint64, len(order)+1), [6]uint64{}
	for k, set := range slices.Backward(order) {
		atop[k] = atop[k+1] | 1<<set
		for machine := range without {
			without[machine] |= uint64(^set>>machine&1) << set
		}
	}
	reached := make([]uint64, words<<n)
	for set := range uint(1) << m {
		if bits.OnesCount(set) == m-n {
			reached[set/64] |= 1 << (set % 64)
		}
	}
	middles := search.Column(search.Identity(n), func(job int) []int64 {
		if list := in.Jobs.List("middle", job); list != nil {
			return list
		}
		return slices.Repeat([]int64{in.Jobs.Ticks("middle")[job]}, m)
	})
	for at, sets := range reached[:len(reached)-words] {
		jobs, word := at/words, at%words
		for rest := uint(1<<n - 1 - jobs); rest != 0 && sets != 0; rest &= rest - 1 {
			job := bits.TrailingZeros(rest)
			next := reached[(jobs|1<<job)*words:]
			over := firsts[jobs] + first[job] + allLasts - jobLasts[jobs] - machineLasts[64*word] - target
			for free := uint(1<<m - 1 - 64*word); free != 0; free &= free - 1 {
				machine, fit := bits.TrailingZeros(free), sets
				middle := middles[job][machine]
				if middle == model.Barred || over+middle > sums[len(sums)-1] {
					continue
				}
				if over+middle > 0 {
					k, _ := slices.BinarySearch(sums, over+middle)
					fit &= atop[k]
				}
				if machine < 6 {
					next[word] |= fit & without[machine] << (1 << machine)
				} else {
					next[word|1<<(machine-6)] |= fit
				}
			}
		}
	}
	return reached[len(reached)-1] != 0
}

func setSums(values []int64) []int64 {
	sums := make([]int64, 1<<len(values))
	for set := 1; set < len(sums); set++ {
		sums[set] = sums[set&(set-1)] + values[bits.TrailingZeros(uint(set))]
	}
	return sums
}

// intervalsBySets follows the definition of a segment. Its lower end is known once its job is placed, and its upper end
// once the next is. So a state is a set, its last job, and whether that job's lower end has been paid for.
func intervalsBySets(in *model.Instance, known int64) int64 {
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
	if math.Abs((total-best)*1e6-float64(known)) < 0.501 { // half a millionth may be rounded either way
		return known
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
