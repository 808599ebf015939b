package result_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"github.com/xuri/excelize/v2"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/sample"
	"takt/internal/solvers"
)

// inOrder runs the jobs as listed, each for one tick.
func inOrder(t *testing.T, instance sample.Row) *result.Result {
	in, err := solvers.Parse(sample.JSON(instance))
	if err != nil {
		t.Fatal(err)
	}
	lane := model.Lane{Machine: "1", Stage: 1}
	for job := range in.Jobs.Len {
		lane.Operations = append(lane.Operations, model.Operation{Job: job, Start: int64(job), Finish: int64(job + 1)})
	}
	return &result.Result{Instance: in, Schedule: &model.Schedule{Tick: in.Tick, Lanes: []model.Lane{lane}}}
}

func named(t *testing.T, names ...string) *result.Result {
	var jobs []sample.Row
	for _, name := range names {
		jobs = append(jobs, sample.Row{"id": name, "duration": 1, "due": 1, "=note": name})
	}
	return inOrder(t, sample.Row{"problem": "total-tardiness", "jobs": jobs})
}

func written(t *testing.T, write func(io.Writer) error) *bytes.Buffer {
	var out bytes.Buffer
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return &out
}

func TestNoCSVCellIsAFormula(t *testing.T) {
	names := []string{"=1+1", "+A1", "-A1", "@SUM(A1)", "-5", "007", "a,\"b\""}
	want := []string{"'=note", "'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "-5", "007", "a,\"b\""}
	records, err := csv.NewReader(written(t, named(t, names...).WriteCSV)).ReadAll()
	if err != nil || len(records) != len(want) {
		t.Fatal(records, err)
	}
	for i, record := range records {
		if record[len(record)-1] != want[i] || i > 0 && record[0] != want[i] {
			t.Errorf("got %q, want %q", record, want[i])
		}
	}
}

func TestAWorkbookKeepsTextAsText(t *testing.T) {
	book, err := excelize.OpenReader(written(t, named(t, "=1+1", "007").WriteWorkbook))
	if err != nil {
		t.Fatal(err)
	}
	for cell, want := range map[string]string{"A2": "=1+1", "H1": "=note", "H2": "=1+1", "A3": "007", "H3": "007", "E3": "2"} {
		value, _ := book.GetCellValue("schedule", cell)
		if formula, _ := book.GetCellFormula("schedule", cell); value != want || formula != "" {
			t.Errorf("%s is %q with the formula %q, not %q", cell, value, formula, want)
		}
	}
}

func TestControlCharactersDoNotReachATerminal(t *testing.T) {
	const name = "a\x1b[2J\u009b\u202e\rb"
	r := named(t, name)
	r.Name, r.Notes = new(name), []string{name}
	for _, write := range []func(io.Writer) error{r.WriteJSON, r.WriteCSV, func(to io.Writer) error { return r.WriteText(to, 10) }} {
		if out := written(t, write).String(); strings.ContainsAny(out, "\x1b\u009b\u202e\r") {
			t.Errorf("%q", out)
		}
	}
	if out := written(t, r.WriteJSON).Bytes(); !json.Valid(out) || gjson.GetBytes(out, "schedule.0.job").Str != name {
		t.Errorf("JSON changed the name: %s", out)
	}
}

func TestTimesAreRightWhenTheClocksChange(t *testing.T) {
	job := sample.Row{"duration": "1h", "due": "2027-03-28 04:00"}
	r := inOrder(t, sample.Row{"problem": "total-tardiness", "start": "2027-03-28 01:00", "timezone": "Europe/Berlin", "jobs": []sample.Row{job, job}})
	if got := gjson.GetBytes(written(t, r.WriteJSON).Bytes(), "schedule.#.finish_at").Raw; got != `["2027-03-28T03:00:00+02:00","2027-03-28T04:00:00+02:00"]` {
		t.Error(got)
	}
	if row := r.Table(1).Rows[0]; !slices.Contains(row, "2027-03-28 01:00 CET") || !slices.Contains(row, "2027-03-28 03:00 CEST") {
		t.Error(row)
	}
}

func TestAGapIsNeverRoundedDown(t *testing.T) {
	for gap, want := range map[float64]string{0: "0%", 1e-9: "0.00000010%", 0.001201: "0.13%", 0.02: "2.0%", 0.991: "100%"} {
		if got := result.Percent(gap); got != want {
			t.Errorf("%g is %s, not %s", gap, got, want)
		}
	}
}
