//go:build unix

package cli_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"takt/internal/pgtest"
)

func TestTheExportOfThePageOnQueries(t *testing.T) {
	t.Parallel()
	doc := page(t, "docs/queries.md")
	if block(doc, "yaml") != page(t, "examples/export.yaml") {
		t.Error("the page does not show the example's mapping")
	}
	printed, _ := runBlock(t, doc, t.TempDir())
	if !strings.Contains(printed, "Weighted tardiness: 7 hours. This is optimal") || !strings.Contains(doc, "7 hours") {
		t.Error(printed)
	}
	folder, mapping := repository(t, "examples/export"), repository(t, "examples/export.yaml")
	alone := exec.CommandContext(t.Context(), "takt", "solve", "--no-db", folder, "--mapping", mapping)
	said, _ := alone.CombinedOutput() // its status is checked
	if alone.ProcessState.ExitCode() != 2 || !strings.Contains(string(said), "leave out --no-db") {
		t.Errorf("with no database: %v\n%s", alone.ProcessState, said)
	}
}

func TestACountOfMachinesInSQLIsAGroupAsInASheet(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	const machines = `$$select * from (values ('Mill', 2), ('Saw', 1), ('Gone', 0), ('Drill', null)) m (id, count)$$`
	for _, instance := range []string{
		"takt.shop(machines => " + machines + ")",
		"takt.with_table(takt.shop(), 'machines', " + machines + ")",
	} {
		got := gjson.Get(db.Query("select ("+instance+")::text"), "[machines.#.id,machines.#.group]|@ugly").Raw
		if got != `[["Mill 1","Mill 2","Saw","Drill"],["Mill","Mill"]]` {
			t.Errorf("%s gave %s", instance, got)
		}
	}
	const split = `select takt.shop(machines =>
		$$select * from (values ('Saw', 'Cutting', 2), ('Laser', 'Cutting', 1)) m (id, "group", count)$$)`
	if _, err := db.Pool.Exec(t.Context(), split); err == nil || !strings.Contains(err.Error(), `"Cutting"`) {
		t.Errorf("a group lost its saws: %v", err)
	}
}
