package dispatch

import (
	"math"

	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/incumbent"
)

const method = "dispatch"

// State is what a checkpoint holds of a [Tuner].
type State struct {
	Random    search.Random
	Rule      Rule // the best so far
	Breaches  int
	Objective int64
	Tries     int
	Failures  int // since the last success
}

// Tuner searches for the rule that suits a shop, by random steps from the best so far. On a large shop one better
// rule gains more than many moves would.
type Tuner struct {
	*State
	best    *incumbent.Incumbent
	profile *profile
}

// NewTuner prepares a tuner.
func NewTuner(best *incumbent.Incumbent, state *State) *Tuner {
	return &Tuner{State: state, best: best, profile: newProfile(best.Shop)}
}

// First builds and proposes the plan of the default rule, whatever the limits say.
func (t *Tuner) First() *Result {
	result := Build(t.best.Shop, t.profile.priorities(DefaultRule), nil)
	t.consider(DefaultRule, result)
	return result
}

// Worthwhile reports whether to try another rule. On a small shop a local search gains more in the same time, and a
// replan has its own plan to start from.
func (t *Tuner) Worthwhile() bool {
	n := len(t.best.Shop.Operations)
	return t.best.Hint == nil && t.Failures < min(n/20, 25) && t.Tries < min(5_000_000/n, 150)
}

// Try builds the plan of one more rule.
func (t *Tuner) Try(meter *search.Meter) {
	rule := t.Rule
	for _, value := range []*float64{&rule.Lookahead, &rule.Allowance, &rule.Thrift, &rule.Foresight, &rule.Focus} {
		if t.Random.Coin() {
			*value = min(max(*value*math.Exp(2.4*(t.Random.Float()-0.5)), 0.01), 1000)
		}
	}
	rule.Focus = min(rule.Focus, 8)
	meter.Spend(30 * len(t.best.Shop.Operations))
	if result := Build(t.best.Shop, t.profile.priorities(rule), meter); result != nil {
		t.consider(rule, result)
	}
}

func (t *Tuner) consider(rule Rule, result *Result) {
	if t.Failures++; t.Tries == 0 || result.Breaches < t.Breaches || result.Breaches == t.Breaches && result.Objective < t.Objective {
		t.Rule, t.Breaches, t.Objective, t.Failures = rule, result.Breaches, result.Objective, 0
	}
	if t.Tries++; result.Breaches == 0 {
		t.best.Propose(method, result.Objective, result.End, result.Plan)
	}
}
