package exact

// probe chooses what to ask the engine: whether anything beats the incumbent, or whether anything costs as little as
// a limit just above the bound. Each no to that is a better bound. The work that a no takes grows about exponentially
// with the limit, so the step is set for each to take about half as much as all before it.
type probe struct {
	Limit, Step      int64 // there is no limit yet while Step is 0
	Current, Earlier int64 // the work on this limit, and on all before
	Credit           int64 // the work that probing is owed
	Active           bool
}

const (
	shortProbe = 500_000 // work: about a millisecond
	probeShare = 33      // per cent
)

func (p *probe) charge(work int64, probing bool) {
	if p.Credit += work * probeShare; probing {
		p.Credit, p.Current = p.Credit-100*work, p.Current+work
	}
}

// aim is the limit to ask about now, or the horizon for none.
func (p *probe) aim(bound, objective int64) int64 {
	gap, usual := objective-bound, p.Earlier/2+shortProbe
	if p.Step == 0 || p.Limit < bound || p.Limit >= objective-1 && p.Step > 1 || p.Current > 3*usual && p.Limit > bound {
		switch {
		case p.Step == 0:
			p.Step = gap / 8
		case p.Current > usual:
			p.Step /= 2
		case p.Current < usual/3:
			p.Step += p.Step/2 + 1
		}
		p.Step = max(min(p.Step, gap/2), 1)
		p.Limit, p.Current, p.Earlier = bound+p.Step-1, 0, p.Earlier+p.Current
	}
	// Each question is kept for a while, as the activities take time to suit it.
	if spell := 100 * (p.Earlier/16 + shortProbe); p.Credit > spell || p.Credit < -spell {
		p.Active = p.Credit > 0
	}
	if !p.Active || p.Limit >= objective-1 {
		return horizon
	}
	return p.Limit
}
