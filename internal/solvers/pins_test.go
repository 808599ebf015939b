package solvers

import (
	"strings"
	"testing"

	"takt/internal/model"
	"takt/internal/sample"
	"takt/internal/solvers/search"
)

func TestAPinInThePastIsNamedAsTheCause(t *testing.T) {
	t.Parallel()
	for want, job := range map[string]sample.Row{
		`job "B" is pinned at 2027-03-01 05:00, which is in the past: the plan starts at 2027-03-01 06:00;`: {
			"id": "B", "duration": 1, "pinned": "2027-03-01 05:00"},
		`job "B" is pinned at 2027-03-01 06:00, which is before its release or its machine's start at 2027-03-01 07:00;`: {
			"id": "B", "duration": 1, "pinned": "2027-03-01 06:00", "release": "2027-03-01 07:00"},
		"": {"id": "B", "duration": 1, "pinned": "2027-03-01 06:00"},
	} {
		task := load(t, sample.Row{"problem": "shop", "start": "2027-03-01 06:00", "unit": "hour",
			"jobs": []sample.Row{{"id": "A", "duration": 2}, job}})
		r := fresh(search.Auto).run(t, task)
		if (r.reason == model.StopInfeasible) != (want != "") || !strings.HasPrefix(r.message, want) {
			t.Errorf("%s: %s\nwant %s", r.reason, r.message, want)
		}
	}
}
