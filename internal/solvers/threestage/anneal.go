package threestage

import (
	"math"
	"math/rand/v2"
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// annealer changes an assignment by chains of jobs that take each other's machines, and keeps the jobs in their best
// order. The end is the longest of the paths through each job's middle machine, and most moves leave it as it is. So
// the cost is the sum of the amounts by which those paths pass an aim. A move takes O(n).
type annealer struct {
	*line
	random           *rand.Rand
	machineOf, jobOn []int
	order, trial     []placed
	lastOf           []int64 // by job, in order
	lasts            int64   // their sum

	chain   []int    // the machines of the move in hand
	moved   []placed // its jobs, by rank
	isMoved []bool
}

type placed struct {
	pass
	rank int64
	job  int
}

func (a *annealer) place(job int) placed {
	p := a.pass(job, a.machineOf[job])
	return placed{p, p.rank(model.MaxTicks), job}
}

func newAnnealer(l *line, machineOf []int, random *rand.Rand) *annealer {
	a := &annealer{line: l, random: random, machineOf: machineOf, jobOn: slices.Repeat([]int{model.Unassigned}, l.machines),
		lastOf: make([]int64, len(machineOf)), isMoved: make([]bool, len(machineOf))}
	order, _ := bestOrder(l.passes(nil, machineOf))
	for _, job := range order {
		p := a.place(job)
		a.order, a.jobOn[machineOf[job]], a.lastOf[job], a.lasts = append(a.order, p), job, p.last, a.lasts+p.last
	}
	return a
}

// anneal cools from the best assignment over the meter's turn. Each call tries another heat, up to a job's mean saving,
// and another aim, a little below the best end.
func (l *line) anneal(run *search.Run, meter *search.Meter) (more bool) {
	a, began, work := newAnnealer(l, slices.Clone(run.Best().Machine), run.Rand), meter.Used(), float64(meter.Left())
	heat := 0.0
	for _, p := range a.order {
		heat += math.Abs(float64(p.first-p.last)) / float64(len(a.order))
	}
	heat *= math.Pow(10, -1.5*a.random.Float64())
	below := func(end int64) int64 { return end - 1 - int64(a.random.Float64()*float64(max(end-1-run.Bound(), 0))/4) }
	aim := below(run.Objective())
	cost, _ := a.merge(aim, math.Inf(1))
	for !meter.Spend(60) {
		home := a.move()
		allowed := cost + heat*max(1-float64(meter.Used()-began)/work, 0)*a.random.ExpFloat64()
		fresh, end := math.Inf(1), int64(0)
		if a.gather(home, run.Objective()) {
			fresh, end = a.merge(aim, allowed)
			meter.Spend(2 * len(a.trial))
		}
		if fresh > allowed {
			for _, machine := range slices.Backward(a.chain) {
				a.trade(home, machine)
			}
			continue
		}
		for _, p := range a.moved {
			a.lasts, a.lastOf[p.job] = a.lasts+p.last-a.lastOf[p.job], p.last
		}
		if a.order, a.trial, a.moved, cost = a.trial, a.order, a.moved[:0], fresh; end < run.Objective() {
			l.offer(run, "exchanges", a.machineOf)
			meter.Spend(15 * len(a.order))
		}
		if cost == 0 {
			aim = below(end)
			cost, _ = a.merge(aim, math.Inf(1))
		}
	}
	return true
}

// trade has two machines change jobs.
func (a *annealer) trade(x, y int) {
	a.jobOn[x], a.jobOn[y] = a.jobOn[y], a.jobOn[x]
	for _, machine := range [...]int{x, y} {
		if a.jobOn[machine] >= 0 {
			a.machineOf[a.jobOn[machine]] = machine
		}
	}
}

// move sends the job on some machine, home, to another; whoever was there comes home, and may do the same. Most go
// where they take about as long, and the rest where they are quick.
func (a *annealer) move() (home int) {
	home, a.chain = a.machineOf[a.random.IntN(len(a.machineOf))], a.chain[:0]
	quick := a.random.IntN(4) == 0
	for length := 1 + a.random.IntN(2)*a.random.IntN(3); length > 0 && a.jobOn[home] >= 0; length-- {
		wanted := int64(0)
		if !quick {
			wanted = a.middle(a.jobOn[home], home)
		}
		machine := a.machineNear(a.jobOn[home], home, wanted)
		a.chain = append(a.chain, machine)
		a.trade(home, machine)
	}
	return home
}

// machineNear is, of a few other machines from a random one on, that on which the job's time is nearest to wanted.
func (a *annealer) machineNear(job, home int, wanted int64) (best int) {
	machine, nearest := a.random.IntN(a.machines), int64(math.MaxInt64)
	best = machine
	for range 1 + a.random.IntN(min(a.machines/3+1, 48)) {
		if middle := a.middle(job, machine); middle != model.Barred && machine != home && max(middle-wanted, wanted-middle) < nearest {
			best, nearest = machine, max(middle-wanted, wanted-middle)
		}
		if machine++; machine == a.machines {
			machine = 0
		}
	}
	return best
}

// gather lists the chain's jobs in order, and reports whether each can use its machine before the end.
func (a *annealer) gather(home int, end int64) bool {
	a.moved = a.moved[:0]
	for k := range len(a.chain) + 1 {
		machine := home
		if k < len(a.chain) {
			machine = a.chain[k]
		}
		job := a.jobOn[machine]
		if job < 0 || slices.ContainsFunc(a.moved, func(p placed) bool { return p.job == job }) {
			continue
		}
		p := a.place(job)
		if p.middle == model.Barred || p.middle > end {
			return false
		}
		a.moved = append(a.moved, p)
		for i := len(a.moved) - 1; i > 0 && p.rank < a.moved[i-1].rank; i-- {
			a.moved[i], a.moved[i-1] = a.moved[i-1], p
		}
	}
	return true
}

// merge makes trial the order with the moved jobs in their new places. It gives up once the cost is over allowed.
func (a *annealer) merge(aim int64, allowed float64) (cost float64, end int64) {
	lasts := a.lasts
	for _, p := range a.moved {
		lasts += p.last - a.lastOf[p.job]
		a.isMoved[p.job] = true
	}
	trial, moved, path := a.trial[:0], a.moved, lasts // path is the first times so far, and the last times to come
	for i := 0; len(trial) < len(a.order) && cost <= allowed; {
		for i < len(a.order) && a.isMoved[a.order[i].job] {
			i++
		}
		var p *placed
		if len(moved) > 0 && (i == len(a.order) || moved[0].rank < a.order[i].rank) {
			p, moved = &moved[0], moved[1:]
		} else {
			p, i = &a.order[i], i+1
		}
		through := path + p.first + p.middle
		trial, path, end, cost = append(trial, *p), path+p.first-p.last, max(end, through), cost+float64(max(through-aim, 0))
	}
	for _, p := range a.moved {
		a.isMoved[p.job] = false
	}
	a.trial = trial
	return cost, end
}
