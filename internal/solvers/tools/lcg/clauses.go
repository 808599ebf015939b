package lcg

import (
	"cmp"
	"slices"
)

// clauses are propagated by two watched literals: the first two of each.
type clauses struct {
	list            []clause // those given, then those learned
	given           int
	literals        []Literal
	watches         [][]watch // by the view whose rise makes the watched literal false
	clauseIncrement float32
}

type clause struct {
	from, to int32 // of literals
	glue     int32 // how many levels it spanned when it was learned
	activity float32
}

type watch struct {
	threshold    int64 // the bound from which the watched literal is false
	blockerBound int64 // while this other literal is true, the clause need not be read
	blockerView  View
	clause       int32
}

const clauseDecay = 0.999

// keptGlue is the glue up to which a clause outranks all others (Audemard and Simon 2009).
const keptGlue = 3

// Require adds a clause, before any is learned. No two of its literals share a view. It returns false if it cannot hold.
func (s *Solver) Require(literals ...Literal) bool {
	holds := s.add(literals, 0)
	s.given = len(s.list)
	return holds
}

// Fix makes a literal true for good. No decision may be in force. It returns false if the literal is false.
func (s *Solver) Fix(l Literal) bool { return s.Imply(l, s.Because(nil)) }

// add keeps what is still open of a clause. No decision may be in force. Literals may lie in s.literals' spare room.
func (s *Solver) add(literals []Literal, glue int32) bool {
	if slices.ContainsFunc(literals, s.Entails) {
		return true
	}
	from := len(s.literals)
	for _, l := range literals {
		if !s.Entails(l.Not()) {
			s.literals = append(s.literals, l)
		}
	}
	open := s.literals[from:]
	if len(open) < 2 {
		s.literals = s.literals[:from]
		return len(open) == 1 && s.Fix(open[0])
	}
	s.attach(from, glue)
	return true
}

// attach makes a clause of the literals from there on.
func (s *Solver) attach(from int, glue int32) (number int32) {
	number = int32(len(s.list))
	s.list = append(s.list, clause{int32(from), int32(len(s.literals)), glue, s.clauseIncrement})
	s.watch(s.literals[from], s.literals[from+1], number)
	s.watch(s.literals[from+1], s.literals[from], number)
	return number
}

func (s *Solver) watch(l, blocker Literal, number int32) {
	s.watches[l.View^1] = append(s.watches[l.View^1], watch{1 - l.Bound, blocker.Bound, blocker.View, number})
}

// visit looks at the clauses in which a view's rise has made a watched literal false.
func (s *Solver) visit(view View) bool {
	watches, lower := s.watches[view], s.Lower
	bound := lower[view]
	s.Work += len(watches)
next:
	for i := 0; i < len(watches); i++ {
		w := &watches[i]
		if w.threshold > bound || lower[w.blockerView] >= w.blockerBound {
			continue
		}
		c := &s.list[w.clause]
		literals := s.literals[c.from:c.to]
		if literals[0].View == view^1 {
			literals[0], literals[1] = literals[1], literals[0]
		}
		other := literals[0]
		w.blockerView, w.blockerBound = other.View, other.Bound
		s.Work += 8
		if lower[other.View] >= other.Bound {
			continue
		}
		for k := 2; k < len(literals); k++ {
			if l := literals[k]; lower[l.View^1]+l.Bound <= 0 {
				s.Work += k
				literals[1], literals[k] = l, literals[1]
				s.watch(l, other, w.clause)
				*w = watches[len(watches)-1]
				watches = watches[:len(watches)-1]
				i--
				continue next
			}
		}
		s.Work += len(literals)
		if !s.Imply(other, Reason{Kind: byClause, A: w.clause}) {
			s.watches[view] = watches
			return false
		}
	}
	s.watches[view] = watches
	return true
}

// Learned is how many learned clauses there are, and the memory that all clauses take, with their lists' spare room.
func (s *Solver) Learned() (count int, bytes int64) {
	return len(s.list) - s.given, int64(2*16*len(s.literals) + 2*(16+2*24)*len(s.list))
}

// ranked lists the learned clauses, the most useful first: those of little glue, then those in recent conflicts.
func (s *Solver) ranked() []clause {
	learned := slices.Clone(s.list[s.given:])
	slices.SortFunc(learned, func(a, b clause) int {
		return cmp.Or(cmp.Compare(min(a.glue, keptGlue+1), min(b.glue, keptGlue+1)), cmp.Compare(b.activity, a.activity), cmp.Compare(b.from, a.from))
	})
	return learned
}

func (s *Solver) dropLearned() {
	if len(s.list) > s.given {
		s.literals, s.list = s.literals[:s.list[s.given].from], s.list[:s.given]
	}
}

// Reduce undoes all decisions, and forgets the less useful half of the learned clauses, and all that can no longer
// be false. It returns false if it finds that the clauses cannot hold.
func (s *Solver) Reduce() bool {
	s.Backtrack(0)
	learned := slices.DeleteFunc(s.ranked(), func(c clause) bool { return slices.ContainsFunc(s.literals[c.from:c.to], s.Entails) })
	learned = learned[:min(len(learned), (len(s.list)-s.given)/2)]
	slices.SortFunc(learned, func(a, b clause) int { return cmp.Compare(a.from, b.from) })
	s.Work += 2*len(s.literals) + 100*len(s.list) + len(s.watches)
	for view, watches := range s.watches {
		watches = slices.DeleteFunc(watches, func(w watch) bool { return int(w.clause) >= s.given })
		s.watches[view] = append([]watch(nil), watches...) // or each list would stay as large as it ever was
	}
	old := s.literals
	s.dropLearned()
	for _, c := range learned {
		number := len(s.list)
		if !s.add(old[c.from:c.to], c.glue) {
			return false
		} else if len(s.list) > number {
			s.list[number].activity = c.activity
		}
	}
	return true
}
