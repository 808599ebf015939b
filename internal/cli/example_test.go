//go:build unix

package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"takt/internal/pgtest"
)

// runBlock runs the lines of a page's first shell block that call takt, on a new database, and returns what they print.
// Files are written to the folder.
func runBlock(t *testing.T, doc, folder string) (printed string) {
	db := pgtest.New(t)
	for line := range strings.Lines(strings.ReplaceAll(block(doc, "sh"), "go run ./cmd/takt", "takt")) {
		line, _, _ = strings.Cut(line, "#")
		args := strings.Fields(line)
		if args[0] != "takt" {
			continue
		}
		for i, arg := range args {
			if strings.HasPrefix(arg, "examples/") {
				args[i] = repository(t, arg)
			} else if strings.HasPrefix(arg, "plan.") {
				args[i] = filepath.Join(folder, arg)
			}
		}
		takt := start(t, db.URL, "takt", args[1:]...)
		if err := takt.Wait(); err != nil {
			t.Fatal(line, err)
		}
		printed += takt.stdout.String()
	}
	return printed
}

func TestTheReadmeGivesAVerifiedPlanAndAReport(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	printed := runBlock(t, page(t, "README.md"), folder)
	report, err := os.ReadFile(filepath.Join(folder, "plan.html"))
	for _, text := range []string{printed, string(report)} {
		if err != nil || !strings.Contains(text, "This is optimal") || !strings.Contains(text, "and verified") || !strings.Contains(text, "WO-414 is finished on Thu 01 Apr 08:40") {
			t.Errorf("%v\n%.2000s", err, text)
		}
	}
}

func TestTheShopFromASpreadsheet(t *testing.T) {
	t.Parallel()
	doc := page(t, "docs/shop.md")
	printed, stated := runBlock(t, doc, t.TempDir()), strings.Split(block(doc, "text"), "\n")
	for _, line := range stated {
		if !strings.Contains(printed, line) {
			t.Errorf("%q is not in\n%s", line, printed)
		}
	}
	if strings.Count(printed, stated[0]) != 2 || strings.Contains(printed, "Caution") {
		t.Error(printed)
	}
}

func TestTheShopFromSQL(t *testing.T) {
	t.Parallel()
	_, doc, _ := strings.Cut(page(t, "docs/shop.md"), "## From SQL")
	db, script := pgtest.New(t), filepath.Join(t.TempDir(), "shop.sql")
	if err := os.WriteFile(script, []byte(`\cd '`+repository(t, ".")+"'\n"+block(doc, "sql")), 0o600); err != nil {
		t.Fatal(err)
	}
	start(t, db.URL, "takt-daemon")
	psql := start(t, db.URL, "takt", "psql", "--", "-X", "--quiet", "--set", "ON_ERROR_STOP=1", "--pset", "footer=off", "--file", script)
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	if err := psql.Wait(); err != nil || words(psql.stdout.String()) != words(block(doc, "text")) {
		t.Errorf("%v\n%s", err, &psql.stdout)
	}
	for _, args := range [][]string{{"1", "WO-414"}, {"1"}} {
		why := start(t, db.URL, "takt", append([]string{"why", "--json"}, args...)...)
		if err := why.Wait(); err != nil || gjson.Get(why.stdout.String(), "sentences.#").Int() < 2 {
			t.Fatal(err, &why.stdout)
		}
		answer := db.Query("call takt.why(" + strings.Replace(strings.Join(args, ", "), "WO-414", "'WO-414'", 1) + ")")
		db.Expect("t", "select $1::text::jsonb = $2::text::jsonb", answer, why.stdout.String())
	}
}

func TestTheExampleWorkbookAndFolderAreOneInstance(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	if err := start(t, db.URL, "takt", "submit", repository(t, "examples/plant.xlsx"), repository(t, "examples/plant")).Wait(); err != nil {
		t.Fatal(err)
	}
	db.Expect("2 1", `select count(*) || ' ' || count(distinct regexp_replace(body::text, '(\d\d:\d\d):00', '\1', 'g'))
		from takt.solves s join takt.instances i on i.id = s.instance_id`) // a workbook's times come with seconds
}
