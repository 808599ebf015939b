package commondue

import (
	"math"
	"slices"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/shor"
)

// rewardAscent is the progress of the search for rewards. It belongs in a checkpoint.
type rewardAscent struct {
	Rewards []float64 // the best so far, for each distinct duration
	Trail   *shor.Trail
}

// rewardBound is a Lagrangian bound that sees whether jobs can fill machines to the due date, which the relaxation does not. Each job
// carries a reward, and each machine alone takes the jobs that make its tardiness less their rewards least. A real
// schedule collects every reward once, so it costs at least all rewards plus those least values.
type rewardBound struct {
	*shop
	opening int64
	kind    []int     // by job: which of the distinct durations it has
	toCome  []float64 // by time: a machine's least value from the jobs not yet passed
	takes   [][]bool  // by job and time
	meter   *search.Meter
}

// raiseRewards raises that bound, where its table of jobs and times is small.
func (s *shop) raiseRewards(b *rewardAscent, meter *search.Meter) (more bool) {
	const mostCells, mostJobs = 2_000_000, 600
	n, opening := len(s.duration), slices.Min(s.starts)
	if n > mostJobs || slices.Max(s.starts)-opening > mostCells || b.Trail != nil && b.Trail.Steps == 0 {
		return false
	}
	// A job that starts after the machines' mean end would do better elsewhere.
	waits := search.Sum(search.Column(s.starts, func(start int64) int64 { return start - opening }))
	span := (waits+search.Sum(s.duration))/int64(len(s.starts)) + s.duration[n-1] + 1
	if span > min(mostCells, s.run.Memory/16)/int64(n+8) {
		return false
	}
	m := &rewardBound{shop: s, opening: opening, kind: make([]int, n), toCome: make([]float64, span), meter: meter}
	for job, duration := range s.duration {
		if m.takes = append(m.takes, make([]bool, span)); job > 0 {
			m.kind[job] = m.kind[job-1] + int(min(duration-s.duration[job-1], 1))
		}
	}
	if b.Trail == nil {
		b.Rewards = m.savings(s.best())
		b.Trail = shor.Begin(b.Rewards, 30*len(b.Rewards))
	}
	if bound := math.Ceil(b.Trail.Ascend(b.Rewards, m.value, meter)); bound > 0 {
		s.run.Prove("rewards", int64(bound))
	}
	return b.Trail.Steps > 0
}

// savings is what a schedule would save without each job: the first guess at its reward.
func (m *rewardBound) savings(machines loading) []float64 {
	rewards := make([]float64, m.kind[len(m.kind)-1]+1)
	for machine, jobs := range machines {
		for i, job := range jobs {
			rewards[m.kind[job]] = float64(m.cost(machine, jobs) - m.cost(machine, slices.Concat(jobs[:i], jobs[i+1:])))
		}
	}
	return rewards
}

// value is the bound, less a margin for rounding. All machines read one table, each from its own start. O(n × span).
func (m *rewardBound) value(rewards, gradient []float64) (total float64) {
	clear(gradient)
	clear(m.toCome)
	span, scale := int64(len(m.toCome)), 0.0
	for job, duration := range slices.Backward(m.duration) {
		reward, takes := rewards[m.kind[job]], m.takes[job]
		for at, after := range m.toCome[duration:] {
			taken := float64(max(m.opening+int64(at)+duration, 0)) - reward + after
			if takes[at] = taken < m.toCome[at]; takes[at] {
				m.toCome[at] = taken
			}
		}
		total, scale = total+reward, scale+math.Abs(reward)+float64(span)
		if gradient[m.kind[job]]++; m.meter.Spend(int(span)/2 + len(m.starts)) {
			return math.Inf(-1)
		}
	}
	for _, start := range m.starts {
		if at := start - m.opening; at < span {
			total += m.toCome[at]
			for job, duration := range m.duration {
				if m.takes[job][at] {
					gradient[m.kind[job]]--
					at += duration
				}
			}
		}
	}
	return total - 0x1p-50*scale*float64(len(m.starts)+1)*float64(len(m.duration)+len(m.starts))
}
