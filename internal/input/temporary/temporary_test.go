package temporary_test

import (
	"errors"
	"os"
	"testing"

	"takt/internal/input/grid"
	"takt/internal/input/temporary"
	"takt/internal/pgtest"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

func TestQueriesChangeNothing(t *testing.T) {
	db := pgtest.Shared(t).Database(t, false)
	db.Run(`create table kept as select 1 as n;
		create sequence counter;
		create function wipe() returns int language sql as 'delete from public.kept returning n'`)
	sources := []grid.Source{{Name: "kept", Headings: []string{"a"}, Columns: [][]string{{"x"}}, Numbers: []int{2}}}
	for _, text := range []string{
		"delete from public.kept returning n",
		"with gone as (delete from public.kept returning n) select * from gone",
		"select wipe()",
		"select nextval('counter')",
		"select * into made from public.kept",
		"select 1; commit; delete from public.kept",
		"select set_config('transaction_read_only', 'off', true)",
		"select * from public.kept for update",
	} {
		_, err := temporary.Run(t.Context(), db.Pool, sources, []grid.Query{{Name: "jobs", SQL: text}}, "UTC")
		if _, refused := errors.AsType[grid.QueryError](err); !refused {
			t.Errorf("%s gave %v", text, err)
		}
	}
	var rows, tables int
	var counted bool
	const state = `select (select count(*) from public.kept), (select count(*) from pg_class where relname = 'kept'),
		(select is_called from counter)`
	if err := db.Pool.QueryRow(t.Context(), state).Scan(&rows, &tables, &counted); err != nil {
		t.Fatal(err)
	}
	if rows != 1 || tables != 1 || counted {
		t.Errorf("there are %d rows and %d tables, and the counter was used: %v", rows, tables, counted)
	}
}

func TestTextStaysText(t *testing.T) {
	db := pgtest.Shared(t).Database(t, false)
	cells := []string{`\N`, "a\tb\nc", `\.`, "", "'); drop table x; --"}
	sources := []grid.Source{
		{Name: `a"b`, Headings: []string{`c" text); --`}, Columns: [][]string{cells}, Numbers: []int{1, 2, 3, 4, 5}},
	}
	query := grid.Query{Name: "jobs", SQL: `select "c"" text); --", "c"" text); --" is null from "a""b" order by _row`}
	answers, err := temporary.Run(t.Context(), db.Pool, sources, []grid.Query{query}, "UTC")
	if err != nil || len(answers[0].Rows) != len(cells) {
		t.Fatal(answers, err)
	}
	for i, row := range answers[0].Rows {
		if row[0] != cells[i] || (row[1] == "t") != (cells[i] == "") {
			t.Errorf("%q came back as %q", cells[i], row)
		}
	}
}
