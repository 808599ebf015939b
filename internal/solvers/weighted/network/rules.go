package network

import (
	"cmp"
	"slices"
)

// The network need hold just one optimal schedule. Take those that are least in a second aim: the sum, over the jobs,
// of start × duration × (the number of jobs − the job's own number). In each of them:
//
//   - A job starts when its machine is free, or else at its release.
//   - No machine's last job could start sooner on another: see [Problem.lastFinish] and [Problem.mayEnd].
//   - No two neighbours would cost less the other way round, or the same with the lower number first: see [Search.mayFollow].
//
// To mend a breach of any of these would cost nothing, and gain in the second aim.

// Problem is jobs on identical machines. Times are small whole numbers, and no machine starts before 0.
type Problem struct {
	Duration []int // positive
	Release  []int
	Starts   []int // rising
	// Cost is never negative, and does not fall as finish rises. Ties go to the lower job, so the network is smallest
	// if the jobs are in order of due date.
	Cost func(job, finish int) int64
}

// outline is what the rules on a machine's last job need to know of a problem.
type outline struct {
	work, longest, ready int // ready is the last release or start
	released             bool
	starts               int // their sum
	soonest              int // the least end of one machine that does it all
}

func (p *Problem) outline() (o outline) {
	o.ready, o.released = max(slices.Max(p.Starts), slices.Max(p.Release)), slices.Max(p.Release) <= slices.Min(p.Starts)
	o.soonest = p.Starts[0]
	for _, job := range p.byRelease() {
		o.work, o.longest = o.work+p.Duration[job], max(o.longest, p.Duration[job])
		o.soonest = max(o.soonest, p.Release[job]) + p.Duration[job]
	}
	for _, start := range p.Starts {
		o.starts += start
	}
	return o
}

func (p *Problem) byRelease() []int {
	jobs := make([]int, len(p.Release))
	for job := range jobs {
		jobs[job] = job
	}
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(p.Release[a], p.Release[b]) })
	return jobs
}

// lastFinish is a job's latest finish. Until it starts, every machine is busy with the other jobs, from the time when
// all are ready.
func (p *Problem) lastFinish(o outline, duration int) int {
	if o.released {
		return (o.starts+o.work-duration)/len(p.Starts) + duration
	}
	return o.ready + (o.work-duration)/len(p.Starts) + duration
}

// mayEnd reports whether a machine can end at a time, and the others still do the rest. Their last jobs start by then.
func (p *Problem) mayEnd(o outline, time int) bool {
	if len(p.Starts) == 1 {
		return time >= o.soonest
	}
	return time+(len(p.Starts)-1)*(max(time, o.ready)+o.longest) >= o.work
}

// Horizon is the latest finish that a search considers.
func (p *Problem) Horizon() int {
	o := p.outline()
	return max(p.lastFinish(o, o.longest), o.ready)
}

// mayFollow reports whether next may start at the time when job ends. Cost is that of the two.
func (s *Search) mayFollow(job, next, time int, cost int64) bool {
	start := time - s.Duration[job]
	if job == next || s.Release[next] > start {
		return job != next
	}
	swapped := s.Cost(next, start+s.Duration[next]) + s.Cost(job, time+s.Duration[next])
	return cost < swapped || cost == swapped && job < next != s.mirrored
}
