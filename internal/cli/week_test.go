//go:build unix

package cli_test

import (
	"regexp"
	"strings"
	"testing"

	"takt/internal/pgtest"
)

// word is one argument of a command in the manual.
var word = regexp.MustCompile(`"[^"]*"|\S+`)

// followPage runs a page's shell blocks on a new database. Each must print the lines of the text block after it.
// The function that it returns runs one more line.
func followPage(t *testing.T, name string) (*pgtest.Database, func(line string) string) {
	db := pgtest.New(t)
	takt := func(line string) string {
		args := word.FindAllString(line, -1)[1:]
		for i, arg := range args {
			args[i] = strings.Replace(strings.Trim(arg, `"`), "examples/", repository(t, "examples")+"/", 1)
		}
		run := start(t, db.URL, "takt", args...)
		if err := run.Wait(); err != nil {
			t.Fatal(line, err)
		}
		return run.stdout.String()
	}
	steps := regexp.MustCompile("(?s)```sh\n(.*?)```\n\n```text\n(.*?)\n```").FindAllStringSubmatch(page(t, name), -1)
	if len(steps) == 0 {
		t.Fatal(name, "has no example")
	}
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	for _, step := range steps {
		var printed string
		for line := range strings.Lines(strings.ReplaceAll(step[1], "\\\n", "")) {
			printed += takt(line)
		}
		for line := range strings.SplitSeq(step[2], "\n") {
			if !strings.Contains(words(printed), words(line)) || strings.Contains(printed, "Caution") {
				t.Fatalf("%q is not in\n%s", line, printed)
			}
		}
	}
	return db, takt
}

func TestTheWorkedExamplesOfTheShop(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"docs/day.md", "docs/people.md", "docs/flow.md"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			followPage(t, name)
		})
	}
}

func TestTheWeek(t *testing.T) {
	t.Parallel()
	db, takt := followPage(t, "docs/week.md")
	db.Expect("5", "select count(*) from takt.solves")

	// The same from SQL.
	db.Refuses("TK005", "call takt.diff(1, 2)")
	start(t, db.URL, "takt-daemon")
	db.Await("select count(*) = 1 from takt.daemons")
	planner, role := db.As("planner")
	db.Query("select takt.grant_access($1, 'read')", role)
	db.Expect("t", "select $1::text::jsonb = $2::text::jsonb", planner.Query("call takt.diff(1, 2)"), takt("takt diff 1 2 --json"))
	planner.Refuses("TK003", "call takt.diff(1, 99)")
	planner.Refuses("TK005", "call takt.diff(1, 2, a_seq => 1)")
	planner.Refuses("42501", "call takt.promise(2, '{}')")

	db.Query("select takt.grant_access($1, 'submit')", role)
	const body = "(select body from takt.instances i join takt.solves s on s.instance_id = i.id where s.id = "
	wednesday := db.Query("select " + body + "3) - 'frozen' - 'former'")
	db.Expect("t", "select "+body+"3) = "+body+planner.Query("call takt.replan($1::text::jsonb, 2, '2 hours')", wednesday)+")")
	planner.Refuses("TK001", `call takt.promise(2, '{"jobs": [{"machine": "Lathe", "duration": 1}]}')`)
	promised := planner.Query(`call takt.promise(2, takt.shop($$select 'R-2' as id, 'Saw' as machine, interval '90 minutes' as duration$$))`)
	db.Await("select optimal from takt.solves where id = " + promised)
	db.Expect("planner", "select replace(submitted_by, $1, 'planner') from takt.solves where id = "+promised, role)
	db.Expect("t", "select finish = objective and finish - start >= 90 from takt.operations($1::text::int), takt.solves where job = 'R-2' and id = $1::text::int", promised)
}
