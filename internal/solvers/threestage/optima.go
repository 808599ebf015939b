package threestage

import (
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// maxTies caps the best assignments that are kept at each size, as their number can grow without limit.
const maxTies = 256

// growth is the published method's progress.
type growth struct {
	Jobs, Machines []int    // the start's pairs, from last to first
	Kept           [][]int  // the best assignments of the first few Jobs
	Next           [][]int  // the best with one more, so far
	Score          [2]int64 // of Next: its barred pairs, then its end
	Done, Broken   int      // Kept before Done are extended, and the next as far as breaking pair Broken
}

// localOptima is the published method (Panishev, Podolyaka and Podolyaka, 2001). It grows a square submatrix pair by
// pair, and extends each of its best assignments by the new pair, breaking up to two old ones. It is not exact, whatever
// the paper says. O(ties × n⁴). It reports whether it ran to its end with an assignment that has no barred pair.
func (l *line) localOptima(run *search.Run, g *growth) bool {
	if g.Kept == nil {
		jobs, machines := l.startPairs(run.Meter)
		if run.Stopped() {
			return false
		}
		g.Jobs, g.Machines, g.Kept = jobs, machines, [][]int{{machines[0]}}
	}
	for size := len(g.Kept[0]); size < len(g.Jobs); size++ {
		for ; g.Done < len(g.Kept); g.Done, g.Broken = g.Done+1, 0 {
			if !l.extend(g, append(slices.Clone(g.Kept[g.Done]), g.Machines[size]), run.Meter) {
				return false
			}
		}
		g.Kept, g.Next, g.Done = g.Next, nil, 0
	}
	machineOf := search.Pick(g.Kept[0], search.Inverse(g.Jobs))
	for job, machine := range machineOf {
		if l.middle(job, machine) == model.Barred {
			_ = l.complete(machineOf) // Solve has found that it can be done
			run.Note("local-optima", map[string]any{"message": "local-optima ended on a barred machine; jobs were moved to avoid it"})
			break
		}
	}
	l.offer(run, "local-optima", machineOf)
	return true
}

// startPairs takes the free pair with the least β + min(γ, η), again and again, barred ones last. It goes to the next
// place from the front if γ ≤ η, and else from the back. The pairs are returned from the last place to the first. O(n²m).
func (l *line) startPairs(meter *search.Meter) (jobs, machines []int) {
	taken, favourite := make([]bool, l.machines), make([]int, len(l.first))
	rank := func(job int) (least int64) {
		favourite[job] = -1
		for machine := range taken {
			p := l.pass(job, machine)
			value := p.middle + min(p.first, p.last)
			if p.middle == model.Barred {
				value = model.MaxTicks
			}
			if !taken[machine] && (favourite[job] < 0 || value < least) {
				favourite[job], least = machine, value
			}
		}
		meter.Spend(2 * l.machines)
		return least
	}
	var queue search.Heap
	for job := 0; job < len(favourite) && !meter.Spend(0); job++ {
		queue.Push(rank(job), job)
	}
	jobs = make([]int, len(favourite))
	for front, back := len(jobs)-1, 0; len(queue) > 0 && !meter.Spend(0); {
		switch job := queue[0].Index; {
		case taken[favourite[job]]:
			queue.Rerank(rank(job))
		case l.first[job] <= l.last(job, favourite[job]):
			taken[favourite[job]], jobs[front], front = true, queue.Pop().Index, front-1
		default:
			taken[favourite[job]], jobs[back], back = true, queue.Pop().Index, back+1
		}
	}
	return jobs, search.Pick(favourite, jobs)
}

// extend tries the last pair (i, j) as it is; with one kept pair (a, b) as (i, b), (a, j); and with two, (a, b) and
// (c, e), as (i, e), (a, j), (c, b). It reports false if the meter said stop.
func (l *line) extend(g *growth, machines []int, meter *search.Meter) bool {
	i := len(machines) - 1
	l.consider(g, machines)
	for ; g.Broken < i; g.Broken++ {
		a := g.Broken
		machines[i], machines[a] = machines[a], machines[i]
		l.consider(g, machines)
		for c := range i {
			if meter.Spend(20 * len(machines)) {
				return false
			}
			if c != a {
				machines[i], machines[c] = machines[c], machines[i]
				l.consider(g, machines)
				machines[i], machines[c] = machines[c], machines[i]
			}
		}
		machines[i], machines[a] = machines[a], machines[i]
	}
	return true
}

func (l *line) consider(g *growth, machines []int) {
	var score [2]int64
	passes := make([]pass, len(machines))
	for i, machine := range machines {
		if passes[i] = l.pass(g.Jobs[i], machine); passes[i].middle == model.Barred {
			passes[i].middle = 0
			score[0]++
		}
	}
	_, score[1] = bestOrder(passes)
	switch order := slices.Compare(score[:], g.Score[:]); {
	case len(g.Next) == 0 || order < 0:
		g.Next, g.Score = [][]int{slices.Clone(machines)}, score
	case order == 0 && len(g.Next) < maxTies && !slices.ContainsFunc(g.Next, func(kept []int) bool { return slices.Equal(kept, machines) }):
		g.Next = append(g.Next, slices.Clone(machines))
	}
}
