package audit

import (
	"encoding/json"
	"strings"
	"testing"

	"takt/internal/model"
	"takt/internal/solvers"
)

func TestABoundFromTheFirstReleaseGetsACautionWhereItMayBeFalse(t *testing.T) {
	const ranges = `{"problem": "interval-durations", "jobs": [{"min_duration": 1, "max_duration": 2}]`
	old := model.Event{Kind: "started", Detail: json.RawMessage(`{"version": "dev"}`)}
	cured := model.Event{Kind: "resumed", Detail: json.RawMessage(`{"version": "dev", "solvers": 1}`)}
	bound := model.Event{Kind: model.EventBound, Bound: "3", Detail: json.RawMessage(`{}`)}
	for _, c := range []struct {
		instance string
		history  []model.Event
		want     string
	}{
		{ranges + "}", []model.Event{old, bound}, "fixed duration"},
		{ranges + "}", []model.Event{old, bound, cured, bound}, "fixed duration"},
		{ranges + "}", []model.Event{old, cured, bound}, ""},
		{ranges + `, "objective": "expected"}`, []model.Event{old, bound}, ""},
		{`{"problem": "total-tardiness", "jobs": [{"duration": 36072285753874765, "due": 1}]}`, []model.Event{old, bound}, "16 digits"},
		{`{"problem": "total-tardiness", "jobs": [{"duration": 36072285, "due": 1}]}`, []model.Event{old, bound}, ""},
	} {
		in, err := solvers.Parse([]byte(c.instance))
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(cautions(solvers.Load(in), c.history), ""); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s after %d events: got %q, want %q", c.instance, len(c.history), got, c.want)
		}
	}
}
