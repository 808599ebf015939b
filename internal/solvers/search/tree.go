package search

// Tree is a depth-first search, by two-way decisions, for a schedule that costs no more than a target. It is all
// there is to save of such a search: a node is rebuilt from the decisions on its path.
//
// A decision need only be sound for the target it was made under, since a path outlives its target only when that falls.
type Tree[Decision any] struct {
	Phase  int
	Target int64
	Unsure int64 // the least target that the root alone did not refute
	Path   []Fork[Decision]
}

// Fork is a decision taken, and the other one, if that is still to be tried.
type Fork[Decision any] struct {
	Taken, Other Decision
	Open         bool
}

const (
	phaseNew = iota
	phaseRoot
	phaseAim
	phaseSearch
)

// Begun reports whether the search has visited any node.
func (t *Tree[Decision]) Begun() bool { return t.Phase != phaseNew }

// Visit examines the node at the end of path, and offers any schedule it meets. It returns an open fork, or a closed
// one if nothing there meets the target. Deeper says that the last node visited was this one's parent.
type Visit[Decision any] func(target int64, path []Fork[Decision], deeper bool) Fork[Decision]

// Explore searches until the meter says stop. It first finds, by bisection, the best bound that the root alone gives.
// Then it aims a little above the bound, so that whichever way the answer goes, the gap narrows.
func (t *Tree[Decision]) Explore(run *Run, meter *Meter, method string, visit Visit[Decision]) {
	deeper := false
	for !meter.Stopped() {
		t.aim(run.Bound(), run.Objective())
		fork := visit(t.Target, t.Path, deeper)
		deeper = false
		if meter.Stopped() || run.Objective() <= t.Target {
			continue
		}
		switch {
		case fork.Open && t.Phase == phaseRoot:
			t.Unsure = t.Target
		case fork.Open:
			t.Path, deeper = append(t.Path, fork), true
		case !t.backtrack():
			run.Prove(method, t.Target+1)
		}
	}
}

func (t *Tree[Decision]) aim(bound, objective int64) {
	if t.Phase == phaseNew {
		t.Phase, t.Unsure = phaseRoot, objective
	}
	if t.Phase == phaseRoot {
		t.Unsure = min(t.Unsure, objective)
		if bound < t.Unsure {
			t.Target = bound + (t.Unsure-1-bound)/2
			return
		}
		t.Phase = phaseAim
	}
	if t.Phase == phaseAim || t.Target < bound {
		t.Path = nil
	} else if t.Target < objective {
		return
	}
	t.Phase, t.Target = phaseSearch, bound+(objective-bound)/3
}

// backtrack turns to the deepest decision not yet tried, and reports whether there was one.
func (t *Tree[Decision]) backtrack() bool {
	for ; len(t.Path) > 0; t.Path = t.Path[:len(t.Path)-1] {
		if fork := &t.Path[len(t.Path)-1]; fork.Open {
			*fork = Fork[Decision]{Taken: fork.Other}
			return true
		}
	}
	return false
}
