package cli_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// TestFilesAsPlannersSaveThem solves each file of testdata/inputs/cases.jsonl. A case passes with any one outcome that
// it names: that objective (and no caution, if it is quiet), a refusal that matches, or a caution that does.
func TestFilesAsPlannersSaveThem(t *testing.T) {
	t.Parallel()
	cases, err := os.ReadFile("testdata/inputs/cases.jsonl")
	if err != nil || len(cases) == 0 {
		t.Fatal("no cases:", err)
	}
	for line := range strings.Lines(string(cases)) {
		var want struct {
			File, Refusal, Caution string
			Args                   []string
			Objective              json.Number
			Quiet                  bool
		}
		var got struct {
			Objective json.Number
			Cautions  []string
		}
		if err := json.Unmarshal([]byte(line), &want); err != nil {
			t.Fatal(err)
		}
		var stderr strings.Builder
		solve := exec.CommandContext(t.Context(), "takt", append([]string{"solve", "--no-db", "--json", want.File}, want.Args...)...)
		solve.Dir, solve.Env, solve.Stderr = "testdata/inputs", append(os.Environ(), "TZ=UTC"), &stderr
		stdout, err := solve.Output()
		says := func(pattern, text string) bool {
			return pattern != "" && regexp.MustCompile("(?i)"+pattern).MatchString(text)
		}
		switch {
		case solve.ProcessState.ExitCode() == 2 && says(want.Refusal, strings.ReplaceAll(stderr.String(), want.File, "")):
		case err == nil && json.Unmarshal(stdout, &got) == nil && says(want.Caution, strings.Join(got.Cautions, "\n")):
		case err == nil && want.Objective != "" && got.Objective == want.Objective && (!want.Quiet || len(got.Cautions) == 0):
		default:
			t.Errorf("%s gave %+v, %v\n%s", line, got, err, &stderr)
		}
	}
}
