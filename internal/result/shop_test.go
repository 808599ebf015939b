package result_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"github.com/xuri/excelize/v2"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/result"
	"takt/internal/solvers/shop"
)

// shafts is a plan in which W2 is milled over a weekend when the clocks go forward, and is late only through its wait.
func shafts(t *testing.T) *result.Result {
	in, err := parse.Instance([]byte(`{"problem": "shop", "start": "2027-03-26T06:00", "timezone": "Europe/Berlin", "unit": "minute",
		"cautions": ["the column Status is not used"],
		"machines": [{"id": "Saw"}, {"id": "Load", "group": "Mill"}, {"id": "=Mill 2/3", "group": "Mill"}],
		"jobs": [{"id": "W1", "item": "shaft", "quantity": 40}, {"id": "W2", "item": "shaft", "quantity": 60, "due": "2027-03-29T08:00", "customer": "=Tern"}],
		"operations": [{"item": "shaft", "step": 10, "machine": "Saw", "each": 2, "setup": 15},
			{"item": "shaft", "step": 20, "machine": "Mill", "each": 6, "setup": 30, "wait": 20}],
		"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]}`), []*model.Spec{&shop.Problem.Spec})
	if err != nil {
		t.Fatal(err)
	}
	tick := in.Tick.Factor
	operation := func(job, stage int, start, finish int64) model.Operation {
		return model.Operation{Job: job, Stage: stage, Row: stage - 1, Start: start / tick, Finish: finish / tick, Setup: int64(15*stage) / tick, Wait: int64(20*stage-20) / tick}
	}
	r := &result.Result{Instance: in, Schedule: &model.Schedule{Tick: in.Tick, Lanes: []model.Lane{
		{Machine: "Saw", Operations: []model.Operation{operation(0, 1, 15, 95), operation(1, 1, 110, 230)}},
		{Machine: "Load", Operations: []model.Operation{operation(0, 2, 95, 335)}},
		{Machine: "=Mill 2/3", Operations: []model.Operation{operation(1, 2, 230, 4370)}}}}}
	r.SetScore("10", "10")
	return r
}

func text(t *testing.T, r *result.Result, most int) string {
	return strings.Join(strings.Fields(written(t, func(to io.Writer) error { return r.WriteText(to, most) }).String()), " ")
}

func TestAShopsTardinessStandsOnTheLastOperationAndCountsItsWait(t *testing.T) {
	r := shafts(t)
	out := written(t, r.WriteJSON).Bytes()
	for path, want := range map[string]string{"stage": "[1,1,2,2]", "step": `["10","10","20","20"]`, "setup": "[15,15,30,30]", "tardiness": "[10]", "due": "[4380,4380]"} {
		if got := gjson.GetBytes(out, "schedule.#."+path).Raw; got != want {
			t.Errorf("%s is %s, not %s", path, got, want)
		}
	}
	lines := strings.Split(written(t, r.WriteCSV).String(), "\n")
	if lines[0] != "job,machine,stage,step,start,finish,setup,wait,due,tardiness,item,quantity,customer" ||
		lines[1] != "W1,Saw,1,10,2027-03-26T06:15:00+01:00,2027-03-26T07:35:00+01:00,15,0,,,shaft,40," ||
		lines[4] != "W2,'=Mill 2/3,2,20,2027-03-26T09:50:00+01:00,2027-03-29T07:50:00+02:00,30,20,2027-03-29T08:00:00+02:00,10,shaft,60,'=Tern" {
		t.Error(lines)
	}
	for _, want := range []string{"=Mill 2/3 W2 2 20 Fri 26 Mar 09:50 Mon 29 Mar 07:50 30m 10m", "=Mill 2/3 66% 1 6h 30m 3h 20m",
		"W2 shaft 60 Fri 26 Mar 07:50 Mon 29 Mar 08:10 Mon 29 Mar 08:00 10m =Tern W1", "4 operations, 3 machines, 1 late"} {
		if got := text(t, r, 10); !strings.Contains(got, want) {
			t.Errorf("%q is not in %q", want, got)
		}
	}
	if got := text(t, r, 1); !strings.Contains(got, "4 operations are not shown") || !strings.Contains(got, "and 1 more job") {
		t.Error(got)
	}
}

func TestAShopWithoutAScheduleHasNoObjective(t *testing.T) {
	r := &result.Result{Instance: shafts(t).Instance}
	written(t, r.WriteWorkbook)
	written(t, r.WriteCSV)
	if got := gjson.GetBytes(written(t, r.WriteJSON).Bytes(), "[objective,schedule]").Raw; got != "[null,[]]" || !strings.Contains(text(t, r, 10), "no schedule") {
		t.Error(got)
	}
}

func TestAShopsWorkbook(t *testing.T) {
	book, err := excelize.OpenReader(written(t, shafts(t).WriteWorkbook))
	if err != nil {
		t.Fatal(err)
	}
	if got := book.GetSheetList(); !slices.Equal(got, []string{"schedule", "result", "orders", "load", "load by week", "Saw", "Load (2)", "=Mill 2_3"}) {
		t.Fatal(got)
	}
	for sheet, want := range map[string]string{
		"orders":    "W2|shaft|60|2027-03-26 07:50|2027-03-29 08:10|2027-03-29 08:00|0:10|=Tern",
		"load":      "=Mill 2/3|66%|1|6:00|0:30|3:20|2027-03-29 07:50",
		"=Mill 2_3": "1|W2|20|shaft|60|2027-03-26 09:20|0:30|2027-03-26 09:50|2027-03-29 07:50|0:20|Saw|2027-03-29 08:00|pauses, job is late|=Tern",
	} {
		if rows, err := book.GetRows(sheet); err != nil || strings.Join(rows[1], "|") != want {
			t.Errorf("%s: %q, %v", sheet, rows, err)
		}
	}
}

func TestCautionsStandBesideTheVerdict(t *testing.T) {
	r := shafts(t)
	book, err := excelize.OpenReader(written(t, r.WriteWorkbook))
	if err != nil {
		t.Fatal(err)
	}
	rows, _ := book.GetRows("result")
	if got := rows[len(rows)-1]; !slices.Equal(got, []string{"caution", "the column Status is not used"}) {
		t.Error(got)
	}
	if got := text(t, r, 0); !strings.Contains(got, "no schedule does better. Caution: the column Status is not used.") {
		t.Error(got)
	}
	for want, r := range map[string]*result.Result{`["the column Status is not used"]`: r, "[]": inOrder(t, map[string]any{"problem": "total-tardiness", "jobs": []any{map[string]any{"duration": 1, "due": 1}}})} {
		if got := gjson.GetBytes(written(t, r.WriteJSON).Bytes(), "cautions").Raw; got != want {
			t.Error(got)
		}
	}
}

func TestTheVerdictTellsOfAFarBoundAndOfWorkingByDueDate(t *testing.T) {
	r := shafts(t)
	for _, c := range []struct {
		objective, bound, plain decimal.Decimal
		want                    string
	}{
		{"100", "10", "300", "but that bound is still far off (a gap of 90%), so a much better one is not ruled out. Working by due date would give 300 minutes; this is 66% less."},
		{"100", "90", "100", "at most 10% off. Working by due date does as well."},
		{"100", "90", "95", "Working by due date would give 95 minutes, which is better."},
		{"-5", "-5", "20", "no schedule does better. Working by due date would give 20 minutes."},
	} {
		r.SetScore(c.objective, c.bound)
		if r.Facts = []model.Fact{{Name: "by_due_date", Value: c.plain}}; !strings.Contains(r.Verdict(), c.want) {
			t.Error(r.Verdict())
		}
	}
}
