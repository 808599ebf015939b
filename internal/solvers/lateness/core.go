package lateness

import (
	"math"
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// coreWork caps the search on one core. It cannot be interrupted, so it is well under the time a stop may take.
const coreWork = 8_000_000

// solveCores tries the most pressed jobs on their own, in ever larger numbers. Their optimum is a bound, and with the
// other jobs fitted around their order it is often met. On many jobs that saves hundreds of O(n log n) nodes.
func (j jobs) solveCores(run *search.Run) {
	pressure := make([]int64, len(j.head))
	for job := range pressure {
		pressure[job] = -j.head[job] - j.duration[job] - j.tail[job]
	}
	byPressure := search.Rising(pressure)
	for size := 64; 8*size <= len(j.head) && !run.Stopped(); size *= 4 {
		members := byPressure[:size]
		core := jobs{search.Pick(j.head, members), search.Pick(j.duration, members), search.Pick(j.tail, members)}
		inner := core.attempt()
		run.Prove("core", inner.Bound())
		j.offer(run, "core", j.around(search.Pick(members, inner.Best().Order), max(run.Bound(), inner.Objective())))
		if run.Spend(int(inner.Work()) + 30*len(j.head)); inner.Objective() > inner.Bound() {
			return
		}
	}
}

// attempt searches for as long as coreWork allows, in a run of its own.
func (j jobs) attempt() *search.Run {
	run := search.NewRun(model.Settings{WorkLimit: coreWork}, 0, 0)
	run.Execute(func(run *search.Run) {
		j.offer(run, "schrage", j.schrage())
		run.Prove("preemptive", j.preemptiveBound())
		newCarlier(run, j).explore(&search.Tree[decision]{})
	})
	return run
}

// Exceeds reports whether a short search shows that, in every order on one machine, some finish + tail is above 0.
func Exceeds(head, duration, tail []int64, meter *search.Meter) bool {
	j := jobs{head, duration, tail}
	if meter.Spend(60 * len(head)); j.value(j.schrage()) <= 0 {
		return false
	}
	run := j.attempt()
	meter.Spend(int(run.Work()))
	return run.Bound() > 0
}

// around is Schrage's rule for the jobs outside core, except that none starts if it would make the core, in its
// order, miss the target. O(n log n).
func (j jobs) around(core []int, target int64) []int {
	latestStart, inCore := make([]int64, len(core)), make([]bool, len(j.head))
	next := int64(math.MaxInt64)
	for i, job := range slices.Backward(core) {
		next = min(next, target-j.tail[job]) - j.duration[job]
		latestStart[i], inCore[job] = next, true
	}
	arrivals := slices.DeleteFunc(search.Rising(j.head), func(job int) bool { return inCore[job] })
	order, waiting, clock := make([]int, 0, len(j.head)), search.Heap{}, int64(math.MinInt64)
	for len(order) < len(j.head) {
		if len(waiting) == 0 && len(arrivals) > 0 && (len(core) == 0 || j.head[arrivals[0]] < j.head[core[0]]) {
			clock = max(clock, j.head[arrivals[0]])
		}
		for ; len(arrivals) > 0 && j.head[arrivals[0]] <= clock; arrivals = arrivals[1:] {
			waiting.Push(-j.tail[arrivals[0]], arrivals[0])
		}
		var job int
		if len(waiting) > 0 && (len(core) == 0 || clock+j.duration[waiting[0].Index] <= latestStart[0] &&
			(j.head[core[0]] > clock || j.tail[waiting[0].Index] > j.tail[core[0]])) {
			job = waiting.Pop().Index
		} else {
			job, core, latestStart = core[0], core[1:], latestStart[1:]
		}
		order, clock = append(order, job), max(clock, j.head[job])+j.duration[job]
	}
	return order
}
