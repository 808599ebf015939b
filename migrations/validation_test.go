package migrations_test

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"takt/internal/model"
	"takt/internal/pgtest"
	"takt/internal/sample"
	"takt/internal/solvers"
)

// agree checks that Go and SQL both take the instance, and with the same clock, or both refuse it with the words.
func agree(t *testing.T, db *pgtest.Database, refusal, body string) {
	t.Helper()
	in, goErr := solvers.Parse([]byte(body))
	id, sqlErr := db.Try("select takt.submit($1::text::jsonb)", body)
	if refusal != "" {
		sql, _ := errors.AsType[*pgconn.PgError](sqlErr)
		if goErr == nil || !strings.Contains(goErr.Error(), refusal) || sql == nil || sql.Code != "TK001" || sql.Hint == "" || !strings.Contains(sql.Message+"; "+sql.Hint, refusal) {
			t.Errorf("%.300s\nshould be refused with %q\n Go: %v\nSQL: %v", body, refusal, goErr, sqlErr)
		}
		return
	}
	if goErr != nil || sqlErr != nil {
		t.Errorf("%.300s\nshould be taken\n Go: %v\nSQL: %v", body, goErr, sqlErr)
		return
	}
	clock := fmt.Sprint(in.Jobs.Len, " ", in.Clock.Unit)
	if in.Clock.Dated {
		clock += fmt.Sprint(in.Clock.Origin.UnixMicro())
	}
	db.Expect(clock, `select concat(i.jobs, ' ', i.unit, (extract(epoch from origin) * 1000000)::bigint)
		from takt.instances i join takt.solves s on s.instance_id = i.id where s.id = $1::text::bigint`, id)
	if _, err := solvers.Parse([]byte(db.Query("select $1::text::jsonb", body))); err != nil {
		t.Errorf("%.300s\nis not the same once stored: %v", body, err)
	}
}

func TestGoAndSQLTakeTheSameInstances(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	file, err := os.Open("testdata/instances.txt")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	for lines := bufio.NewScanner(file); lines.Scan(); {
		if refusal, body, ok := strings.Cut(lines.Text(), " | "); ok && !strings.HasPrefix(refusal, "#") {
			agree(t, db, strings.TrimPrefix(strings.TrimSpace(refusal), "ok"), body)
		}
	}
	for _, spec := range solvers.Specs() {
		for seed := range uint64(20) {
			if spec.Routed() {
				agree(t, db, "", string(sample.JSON(sample.Plant(seed, 5))))
			} else {
				agree(t, db, "", string(sample.JSON(sample.Awkward(seed, spec, 5, 3))))
			}
		}
	}
}

func TestLimitsAreRefusedByName(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	list := func(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }
	for _, section := range model.Sections {
		db.Expect(fmt.Sprint(section.Limit()), "select takt_private.row_limit($1)", section)
	}
	nested := func(levels int) string {
		return `{"problem":"total-tardiness","jobs":[{"duration":1,"due":1}],"note":` + strings.Repeat("[", levels-1) + strings.Repeat("]", levels-1) + "}"
	}
	agree(t, db, "limit of 1000000 jobs", `{"problem":"total-tardiness","jobs":`+list("{}", 1_000_001)+"}")
	agree(t, db, "limit of 10000 machines", `{"problem":"common-due-date","due":1,"jobs":[{"duration":1}],"machines":`+list("{}", 10_001)+"}")
	agree(t, db, "", `{"problem":"common-due-date","due":1,"jobs":[{"duration":1}],"machines":`+list("{}", 10_000)+"}")
	agree(t, db, "2000 × 2000", `{"problem":"three-stage","jobs":[{"first":1,"middle":`+list("1", 2001)+"},"+list(`{"first":1,"middle":1}`, 2000)[1:]+"}")
	agree(t, db, "limit of 32 levels", nested(33))
	agree(t, db, "", nested(32))
}

// Go and PostgreSQL each have their own zone tables and rules for a time that the clocks skip or repeat.
func TestGoAndSQLReadTheSameTimes(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	for zone, day := range map[string]string{"Europe/Berlin": "2025-03-29", "America/New_York": "2025-11-01",
		"Australia/Lord_Howe": "2025-04-05", "America/Santiago": "2024-09-07"} {
		midnight, _ := time.Parse(time.DateOnly, day)
		for step := range 4 * 28 {
			stamp := midnight.Add(time.Duration(step) * 15 * time.Minute).Format("2006-01-02 15:04")
			if step%96 == 1 {
				stamp = stamp[:10]
			}
			body := `{"problem":"total-tardiness","timezone":"` + zone + `","start":"` + stamp + `","jobs":[{"duration":"1h","due":"2026-01-01"}]}`
			if _, err := solvers.Parse([]byte(body)); err != nil {
				agree(t, db, "the clocks", body)
			} else {
				agree(t, db, "", body)
			}
		}
	}
}
