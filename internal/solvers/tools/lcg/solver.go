// Package lcg is the core of a lazy clause generation solver (Ohrimenko, Stuckey and Codish 2009). A [Theory] tightens
// the bounds of integer variables and says why; each conflict is traced back to a clause that forbids its cause.
//
// As in Aries (Bit-Monnot 2023), a literal is a bound itself, and no variable is made for it. So nothing here depends
// on how large the numbers are.
package lcg

// View is a variable (an even number) or its negation (the next). An upper bound is a lower bound on the negation.
// A view of a Boolean variable also stands for a value of it: the even one for true.
type View int32

// The views of a Boolean variable that is always true.
const (
	True  View = 0
	False View = 1
)

// Literal says that a view is at least a bound.
type Literal struct {
	View  View
	Bound int64
}

// Not is the opposite literal.
func (l Literal) Not() Literal { return Literal{l.View ^ 1, 1 - l.Bound} }

// Literal says that the view of a Boolean variable holds.
func (v View) Literal() Literal { return Literal{v, int64(^v & 1)} }

// Reason is enough to work out later why a bound was tightened. Kinds from 0 up are the theory's.
type Reason struct{ Kind, A, B int32 }

const (
	byDecision = -1 - iota
	byClause   // A is the clause
	byLiterals // A to B of Solver.stored
	bySum      // A is the sum; B is the term that has no more room, or -1 for the limit
)

// Theory is the constraints that are not clauses. Its methods return false as soon as [Solver.Imply] does.
type Theory interface {
	// Raised draws the cheap conclusions from a view's new bound.
	Raised(view View) bool
	// Settle draws dearer ones, once the cheap ones are used up. It is called again until it draws none.
	Settle() bool
	// Explain appends literals that imply the one given, which may be weaker than what was concluded.
	// They held at that moment: see [Solver.LowerAt].
	Explain(into []Literal, literal Literal, reason Reason, moment int32) []Literal
}

// event is the tightening of one bound. Its place on the trail is its moment.
type event struct {
	old      int64
	view     View
	previous int32 // the view's event before this, or -1
	level    int32
	reason   Reason
}

// level is where a decision's consequences begin, in the lists that backtracking cuts short.
type level struct{ trail, stored, parked int }

// Solver holds the bounds, and the clauses. Add all variables and constraints before the first decision.
type Solver struct {
	Lower []int64 // by view; read only
	Work  int     // steps of inner loops; the theory adds its own, and the caller takes them away

	theory     Theory
	first      []int64 // by view: the bound that it was added with
	latest     []int32 // by view: its last event, or -1
	trail      []event
	propagated int // events
	levels     []level
	stored     []Literal
	conflict   []Literal // hold, but cannot all hold
	sums       []*Sum

	clauses
	activities
	analysis
}

// New makes a solver with room for so many variables.
func New(theory Theory, variables int) *Solver {
	views := 2 * (variables + 1)
	s := &Solver{theory: theory, Lower: make([]int64, 0, views), first: make([]int64, 0, views), latest: make([]int32, 0, views)}
	s.watches, s.strongest = make([][]watch, 0, views), make([]int32, 0, views)
	s.activity, s.place = make([]float64, 0, views/2), make([]int32, 0, views/2)
	s.increment, s.clauseIncrement = 1, 1
	s.Integer(1, 1)
	return s
}

// Integer adds a variable.
func (s *Solver) Integer(lower, upper int64) View {
	view := View(len(s.Lower))
	s.Lower, s.latest = append(s.Lower, lower, -upper), append(s.latest, -1, -1)
	s.first = append(s.first, lower, -upper)
	s.watches, s.strongest = append(s.watches, nil, nil), append(s.strongest, 0, 0)
	s.activity, s.place = append(s.activity, 0), append(s.place, neverQueued)
	s.contested = append(s.contested, lower)
	return view
}

// Boolean adds a variable to branch on.
func (s *Solver) Boolean(priority float64) View {
	view := s.Integer(0, 1)
	s.Branch(view, priority)
	return view
}

// Branch lets [Solver.MostActive] offer a variable. Until conflicts tell better, a higher priority, up to 1, goes first.
func (s *Solver) Branch(view View, priority float64) {
	s.activity[view/2], s.place[view/2] = priority, notQueued
	s.enqueue(int32(view / 2))
}

// Upper is a view's upper bound.
func (s *Solver) Upper(view View) int64 { return -s.Lower[view^1] }

// Holds reports whether the view of a Boolean variable is true.
func (s *Solver) Holds(view View) bool { return s.Lower[view]+int64(view&1) > 0 }

// Entails reports whether a literal is true.
func (s *Solver) Entails(l Literal) bool { return s.Lower[l.View] >= l.Bound }

// LowerAt is a view's bound just before a moment, and the moment at which it got it: -1 if it always had it.
func (s *Solver) LowerAt(view View, moment int32) (bound int64, since int32) {
	bound, since = s.Lower[view], s.latest[view]
	for since >= moment {
		bound, since = s.trail[since].old, s.trail[since].previous
	}
	return bound, since
}

// Level is the number of decisions in force.
func (s *Solver) Level() int { return len(s.levels) }

// Imply makes a literal true. It returns false if that is a conflict.
func (s *Solver) Imply(l Literal, reason Reason) bool {
	old := s.Lower[l.View]
	if l.Bound <= old {
		return true
	}
	if opposite := (Literal{l.View ^ 1, s.Lower[l.View^1]}); l.Bound > -opposite.Bound {
		s.conflict = append(s.explain(s.conflict[:0], opposite.Not(), reason, int32(len(s.trail))), opposite)
		return false
	}
	s.trail = append(s.trail, event{old, l.View, s.latest[l.View], int32(len(s.levels)), reason})
	s.Lower[l.View], s.latest[l.View] = l.Bound, int32(len(s.trail)-1)
	return true
}

// Because is a reason for a theory that would rather explain at once. It copies the literals.
func (s *Solver) Because(literals []Literal) Reason {
	s.stored = append(s.stored, literals...)
	return Reason{byLiterals, int32(len(s.stored) - len(literals)), int32(len(s.stored))}
}

// Fail reports a conflict: literals that hold, but cannot all hold. It returns false.
func (s *Solver) Fail(literals []Literal) bool {
	s.conflict = append(s.conflict[:0], literals...)
	return false
}

// Decide opens a level with a literal that is neither true nor false.
func (s *Solver) Decide(l Literal) {
	s.levels = append(s.levels, level{len(s.trail), len(s.stored), len(s.parked)})
	s.Imply(l, Reason{Kind: byDecision})
}

// Outcome is how propagation ended.
type Outcome int

// The outcomes.
const (
	Settled    Outcome = iota // nothing more follows
	Conflict                  // call Learn
	Unfinished                // Work has passed the slice; call again
)

// slice is the work after which Propagate hands back, so that the caller can look at its limits.
const slice = 100_000

// Propagate draws conclusions, first in first out.
func (s *Solver) Propagate() Outcome {
	for limit := s.Work + slice; s.Work < limit; {
		if s.propagated == len(s.trail) {
			if !s.theory.Settle() {
				return Conflict
			} else if s.propagated == len(s.trail) {
				s.forgetRoot()
				return Settled
			}
		}
		view := s.trail[s.propagated].view
		s.propagated++
		s.Work += 12
		if s.latest[view] == int32(s.propagated-1) && (!s.visit(view) || !s.theory.Raised(view)) {
			return Conflict
		}
	}
	if s.propagated > len(s.trail)/2 {
		s.forgetRoot()
	}
	return Unfinished
}

// forgetRoot drops the propagated events that no decision led to, as nothing will ask why they hold.
func (s *Solver) forgetRoot() {
	if len(s.levels) > 0 {
		return
	}
	for _, e := range s.trail {
		s.latest[e.view] = -1
	}
	s.trail, s.stored, s.propagated = s.trail[:copy(s.trail, s.trail[s.propagated:])], s.stored[:0], 0
	for moment := range s.trail {
		e := &s.trail[moment]
		e.previous, s.latest[e.view] = s.latest[e.view], int32(moment)
	}
}

// Backtrack keeps only so many decisions.
func (s *Solver) Backtrack(keep int) {
	if keep >= len(s.levels) {
		return
	}
	first := s.levels[keep]
	for i := len(s.trail) - 1; i >= first.trail; i-- {
		e := &s.trail[i]
		s.Lower[e.view], s.latest[e.view] = e.old, e.previous
		s.enqueue(int32(e.view / 2))
	}
	for _, variable := range s.parked[first.parked:] {
		s.enqueue(variable)
	}
	s.Work += 2 * (len(s.trail) - first.trail + len(s.parked) - first.parked)
	s.trail, s.stored, s.parked, s.levels = s.trail[:first.trail], s.stored[:first.stored], s.parked[:first.parked], s.levels[:keep]
	s.propagated = min(s.propagated, first.trail)
}

// TrailBytes is the memory that the deepest descent so far has taken.
func (s *Solver) TrailBytes() int64 {
	return int64(32*cap(s.trail) + 16*cap(s.marks) + 16*cap(s.stored))
}

// Moment is the moment of the next event.
func (s *Solver) Moment() int32 { return int32(len(s.trail)) }
