package lcg

import (
	"cmp"
	"slices"
)

// Nogoods is what a solver has learned, for another with the same variables and constraints. As a gob it takes under 8 MiB.
type Nogoods struct {
	Sizes, Glues []int32 // by clause; a fixed bound is a clause of one literal
	Views        []View  // by literal
	Bounds       []int64
	Active       []int32 // variables
	Activities   []float32
}

const (
	savedLiterals   = 400_000 // at most 16 bytes each
	savedActivities = 100_000 // at most 11
)

// Nogoods copies the bounds that hold for good, the most useful clauses and the highest activities.
// It may be called between any two calls of the solver's other methods.
func (s *Solver) Nogoods() *Nogoods {
	l := new(Nogoods)
	keep := func(glue int32, literals ...Literal) {
		if len(l.Views)+len(literals) <= savedLiterals {
			l.Sizes, l.Glues = append(l.Sizes, int32(len(literals))), append(l.Glues, glue)
			for _, literal := range literals {
				l.Views, l.Bounds = append(l.Views, literal.View), append(l.Bounds, literal.Bound)
			}
		}
	}
	for view := range View(len(s.Lower)) {
		if bound := s.Root(view); bound != s.first[view] {
			keep(0, Literal{view, bound})
		}
	}
	for _, c := range s.ranked() {
		keep(c.glue, s.literals[c.from:c.to]...)
	}
	for variable, activity := range s.activity {
		if float32(activity/s.increment) > 0 {
			l.Active = append(l.Active, int32(variable))
		}
	}
	if len(l.Active) > savedActivities {
		slices.SortFunc(l.Active, func(a, b int32) int { return cmp.Compare(s.activity[b], s.activity[a]) })
		l.Active = l.Active[:savedActivities]
	}
	for _, variable := range l.Active {
		l.Activities = append(l.Activities, float32(s.activity[variable]/s.increment))
	}
	return l
}

// Root is the bound that a view has whatever the decisions.
func (s *Solver) Root(view View) int64 {
	if len(s.levels) == 0 {
		return s.Lower[view]
	}
	bound, _ := s.LowerAt(view, int32(s.levels[0].trail))
	return bound
}

// Recall takes in nogoods, as far as its clauses stay within so many bytes. No decision may be in force.
// It returns false if they cannot hold.
func (s *Solver) Recall(l *Nogoods, bytes int64) bool {
	s.increment = 1e40 // above any priority, by as much as a float32 can tell apart
	for i, variable := range l.Active {
		s.bump(variable, s.increment*float64(l.Activities[i]))
	}
	at := 0
	for i, size := range l.Sizes {
		s.reasons = s.reasons[:0]
		for range size {
			s.reasons, at = append(s.reasons, Literal{l.Views[at], l.Bounds[at]}), at+1
		}
		if _, held := s.Learned(); size > 1 && held > bytes {
			break
		}
		s.clauseIncrement = 1 - float32(i)/float32(len(l.Sizes)+1) // they come in order of use
		if !s.add(s.reasons, l.Glues[i]) {
			return false
		}
	}
	s.clauseIncrement = 1
	s.Work += 10 * at
	return true
}
