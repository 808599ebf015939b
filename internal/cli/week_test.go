//go:build unix

package cli_test

import (
	"regexp"
	"strings"
	"testing"

	"takt/internal/pgtest"
)

// Each shell block of the page must print the lines of the text block after it.
func TestTheWeek(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	takt := func(line string) string {
		args := strings.Fields(line)[1:]
		for i, arg := range args {
			if strings.HasPrefix(arg, "examples/") {
				args[i] = repository(t, arg)
			}
		}
		run := start(t, db.URL, "takt", args...)
		if err := run.Wait(); err != nil {
			t.Fatal(line, err)
		}
		return run.stdout.String()
	}
	steps := regexp.MustCompile("(?s)```sh\n(.*?)```\n\n```text\n(.*?)\n```").FindAllStringSubmatch(page(t, "docs/week.md"), -1)
	for _, step := range steps {
		var printed string
		for line := range strings.Lines(strings.ReplaceAll(step[1], "\\\n", "")) {
			printed += takt(line)
		}
		for line := range strings.SplitSeq(step[2], "\n") {
			if !strings.Contains(printed, line) || strings.Contains(printed, "Caution") {
				t.Fatalf("%q is not in\n%s", line, printed)
			}
		}
	}
	db.Expect("4", "select count(*) from takt.solves")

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
	tuesday := db.Query("select " + body + "2) - 'frozen'")
	db.Expect("t", "select "+body+"2) = "+body+planner.Query("call takt.replan($1::text::jsonb, 1, '2 hours')", tuesday)+")")
	planner.Refuses("TK001", `call takt.promise(2, '{"jobs": [{"machine": "Lathe", "duration": 1}]}')`)
	promised := planner.Query(`call takt.promise(2, takt.shop($$select 'R-2' as id, 'Saw' as machine, interval '90 minutes' as duration$$))`)
	db.Await("select optimal from takt.solves where id = " + promised)
	db.Expect("planner", "select replace(submitted_by, $1, 'planner') from takt.solves where id = "+promised, role)
	db.Expect("t", "select finish = objective and finish - start >= 1.5 from takt.operations($1::text::int), takt.solves where job = 'R-2' and id = $1::text::int", promised)
}
