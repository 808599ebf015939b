package threestage

import (
	"slices"

	"takt/internal/solvers/search"
)

// state is what a checkpoint holds.
type state struct {
	Portfolio search.Portfolio
	Node      multipliers
	Tree      search.Tree[decision]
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
	methods := []search.Method{{Turn: func(meter *search.Meter) bool { return l.anneal(run, meter) },
		Aim: search.Schedules, Share: 0.5, Restarts: true, Shortest: int64(200 * len(l.first))}}
	if b := newBrancher(l, run, &st.Node); fits {
		methods = slices.Insert(methods, 0, search.Method{Aim: search.Bounds | search.Schedules, Shortest: int64(100 * len(l.first) * l.machines),
			Turn: func(meter *search.Meter) bool {
				b.meter = meter
				st.Tree.Explore(run, meter, "cuts", b.visit)
				return true
			}})
	}
	run.Pursue(&st.Portfolio, methods...)
}
