package weighted

import (
	"math"
	"slices"

	"takt/internal/model"
	"takt/internal/solvers/search"
)

// parts is the method that solves each busy period of the best schedule alone. Taking jobs out of a schedule delays no
// other, so however the jobs are divided, the parts' bounds add up to a bound. It is tight if the parts' own best
// schedules keep out of each other's way; a part whose schedule does not is joined to its neighbours.
type parts struct {
	*problem
	*partsState
	memo *search.Memo

	basis   int64 // the objective of the schedule that was divided
	periods []period

	// The part that is being worked on.
	period  *period
	part    *problem
	methods []search.Method
	stop    func()
	left    int64 // work
}

// partsState belongs in a checkpoint. It is slices, not maps, so that saving it is repeatable.
type partsState struct {
	Known  []known
	Joined []int // jobs at which no part may begin
}

// known is what has been learned of a set of jobs.
type known struct {
	Key                    search.Key
	Bound, Objective, Work int64
}

type period struct {
	known
	jobs  []int // in order of start
	share int64 // their cost in the whole schedule
}

// mostDivided is the most jobs that are divided into parts. Beyond it, to set a part up would hold up a stop.
const mostDivided = 100_000

// firstEffort is the work that a part gets at first. Each further visit starts afresh, and gets four times as much.
const firstEffort = 2_000_000

func (ps *parts) turn(meter *search.Meter) (more bool) {
	for !meter.Stopped() {
		if ps.part == nil && !ps.enter(meter) {
			break
		}
		for i := range ps.methods {
			method, began := &ps.methods[i], meter.Used()
			if method.Turn != nil && method.Threads <= 1 && ps.part.run.Bound() < ps.part.run.Objective() {
				meter.Turn(max(int64(method.Share*float64(ps.period.Work)/100), method.Shortest), func() {
					if !method.Turn(meter) {
						method.Turn = nil
					}
				})
			}
			meter.Spend(100)
			ps.left -= meter.Used() - began
		}
		ps.record()
		if reason, message := ps.part.run.Outcome(); reason == model.StopError {
			ps.run.Fail(message)
		}
		if ps.left <= 0 || ps.period.Bound == ps.period.Objective {
			ps.splice()
			ps.leave()
			meter.Spend(30 * len(ps.Jobs))
		}
	}
	return true
}

// enter takes up the part with the most to gain for its work. It reports whether there was one.
func (ps *parts) enter(meter *search.Meter) bool {
	if ps.basis != ps.run.Objective() {
		ps.divide()
		meter.Spend(60 * len(ps.Jobs))
	}
	var promise float64
	for i := range ps.periods {
		at := &ps.periods[i]
		if rate := float64(at.Objective-at.Bound) / float64(at.Work+firstEffort/4); rate > promise && len(ps.periods) > 1 {
			ps.period, promise = at, rate
		}
	}
	if promise == 0 {
		return ps.join() && ps.enter(meter)
	}
	ps.period.Work = max(4*ps.period.Work, firstEffort)
	ps.part, ps.left = ps.restrict(ps.period), ps.period.Work
	ps.methods, ps.stop = ps.part.methods(&state{Annealers: [2]annealState{{Random: search.Random(ps.left)}}}, ps.memo)
	meter.Spend(100 * len(ps.period.jobs))
	return true
}

func (ps *parts) leave() {
	if ps.part != nil {
		ps.stop()
		ps.part, ps.methods, ps.stop = nil, nil, nil
	}
}

// divide cuts the best schedule before each job that starts at its release, with no other job waiting.
func (ps *parts) divide() {
	ps.basis = ps.run.Objective()
	starts, earliest := ps.starts(ps.best()), int64(math.MaxInt64)
	order, joined, learned := search.Rising(starts), map[int]bool{}, map[search.Key]known{}
	for _, job := range ps.Joined {
		joined[job] = true
	}
	for _, k := range ps.Known {
		learned[k.Key] = k
	}
	ps.periods = nil
	var next period
	for at, end := len(order)-1, len(order); at >= 0; at-- {
		job := order[at]
		earliest = min(earliest, ps.Jobs[job].Release)
		next.Key, next.Bound = next.Key.Plus(search.KeyOf(2, int64(job))), next.Bound+ps.alone(job)
		next.share += ps.cost(job, starts[job]+ps.Jobs[job].Duration)
		if at == 0 || earliest >= starts[job] && starts[order[at-1]] < starts[job] && !joined[job] {
			next.jobs, next.Objective = order[at:end], next.share
			if k, found := learned[next.Key]; found {
				next.Bound, next.Objective, next.Work = k.Bound, min(k.Objective, next.share), k.Work
			}
			ps.periods, next, end = append(ps.periods, next), period{}, at
		}
	}
	slices.Reverse(ps.periods)
}

// join runs together the parts that cost less alone than in the whole, with the next; and on several machines, where
// that may still be running, with the one before. It reports whether there were any.
func (ps *parts) join() bool {
	before := len(ps.Joined)
	for i, at := range ps.periods {
		if at.Objective < at.share && i+1 < len(ps.periods) {
			ps.Joined = append(ps.Joined, ps.periods[i+1].jobs[0])
		}
		if at.Objective < at.share && i > 0 && len(ps.Starts) > 1 {
			ps.Joined = append(ps.Joined, at.jobs[0])
		}
	}
	if len(ps.Joined) == before {
		return false
	}
	ps.basis = -1
	return true
}

// restrict makes a problem of some jobs. They are numbered in the instance's order, so that the memo's keys hold.
func (ps *parts) restrict(at *period) *problem {
	jobs := slices.Sorted(slices.Values(at.jobs))
	in := Instance{Jobs: search.Pick(ps.Jobs, jobs), Under: search.Pick(ps.Under, jobs)}
	opening := int64(math.MaxInt64)
	for _, job := range in.Jobs {
		opening = min(opening, job.Release)
	}
	in.Starts = search.Column(ps.Starts, func(start int64) int64 { return max(start, opening) })
	if whole := ps.Cost; whole != nil {
		in.Cost = func(job int, finish int64) int64 { return whole(jobs[job], finish) }
	}
	part := newProblem(search.NewRun(model.Settings{}, ps.run.Memory, 0), in)
	part.key = at.Key
	part.offer("whole", part.inOrder(search.Column(at.jobs, func(job int) int {
		place, _ := slices.BinarySearch(jobs, job)
		return place
	})))
	part.run.Prove("known", at.Bound)
	return part
}

// record adds up the parts' bounds.
func (ps *parts) record() {
	ps.period.Bound, ps.period.Objective = ps.part.run.Bound(), min(ps.period.Objective, ps.part.run.Objective())
	var bound int64
	ps.Known = ps.Known[:0]
	for _, at := range ps.periods {
		bound += at.Bound
		if at.Work > 0 {
			ps.Known = append(ps.Known, at.known)
		}
	}
	ps.run.Prove("busy-periods", bound)
}

// splice tries the part's best order within the whole.
func (ps *parts) splice() {
	jobs := slices.Sorted(slices.Values(ps.period.jobs))
	var order []int
	for i := range ps.periods {
		if at := &ps.periods[i]; at != ps.period {
			order = append(order, at.jobs...)
		} else {
			order = append(order, search.Pick(jobs, search.Rising(ps.part.starts(ps.part.best())))...)
		}
	}
	ps.offer("busy-periods", ps.inOrder(order))
}
