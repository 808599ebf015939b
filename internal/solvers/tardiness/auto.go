package tardiness

import (
	"math/rand/v2"
	"sync/atomic"

	"takt/internal/solvers/search"
	"takt/internal/solvers/tools/dynasearch"
	"takt/internal/solvers/tools/price"
)

// state is what a checkpoint holds, beside the memo.
type state struct {
	Prices    price.Ascent
	Ladder    search.Ladder
	Portfolio search.Portfolio
}

// greedyUpTo is the number of jobs beyond which the greedy method costs more than a proof.
const greedyUpTo = 20

// prover is the state of auto that is rebuilt after a checkpoint.
type prover struct {
	*book
	state
	relaxation *price.Relaxation
	descent    *dynasearch.Descent
	descended  int64 // the least cost at which a descent has come to its end
	memo       *search.Memo

	// What pricing hands to the other methods, which may be on other threads.
	floors    atomic.Pointer[price.Floors]
	suggested atomic.Pointer[[]int]
}

func (b *book) auto() {
	run := b.run
	order := b.modifiedDueDate(search.Column(b.jobs, func(job price.Job) int64 { return job.Due }))
	if b.offer("modified-due-date", order); run.Stopped() {
		return
	}
	p := &prover{book: b, descent: dynasearch.New(b.jobs), descended: search.NoObjective,
		memo: search.NewMemo(run.Memory*5/8, run.Threads > 1)}
	if !run.Keep(&p.state, p.memo) && len(b.jobs) <= greedyUpTo {
		b.greedy(&fixing{})
	}
	if p.relaxation = price.Relax(b.jobs, []int64{b.start}); p.Prices.Round > 0 {
		p.publishFloors(run.Meter)
	}
	// Pricing and the proof claim no credit, so that their shares stay equal: pricing closes most of the gap at once,
	// and the proof its part only at the very end.
	methods := []search.Method{{Turn: p.price}, {Turn: p.improve, Aim: search.Schedules, Share: 0.06, Shortest: int64(200 * len(b.jobs))}}
	if run.FitsDepth(len(b.jobs) * run.Threads) {
		rank := search.Column(search.Inverse(b.byDuration), func(place int) int32 { return int32(place) })
		methods = append(methods, search.Method{Turn: p.decomposer(0, rank)})
		for thread := 1; thread < run.Threads; thread++ { // these repeat some of the first one's work
			methods = append(methods, search.Method{Turn: p.decomposer(thread, rank), Share: 0.3, Threads: thread + 1})
		}
	}
	run.Pursue(&p.Portfolio, methods...)
}

// price runs a round of pricing, and follows the prices to a schedule.
func (p *prover) price(meter *search.Meter) (more bool) {
	if p.relaxation.Settled(&p.Prices) {
		return false
	}
	meter.Finish(func() {
		relaxed := p.relaxation.Ascend(&p.Prices, p.finishes(p.best()), meter)
		if relaxed == nil {
			return
		}
		p.relaxation.Certify(p.run, &p.Prices)
		p.run.Prove("prices", p.Prices.Bound)
		order := p.modifiedDueDate(relaxed)
		p.offer("prices", order)
		p.suggested.Store(&order)
		p.publishFloors(meter)
	})
	return true
}

func (p *prover) publishFloors(meter *search.Meter) {
	if floors := p.relaxation.Floors(p.Prices.Best, p.run.Objective()-p.Prices.Bound, p.run.Memory/8, meter); floors != nil {
		p.floors.Store(floors)
	}
}

func (p *prover) finishes(order []int) []int64 {
	finish, clock := make([]int64, len(order)), p.start
	for _, job := range order {
		clock += p.jobs[job].Duration
		finish[job] = clock
	}
	return finish
}

// improve descends from the order that the prices suggest, if that is new, and then kicks the best order.
func (p *prover) improve(meter *search.Meter) (more bool) {
	if order := p.suggested.Swap(nil); order != nil {
		p.descend(*order, meter)
	}
	if p.run.Objective() < p.descended {
		p.descend(p.best(), meter)
	}
	for !meter.Spend(4 * len(p.jobs)) {
		order := p.best()
		p.descent.Kick(order, p.start, p.run.Rand.IntN, meter)
		p.offer("local-search", order)
	}
	return true
}

// descend tries near moves before far ones, as they gain more for their cost.
func (p *prover) descend(order []int, meter *search.Meter) {
	for reach := 8; reach < 8*len(order) && !meter.Stopped(); reach *= 8 {
		for range 20 {
			if p.descent.Pass(order, p.start, reach, meter) == 0 {
				break
			}
		}
	}
	if p.offer("local-search", order); !meter.Stopped() {
		p.descended = min(p.descended, dynasearch.Cost(p.jobs, order, p.start))
	}
}

// decomposer is one thread's climb of the ladder. The threads ask the same question, and meet in the memo. That holds
// true costs, so it outlives the prices; the sets do not.
func (p *prover) decomposer(thread int, rank []int32) func(*search.Meter) bool {
	d := &decomposition{memo: p.memo}
	if thread > 0 {
		d.stray = rand.New(rand.NewPCG(p.run.Rand.Uint64(), 0))
	}
	return func(meter *search.Meter) (more bool) {
		floors, n := p.floors.Load(), int32(len(p.jobs))
		if floors == nil {
			return true
		}
		if floors != d.floors {
			d.sets = sets{jobs: p.jobs, rank: rank, floors: floors, limit: p.run.Memory / 8 / int64(p.run.Threads)}
		}
		d.meter = meter
		all := d.find(0, n-1, n)
		solve := func(limit int64) search.Entry { return d.solve(all, all.size, p.start, limit) }
		p.Ladder.Climb(p.run, meter, "decomposition", solve, func(cost int64) {
			if order := d.arrange(nil, all, p.start, cost); len(order) == len(p.jobs) {
				p.offer("decomposition", order)
			}
		})
		return true
	}
}
