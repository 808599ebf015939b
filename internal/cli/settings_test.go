//go:build unix

package cli_test

import (
	"os"
	"strings"
	"testing"

	"takt/internal/pgtest"
	"takt/internal/postgres"
	"takt/internal/sample"
)

// printed waits for a program that must succeed, and returns its standard output and error.
func (p *process) printed(t *testing.T) string {
	t.Helper()
	if err := p.Wait(); err != nil {
		t.Fatal(err)
	}
	log, _ := os.ReadFile(p.Stderr.(*os.File).Name())
	return p.stdout.String() + string(log)
}

func TestPgBouncerInEitherModeWithAnOwnersDefaults(t *testing.T) {
	t.Parallel()
	for mode, flag := range map[string]string{"session": "--pgbouncer=false", "transaction": "--pgbouncer"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			db := pgtest.New(t)
			for _, setting := range []string{"datestyle = 'German, DMY'", "intervalstyle = sql_standard", "default_transaction_isolation = serializable"} {
				db.Query("alter database " + db.Name + " set " + setting)
			}
			url := db.Bouncer("takt", mode)
			if err := start(t, url, "takt-migrate", "up", flag).Wait(); (err == nil) != (mode == "session") {
				t.Error("migrating:", err)
			}
			start(t, url, "takt-daemon", flag)
			db.Await("select count(*) = 1 from takt.daemons")
			if text := start(t, url, "takt", "solve", flag, repository(t, "examples/orders.csv")).printed(t); !strings.Contains(text, "This is optimal") {
				t.Error(text)
			}
		})
	}
}

func TestWithNoServerToBeHadSolveStillAnswers(t *testing.T) {
	t.Parallel()
	text := start(t, "", "takt", "solve", repository(t, "examples/orders.csv"), "--data-dir", t.TempDir(), "--postgres-bin", t.TempDir()).printed(t)
	for _, words := range []string{"This is optimal", "no history is kept", "TAKT_DATABASE_URL", "PostgreSQL 15 or later"} {
		if !strings.Contains(text, words) {
			t.Errorf("%q is not in\n%s", words, text)
		}
	}
}

func TestStatusTellsOfAStall(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	id := submit(db, sample.Tardiness(1, 20, 100), "")
	db.ReadOnly(true)
	for _, args := range [][]string{{"status", id}, {"status", id, "--json"}} {
		if text := start(t, db.URL, "takt", args...).printed(t); !strings.Contains(text, "the database is read-only") {
			t.Error(text)
		}
	}
}

func TestAPrivateDatabaseUpgradesByItself(t *testing.T) {
	t.Parallel()
	private, err := postgres.Open(t.Context(), postgres.Options{Dir: t.TempDir(), Binaries: os.Getenv("TAKT_POSTGRES_BIN")})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = private.Close() })
	db := pgtest.Private(t, private)
	db.RestoreFirstRelease(repository(t, "migrations/testdata"))
	start(t, "", "takt", "watch", "9", "--data-dir", private.Dir).printed(t)
	db.Expect("11", "select objective from takt.solves where id = 9 and optimal")
}
