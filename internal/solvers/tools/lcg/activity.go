package lcg

// activities ranks the variables by their part in recent conflicts (VSIDS; Moskewicz and others 2001).
type activities struct {
	activity  []float64 // by variable
	increment float64   // grows, which is the same as all activities decaying
	heap      []int32   // of variables, the most active first; it holds every open one that is not parked
	place     []int32   // by variable: in the heap, or one of the three below
	parked    []int32
	contested []int64 // by variable
}

const (
	notQueued   = -1
	neverQueued = -2
	dormant     = -3 // until it has a part in a conflict
)

const activityDecay = 0.92

// MostActive is the open variable to branch on, if one is left.
func (s *Solver) MostActive() (variable View, found bool) {
	for len(s.heap) > 0 {
		if view := View(2 * s.heap[0]); s.Lower[view] < s.Upper(view) {
			return view, true
		}
		s.dequeue()
	}
	return 0, false
}

// Park sets aside the variable that [Solver.MostActive] gave, as of no account while the present decisions stand.
func (s *Solver) Park() {
	s.parked = append(s.parked, s.heap[0])
	s.dequeue()
}

func (s *Solver) enqueue(variable int32) {
	if s.place[variable] == notQueued {
		s.heap = append(s.heap, variable)
		s.rise(variable, int32(len(s.heap)-1))
	}
}

func (s *Solver) rise(variable, at int32) {
	for ; at > 0 && s.activity[s.heap[(at-1)/2]] < s.activity[variable]; at = (at - 1) / 2 {
		s.heap[at] = s.heap[(at-1)/2]
		s.place[s.heap[at]] = at
	}
	s.heap[at], s.place[variable] = variable, at
}

func (s *Solver) dequeue() {
	first, last, at := s.heap[0], s.heap[len(s.heap)-1], int32(0)
	heap := s.heap[:len(s.heap)-1]
	for child := int32(1); int(child) < len(heap); child = 2*at + 1 {
		if int(child+1) < len(heap) && s.activity[heap[child+1]] > s.activity[heap[child]] {
			child++
		}
		if s.activity[heap[child]] <= s.activity[last] {
			break
		}
		heap[at], s.place[heap[child]], at = heap[child], at, child
		s.Work += 3
	}
	s.heap[at], s.place[last] = last, at
	s.heap, s.place[first] = heap, notQueued
}

// BranchIfContested lets [Solver.MostActive] offer a variable once it has had a part in a conflict.
func (s *Solver) BranchIfContested(view View) { s.place[view/2] = dormant }

// Contested is the bound that a variable last had a part in a conflict with, as a lower bound of the variable itself.
func (s *Solver) Contested(view View) Literal { return Literal{view &^ 1, s.contested[view/2]} }

// contest notes a literal's part in a conflict.
func (s *Solver) contest(l Literal) {
	if l.View&1 == 1 {
		l = l.Not()
	}
	s.contested[l.View/2] = l.Bound
	s.bump(int32(l.View/2), s.increment)
}

func (s *Solver) bump(variable int32, by float64) {
	if s.place[variable] == dormant {
		s.place[variable] = notQueued
		s.enqueue(variable)
	}
	if at := s.place[variable]; at != neverQueued {
		if s.activity[variable] += by; at >= 0 {
			s.rise(variable, at)
		}
	}
}

func (s *Solver) decay() {
	if s.increment /= activityDecay; s.increment > 1e100 {
		for variable := range s.activity {
			s.activity[variable] /= s.increment
		}
		s.increment = 1
	}
	if s.clauseIncrement /= clauseDecay; s.clauseIncrement > 1e20 {
		for i := range s.list {
			s.list[i].activity /= s.clauseIncrement
		}
		s.clauseIncrement = 1
	}
}
