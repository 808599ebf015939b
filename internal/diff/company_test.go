package diff

import (
	"fmt"
	"strings"
	"testing"

	"takt/internal/input/plantable"
	"takt/internal/model"
	"takt/internal/replan/byhand"
	"takt/internal/solvers"
)

func TestChangesOfPeopleAndLoads(t *testing.T) {
	in, err := solvers.Parse([]byte(`{"problem": "shop",
		"machines": [{"id": "Oven", "load_limit": 2}, {"id": "Bench", "unlimited": true}],
		"resources": [{"id": "P", "group": "Fitters"}, {"id": "Q", "group": "Fitters"}], "needs": [{"machine": "Bench", "resource": "Fitters"}],
		"jobs": [{"id": "A", "machine": "Oven", "duration": 1}, {"id": "B", "machine": "Oven", "duration": 1},
			{"id": "C", "machine": "Oven", "duration": 1},
			{"id": "D", "machine": "Bench", "duration": 1}, {"id": "E", "machine": "Bench", "duration": 1}]}`))
	if err != nil {
		t.Fatal(err)
	}
	// Each word is a job, and its load or its fitter.
	plan := func(words string) model.Scheduled {
		var rows []plantable.Row
		for i, word := range strings.Fields(words) {
			row := plantable.Row{Number: i + 1, Job: word[:1], Load: word[1:]}
			if word[:1] >= "D" {
				row.Uses = []plantable.Use{{Resource: word[1:]}}
			}
			rows = append(rows, row)
		}
		given, err := byhand.Score(in, rows)
		if err != nil {
			t.Fatal(err)
		}
		return model.Scheduled{Instance: in, Schedule: given.Schedule}
	}
	for words, want := range map[string]string{
		"B1 A1 C2 EP DP": "0 [] []", // there is no order within a load, or on the bench
		"A1 B2 C2 DP EQ": "0 [{4 E 1  [P] [Q]}] [{0 A 1  [B] []} {1 B 1  [A] [C]} {2 C 1  [] [B]}]",
		"C1 A2 B2 DP EP": "1 [] []",
	} {
		d, err := Compare(plan("A1 B1 C2 DP EP"), plan(words))
		if got := fmt.Sprint(len(d.Moved), d.Reassigned, d.Regrouped); err != nil || got != want {
			t.Errorf("%s: %s, %v", words, got, err)
		}
	}
}
