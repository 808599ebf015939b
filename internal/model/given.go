package model

// GivenAlgorithm is the algorithm of a solve that has no search: it checks and stores a [Given] schedule.
const GivenAlgorithm = "given"

// Given is a schedule that comes with a solve, from a planner's hand. The worker trusts it no more than a search's.
// With any other algorithm than [GivenAlgorithm], the search begins at it.
type Given struct {
	Schedule *Schedule // of the solve's own instance
	Notes    []string  // how it was made, for the history and the result
}
