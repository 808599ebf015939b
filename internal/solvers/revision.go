package solvers

import (
	"slices"

	"takt/internal/solvers/intervals"
	"takt/internal/solvers/search"
	"takt/internal/solvers/tardiness"
	"takt/internal/solvers/weighted"
)

// Revision counts the times that the solvers have been cured of a false bound. Each run records it in the history.
const Revision = 1

// KnownFault says why a bound that an earlier revision gave for this task may be false. It is empty if nothing is
// known against it.
func (t *Task) KnownFault(revision int) string {
	in := t.Instance
	switch {
	case revision >= 1:
	case t.problem == intervals.Problem && in.Goal.Name != "expected":
		return "that version could pass over the best order, above all where some jobs have a fixed duration, " +
			"and call a worse one optimal"
	case t.problem == tardiness.Problem || t.problem == weighted.Problem:
		times := slices.Concat(in.Top.Ticks("start"), in.Machines.Ticks("start"), in.Jobs.Ticks("release"))
		if slices.Max(times)-slices.Min(times)+search.Sum(in.Jobs.Ticks("duration")) >= 1<<53 {
			return "with times of 16 digits or more, that version could give a bound above the optimum"
		}
	}
	return ""
}
