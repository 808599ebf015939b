//go:build unix

package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"takt/internal/pgtest"
)

func page(t *testing.T, name string) string {
	text, err := os.ReadFile(repository(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// block is a page's first block of code in a language.
func block(page, language string) string {
	_, rest, _ := strings.Cut(page, "```"+language+"\n")
	code, _, _ := strings.Cut(rest, "```")
	return code
}

func TestTheSQLWalkThrough(t *testing.T) {
	t.Parallel()
	db, doc, script := pgtest.New(t), page(t, "docs/sql.md"), filepath.Join(t.TempDir(), "walk.sql")
	if err := os.WriteFile(script, []byte(block(doc, "sql")), 0o600); err != nil {
		t.Fatal(err)
	}
	start(t, db.URL, "takt-daemon")
	psql := start(t, db.URL, "takt", "psql", "--", "-X", "--quiet", "--set", "ON_ERROR_STOP=1", "--pset", "footer=off", "--file", script)
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	if err := psql.Wait(); err != nil || words(psql.stdout.String()) != words(block(doc, "text")) {
		t.Errorf("%v\n%s", err, &psql.stdout)
	}
}

func TestEachWorkedExampleHasTheOptimumThatItsParagraphStates(t *testing.T) {
	t.Parallel()
	examples := regexp.MustCompile("(?s)`takt solve (examples/.*?)`(.*?)\n\n").FindAllStringSubmatch(page(t, "docs/problems.md"), -1)
	if len(examples) < 6 {
		t.Fatal("examples are missing")
	}
	for _, example := range examples {
		args := strings.Fields(example[1])
		solve := start(t, "", "takt", append([]string{"solve", "--no-db", repository(t, args[0])}, args[1:]...)...)
		err := solve.Wait()
		verdict := regexp.MustCompile(`: ([\d.]+)( hours)?\. This is optimal`).FindStringSubmatch(solve.stdout.String())
		if err != nil || verdict == nil || !strings.Contains(example[2], " "+verdict[1]) {
			t.Errorf("%s: %v\n%s", example[1], err, &solve.stdout)
		}
	}
}
