package floor

import "takt/internal/solvers/tools/lcg"

// The kinds of reason.
const (
	byLag     = iota // lag A pushed the bound
	byNoRoom         // lag A does not fit, so its condition is false
	byCrowd          // hold B of pool A would overlap too much else, if it began sooner
	byCrowdUp        // the same, backward in time
	byExcess         // hold B of pool A overlaps too much else to be any larger
)

// agenda is the constraints that are looked at as a whole, once the lags have nothing more to say.
type agenda struct {
	checks    []check
	listeners [][]int32 // by view: the checks that its rise concerns
	due       [2][]int32
	decisions int // and other fresh starts of propagation
}

type check struct {
	propagate      func() bool
	price          int
	due            bool
	runs, decision int // since that decision
}

// mostRuns is how often a dear check runs between two decisions. Such checks only see sooner what the search would find
// anyway, and one can form a cycle with the lags that would never end.
const mostRuns = 64

// spent counts a run of a check, and reports whether it is one too many.
func (a *agenda) spent(c *check) bool {
	if c.decision != a.decisions {
		c.runs, c.decision = 0, a.decisions
	}
	c.runs++
	return c.price == dear && c.runs > mostRuns
}

// The prices of checks. The cheap go first.
const (
	cheap = iota
	dear
)

func (a *agenda) schedule(propagate func() bool, price int) int32 {
	a.checks = append(a.checks, check{propagate: propagate, price: price})
	return int32(len(a.checks) - 1)
}

func (a *agenda) listen(check int32, views ...lcg.View) {
	for _, view := range views {
		listeners := a.listeners[view]
		if len(listeners) == 0 || listeners[len(listeners)-1] != check {
			a.listeners[view] = append(listeners, check)
		}
	}
}

func (a *agenda) remind(number int32) {
	if c := &a.checks[number]; !c.due {
		c.due = true
		a.due[c.price] = append(a.due[c.price], number)
	}
}

// wakeAll draws the conclusions that no rise would lead to.
func (m *Model) wakeAll() {
	for number := range m.checks {
		m.remind(int32(number))
	}
	for _, number := range m.watched {
		m.Broken = m.Broken || !m.apply(&m.lags[number])
	}
}

// Raised implements [lcg.Theory].
func (m *Model) Raised(view lcg.View) bool {
	for _, number := range m.listeners[view] {
		m.remind(number)
	}
	return m.followLags(view)
}

// Settle implements [lcg.Theory].
func (m *Model) Settle() bool {
	m.round++
	before := m.Moment()
	for price, due := range m.due {
		for len(due) > 0 && m.Moment() == before {
			c := &m.checks[due[0]]
			due = due[:copy(due, due[1:])]
			c.due, m.due[price] = false, due
			if !m.spent(c) && !c.propagate() {
				return false
			}
		}
	}
	return true
}

// Explain implements [lcg.Theory].
func (m *Model) Explain(into []lcg.Literal, literal lcg.Literal, reason lcg.Reason, moment int32) []lcg.Literal {
	switch reason.Kind {
	case byLag:
		return m.explainLag(into, &m.lags[reason.A], literal.Bound, moment)
	case byNoRoom:
		return m.explainNoRoom(into, &m.lags[reason.A], moment)
	case byExcess:
		return m.explainExcess(into, m.pools[reason.A], reason.B, literal, moment)
	default:
		return m.explainCrowd(into, literal, reason, moment)
	}
}
