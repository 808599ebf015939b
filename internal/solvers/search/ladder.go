package search

// Ladder sets the limits for a search that is asked "can anything cost less than this?". Each no is a better bound,
// and the first yes is optimal. Steps grow, so the last question takes most of the work. It belongs in a checkpoint.
type Ladder struct {
	Limit, Step int64
}

// Next is the limit to ask about. It stays the same until it is answered.
func (l *Ladder) Next(bound, objective int64) int64 {
	if gap := objective - bound; l.Step == 0 || l.Limit <= bound {
		l.Step = min(max(l.Step+l.Step/2, gap/8), gap) + 1
		if l.Limit = objective; l.Step+l.Step/2 < gap {
			l.Limit = bound + l.Step
		}
	}
	l.Limit = min(l.Limit, objective)
	return l.Limit
}
