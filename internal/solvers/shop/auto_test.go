package shop

import (
	"reflect"
	"slices"
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/population"
)

func TestAResumedSolveKeepsItsPopulation(t *testing.T) {
	shop := planttest.With(1, planttest.Size{Jobs: 20, Operations: 120, Machines: 6}, plant.Makespan, planttest.Alternatives|planttest.Setups)
	var checkpoint []byte
	last := search.NewRun(model.Settings{}, 0, 0)
	membersAfter := func(work int64) []*population.Member {
		run := search.NewRun(model.Settings{WorkLimit: work}, 64<<20, 0)
		run.Inherit(last.Objective(), last.Best(), last.Bound())
		run.Resume(Problem.Version, checkpoint, last.Work())
		run.Execute((&solver{&model.Instance{Shop: shop}}).Solve)
		var err error
		if checkpoint, err = run.Checkpoint(); err != nil {
			t.Fatal(err)
		}
		reader, st := search.NewRun(model.Settings{}, 0, 0), new(state)
		if reader.Resume(Problem.Version, checkpoint, 0); !reader.Keep(st, nil) {
			t.Fatal("the checkpoint cannot be read")
		}
		last = run
		return st.Walked.Members
	}
	before := membersAfter(200_000_000)
	after := membersAfter(202_000_000) // too little to replace them all
	kept := slices.DeleteFunc(slices.Clone(before), func(member *population.Member) bool {
		return !slices.ContainsFunc(after, func(other *population.Member) bool { return reflect.DeepEqual(member, other) })
	})
	if len(before) < 3 || len(kept) < len(before)-1 {
		t.Errorf("%d of %d members were kept", len(kept), len(before))
	}
}
