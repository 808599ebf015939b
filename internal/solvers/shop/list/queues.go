package list

import (
	"math"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// Queues reports whether a shop suits the timer that only queues. It puts nothing off for a longest wait, and knows
// nothing of tools that stay on their machine.
func Queues(shop *plant.Shop) bool {
	tied := 0
	for _, operation := range shop.Operations {
		if operation.Modes[0].Terms().MaxWait != plant.Never {
			tied++
		}
	}
	return 4*tied < len(shop.Operations) && !shop.Features().Has(plant.Mounted) && newPools(shop, &calendar.Duties{}).largest <= mostUnits
}

// queues is the timer that puts each operation behind all that its machine and its people have. All that the head of a
// list means for its tail is then one short vector, the frontier: when each machine and each unit of a pool is free.
// That is kept for the start of each block of positions. A move is timed from its first block on, until the frontier
// is what it was, or the list is too far behind to catch up. So it costs what it touches, and not the whole plan.
type queues struct {
	shop      *plant.Shop
	goal      *goal
	duties    calendar.Duties
	pools     *pools
	followers [][]int
	stations  []station  // by machine
	supplies  []supply   // by material
	nodes     []node     // by operation
	size      int        // of a block
	frontier  []int64    // as the operations are placed
	kept, new checkpoint // of the kept list, and of the one on trial
	total     tally      // of the kept list
	moves     int
	adapts    bool
	outOfTurn int // frozen work, which no move mends

	// Of the trial.
	list     *draft
	saved    []savedNode
	tally    tally
	reach    int // the last position of an operation whose predecessor has changed
	held     []pick
	picks    []pick
	lanes    [][]int
	arrivals []plant.Receipt
	journal  *journal // nil unless a timetable is being written
	steps    int
}

// checkpoint is, for each block, the frontier before it and what its operations come to.
type checkpoint struct {
	frontiers []int64
	tallies   []tally
}

// tally is what some operations come to.
type tally struct {
	worth, cost float64
	main, added int64
	breaches    int
}

type savedNode struct {
	operation int
	node
}

func newQueues(shop *plant.Shop, goal *goal) *queues {
	q := &queues{shop: shop, goal: goal, followers: shop.Followers()}
	q.pools = newPools(shop, &q.duties)
	for m := range shop.Machines {
		q.addStation(&shop.Machines[m])
	}
	for _, pool := range q.pools.all {
		pool.slot = len(q.frontier)
		q.frontier = append(q.frontier, slices.Repeat([]int64{-plant.Never}, pool.units)...)
	}
	q.addSupplies()
	q.addNodes()
	q.size = max(int(Tune.Size), len(q.frontier)/6)
	blocks := (len(q.nodes) + q.size - 1) / q.size
	for _, c := range []*checkpoint{&q.kept, &q.new} {
		*c = checkpoint{make([]int64, (blocks+1)*len(q.frontier)), make([]tally, blocks)}
	}
	copy(q.kept.frontiers, q.frontier)
	return q
}

func (q *queues) before(c *checkpoint, block int) []int64 {
	return c.frontiers[block*len(q.frontier):][:len(q.frontier)]
}

func (q *queues) load(list *draft) verdict {
	q.moves, q.outOfTurn = q.countMoves(list), list.outOfTurn()
	q.adapts = false
	defer func() { q.adapts = q.shop.Former == nil && Tune.C > 0 }()
	q.keep(0, q.run(list, 0, len(q.nodes), math.Inf(1)))
	return q.verdict(q.total, q.moves)
}

func (q *queues) try(list *draft, ceiling float64) (v verdict, kept bool) {
	moves := q.countMoves(list)
	limit := ceiling - q.verdict(q.total, moves).worth
	first := list.firstAffected() / q.size
	end := q.run(list, first, list.to, limit)
	if end < 0 {
		for _, saved := range q.saved {
			q.nodes[saved.operation] = saved.node
		}
		return v, false
	}
	q.moves = moves
	for _, saved := range q.saved {
		list.Choices[saved.operation].Machine = q.nodes[saved.operation].mode.Machine
	}
	Kept++
	q.keep(first, end)
	return q.verdict(q.total, moves), true
}

// run times a list from a block on, and at least up to a position. It returns the block from which nothing differs from
// the kept list; or -1 if the list is worth more than that by over a limit, or looks as if it will be.
func (q *queues) run(list *draft, block, last int, limit float64) (end int) {
	q.list, q.saved, q.reach = list, q.saved[:0], last
	copy(q.frontier, q.before(&q.kept, block))
	var change, left float64
	for _, t := range q.kept.tallies[block:] {
		left += t.cost
	}
	Tries++
	for position := block * q.size; position < len(q.nodes); {
		q.tally = q.nothing()
		for until := min(position+q.size, len(q.nodes)); position < until; position++ {
			q.place(position)
		}
		Ops += q.size
		q.steps += 9*q.size + len(q.frontier)/4
		change += q.tally.worth - q.kept.tallies[block].worth
		q.new.tallies[block] = q.tally
		block++
		if position > q.reach && slices.Equal(q.frontier, q.before(&q.kept, block)) {
			break
		}
		left -= q.kept.tallies[block-1].cost
		if position > last {
			if change > limit+min(Tune.Margin*q.goal.scale, Tune.Alpha*left) {
				return -1
			}
		}
		copy(q.before(&q.new, block), q.frontier)
	}
	if change > limit {
		return -1
	}
	return block
}

func (q *queues) nothing() tally {
	if q.goal.sums {
		return tally{}
	}
	return tally{main: -plant.Never}
}

// keep makes some blocks of the trial the kept ones.
func (q *queues) keep(first, end int) {
	width := len(q.frontier)
	copy(q.kept.frontiers[(first+1)*width:max(end, first+1)*width], q.new.frontiers[(first+1)*width:])
	copy(q.before(&q.kept, end), q.frontier)
	copy(q.kept.tallies[first:end], q.new.tallies[first:])
	q.total = q.nothing()
	for _, t := range q.kept.tallies {
		q.total.worth += t.worth
		q.total.added += t.added
		q.total.breaches += t.breaches
		q.addMain(&q.total, t.main)
	}
	q.steps += len(q.kept.tallies) + (end-first)*width/8
}

func (q *queues) addMain(t *tally, cost int64) {
	if q.goal.sums {
		t.main += cost
	} else {
		t.main = max(t.main, cost)
	}
}

func (q *queues) verdict(t tally, moves int) verdict {
	moved := q.shop.Rates.Move * int64(moves)
	return verdict{t.worth + float64(moved), q.shop.MainRate()*t.main + t.added + moved, t.breaches + q.outOfTurn}
}

// countMoves is how many operations of the former plan a list does not keep.
func (q *queues) countMoves(list *draft) int {
	former := q.shop.Former
	if former == nil {
		return 0
	}
	if q.lanes == nil {
		q.lanes = make([][]int, len(q.shop.Machines))
	}
	for _, operation := range list.Order {
		if machine := former.Seats[operation].Machine; machine == list.Choices[operation].Machine && machine >= 0 {
			q.lanes[machine] = append(q.lanes[machine], operation)
		}
	}
	moves := former.Count
	for machine, lane := range q.lanes {
		moves -= q.shop.Kept(machine, lane)
		q.lanes[machine] = lane[:0]
	}
	q.steps += 2 * len(list.Order)
	return moves
}

func (q *queues) timing(operation int) timing {
	n := &q.nodes[operation]
	return timing{n.start, n.finish, n.mode.Machine}
}

func (q *queues) work() (work int) {
	work, q.steps = q.steps, 0
	return work
}
