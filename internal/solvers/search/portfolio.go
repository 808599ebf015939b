package search

import (
	"slices"
	"sync"
)

// Method is one way in which a problem improves its schedule or its bound.
type Method struct {
	// Turn works until the meter says stop, and returns whether another turn could add anything. One method's turns
	// never overlap, but may be on any thread, so only one method of a portfolio may use [Run.Rand].
	Turn func(*Meter) (more bool)
	Aim  Aim
	// Share is its claim on the effort, against the others'; 0 means 1. What it achieves raises that up to fourfold.
	Share float64
	// Threads is how many the run must have for the method to take part, as for a second copy of a local search.
	Threads int
	// Restarts says that a turn begins again rather than going on, so each is twice as long as the last.
	Restarts bool
	// Shortest is the least work in which a turn gets anywhere, where that grows with the instance.
	Shortest int64
	// Seat matters where a solve has several daemons. Each runs the methods that aim at schedules alone, with a seed of
	// its own. Any other would do the same work on each, so it runs in this seat only, or with the leader if that is empty.
	Seat int
}

// Aim is what a method is given credit for.
type Aim int

// The aims. A method may have both.
const (
	Schedules Aim = 1 << iota
	Bounds
)

// Portfolio is how a run's effort has been shared among methods. It belongs in a checkpoint.
type Portfolio struct {
	Accounts []Account
}

// Account is what one method has had, and what it has achieved.
type Account struct {
	Work    int64   // in all its turns
	Charged float64 // each turn's work ÷ its share at the time; the least charged goes next
	// The shares of the gap that it closed, and the work that took, with older turns counting for less.
	Closed, Effort float64
}

const (
	shortestTurn = 50_000
	longestTurn  = 50_000_000 // of a method that goes on where it stopped: about a tenth of a second
)

// Pursue gives the methods turns, on as many threads as are allowed, until the run stops or none has more to add.
// It is stride scheduling (Waldspurger and Weihl 1995), with each share raised by what the method has paid of late.
// Within a [Meter.Turn], it returns when that ends.
func (r *Run) Pursue(portfolio *Portfolio, methods ...Method) {
	r.pursue(portfolio, methods, false)
}

// Alternate is [Run.Pursue] for methods that share their state: they all run on the solver's own goroutine.
func (r *Run) Alternate(portfolio *Portfolio, methods ...Method) { r.pursue(portfolio, methods, true) }

func (r *Run) pursue(portfolio *Portfolio, methods []Method, entwined bool) {
	if len(portfolio.Accounts) != len(methods) {
		portfolio.Accounts = make([]Account, len(methods))
	}
	d := &scheduler{run: r, accounts: portfolio.Accounts, methods: methods, entwined: entwined,
		busy: make([]bool, len(methods)), ended: make([]bool, len(methods))}
	for more := true; more && !r.Stopped(); {
		threads := d.threads()
		r.parallel(threads, func(_ int, meter *Meter) {
			for ran := true; ran && !meter.Stopped() && d.threads() == threads; {
				ran = d.runTurn(threads, meter)
			}
		})
		more = d.next(d.threads()) >= 0
	}
}

type scheduler struct {
	run      *Run
	methods  []Method
	entwined bool // the methods share their state

	mu          sync.Mutex
	accounts    []Account
	busy, ended []bool
}

func (d *scheduler) threads() int {
	d.mu.Lock()
	defer d.mu.Unlock()
	var work int64
	for _, account := range d.accounts {
		work += account.Work
	}
	if work < ParallelFrom || d.entwined {
		return 1
	}
	return min(int(d.run.allowed.Load()), len(d.methods))
}

// next is the free method that has been charged least, or -1.
func (d *scheduler) next(threads int) int {
	next := -1
	for i, method := range d.methods {
		if d.busy[i] || d.ended[i] || method.Threads > threads || d.claim(i) == 0 {
			continue
		}
		if next < 0 || d.accounts[i].Charged < d.accounts[next].Charged {
			next = i
		}
	}
	return next
}

// claim is the factor on a method's share in this run. A method that only one of a solve's daemons runs claims its
// share of them all, so that the effort is divided as among the threads of one daemon.
func (d *scheduler) claim(i int) float64 {
	method, seat, partners := &d.methods[i], d.run.Seat, d.run.Partners()
	const favour = 8 // methods that cannot be parted all run, and each helper leans on another
	switch {
	case d.entwined && seat > 0 && i == seat%len(d.methods):
		return favour
	case d.entwined, method.Aim == Schedules:
		return 1
	case method.Seat == seat, seat == 0 && !slices.Contains(partners, method.Seat):
		return float64(1 + len(partners))
	}
	return 0
}

// runTurn runs one turn, and reports whether there was one to run.
func (d *scheduler) runTurn(threads int, meter *Meter) bool {
	d.mu.Lock()
	i := d.next(threads)
	if i < 0 {
		d.mu.Unlock()
		return false
	}
	method, account, share := &d.methods[i], &d.accounts[i], d.share(i)*max(d.claim(i), 1)
	for other := range d.methods {
		if d.claim(other) == 0 { // or it would have all the turns when it comes back
			d.accounts[other].Charged = max(d.accounts[other].Charged, account.Charged)
		}
	}
	turn := min(account.Work/4+shortestTurn, longestTurn)
	if method.Restarts {
		turn = account.Work + shortestTurn
	}
	turn = max(turn, method.Shortest)
	// Charged in advance, so that short runs of one solve do not all go to the same method.
	account.Charged += float64(turn) / share
	d.busy[i] = true
	d.mu.Unlock()

	objective, bound, began, more := d.run.Objective(), d.run.Bound(), meter.used, true
	meter.Turn(turn, func() { more = method.Turn(meter) })

	d.mu.Lock()
	defer d.mu.Unlock()
	work := max(meter.used-began, turn/4) // a method with nothing to do for now must not spin
	const memory = 0.85
	account.Work += work
	account.Charged += float64(work-turn) / share
	account.Closed = memory*account.Closed + d.closed(method.Aim, objective, bound)
	account.Effort = memory*account.Effort + float64(work)
	d.busy[i], d.ended[i] = false, !more
	return true
}

// closed is the share of the gap that has gone, on the sides aimed at, since it stood at objective and bound.
func (d *scheduler) closed(aim Aim, objective, bound int64) (share float64) {
	if objective == NoObjective || bound == NoBound || objective == bound {
		return 0
	}
	if aim&Schedules != 0 {
		share += float64(objective - d.run.Objective())
	}
	if aim&Bounds != 0 {
		share += float64(d.run.Bound() - bound)
	}
	return share / (float64(objective) - float64(bound))
}

// share compares a method with those of a like aim only: a schedule and a bound are not worth the same to a user,
// and the problem's own shares say how they weigh.
func (d *scheduler) share(i int) float64 {
	rate := func(i int) float64 { return d.accounts[i].Closed / max(d.accounts[i].Effort, 1) }
	share, best := d.methods[i].Share, 0.0
	if share == 0 {
		share = 1
	}
	for other, method := range d.methods {
		if method.Aim&d.methods[i].Aim != 0 && !d.ended[other] {
			best = max(best, rate(other))
		}
	}
	// One that has closed less than a thousandth of the gap lately has stalled, even if it is the best of its kind.
	if best > 0 {
		share *= 1 + 3*rate(i)/best*min(1000*d.accounts[i].Closed, 1)
	}
	return share
}
