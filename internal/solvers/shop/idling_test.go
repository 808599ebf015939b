package shop

import (
	"testing"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/plant/planttest"
	"takt/internal/solvers/search"
	"takt/internal/solvers/shop/compact"
)

// Whether a proof, a limit or a hand-over ends the solve, and in a replan too, its last plan is a compacted one.
func TestAFinishedSolveHasNoNeedlessIdling(t *testing.T) {
	t.Parallel()
	shifted := 0
	for seed := range uint64(120) {
		size := planttest.Size{Jobs: 8, Operations: 8 + 8*int(seed%3), Machines: 1 + int(seed%4)}
		shop := planttest.Random(seed, size)
		if seed%2 == 1 {
			shop = planttest.With(seed, size, plant.LateJobs, planttest.Mixed(seed))
		}
		if shop.Features().Has(plant.EarlinessCost | plant.MoveCost) {
			continue
		}
		s := &solver{&model.Instance{Shop: shop}}
		run := search.NewRun(model.Settings{WorkLimit: 100_000}, 16<<20, 0)
		if seed%5 == 0 {
			run.Hint = &model.Plan{Machine: make([]int, size.Operations)}
			for operation := range run.Hint.Machine {
				run.Hint.Order = append(run.Hint.Order, operation)
				run.Hint.Machine[operation] = int(shop.Operations[operation].Modes[0].Machine)
			}
		}
		run.Execute(s.Solve)
		if run.Objective() == search.NoObjective {
			continue
		}
		times, err := timed(shop, run.Best())
		if err != nil || shop.Check(times) != nil || shop.Costs(times).Sum() != run.Objective() {
			t.Fatalf("seed %d: the last plan is wrong: %v", seed, err)
		}
		search.NewRun(model.Settings{}, 0, 0).Execute(func(again *search.Run) {
			if compact.Timetable(shop, times, again.Meter) != nil {
				t.Errorf("seed %d: work could still start sooner", seed)
			}
		})
		for _, event := range run.TakeEvents() {
			if event.Kind == model.EventSchedule && event.Method == leftShift {
				shifted++
			}
		}
	}
	if shifted < 10 {
		t.Errorf("only %d plans had any idling to remove", shifted)
	}
}
