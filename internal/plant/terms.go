package plant

// Terms is what few modes have. Modes may share one.
type Terms struct {
	Release int64   // it starts no earlier; -Never if that is not said
	MaxWait int64   // from its finish to the next step's start, on the clock; Never if there is no limit
	Size    int64   // its part of a load, on a machine that works in loads
	Needs   []int32 // of [Shop.Needs], rising
	Overlap *Overlap
}

// NoTerms is the terms of a plain mode. New ones begin as a copy of it.
var NoTerms = Terms{Release: -Never, MaxWait: Never}

// Terms is the mode's terms, which the caller must not change.
func (m *Mode) Terms() *Terms {
	if m.Extra == nil {
		return &NoTerms
	}
	return m.Extra
}

// Overlap lets the next step start before this one is finished, as pieces go on in lots.
type Overlap struct {
	FirstLot int64     // this step's working time until the first lot is ready
	LastLots []LastLot // one for each row of the next step
}

// LastLot is the working time that the next step must still have before it when the last lot arrives.
type LastLot struct {
	Row  int32 // the [Mode.Row] of the next step
	Work int64
}

// Lots is the working time of the first lot in one mode, and of the last lot in a mode of the next step.
// They overlap only if the first says so, and neither is in a load.
func (s *Shop) Lots(this, next *Mode) (first, last int64, overlap bool) {
	lots := this.Terms().Overlap
	if lots == nil || s.Machines[this.Machine].LoadLimit > 0 || s.Machines[next.Machine].LoadLimit > 0 {
		return 0, 0, false
	}
	for _, lot := range lots.LastLots {
		if lot.Row == next.Row {
			return lots.FirstLot, lot.Work, true
		}
	}
	return 0, 0, false
}
