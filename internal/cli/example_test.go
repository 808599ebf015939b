//go:build unix

package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/tidwall/gjson"

	"takt/internal/pgtest"
)

// runBlock runs the lines of a page's first shell block that call takt, on a new database, and returns what they print.
// Files are written to the folder.
func runBlock(t *testing.T, doc, folder string) (printed string, db *pgtest.Database) {
	db = pgtest.New(t)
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
	return printed, db
}

func TestTheReadmeGivesAVerifiedPlanAndAReport(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	printed, db := runBlock(t, page(t, "README.md"), folder)
	report, err := os.ReadFile(filepath.Join(folder, "plan.html"))
	for _, text := range []string{printed, string(report)} {
		if err != nil || !strings.Contains(text, "This is optimal") || !strings.Contains(text, "and verified") || !strings.Contains(text, "WO-414 is finished on Thu 01 Apr 08:40") {
			t.Errorf("%v\n%.2000s", err, text)
		}
	}
	// Each run at a machine of the plant has its people, and so has each setup.
	db.Expect("83 0", `select count(*) || ' ' || count(*) filter (where not (o.setup = 0 or parts && '{setup,both}') or not parts && '{run,both}')
		from takt.operations(1) o, lateral (select array(select u.during from takt.uses(1) u
			where (u.job, u.stage) = (o.job, o.stage) and u.resource <> 'Boring fixture') as parts) held where o.machine <> 'Plater'`)
}

func TestTheShopFromASpreadsheet(t *testing.T) {
	t.Parallel()
	doc := page(t, "docs/shop.md")
	printed, _ := runBlock(t, doc, t.TempDir())
	stated := strings.Split(block(doc, "text"), "\n")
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

// The manual's queries submit the plant. Its daemon is killed once there is a plan, and another proves the optimum.
func TestTheShopFromSQLSurvivesItsDaemon(t *testing.T) {
	t.Parallel()
	_, doc, _ := strings.Cut(page(t, "docs/shop.md"), "## From SQL")
	submits, _, _ := strings.Cut(block(doc, "sql"), "call takt.wait")
	db := pgtest.New(t)
	db.Restore(`\cd '` + repository(t, ".") + "'\n" + submits)

	// The solve would be over too soon to be killed. Its end stops at this trigger, for as long as the table has a row.
	db.Run(`create table public.held as select;
		create function public.hold() returns trigger language plpgsql as $$ begin
			if exists (select from public.held) then raise serialization_failure; end if; return new; end $$;
		create trigger hold before update on takt_private.solves for each row
			when (new.stop_reason is not null) execute function public.hold()`)
	first := start(t, db.URL, "takt-daemon")
	db.Await("select objective is not null from takt.solves")
	first.signal(t, syscall.SIGKILL)
	db.Await("select exists (select from takt.solves where state = 'running') and not exists (select from pg_stat_activity " +
		"where datname = current_database() and query like '%takt_private.report(%' and state = 'active' and pid <> pg_backend_pid())")
	db.Run("delete from public.held")

	start(t, db.URL, "takt-daemon")
	db.Await("select stop_reason is not null from takt.solves")
	db.Expect("optimal 1660", "select stop_reason || ' ' || objective from takt.solves")
	db.Expect("1", "select count(*) from takt.history where kind = 'recovered'")
	db.Expect("t", "select count(distinct resource) filter (where resource like 'Machinists %') > 3 and bool_or(resource = 'Setter') from takt.uses(1)")
	verify(t, db, 1)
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
