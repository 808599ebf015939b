package commondue

import (
	"slices"

	"takt/internal/solvers/search"
)

// state is what a checkpoint holds, beside the memo.
type state struct {
	Portfolio search.Portfolio
	Ladder    search.Ladder
	Rewards   rewardAscent
}

func (s *shop) auto() {
	run, relaxed := s.run, newRelaxation(s)
	if slices.Min(s.starts) >= 0 {
		run.Prove("list", s.total(s.listSchedule())) // every job is late, and the list has the least total finish
		return
	}
	run.Prove("levels", 0)
	if s.relax(relaxed); run.Stopped() {
		return
	}
	st, memo := &state{}, search.NewMemo(run.Memory*3/4, false)
	run.Keep(st, memo)
	methods := []search.Method{
		{Turn: s.exchange, Aim: search.Schedules, Shortest: max(100_000, int64(20*len(s.duration)))},
		{Turn: func(meter *search.Meter) bool { return s.raiseRewards(&st.Rewards, meter) }, Aim: search.Bounds, Share: 0.75},
	}
	if run.FitsDepth(len(s.duration)) {
		explorer := &search.Explorer[int]{Space: newFilling(s, relaxed), Memo: memo}
		methods = append(methods, search.Method{Aim: search.Bounds | search.Schedules, Turn: func(meter *search.Meter) bool {
			explorer.Meter = meter
			explorer.Climb(run, "branching", &st.Ladder, func(places []int) { s.offer("branching", s.replay(places)) })
			return true
		}})
	}
	run.Pursue(&st.Portfolio, methods...)
}

// relax proves the relaxation's best bound, and offers the schedules that it suggests on either side of its peak.
func (s *shop) relax(r *relaxation) {
	byStart, listed := search.Rising(s.starts), s.listSchedule()
	r.pose(len(s.duration), search.Pick(s.starts, byStart))
	for i := range r.counts {
		r.counts[i] = len(listed[byStart[r.early+i]])
	}
	slices.SortFunc(r.counts, func(a, b int) int { return b - a })
	r.level = len(listed[byStart[0]]) - s.imbalance(listed).onTime[byStart[0]]
	peak := r.peak(s.run.Meter)
	for _, levels := range []int64{max(peak-1, 0), peak} {
		value, _ := r.at(levels, s.run.Meter)
		if s.run.Stopped() {
			return
		}
		s.run.Prove("levels", (value+r.grain-1)/r.grain)
		r.level = int(levels / r.grain)
		for _, level := range []int{r.level, max(r.level-1, 0)} {
			s.offer("levels", s.layOut(r, byStart, level))
		}
	}
}

// layOut fills the last so many places of each machine with the longest jobs, as the relaxation has it, and spreads
// the others evenly over the early machines, longest first. O(n log m).
func (s *shop) layOut(r *relaxation, byStart []int, levels int) loading {
	machineOf, job := make([]int, len(s.duration)), len(s.duration)-1
	for level := range max(levels, slices.Max(append(r.counts, 0))) {
		for i, machine := range byStart[:r.early+len(r.late)] {
			if job >= 0 && (i < r.early && level < levels || i >= r.early && level < r.counts[i-r.early]) {
				machineOf[job], job = machine, job-1
			}
		}
	}
	free := search.NewHeap(search.Pick(s.starts, byStart[:r.early]))
	for ; job >= 0; job-- {
		machineOf[job] = byStart[free[0].Index]
		free.Rerank(free[0].Rank + s.duration[job])
	}
	return s.load(machineOf)
}
