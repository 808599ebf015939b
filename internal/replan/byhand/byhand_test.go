package byhand_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"takt/internal/diff"
	"takt/internal/input/plantable"
	"takt/internal/model"
	"takt/internal/replan/byhand"
	"takt/internal/result"
	"takt/internal/sample"
	"takt/internal/solvers"
)

// Two jobs that cross: A goes from the saw to a lathe, and B from Lathe 1 to the saw.
const crossing = `{"problem": "shop", "unit": "hour",
	"machines": [{"id": "Saw"}, {"id": "Lathe 1", "group": "Lathe"}, {"id": "Lathe 2", "group": "Lathe"}],
	"jobs": [{"id": "A", "due": 5}, {"id": "B", "due": 6}],
	"operations": [{"job": "A", "step": 10, "machine": "Saw", "duration": 2},
		{"job": "A", "step": 20, "machine": "Lathe", "duration": 3, "setup": 1},
		{"job": "B", "step": 10, "machine": "Lathe 1", "duration": 4},
		{"job": "B", "step": 20, "machine": "Saw", "duration": 1}]}`

func parse(t *testing.T, body string) *model.Instance {
	t.Helper()
	in, err := solvers.Parse([]byte(body))
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// table reads rows such as "A,10,Saw,0; B,20,Saw,2".
func table(text string) (rows []plantable.Row) {
	for i, row := range strings.Split(text, "; ") {
		cells := strings.Split(row+",", ",")
		rows = append(rows, plantable.Row{Number: i + 1, Job: cells[0], Step: cells[1], Machine: cells[2], Start: cells[3]})
	}
	return rows
}

// lanes writes each machine's jobs and starts, such as "A0 B4 | B0 | A2".
func lanes(in *model.Instance, schedule *model.Schedule) string {
	var all []string
	for _, lane := range schedule.Lanes {
		var work []string
		for _, o := range lane.Operations {
			work = append(work, in.Jobs.ID(o.Job)+string(schedule.Tick.Of(o.Start)))
		}
		all = append(all, strings.Join(work, " "))
	}
	return strings.Join(all, " | ")
}

func TestATableIsScoredOrRefusedAndMended(t *testing.T) {
	in := parse(t, crossing)
	for _, c := range []struct{ rows, faults, want string }{
		{"A,10,Saw; B,20,Saw; B,10,Lathe 1; A,20,Lathe 2", "", "A0 B4 | B0 | A2"},
		{"B,20,; A,0010,; B,10,; A,20,Lathe 1", "", "B4 A5 | B0 A7 | "},
		{"A,,Saw; B,,Saw; A,,Lathe 1; B,,Lathe 1", "", "A0 B9 | A2 B5 | "},
		{"B,20,Saw,9; A,10,Saw,1; B,10,Lathe 1,0; A,20,Lathe 2,3.5", "", "A1 B9 | B0 | A4"},
		{"B,20,Saw; A,10,Saw; A,20,Lathe 1; B,10,Lathe 1",
			`row 4: step "10" of job "B" is behind step "20" of job "A" on "Lathe 1", which cannot start before it`,
			"B4 A5 | B0 A7 | "},
		{"A,10,Saw,1; B,20,Saw,2; B,10,Lathe 1,0; A,20,Lathe 1,4",
			`row 2: step "20" of job "B" starts before its machine is free` + "\n" +
				`row 4: step "20" of job "A" has no time for its setup` + "\n" +
				`row 2: step "20" of job "B" starts before its job is ready`,
			"A1 B4 | B0 A5 | "},
		{"A,10,Saw; A,10,Saw; C,10,Saw; A,30,Saw; A,20,Saw; B,10,Lathe 1",
			`row 3: "C" is not an open job` + "\n" + `row 2: step "10" of job "A" is in row 1 too` + "\n" +
				`row 4: job "A" has no open step "30", only "10" and "20"` + "\n" +
				`row 5: "Saw" cannot run step "20" of job "A"; it can run on "Lathe 1" or "Lathe 2"` + "\n" +
				`step "20" of job "B" is not in the plan`,
			"A0 B4 | B0 | A2"},
	} {
		_, err := byhand.Score(in, table(c.rows))
		if err == nil && c.faults != "" || err != nil && !containsLines(err.Error(), c.faults) {
			t.Errorf("%s\n%v", c.rows, err)
		}
		given, err := byhand.Mend(t.Context(), in, table(c.rows))
		if err != nil {
			t.Fatal(c.rows, err)
		}
		mended := slices.ContainsFunc(given.Notes, func(note string) bool { return strings.HasPrefix(note, "mended") })
		if got := lanes(in, given.Schedule); got != c.want || mended != (c.faults != "") {
			t.Errorf("%s\n%s %q", c.rows, got, given.Notes)
		}
	}
	for rows, want := range map[string]string{
		"A,10,Saw,0; B,20,Saw": "give each row a start, or none",
		"A,10,Saw,soon":        `row 1, start: "soon" is not a number or a date`,
		"A,10,Saw,2027-03-01":  "the instance has none",
		"A,10,Saw,4e18":        "start",
		"X,10,Saw":             "no row for any open job",
	} {
		_, err := byhand.Mend(t.Context(), in, table(rows))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", rows, err)
		}
	}
}

func containsLines(text, lines string) bool {
	have := strings.Split(text, "\n")
	return !slices.ContainsFunc(strings.Split(lines, "\n"), func(line string) bool { return !slices.Contains(have, line) })
}

func TestMovesAndWhatTheyForce(t *testing.T) {
	const apart, together = "A,10,Saw; B,20,Saw; B,10,Lathe 1; A,20,Lathe 2", "B,20,Saw; A,10,Saw; B,10,Lathe 1; A,20,Lathe 1"
	pinned := strings.Replace(crossing, `"Saw", "duration": 1`, `"Saw", "duration": 1, "pinned": 4`, 1)
	frozen := strings.Replace(crossing, `"jobs"`, `"frozen": [{"job": "B", "machine": "Lathe 1"}], "jobs"`, 1)
	queue := `{"problem": "shop", "jobs": [{"id": "A", "duration": 2}, {"id": "B", "duration": 2},
		{"id": "P", "duration": 1, "pinned": 4}, {"id": "C", "duration": 2}]}`
	for _, c := range []struct {
		shop, rows string
		move       byhand.Move
		want       string
	}{
		{crossing, apart, byhand.Move{Job: "A", Machine: "Lathe 1"}, "A0 B4 | B0 A5 | "},
		{crossing, apart, byhand.Move{Job: "A", Machine: "Lathe 1", Before: "B"}, "A0 B9 | A2 B5 | "},
		{crossing, apart, byhand.Move{Job: "A", Step: "10", Last: true}, "B4 A5 | B0 | A7"},
		{crossing, together, byhand.Move{Job: "A", Step: "20", First: true}, "A0 B9 | A2 B5 | "}, // its sawing goes along
		{crossing, together, byhand.Move{Job: "B", Step: "10", Last: true}, "A0 B9 | A2 B5 | "},
		{queue, "A,,; B,,; P,,; C,,", byhand.Move{Job: "C", First: true}, "C0 A2 P4 B5"},
		{frozen, together, byhand.Move{Job: "A", Step: "20", First: true}, "B4 A5 | B0 A7 | "},
		{frozen, together, byhand.Move{Job: "A", Step: "20", Before: "B"}, `job "B" is running or frozen on "Lathe 1"`},
		{frozen, together, byhand.Move{Job: "B", Step: "10", Last: true}, "is running or frozen"},
		{pinned, apart, byhand.Move{Job: "A", Machine: "Lathe 1", First: true}, `after that move: step "20" of job "B"`},
		{crossing, apart, byhand.Move{Job: "A", First: true}, `give the step: "10" or "20"`},
		{crossing, apart, byhand.Move{Job: "A", Step: "20", Before: "B"}, `it is on "Lathe 1" or "Saw"`},
		{crossing, apart, byhand.Move{Job: "B", Step: "10", Machine: "Lathe 2"}, `it can run on "Lathe 1"`},
	} {
		in := parse(t, c.shop)
		old, err := byhand.Score(in, table(c.rows))
		if err != nil {
			t.Fatal(err)
		}
		given, err := c.move.Apply(model.Scheduled{Instance: in, Schedule: old.Schedule})
		if err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c.move, err)
		} else if err == nil && lanes(in, given.Schedule) != c.want {
			t.Errorf("%+v: %s", c.move, lanes(in, given.Schedule))
		}
	}
}

func firstPlan(t *testing.T, in *model.Instance) model.Scheduled {
	t.Helper()
	settings := model.Settings{Algorithm: "auto", Seed: 1, WorkLimit: 300_000}
	session, err := solvers.Load(in).Start(t.Context(), solvers.Start{Settings: settings, Memory: 16 << 20})
	if err != nil {
		t.Fatal(err)
	}
	<-session.Done()
	plan := model.Scheduled{Instance: in}
	for _, update := range session.Updates() {
		if update.Schedule != nil {
			plan.Schedule = update.Schedule
		}
	}
	return plan
}

func TestAMoveTakesOnlyItsOwnJobAlong(t *testing.T) {
	random, forced := rand.New(rand.NewPCG(1, 2)), 0
	in := parse(t, string(sample.JSON(sample.JobShop(1, 8, 5, 20))))
	plan := firstPlan(t, in)
	for range 300 {
		machine := random.IntN(len(plan.Schedule.Lanes))
		work, places := plan.Schedule.Lanes[machine].Operations, random.Perm(8)
		moving, other := work[places[0]], work[places[1]]
		move := byhand.Move{Job: in.Jobs.ID(moving.Job), Step: in.Step(moving), Before: in.Jobs.ID(other.Job)}
		given, err := move.Apply(plan)
		if err != nil {
			t.Fatal(err)
		}
		for m, lane := range given.Schedule.Lanes {
			if was, is := jobsBut(plan.Schedule.Lanes[m], moving.Job), jobsBut(lane, moving.Job); !slices.Equal(was, is) {
				t.Fatalf("%+v: other jobs went from %v to %v", move, was, is)
			}
		}
		jobs := jobsBut(given.Schedule.Lanes[machine], -1)
		if slices.Index(jobs, moving.Job)+1 != slices.Index(jobs, other.Job) {
			t.Fatalf("%+v: %v", move, jobs)
		}
		next := model.Scheduled{Instance: in, Schedule: given.Schedule}
		changes, _ := diff.Compare(plan, next)
		if len(changes.Moved) > 1 {
			forced++
			assertForced(t, plan, given.Schedule.Lanes[machine], machine)
		}
		plan = next
	}
	if forced < 10 {
		t.Errorf("only %d moves forced another", forced)
	}
}

// assertForced checks that the old plan with one new lane alone would be a deadlock.
func assertForced(t *testing.T, old model.Scheduled, changed model.Lane, machine int) {
	t.Helper()
	var rows []plantable.Row
	for m, lane := range old.Schedule.Lanes {
		if m == machine {
			lane = changed
		}
		for _, o := range lane.Operations {
			rows = append(rows, plantable.Row{Number: len(rows) + 1, Job: old.Instance.Jobs.ID(o.Job), Stage: fmt.Sprint(o.Stage)})
		}
	}
	_, err := byhand.Score(old.Instance, rows)
	if err == nil || !strings.Contains(err.Error(), "which cannot start before it") {
		t.Fatalf("a move that was not forced: %v", err)
	}
}

func jobsBut(lane model.Lane, job int) (jobs []int) {
	for _, o := range lane.Operations {
		if o.Job != job {
			jobs = append(jobs, o.Job)
		}
	}
	return jobs
}

func TestOurOwnResultsScoreAsTheyAre(t *testing.T) {
	for _, spec := range solvers.Specs() {
		for seed := range uint64(25) {
			instance := sample.Plant(seed, 12)
			if !spec.Routed() {
				instance = sample.Awkward(seed, spec, 5, 2)
			}
			assertScoresAsItIs(t, firstPlan(t, parse(t, string(sample.JSON(instance)))))
		}
	}
}

func assertScoresAsItIs(t *testing.T, plan model.Scheduled) {
	t.Helper()
	in, written := plan.Instance, new(strings.Builder)
	err := (&result.Result{Instance: in, Schedule: plan.Schedule}).WriteJSON(written)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := plantable.FromJSON(written.String())
	if err != nil {
		t.Fatal(err)
	}
	given, err := byhand.Score(in, rows)
	if err != nil {
		t.Fatalf("%s\n%s\n%v", in.Body, written, err)
	}
	_, want, _ := solvers.Load(in).Evaluate(plan.Schedule.Plan(in, in))
	_, got, err := solvers.Load(in).Evaluate(given.Schedule.Plan(in, in))
	if err != nil || got != want {
		t.Fatalf("%s\n%s\n%s is not %s: %v", in.Body, written, got, want, err)
	}
}
