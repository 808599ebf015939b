package chart_test

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"takt/internal/chart"
	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/sample"
	"takt/internal/solvers"
)

// draw reports on the first schedule, with an interruption after it.
func draw(t *testing.T, instance sample.Row) (page, picture string) {
	in, err := solvers.Parse(sample.JSON(instance))
	if err != nil {
		t.Fatal(err)
	}
	session, err := solvers.Load(in).Start(t.Context(), solvers.Start{Settings: model.Settings{Algorithm: "auto", WorkLimit: 1}, Memory: 64 << 20})
	if err != nil {
		t.Fatal(err)
	}
	<-session.Done()
	r := &result.Result{Instance: in, Status: model.Status{Name: &in.Name}}
	for _, update := range session.Updates() {
		if update.Schedule != nil {
			r.Schedule, r.Objective = update.Schedule, update.Value
		}
	}
	report := chart.NewReport(r, []model.Event{{Kind: model.EventSchedule, Objective: r.Objective}, {Kind: model.EventRecovered, Objective: r.Objective}}, nil)
	var html, svg strings.Builder
	if err := errors.Join(report.WriteHTML(&html), report.WriteSVG(&svg), xml.Unmarshal([]byte(svg.String()), new(struct{}))); err != nil {
		t.Fatal(err)
	}
	return html.String(), svg.String()
}

func TestEveryProblemIsDrawnWithItsNamesAsText(t *testing.T) {
	for _, spec := range solvers.Specs() {
		for seed := range uint64(20) {
			instance := sample.Awkward(seed, spec, 1+int(seed*seed/4), 1+int(seed%3))
			if spec.Routed() {
				instance = sample.Plant(seed, 1+int(seed*seed/8))
			}
			instance["name"], instance["jobs"].([]sample.Row)[len(instance["jobs"].([]sample.Row))-1]["id"] = "<b>R&D</b>\x01", "<b>R&D</b>"
			page, picture := draw(t, instance)
			for _, output := range []string{strings.Replace(page, chart.Script, "", 1), picture} {
				if !strings.Contains(output, "&lt;b&gt;R&amp;D") || strings.Contains(output, "<b>") || strings.Contains(output, "NaN") || strings.Contains(output, "Inf") {
					t.Fatalf("%s, seed %d:\n%s", spec.Name, seed, output)
				}
			}
		}
	}
}

func TestALargeReportIsLightAndWhole(t *testing.T) {
	page, _ := draw(t, sample.Weighted(1, 100_000, 200, 0.3))
	if len(page) > 1<<20 {
		t.Errorf("it has %d bytes", len(page))
	}
	for part, wanted := range map[string]bool{`class="bar late"`: true, `class="due"`: true, `class="break"`: true, "99500 more": true, "src=": false, "href=": false} {
		if strings.Contains(page, part) != wanted {
			t.Errorf("%s: wanted %t", part, wanted)
		}
	}
}

func TestAShopsPictureShowsWhatItHas(t *testing.T) {
	for instance, parts := range map[string][]string{
		`"jobs": [{"duration": 0}]`: {`class="bar edged"`},
		`"start": -5, "downtime": [{"from": 0, "to": 90}], "jobs": [{"duration": 10, "setup": 2}, {"duration": 1, "pinned": 99, "due": 5}]`: {
			`<rect class="closed"`, `<rect class="setup"`, `<path class="paused bar"`, `class="pin"`, `class="bar late edged"`, ">paused<", ">pinned<"},
		`"start": "2027-03-26 06:00", "unit": "hour", "shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}], "jobs": [{"duration": 12}]`: {
			">Fri 26 Mar<", ">Mon 29 Mar<", "drawn narrow"},
		`"start": "2027-03-26 06:00", "unit": "hour", "shifts": [{"days": "mon", "from": "06:00", "to": "14:00"}], "jobs": [{"duration": 2000}]`: {"2030<"},
	} {
		var shop sample.Row
		if err := json.Unmarshal([]byte(`{"problem": "shop", `+instance+`}`), &shop); err != nil {
			t.Fatal(err)
		}
		_, picture := draw(t, shop)
		for _, part := range parts {
			if !strings.Contains(picture, part) || strings.Contains(picture, "NaN") {
				t.Errorf("%s lacks %s", instance, part)
			}
		}
	}
}

func TestMostOfFiveHundredOperationsAreNamed(t *testing.T) {
	_, picture := draw(t, sample.Plant(1, 155))
	operations, _ := strconv.Atoi(regexp.MustCompile(`(\d+) operations`).FindStringSubmatch(picture)[1])
	if named := strings.Count(picture, `<text class="inside`); operations < 480 || named < operations*2/3 {
		t.Errorf("%d of %d are named", named, operations)
	}
}
