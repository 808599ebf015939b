package punctual

import (
	"takt/internal/plant"
	"takt/internal/solvers/search"
)

// job is a job as its machine sees it: its dates are brought forward by its wait.
type job struct {
	work, release       int64
	earlyBefore, due    int64
	earlyRate, lateRate int64
}

func jobsOf(shop *plant.Shop) []job {
	return search.Column(shop.Jobs, func(j plant.Job) job {
		mode := &shop.Operations[j.First].Modes[0]
		return job{
			work: mode.Work, release: j.Release,
			earlyBefore: j.EarlyBefore - mode.Wait, due: j.Due - mode.Wait,
			earlyRate: j.EarlyRate, lateRate: shop.MainRate() * j.Weight,
		}
	})
}

func (j *job) cost(finish int64) int64 {
	return j.earlyRate*max(j.earlyBefore-finish, 0) + j.lateRate*max(finish-j.due, 0)
}

// timer finds the cheapest times for jobs in a given order (Garey, Tarjan and Wilfong 1988).
//
// It counts in idle time: how long the machine has stood before a job. That may only rise along the order, and the least
// cost of the jobs so far is a convex function of it, which falls and then stays flat. A heap holds its bends.
type timer struct {
	bends  search.Heap // the latest first; each index is of slopes
	slopes []int64     // by how much the slope changes at a bend
}

// time sets the finishes of jobs that run in an order between two times, and returns their cost. O(n log n).
func (t *timer) time(jobs []job, order []int, from, until int64, finish []int64) (cost int64, fits bool) {
	t.bends, t.slopes = t.bends[:0], t.slopes[:0]
	busy := from // when the jobs so far are finished, if the machine never stands
	var leastIdle int64
	for k, number := range order {
		j := &jobs[number]
		leastIdle = max(leastIdle, j.release-busy)
		busy += j.work
		if j.earlyRate > 0 && j.earlyBefore-busy > leastIdle {
			t.bend(j.earlyBefore-busy, j.earlyRate)
		}
		t.flatten(j.due-busy, j.lateRate)
		finish[k] = leastIdle // for the present, the idle time that is best if no job follows
		if len(t.bends) > 0 {
			finish[k] = max(leastIdle, -t.bends[0].Rank)
		}
	}
	idle := until - busy
	if idle < leastIdle {
		return 0, false
	}
	for k := len(order) - 1; k >= 0; k-- {
		j := &jobs[order[k]]
		idle = min(idle, finish[k])
		finish[k] = busy + idle
		cost += j.cost(finish[k])
		busy -= j.work
	}
	return cost, true
}

func (t *timer) bend(at, slope int64) {
	t.bends.Push(-at, len(t.slopes))
	t.slopes = append(t.slopes, slope)
}

// flatten adds a cost that rises from some idle time on. It cancels the fall of the latest bends, as far as it goes.
func (t *timer) flatten(at, rate int64) {
	var cancelled int64
	for cancelled < rate && len(t.bends) > 0 && -t.bends[0].Rank > at {
		slope := &t.slopes[t.bends[0].Index]
		part := min(*slope, rate-cancelled)
		*slope -= part
		cancelled += part
		if *slope == 0 {
			t.bends.Pop()
		}
	}
	if cancelled > 0 {
		t.bend(at, cancelled)
	}
}
