package exact

import "math"

// probe chooses what to ask the engine: whether any plan costs as little as a limit above the bound. Each no is a
// better bound, and the last limit is just below the incumbent. The work that a no takes grows about exponentially with
// the limit, so the step is steered for each to take a little less than all before it.
type probe struct {
	Limit, Step      int64 // there is no limit yet while Step is 0
	Current, Earlier int64 // the work on this limit, and on all before
}

// shortProbe is work that is not worth steering: about two milliseconds.
const shortProbe = 1_000_000

// aim is the limit to ask about now.
func (p *probe) aim(bound, objective int64) int64 {
	gap, overrun := objective-bound, float64(p.Current)/(0.7*float64(p.Earlier)+shortProbe)
	switch answered := p.Limit < bound; {
	case p.Step == 0:
		p.Step = gap / 4
	case !answered && (overrun < 5 || min(p.Limit, objective-1) == bound):
		return p.Limit
	case !answered:
		p.Step = (min(p.Limit, objective-1) - bound + 1) / 2
		p.Current /= 4
	default:
		p.Step = int64(math.Ceil(float64(min(p.Step, gap)) * min(max(math.Pow(overrun, -0.5), 0.5), 1.6)))
	}
	p.Step = max(p.Step, 1)
	if p.Limit = bound + p.Step - 1; p.Step+p.Step/2 >= gap {
		p.Limit = objective - 1
	}
	p.Current, p.Earlier = 0, p.Earlier+p.Current
	return p.Limit
}
