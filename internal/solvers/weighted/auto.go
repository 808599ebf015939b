package weighted

import (
	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/price"
)

// state is what a checkpoint holds, beside the memo.
type state struct {
	Portfolio search.Portfolio
	Annealers [2]annealState
	Prices    price.Ascent
	Windows   price.Tree
	Ladder    search.Ladder
	Paths     pathState
	Parts     partsState
}

// Solve searches until the run stops. Its plans give each job a machine.
func Solve(run *search.Run, in Instance) {
	p := newProblem(run, in)
	p.offer("apparent-tardiness-cost", p.apparentCost())
	if run.Prove("alone", p.aloneBound()); run.Stopped() {
		return
	}
	st, memo := &state{}, search.NewMemo(run.Memory/4, run.Threads > 1)
	if !run.Keep(st, memo) {
		for i := range st.Annealers {
			st.Annealers[i].Random = search.Random(run.Rand.Uint64())
		}
	}
	methods, stop := p.methods(st, memo)
	defer stop()
	if p.unreleased && len(p.Jobs) <= mostDivided {
		parts := &parts{problem: p, partsState: &st.Parts, memo: memo}
		defer parts.leave()
		pass := 100 * int64(len(p.Jobs))
		methods = append(methods, search.Method{Turn: parts.turn, Aim: search.Bounds, Share: 1.5, Shortest: pass})
	}
	run.Pursue(&st.Portfolio, methods...)
}

// methods lists the ways to work on a problem as a whole. Stop frees what they hold.
func (p *problem) methods(st *state, memo *search.Memo) (methods []search.Method, stop func()) {
	n := len(p.Jobs)
	pass := 200 * int64(n) // a turn must outlast a few passes over the jobs
	paths := newCoroutine(func(c *coroutine) { p.paths(c, &st.Paths) })
	first := newCoroutine(func(c *coroutine) { p.improve(c, &st.Annealers[0]) })
	second := newCoroutine(func(c *coroutine) { p.improve(c, &st.Annealers[1]) })
	methods = []search.Method{
		{Turn: p.prices(&st.Prices), Aim: search.Bounds, Share: 1, Shortest: 4 * pass},
		{Turn: first.turn, Aim: search.Schedules, Share: 1.5},
		{Turn: paths.turn, Aim: search.Bounds, Share: 3},
	}
	if p.unreleased { // schedules are then harder to find, and bounds seldom close
		methods[1].Share = 2.5
	}
	if p.unreleased && p.Cost == nil && n <= mostBranched {
		methods = append(methods, search.Method{Turn: p.windows(&st.Windows), Aim: search.Bounds, Share: 1})
		methods[1].Share = 4 // or the tree, which is credited with much of the gap, would starve it
	}
	if n > 10_000 && !p.unreleased { // the prices then give the bound and the best schedule both
		methods[0].Share = 10
	}
	reach := 30.0 // about the most jobs for which sets are as likely to end first as paths
	if p.sequenceOnly() {
		reach = 100
	}
	if p.run.FitsDepth(2 * n * (1 + len(p.Starts)/100)) {
		sets, share := p.sets(&st.Ladder, memo), min(reach/float64(n), 1)
		methods = append(methods, search.Method{Turn: sets, Aim: search.Bounds, Share: share, Shortest: pass})
	}
	if !p.sequenceOnly() {
		methods = append(methods, search.Method{Turn: second.turn, Aim: search.Schedules, Threads: 2})
	}
	return methods, func() { paths.stop(); first.stop(); second.stop() }
}

func (p *problem) aloneBound() (bound int64) {
	for job := range p.Jobs {
		bound += p.alone(job)
	}
	return bound
}

// pricing is the best price curve so far, as other methods see it. It never changes.
type pricing struct {
	relaxation *price.Relaxation
	curve      price.Curve
	bound      int64
	stalled    bool // more rounds would close little of the gap
}

// certify hands the run a curve, from which a bound can be worked out again without the search.
func (p *problem) certify(relaxation *price.Relaxation, curve price.Curve, bound int64) {
	clock := p.Clock
	p.run.Certify(bound, func() model.Prices {
		if clock == nil {
			return relaxation.Steps(curve)
		}
		return clock(relaxation.Steps(curve))
	})
}

// longestDescent is the most jobs on which a descent is quick enough to run to its end, past that of a turn.
const longestDescent = 2000

// prices is the method that prices machine time ever more finely, and follows each round's prices to a schedule.
func (p *problem) prices(ascent *price.Ascent) func(*search.Meter) bool {
	relaxation, fewestRounds := price.Relax(p.Under, p.Starts), 2
	if len(p.Starts) > 1 && p.Cost == nil {
		fewestRounds = 7 // here the network's own ascent cannot make up for coarse prices
	}
	publish := func(stalled bool) {
		p.priced.Store(&pricing{relaxation, ascent.Best, ascent.Bound, stalled})
		p.certify(relaxation, ascent.Best, ascent.Bound)
		p.run.Prove("prices", ascent.Bound)
	}
	if ascent.Round > 0 {
		publish(ascent.Round > fewestRounds || relaxation.Settled(ascent))
	}
	return func(meter *search.Meter) bool {
		for !relaxation.Settled(ascent) {
			if p.networked.Load() {
				return true
			}
			var finish []int64
			if ascent.Round == 0 {
				finish = p.finishes(p.best())
			}
			before := ascent.Bound
			relaxed := relaxation.Ascend(ascent, finish, meter)
			if relaxed == nil {
				return true
			}
			gain, gap := float64(ascent.Bound-before), float64(p.run.Objective()-ascent.Bound)
			publish(relaxation.Settled(ascent) || ascent.Round >= fewestRounds && gain <= 0.3*gap)
			p.follow("prices", p.byFinish(relaxed), meter)
		}
		return false
	}
}

// follow offers a schedule that was made from a relaxation, and leaves it for local search to go on with.
func (p *problem) follow(method string, machines lanes, meter *search.Meter) {
	p.offer(method, machines)
	meter.Spend(50 * len(p.Jobs))
	if len(p.Jobs) <= longestDescent {
		meter.Finish(func() { p.descend(machines, meter) })
	} else {
		p.descend(machines, meter)
	}
	p.draft.Store(&machines)
}

// mostBranched is the most jobs that get a tree. A node may outlast a turn, and its work grows with the cube of that.
const mostBranched = 1000

// windows is the method that branches on when long jobs finish, once the prices alone have little more to give.
func (p *problem) windows(tree *price.Tree) func(*search.Meter) bool {
	return func(meter *search.Meter) (more bool) {
		latest := p.priced.Load()
		if latest == nil || !latest.stalled {
			return true
		}
		if tree.Nodes == 0 { // until its root is priced, a later curve is a better start
			tree.Plant(latest.curve, latest.bound)
		}
		for more = true; more && !meter.Spend(1); {
			objective := p.run.Objective()
			var starts []int64
			meter.Finish(func() { starts, more = latest.relaxation.Branch(tree, objective, meter) })
			p.run.Prove("branching", tree.Bound(objective))
			if starts != nil { // where the long jobs go is also what local search finds hardest
				p.follow("branching", p.inOrder(search.Rising(starts)), meter)
			}
		}
		return more
	}
}
