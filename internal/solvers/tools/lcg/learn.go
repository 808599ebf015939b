package lcg

import "slices"

// analysis is the scratch space of Learn.
type analysis struct {
	marks     []mark  // by moment
	marked    []int32 // moments
	earlier   []int32 // the moments of the clause's literals, apart from those of the conflict's level
	strongest []int32 // by view: 1 + the moment of its literal in the clause, or 0
	reasons   []Literal
	parts     []part // of a sum's explanation
}

// mark is what is known of an event, for a bound that it was the first to reach.
type mark struct {
	bound int64
	state int8
}

const (
	unmarked  = iota
	needed    // the conflict rests on the bound
	redundant // the bound follows from the clause's other literals
	essential // it was not shown to
)

const deepestMinimising = 8

// Learn resolves the conflict back to its first unique implication point, jumps back to where the resulting clause
// first applies, and applies it. It returns false if the conflict rests on no decision.
func (s *Solver) Learn() bool {
	top := int32(0) // the conflict's level, which a weak explanation may leave below the last
	for _, l := range s.conflict {
		if moment := s.cause(l); moment >= 0 {
			top = max(top, s.trail[moment].level)
		}
	}
	if top == 0 {
		return false
	}
	if missing := len(s.trail) - len(s.marks); missing > 0 {
		s.marks = append(s.marks, make([]mark, missing)...)
	}
	s.earlier = s.earlier[:0]
	open, moment := s.need(s.conflict, top), int32(len(s.trail)-1)
	for ; ; moment-- {
		// The jump back will undo these events anyway. Undone now, they need not be walked past again and again.
		e := &s.trail[moment]
		s.Lower[e.view], s.latest[e.view] = e.old, e.previous
		if s.marks[moment].state != needed {
			continue
		}
		if open--; open == 0 {
			break
		}
		reason := e.reason
		if reason.Kind == byClause {
			s.list[reason.A].activity += s.clauseIncrement
		}
		s.reasons = s.explain(s.reasons[:0], s.literalAt(moment), reason, moment)
		open += s.need(s.reasons, top)
	}
	s.Work += len(s.trail) - int(moment)
	s.minimise(moment)
	s.decay()
	return s.assert(moment)
}

func (s *Solver) literalAt(moment int32) Literal {
	return Literal{s.trail[moment].view, s.marks[moment].bound}
}

// cause is the moment at which a true literal became true, or -1 if it always was.
func (s *Solver) cause(l Literal) int32 {
	moment := s.latest[l.View]
	for moment >= 0 && s.trail[moment].old >= l.Bound {
		moment = s.trail[moment].previous
	}
	return moment
}

func (s *Solver) explain(into []Literal, l Literal, reason Reason, moment int32) []Literal {
	s.Work += 10
	switch reason.Kind {
	case byLiterals:
		return append(into, s.stored[reason.A:reason.B]...)
	case bySum:
		return s.sums[reason.A].explain(into, l, int(reason.B), moment)
	case byClause:
		c := &s.list[reason.A]
		for _, other := range s.literals[c.from:c.to] {
			if other.View != l.View {
				into = append(into, other.Not())
			}
		}
		return into
	}
	return s.theory.Explain(into, l, reason, moment)
}

// granted reports whether an event rests on no decision.
func (s *Solver) granted(moment int32) bool { return moment < 0 || s.trail[moment].level == 0 }

// need marks the events behind literals, and counts the new ones of the conflict's level.
func (s *Solver) need(literals []Literal, top int32) (opened int) {
	s.Work += 8 * len(literals)
	for _, l := range literals {
		moment := s.cause(l)
		if s.granted(moment) {
			continue
		}
		m := &s.marks[moment]
		if m.state == needed {
			m.bound = max(m.bound, l.Bound)
			continue
		}
		*m, s.marked = mark{l.Bound, needed}, append(s.marked, moment)
		s.contest(l)
		if s.trail[moment].level == top {
			opened++
		} else {
			s.earlier = append(s.earlier, moment)
		}
	}
	return opened
}

// minimise drops the earlier literals that a stronger one on the same view covers, and those that follow from
// still earlier ones (Sörensson and Biere 2009). It leaves them in the order of their moments.
func (s *Solver) minimise(point int32) {
	slices.Sort(s.earlier)
	s.Work += 20 * len(s.earlier)
	for _, moment := range s.earlier {
		s.strongest[s.trail[moment].view] = moment + 1
	}
	s.strongest[s.trail[point].view] = point + 1
	kept := s.earlier[:0]
	for _, moment := range s.earlier {
		if s.strongest[s.trail[moment].view] == moment+1 && !s.follows(s.literalAt(moment), moment, moment, 0) {
			kept = append(kept, moment)
		}
	}
	s.earlier = kept
}

// follows reports whether a literal of that moment follows from the clause's literals from before the limit.
func (s *Solver) follows(l Literal, moment, limit int32, depth int) bool {
	reason := s.trail[moment].reason
	if reason.Kind == byDecision || depth >= deepestMinimising {
		return false
	}
	from := len(s.reasons)
	s.reasons = s.explain(s.reasons, l, reason, moment)
	follows := true
	for i := from; follows && i < len(s.reasons); i++ {
		s.Work += 8
		part := s.reasons[i]
		if cover := s.strongest[part.View] - 1; cover >= 0 && cover < limit && s.marks[cover].bound >= part.Bound {
			continue
		}
		cause := s.cause(part)
		if s.granted(cause) {
			continue
		}
		m := &s.marks[cause]
		switch {
		case m.state == redundant && m.bound >= part.Bound:
		case m.state == essential:
			follows = false
		default:
			follows = s.follows(part, cause, limit, depth+1)
			if m.state == unmarked {
				*m, s.marked = mark{part.Bound, essential}, append(s.marked, cause)
				if follows {
					m.state = redundant
				}
			}
		}
	}
	s.reasons = s.reasons[:from]
	return follows
}

// assert stores the clause, jumps back and makes its first literal true.
func (s *Solver) assert(point int32) bool {
	from, glue, back, last := len(s.literals), int32(1), int32(0), int32(-1)
	first := s.literalAt(point).Not()
	s.literals = append(s.literals, first)
	for _, moment := range slices.Backward(s.earlier) {
		s.literals = append(s.literals, s.literalAt(moment).Not())
		if level := s.trail[moment].level; level != last {
			glue, back, last = glue+1, max(back, level), level
		}
	}
	for _, moment := range s.marked {
		s.marks[moment].state, s.strongest[s.trail[moment].view] = unmarked, 0
	}
	s.marked = s.marked[:0]
	s.Backtrack(int(back))
	if len(s.literals) == from+1 {
		s.literals = s.literals[:from]
		return s.Fix(first)
	}
	return s.Imply(first, Reason{Kind: byClause, A: s.attach(from, glue)})
}
