package input

import (
	goflag "flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"takt/internal/input/grid"
	"takt/internal/input/temporary"
	"takt/internal/model"
	"takt/internal/pgtest"
	"takt/internal/plant"
	"takt/internal/solvers"
)

var update = goflag.Bool("update", false, "rewrite each case's want in testdata; check every change by eye")

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// outcome is what was read, a line for each job, and then the cautions; or else the error.
func outcome(instances []*model.Instance, err error) string {
	if err != nil {
		return "error: " + err.Error() + "\n"
	}
	in, lines := instances[0], []string(nil)
	span := func(ticks int64) string { return string(in.Tick.Of(ticks)) }
	instant := func(ticks int64) string {
		if in.Clock.Dated {
			return in.Clock.At(in.Tick.Of(ticks)).Format("2006-01-02T15:04")
		}
		return span(ticks)
	}
	lines = append(lines, strings.TrimSpace(fmt.Sprint(in.Spec.Name, " ", in.Clock.Unit)))
	for job := range in.Jobs.Len {
		line := in.Jobs.ID(job) + ":"
		for _, field := range []string{"release", "due", "deadline", "tail"} {
			if in.Jobs.Given(field, job) {
				line += " " + field + " " + instant(in.Jobs.Ticks(field)[job])
			}
		}
		if in.Jobs.Given("weight", job) {
			line += " weight " + string(in.WeightTick.Of(in.Jobs.Ticks("weight")[job]))
		}
		for _, field := range []string{"makes", "early_weight", "early_window"} {
			if in.Jobs.Given(field, job) {
				line += " " + field + " " + in.Jobs.Value(field, job).String()
			}
		}
		if in.Shop == nil && in.Jobs.Given("duration", job) {
			line += " | " + span(in.Jobs.Ticks("duration")[job])
		} else if in.Shop != nil {
			line += route(in, in.Shop.Jobs[job])
		}
		lines = append(lines, line)
	}
	for _, section := range []model.Section{model.Machines, model.Setups, model.Shifts, model.Downtime, model.Frozen,
		model.Resources, model.Needs, model.Stock, model.Former} {
		var rows []string
		for row := 0; row < in.Table(section).Len && strings.Contains(in.Body, `"`+string(section)+`":[`); row++ {
			rows = append(rows, strings.NewReplacer(`"`, "", "{", "", "}", "", ",",
				" ").Replace(in.Table(section).Row(row)))
		}
		if rows != nil {
			lines = append(lines, string(section)+": "+strings.Join(rows, " | "))
		}
	}
	for _, caution := range in.Cautions {
		lines = append(lines, "caution: "+caution)
	}
	return strings.Join(lines, "\n") + "\n"
}

// route writes each mode as machine=work, with +setup, ~wait and /family.
func route(in *model.Instance, job plant.Job) (text string) {
	for _, other := range job.After {
		text += " after " + in.Jobs.ID(other)
	}
	for _, operation := range in.Shop.Operations[job.First : job.Last+1] {
		text += " |"
		for _, mode := range operation.Modes {
			text += fmt.Sprintf(" %s=%s", in.Machines.ID(int(mode.Machine)), in.Tick.Of(mode.Work))
			for i, ticks := range []int64{mode.Setup, mode.Wait} {
				if ticks > 0 {
					text += "+~"[i:i+1] + string(in.Tick.Of(ticks))
				}
			}
			if mode.Family != plant.NoFamily {
				text += "/" + in.Shop.Families[mode.Family]
			}
			rows, row := in.Table(model.Operations), int(mode.Row)
			if row < 0 {
				rows, row = &in.Jobs, operation.Job
			}
			for _, field := range []string{"running_on", "release", "load_size", "transfer_quantity", "max_wait"} {
				if rows.Given(field, row) && (field != "release" || mode.Row >= 0) {
					text += fmt.Sprintf("(%s %s)", field, rows.Value(field, row))
				}
			}
		}
	}
	return text
}

// TestKindsOfFile reads each case in testdata: the files under one name, which is a folder unless it holds only one.
// Its flags are a mapping. The mapping saved from that reading must give the same instance again,
// and so must the queries that are written for it.
func TestKindsOfFile(t *testing.T) {
	t.Setenv("TZ", "UTC")
	db := pgtest.Shared(t).Database(t, false)
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		root := t.TempDir()
		if err != nil || txtar.Write(archive, root) != nil {
			t.Fatal(path, err)
		}
		for i, file := range archive.Files {
			if name, isWant := strings.CutSuffix(file.Name, "/want"); isWant {
				got := strings.ReplaceAll(readCase(t, db, filepath.Join(root, name)), filepath.Join(root, name), ".")
				if archive.Files[i].Data = []byte(got); got != string(file.Data) && !*update {
					t.Errorf("%s, %s:\n got %s\nwant %s", path, name, got, file.Data)
				}
			}
		}
		if *update && os.WriteFile(path, txtar.Format(archive), 0o600) != nil {
			t.Fatal("cannot write", path)
		}
	}
}

func readCase(t *testing.T, db *pgtest.Database, folder string) string {
	t.Helper()
	run := func(sources []grid.Source, queries []grid.Query, zone string) ([]grid.Answer, error) {
		return temporary.Run(t.Context(), db.Pool, sources, queries, zone)
	}
	path, options := folder, Options{Runner: run}
	if alone, _ := filepath.Glob(filepath.Join(folder, "in.*")); len(alone) == 1 {
		path = alone[0]
	}
	if _, err := os.Stat(filepath.Join(folder, "flags")); err == nil {
		options.Mapping = filepath.Join(folder, "flags")
	}
	instances, report, err := Inspect(path, nil, options, solvers.Specs())
	got := outcome(instances, err)
	if err != nil {
		return got
	}
	reread := func() string {
		saved := filepath.Join(folder, "saved.yaml")
		text, err := report.Mapping(saved)
		if err != nil || os.WriteFile(saved, text, 0o600) != nil {
			t.Fatal(saved, err)
		}
		return outcome(ReadFile(path, nil, Options{Mapping: saved, Runner: run}, solvers.Specs()))
	}
	again := reread()
	if again != got {
		t.Errorf("%s gave\n%sand with its mapping\n%s", folder, got, again)
	}
	if report.UseQueries() == nil {
		again = reread()
	}
	if withoutWording(again) != withoutWording(got) {
		t.Errorf("%s gave\n%sand with its queries\n%s", folder, got, again)
	}
	return got
}

// withoutWording leaves out the cautions, which name a query where they named a sheet.
func withoutWording(outcome string) string {
	read, _, _ := strings.Cut(outcome, "caution: ")
	return read
}
