package tardiness

import (
	"math/rand/v2"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/dynasearch"
	"takt/internal/solvers/tools/price"
)

// state is what a checkpoint holds, beside the memo.
type state struct {
	Prices price.Ascent
	Share  int64 // the work that the last round of pricing took, or would have
	Owed   int64 // the work still owed to the decomposition in this round
	Ladder search.Ladder
}

// greedyUpTo is the number of jobs beyond which the greedy method costs more than a proof.
const greedyUpTo = 20

// longestTurn keeps a race short enough to follow the number of threads that the run is allowed.
const longestTurn = 200_000_000

// prover is the state of auto that is rebuilt after a checkpoint.
type prover struct {
	*book
	state
	relaxation *price.Relaxation
	descent    *dynasearch.Descent
	memo       *search.Memo
	threads    []*decomposition // made for the current prices
}

func (b *book) auto() {
	run := b.run
	order := b.modifiedDueDate(search.Column(b.jobs, func(job price.Job) int64 { return job.Due }))
	if b.offer("modified-due-date", order); run.Stopped() {
		return
	}
	p := &prover{book: b, descent: dynasearch.New(b.jobs), memo: search.NewMemo(run.Memory*5/8, run.Threads > 1)}
	if !run.Keep(&p.state, p.memo) && len(b.jobs) <= greedyUpTo {
		b.greedy(&fixing{})
	}
	p.relaxation = price.Relax(b.jobs, []int64{b.start})
	for !run.Stopped() {
		if p.Owed <= 0 {
			p.priceAndClimb()
		}
		p.decompose()
	}
}

// priceAndClimb lets a second thread go on up the ladder at the old prices, as pricing takes only one.
func (p *prover) priceAndClimb() {
	if p.threads == nil || p.Share < search.ParallelFrom {
		p.price()
		return
	}
	d, climbed := p.threads[0], false
	p.run.Beside(p.price, func(meter *search.Meter) {
		for climbed = true; !meter.Stopped(); p.ask(d, meter) {
			p.Ladder.Next(p.run.Bound(), p.run.Objective())
		}
	})
	if climbed && !p.relaxation.Settled(&p.Prices) {
		p.Owed /= 4 // it has had most of its turn
	}
}

// price runs a round of pricing, and then spends half as much on schedules.
func (p *prover) price() {
	run, began := p.run, p.run.Used()
	if p.relaxation.Settled(&p.Prices) {
		p.Owed = 4 * p.Share
		run.Turn(p.Share/8, p.polish)
		return
	}
	relaxed := p.relaxation.Ascend(&p.Prices, p.finishes(p.best()), run.Meter)
	if relaxed == nil {
		return
	}
	p.relaxation.Certify(run, &p.Prices)
	run.Prove("prices", p.Prices.Bound)
	p.Share, p.threads = max(run.Used()-began, p.Share, 100_000), nil
	p.Owed = p.Share
	order := p.modifiedDueDate(relaxed)
	p.offer("prices", order)
	run.Turn(p.Share/4, func() { p.descend(order) })
	run.Turn(p.Share/8, p.polish)
}

func (p *prover) finishes(order []int) []int64 {
	finish, clock := make([]int64, len(order)), p.start
	for _, job := range order {
		clock += p.jobs[job].Duration
		finish[job] = clock
	}
	return finish
}

// descend tries near moves before far ones, as they gain more for their cost.
func (p *prover) descend(order []int) {
	for reach := 8; reach < 8*len(order) && !p.run.Stopped(); reach *= 8 {
		for range 20 {
			if p.descent.Pass(order, p.start, reach, p.run.Meter) == 0 {
				break
			}
		}
	}
	p.offer("local-search", order)
}

// polish moves a job of the best order at random, and descends from there, again and again.
func (p *prover) polish() {
	for kicks := 0; !p.run.Spend(len(p.jobs)); kicks++ {
		order := p.best()
		if kicks > 0 {
			search.Move(order, p.run.Rand.IntN(len(order)), p.run.Rand.IntN(len(order)))
		}
		p.descend(order)
	}
}

// decompose climbs the ladder for as long as it is owed.
func (p *prover) decompose() {
	run := p.run
	if !run.FitsDepth(len(p.jobs) * run.Threads) {
		p.Owed = 0
	}
	for p.Owed > 0 && !run.Stopped() && p.prepare() {
		p.Ladder.Next(run.Bound(), run.Objective())
		began := run.Used()
		run.Turn(min(p.Owed, longestTurn), func() {
			if p.Share < search.ParallelFrom {
				p.ask(p.threads[0], run.Meter)
				return
			}
			run.Race(func(thread int, meter *search.Meter) { p.ask(p.threads[thread], meter) })
		})
		p.Owed -= run.Used() - began
	}
}

func (p *prover) ask(d *decomposition, meter *search.Meter) {
	d.meter = meter
	all := d.find(0, int32(len(p.jobs)-1), int32(len(p.jobs)))
	best := d.solve(all, all.size, p.start, p.Ladder.Limit)
	cost := best.Value
	if meter.Stopped() {
		return
	}
	if p.run.Prove("decomposition", cost); best.Tag != search.TagBound && cost < p.run.Objective() {
		if order := d.arrange(nil, all, p.start, cost); len(order) == len(p.jobs) {
			p.offer("decomposition", order)
		}
	}
}

// prepare makes the threads' decompositions for the best prices. The memo holds true costs, so it outlives them.
func (p *prover) prepare() bool {
	if p.threads != nil {
		return true
	}
	run := p.run
	floors := p.relaxation.Floors(p.Prices.Best, run.Objective()-p.Prices.Bound, run.Memory/8, run.Meter)
	if floors == nil {
		return false
	}
	rank := make([]int32, len(p.jobs))
	for i, job := range p.byDuration {
		rank[job] = int32(i)
	}
	for thread := range run.Threads {
		d := &decomposition{memo: p.memo, sets: sets{jobs: p.jobs, rank: rank, floors: floors, limit: run.Memory / 8 / int64(run.Threads)}}
		if thread > 0 {
			d.stray = rand.New(rand.NewPCG(run.Rand.Uint64(), 0))
		}
		p.threads = append(p.threads, d)
	}
	return true
}
