package threestage

import (
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// state is what a checkpoint holds.
type state struct {
	Rota search.Rota
	Node weighing
	Tree search.Tree[decision]
}

const edgeBytes = 32 // an edge, with room for its list to grow

func (l *line) auto(run *search.Run, machineOf []int) {
	l.offer(run, "greedy", machineOf)
	if run.Prove("stages", l.stageBound()); run.Stopped() {
		return
	}
	st, fits := &state{}, int64(len(l.first)*l.machines)*edgeBytes <= max(run.Memory, 1<<20)
	resumed := run.Keep(st, nil)
	if !resumed && len(l.first) <= search.QuickJobs/4 {
		run.Turn(100_000, func() { l.localOptima(run, &growth{}) })
	}
	if !resumed && !fits {
		run.Note(search.Auto, map[string]any{"message": "the search for a proof would pass the memory limit, so only the schedule " +
			"improves; raise TAKT_MEMORY_LIMIT to 32 bytes for each job and machine"})
	}
	b := newBrancher(l, run, &st.Node)
	for !run.Stopped() {
		st.Rota.Work = min(max(st.Rota.Work*3/2, 200_000, int64(100*len(l.first)*l.machines)), 1<<31)
		run.Share(&st.Rota, func(meter *search.Meter) {
			if b.meter = meter; fits {
				st.Tree.Explore(run, meter, "cuts", b.visit)
			}
		}, func(meter *search.Meter) { meter.Turn(st.Rota.Work/4, func() { l.exchange(run, meter) }) })
	}
}

// exchange walks from the best assignment by chains of jobs that take each other's machines, never to a later end.
func (l *line) exchange(run *search.Run, meter *search.Meter) {
	n, machineOf, end := len(l.first), slices.Clone(run.Best().Machine), run.Objective()
	jobOn := slices.Repeat([]int{model.Unassigned}, l.machines)
	for job, machine := range machineOf {
		jobOn[machine] = job
	}
	trade := func(a, b int) { // the machines change jobs
		jobOn[a], jobOn[b] = jobOn[b], jobOn[a]
		for _, machine := range [...]int{a, b} {
			if jobOn[machine] >= 0 {
				machineOf[jobOn[machine]] = machine
			}
		}
	}
	for !meter.Spend(100) {
		// The job on home moves to a quick machine; whoever was there comes home, and does the same.
		home := machineOf[run.Rand.IntN(n)]
		var chain []int
		for length := 1 + run.Rand.IntN(4); length > 0 && jobOn[home] >= 0; length-- {
			chain = append(chain, l.quickMachine(jobOn[home], run))
			trade(home, chain[len(chain)-1])
		}
		usable := func(machine int) bool {
			return jobOn[machine] < 0 || l.middle(jobOn[machine], machine) != model.Barred && l.middle(jobOn[machine], machine) <= end
		}
		if usable(home) && !slices.ContainsFunc(chain, func(machine int) bool { return !usable(machine) }) {
			meter.Spend(15 * n)
			if fresh := l.offer(run, "exchanges", machineOf); fresh <= end {
				end = fresh
				continue
			}
		}
		for _, machine := range slices.Backward(chain) {
			trade(home, machine)
		}
	}
}

// quickMachine is the quickest for the job of a few drawn at random.
func (l *line) quickMachine(job int, run *search.Run) int {
	best := run.Rand.IntN(l.machines)
	for range min(l.machines/3, 12) {
		if other := run.Rand.IntN(l.machines); uint64(l.middle(job, other)) < uint64(l.middle(job, best)) { // barred is the greatest
			best = other
		}
	}
	return best
}
