package anneal

// looksPerRound is how often in a round an annealer compares itself with those of the solve's other daemons.
const looksPerRound = 32

// look is when an annealer last did so.
type look struct {
	stage     int   // of the round
	objective int64 // the incumbent's
}

// followWinner carries the round on from the incumbent, if that is new and better than the plan at hand. Where rounds
// are too long for a population, this is how daemons gain by each other: they cool side by side, and all go on from
// the luckiest. An old incumbent is left alone, since the round is hot in order to get away from it.
func (a *Annealer) followWinner() {
	now := look{stage: int(a.cooled() * looksPerRound), objective: a.best.Objective()}
	if now.stage == a.looked.stage {
		return
	}
	isNew := now.stage > a.looked.stage && now.objective < a.looked.objective
	a.looked = now
	if isNew && !a.Breeding && !a.Polishing && now.objective < a.total() {
		a.restart(a.best.Best())
	}
}
