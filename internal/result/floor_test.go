package result_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"github.com/xuri/excelize/v2"

	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/plant"
	"takt/internal/result"
	"takt/internal/solvers/shop"
)

func shopOf(t *testing.T, fields string) *model.Instance {
	t.Helper()
	in, err := parse.Instance([]byte(`{"problem": "shop", `+fields+`}`), []*model.Spec{&shop.Problem.Spec})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// placed is a row of a plan, in the instance's unit. Its uses are resources, by row of the needs.
type placed struct {
	job                       string
	stage                     int
	machine                   string
	setup, start, finish      int64 // the setup ends as the operation starts
	load                      int32
	forFirstNeed, forNextNeed string
}

// planned is the result of a plan made by hand, which must keep the rules.
func planned(t *testing.T, in *model.Instance, rows ...placed) *result.Result {
	t.Helper()
	times, tick := in.Shop.NewTimetable(), in.Tick.Factor
	for _, row := range rows {
		o, machine := in.Shop.Jobs[in.Jobs.Index()[row.job]].First+row.stage-1, in.Machines.Index()[row.machine]
		times.Lanes[machine] = append(times.Lanes[machine], o)
		times.Machine[o], times.Start[o], times.Finish[o] = machine, row.start/tick, row.finish/tick
		if row.setup > 0 {
			times.Setup[o], times.SetupStart[o], times.SetupFinish[o] = row.setup/tick, (row.start-row.setup)/tick, row.start/tick
		}
		if row.load > 0 {
			times.Load[o] = row.load
		}
		for need, id := range []string{row.forFirstNeed, row.forNextNeed} {
			for number, resource := range in.Shop.Resources {
				if resource.ID == id {
					times.Uses[o] = append(times.Uses[o], plant.Use{Need: int32(need), Resource: int32(number), Amount: in.Shop.Whole})
				}
			}
		}
	}
	if err := in.Shop.Check(times); err != nil {
		t.Fatal(err)
	}
	r := &result.Result{Instance: in, Schedule: in.Schedule(times)}
	cost := in.CostTick.Of(in.Shop.Costs(times).Sum())
	r.SetScore(cost, cost)
	return r
}

// works is a plan in which A waits for the setter and then for B, which pauses for its turner. C waits for steel,
// D is running, and Z is finished.
func works(t *testing.T, more string) *result.Result {
	in := shopOf(t, `"start": "2027-03-01T06:00", "unit": "hour", `+more+`
		"shifts": [{"days": "mon-fri", "from": "06:00", "to": "22:00"},
			{"resource": "Turners", "days": "mon-fri", "from": "06:00", "to": "14:00", "count": 2},
			{"resource": "Turners", "days": "mon-fri", "from": "14:00", "to": "22:00", "count": 1}],
		"machines": [{"id": "Lathe 1", "group": "Lathe"}, {"id": "Lathe 2", "group": "Lathe"}, {"id": "Saw"},
			{"id": "Oven", "load_limit": 100}, {"id": "Plater", "unlimited": true}],
		"resources": [{"id": "Turners"}, {"id": "Setter"}],
		"needs": [{"machine": "Lathe", "resource": "Turners", "during": "run"},
			{"machine": "Lathe", "resource": "Setter", "during": "setup"},
			{"job": "C", "material": "steel", "amount": 10}, {"job": "C", "material": "blank", "amount": 1}],
		"stock": [{"material": "steel", "quantity": 4}, {"material": "steel", "quantity": 20, "at": "2027-03-02T09:00", "order": "PO-7"}],
		"jobs": [{"id": "Z", "quantity": 5}, {"id": "A", "quantity": 40}, {"id": "B", "quantity": 30, "due": "2027-03-02T12:00"},
			{"id": "C"}, {"id": "D", "quantity": 2, "makes": "blank"}],
		"operations": [{"job": "Z", "machine": "Saw", "duration": 1, "done_quantity": 5},
			{"job": "A", "step": 10, "machine": "Lathe", "duration": 14, "setup": 1, "program": "O-17"},
			{"job": "B", "step": 10, "machine": "Lathe", "duration": 9, "setup": 1},
			{"job": "A", "step": 20, "machine": "Oven", "duration": 1, "family": "hot"},
			{"job": "B", "step": 20, "machine": "Oven", "duration": 2, "family": "hot"},
			{"job": "A", "step": 30, "machine": "Plater", "duration": 5}, {"job": "B", "step": 30, "machine": "Plater", "duration": 5},
			{"job": "C", "machine": "Saw", "duration": 1}, {"job": "D", "machine": "Saw", "duration": 3, "running_on": "Saw"}]`)
	return planned(t, in,
		placed{"A", 1, "Lathe 1", 1, 2, 16, 0, "Turners 1", "Setter"}, placed{"B", 1, "Lathe 2", 1, 1, 26, 0, "Turners 2", "Setter"},
		placed{"D", 1, "Saw", 0, 0, 3, 0, "", ""}, placed{"C", 1, "Saw", 0, 27, 28, 0, "", ""},
		placed{"A", 2, "Oven", 0, 26, 28, 1, "", ""}, placed{"B", 2, "Oven", 0, 26, 28, 1, "", ""},
		placed{"A", 3, "Plater", 0, 28, 33, 0, "", ""}, placed{"B", 3, "Plater", 0, 28, 33, 0, "", ""})
}

func explained(t *testing.T, r *result.Result, job string) (text string, fields gjson.Result) {
	t.Helper()
	why, err := r.Explain(job)
	if err != nil {
		t.Fatal(err)
	}
	encoded, _ := json.Marshal(why)
	return written(t, why.WriteText).String(), gjson.ParseBytes(encoded)
}

func expectAll(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is not in\n%s", part, got)
		}
	}
}

func TestWhyNamesPeopleLoadsAndMaterials(t *testing.T) {
	r := works(t, "")
	text, _ := explained(t, r, "A")
	expectAll(t, text, "It takes 33h from its release: 21h being worked on, 1h waiting for setups, 8h with its machine closed, "+
		"1h waiting for people or tools and 2h at an open, empty machine.",
		"At Lathe 1 it waits 1h while Setter is busy with other work.",
		"At Oven it stands for 2h with the machine open and empty, until B can join its load.")
	text, why := explained(t, r, "B")
	expectAll(t, text+why.Get("delays").Raw, "late by 3h", "At Lathe 2 it waits 8h while Turners 2 is off duty.",
		`[{"part":"resource","reason":"off-duty","time":8,"stage":1,"machine":"Lathe 2","resource":"Turners 2"}]`)
	if strings.Contains(text, "even with the shop") {
		t.Error("with the first post, B would be on time:", text)
	}
	text, why = explained(t, r, "C")
	expectAll(t, text+why.Raw, "At Saw it waits 27h for steel, which comes on Tue 02 Mar 09:00.",
		`"material":"steel","came":27,"came_at":"2027-03-02T09:00:00Z"`)
	if _, err := r.Explain("Z"); err == nil || !strings.Contains(err.Error(), "has no step left") {
		t.Error(err)
	}
}

func sheets(t *testing.T, r *result.Result) map[string]string {
	t.Helper()
	book, err := excelize.OpenReader(written(t, r.WriteWorkbook))
	if err != nil {
		t.Fatal(err)
	}
	texts := make(map[string]string)
	for _, name := range book.GetSheetList() {
		rows, _ := book.GetRows(name)
		for _, row := range rows {
			texts[name] += strings.Join(row, "|") + "\n"
		}
		header, _ := book.GetHeaderFooter(name)
		if header != nil {
			texts[name] += header.OddHeader + header.OddFooter
		}
	}
	return texts
}

func TestTheWorkbookHasPeopleLoadsAndMaterials(t *testing.T) {
	book := sheets(t, works(t, ""))
	for name, parts := range map[string][]string{
		"Lathe 1": {"#|job|step|quantity|set up from|setup|set up with|start|finish|run with|goes to|program\n" +
			"1|A|10|40|2027-03-01 07:00|1:00|Setter|2027-03-01 08:00|2027-03-01 22:00|Turners 1|Oven|O-17\n",
			"Lathe 1&R Schedule, from Mon 01 Mar 2027 06:00"},
		"Oven":             {"1|70% (70 of 100)|A|20|40|hot|2027-03-02 08:00", "\n1||B|20|30|hot|2027-03-02 08:00"},
		"Plater":           {"1|A|30", "2|B|30"},
		"Saw":              {"|running\n", "steel × 10", "blank × 1"},
		"Setter":           {"1|Lathe 2|setup|B|10|30|2027-03-01 06:00|2027-03-01 07:00", "2|Lathe 1|setup|A"},
		"Turners 2":        {"1|Lathe 2|run|B|10|30|2027-03-01 07:00|2027-03-02 08:00|2027-03-02 12:00|pauses, job is late"},
		"load":             {"Lathe 2|40%|1|9:00|1:00|15:00", "Oven|8%|2|2:00", "Plater||2|10:00"},
		"people and tools": {"Turners 2|56%|1|9:00|16:00"},
		"load by week":     {"week of|1 Mar\nLathe (all)|16%\n"},
		"materials": {"steel|2027-03-02 09:00|20||24||receipt, PO-7\n", "blank|2027-03-01 09:00|2||2|D|made\n",
			"|10|14|C|stage 1 at Saw, after waiting for it|stock on hand (4) and receipt PO-7 of Tue 02 Mar 09:00 (6)\n"},
	} {
		expectAll(t, book[name], parts...)
	}
}

func TestRowsAndTheSummaryInJSONAndCSV(t *testing.T) {
	r := works(t, "")
	out := gjson.ParseBytes(written(t, r.WriteJSON).Bytes())
	for path, want := range map[string]string{
		"summary.[jobs,late,on_time,setup_time]":                 `[4,1,0.75,2]`,
		`summary.load.#(name=="Lathe")`:                          `{"kind":"group","name":"Lathe","week":"2027-03-01","from":0,"to":162,"worked":25,"open":160}`,
		`summary.load.#(name=="Turners 2").[kind,worked,open]`:   `["resource",9,40]`,
		"schedule.0.[setup_start,setup_finish_at,extra.program]": `[1,"2027-03-01T08:00:00Z","O-17"]`,
		"schedule.0.uses.1":                                      `{"need":2,"resource":"Setter","amount":1,"during":"setup"}`,
		"schedule.#.load":                                        `[1,1]`,
	} {
		if got := out.Get(path).Raw; got != want {
			t.Errorf("%s is %s, not %s", path, got, want)
		}
	}
	expectAll(t, written(t, r.WriteCSV).String(), ",family,setup_start,setup_finish,load,uses,program\n",
		",2027-03-01T07:00:00Z,2027-03-01T08:00:00Z,,Turners 1 (run); Setter (setup),O-17\n")
}

func TestUntilCutsTheListsAndNotTheFigures(t *testing.T) {
	r := works(t, "")
	for until, want := range map[string]string{"2027-03-01": "A,B,D", "1h": "B,D", "61m": "A,B,D", "2027-03-02 09:00": "A,B,D,A,B"} {
		var err error
		if r.Until, err = result.ParseUntil(r.Instance, until); err != nil {
			t.Fatal(err)
		}
		out := gjson.ParseBytes(written(t, r.WriteJSON).Bytes())
		if got := strings.Trim(strings.ReplaceAll(out.Get("schedule.#.job").Raw, `"`, ""), "[]"); got != want || out.Get("summary.jobs").Int() != 4 {
			t.Errorf("until %s: %s, not %s", until, got, want)
		}
	}
	r.Until = "27"
	saw := sheets(t, r)["Saw"]
	if expectAll(t, saw, "work that begins before Tue 02 Mar 09:00"); strings.Contains(saw, "|C|") {
		t.Error(saw)
	}
	for until, want := range map[string]string{"8": "neither a date nor a length", "2027-02-28": "not after the plan's start", "2027-02-30": "not a day"} {
		if _, err := result.ParseUntil(r.Instance, until); err == nil || !strings.Contains(err.Error(), want) {
			t.Error(until, err)
		}
	}
}

func TestTheVerdictGivesTheCostsAndAllowsForFrozenWork(t *testing.T) {
	r := works(t, `"setup_cost": 2, "move_cost": 5, "former": [{"job": "A", "step": 10, "machine": "Lathe 2"}],
		"frozen": [{"job": "B", "machine": "Lathe 2"}],`)
	const want = "Cost: 12, which is 3 hours of weighted tardiness, 4 for 2h of setups and 5 for 1 moved operation. " +
		"1 operation is frozen. This is optimal with that work frozen: no schedule does better."
	if r.Verdict() != want {
		t.Error(r.Verdict())
	}
	r.SetScore("12", "10")
	expectAll(t, r.Verdict()+r.Headline(), "No schedule does better than 10 with that work frozen, so",
		"3 of 4 orders are on time. Late: B by 3h.")
}
