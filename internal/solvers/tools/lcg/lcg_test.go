package lcg

import (
	"bytes"
	"encoding/gob"
	"math/rand/v2"
	"slices"
	"testing"
)

// noTheory leaves everything to the clauses.
type noTheory struct{}

func (noTheory) Raised(View) bool                                    { return true }
func (noTheory) Settle() bool                                        { return true }
func (noTheory) Explain([]Literal, Literal, Reason, int32) []Literal { panic("it gave no reason") }

const variables, values = 9, 3

func load(clauses [][]Literal) (s *Solver, holds bool) {
	s = New(noTheory{}, variables)
	for range variables {
		s.Branch(s.Integer(0, values-1), 0)
	}
	return s, !slices.ContainsFunc(clauses, func(c []Literal) bool { return !s.Require(c...) })
}

// solutions lists the bounds, by view, of each assignment that satisfies the clauses.
func solutions(clauses [][]Literal) (found [][]int64) {
	lower := make([]int64, 2*variables+2)
	var extend func(view int)
	extend = func(view int) {
		if view < len(lower) {
			for value := range int64(values) {
				lower[view], lower[view+1] = value, -value
				extend(view + 2)
			}
		} else if !slices.ContainsFunc(clauses, func(c []Literal) bool { return !satisfies(lower, c) }) {
			found = append(found, slices.Clone(lower))
		}
	}
	extend(2)
	return found
}

func satisfies(lower []int64, clause []Literal) bool {
	return slices.ContainsFunc(clause, func(l Literal) bool { return lower[l.View] >= l.Bound })
}

// Every few conflicts the search forgets clauses, or moves to a new solver with its nogoods. None may exclude a solution.
func TestRandomClausesAgainstEnumeration(t *testing.T) {
	answers, conflicts := map[bool]int{}, 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		clauses := make([][]Literal, 135)
		for i := range clauses {
			for _, variable := range r.Perm(variables)[:4] {
				l := Literal{View(2 + 2*variable), 1 + r.Int64N(values-1)}
				clauses[i] = append(clauses[i], []Literal{l, l.Not()}[r.IntN(2)])
			}
		}
		want := solutions(clauses)
		s, holds := load(clauses)
		for holds {
			if s.Propagate() == Conflict {
				conflicts++
				switch holds = s.Learn(); {
				case holds && conflicts%7 == 0:
					nogoods := s.Nogoods()
					checkNogoods(t, nogoods, want)
					s, _ = load(clauses)
					holds = s.Recall(nogoods, 1<<20)
				case holds && conflicts%11 == 0:
					holds = s.Reduce()
				}
			} else if view, open := s.MostActive(); open {
				l := Literal{view, s.Upper(view)}
				s.Decide([]Literal{l, l.Not()}[r.IntN(2)])
			} else {
				break
			}
		}
		solved := slices.ContainsFunc(want, func(lower []int64) bool { return slices.Equal(lower[2:], s.Lower[2:]) })
		if answers[holds]++; holds != (want != nil) || holds && !solved {
			t.Fatalf("seed %d has %d solutions, but the search says %t, with %v", seed, len(want), holds, s.Lower)
		}
	}
	if answers[true] < 20 || answers[false] < 20 || conflicts < 1000 {
		t.Errorf("the answers %v after %d conflicts test too little", answers, conflicts)
	}
}

func checkNogoods(t *testing.T, nogoods *Nogoods, solutions [][]int64) {
	t.Helper()
	at := 0
	for _, size := range nogoods.Sizes {
		var clause []Literal
		for range size {
			clause, at = append(clause, Literal{nogoods.Views[at], nogoods.Bounds[at]}), at+1
		}
		if slices.ContainsFunc(solutions, func(lower []int64) bool { return !satisfies(lower, clause) }) {
			t.Fatalf("the clause %v excludes a solution", clause)
		}
	}
}

func TestTheLargestNogoodsFitTheirCap(t *testing.T) {
	const many = 450_000
	s := New(noTheory{}, many)
	for i := range many {
		view := s.Integer(0, 1<<62)
		s.Branch(view, 1/float64(3+i))
		s.Fix(Literal{view, 1<<61 + 1})
	}
	var buffer bytes.Buffer
	if err := gob.NewEncoder(&buffer).Encode(s.Nogoods()); err != nil || buffer.Len() > 8<<20 || buffer.Len() < 4<<20 {
		t.Errorf("%d bytes, %v", buffer.Len(), err)
	}
}
