package lcg

import "slices"

// Mark is a state of a solver to come back to, so that one set of constraints serves many narrower questions.
type Mark struct {
	lower    []int64
	activity []float64
	heap     []int32
	place    []int32
}

// Mark notes the present state. All must be settled, with nothing decided or learned.
func (s *Solver) Mark() *Mark {
	return &Mark{slices.Clone(s.Lower), slices.Clone(s.activity), slices.Clone(s.heap), slices.Clone(s.place)}
}

// Rewind forgets all that was fixed or learned since the mark.
func (s *Solver) Rewind(mark *Mark) {
	s.Backtrack(0)
	for _, c := range s.list[s.given:] {
		for _, l := range s.literals[c.from : c.from+2] {
			s.watches[l.View^1] = slices.DeleteFunc(s.watches[l.View^1], func(w watch) bool { return int(w.clause) >= s.given })
		}
	}
	s.Work += 20*(len(s.list)-s.given) + len(s.Lower)
	s.dropLearned()
	s.propagated = len(s.trail)
	s.forgetRoot()
	copy(s.Lower, mark.lower)
	copy(s.activity, mark.activity)
	copy(s.place, mark.place)
	s.heap, s.parked, s.increment = append(s.heap[:0], mark.heap...), s.parked[:0], 1
}
