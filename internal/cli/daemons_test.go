//go:build unix

package cli_test

import (
	"bytes"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"takt/internal/audit"
	"takt/internal/pgtest"
	"takt/internal/sample"
)

func submit(db *pgtest.Database, instance sample.Row, settings string) (id string) {
	return db.Query("select takt.submit($1::text::jsonb"+settings+")", string(sample.JSON(instance)))
}

// process is a program that a test has started, and that ends with it.
type process struct {
	*exec.Cmd
	stdout bytes.Buffer
}

func start(t *testing.T, url, program string, args ...string) *process {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	p := &process{Cmd: exec.CommandContext(t.Context(), program, args...)}
	p.Env = append(os.Environ(), "TAKT_DATABASE_URL="+url, "TAKT_HTTP_ADDR=off", "TAKT_MEMORY_LIMIT=128MiB", "GOMAXPROCS=1")
	p.Stdout, p.Stderr = &p.stdout, log
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_, _ = p.Wait(), log.Close() // the test's context has killed it by now
		if text, _ := os.ReadFile(log.Name()); t.Failed() {
			t.Logf("%s %d:\n%s", program, p.Process.Pid, text[max(len(text)-2000, 0):])
		}
	})
	return p
}

func (p *process) signal(t *testing.T, signal syscall.Signal) {
	t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
}

// worker is a pattern for the process's name in the database.
func (p *process) worker() string { return fmt.Sprintf("%%-%d-%%", p.Process.Pid) }

func (p *process) awaitRunning(db *pgtest.Database, id string) {
	db.Await("select worker like $1 and objective is not null from takt.solves where id = "+id, p.worker())
}

func awaitCheckpoint(db *pgtest.Database) {
	db.Await("select count(*) = 1 from takt_private.checkpoints")
}

const kinds = "select string_agg(kind, ' ' order by seq) from takt.history where kind not in ('schedule', 'bound') and solve_id = "

func verify(t *testing.T, db *pgtest.Database, id int64) {
	t.Helper()
	if report, err := audit.Verify(t.Context(), db.Store, id); err != nil || !report.OK {
		t.Errorf("solve %d: %+v, %v", id, report, err)
	}
}

func TestAnotherDaemonTakesOver(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]struct {
		signal syscall.Signal
		event  string
	}{"killed": {syscall.SIGKILL, "recovered"}, "frozen": {syscall.SIGSTOP, "recovered"}, "terminated": {syscall.SIGTERM, "yielded"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			db := pgtest.New(t)
			first, id := start(t, db.URL, "takt-daemon"), submit(db, long, ", time_limit => null")
			if first.awaitRunning(db, id); fault.signal != syscall.SIGTERM {
				awaitCheckpoint(db)
			}
			first.signal(t, fault.signal)
			start(t, db.URL, "takt-daemon").awaitRunning(db, id)
			switch fault.signal {
			case syscall.SIGTERM:
				if err := first.Wait(); err != nil {
					t.Error(err)
				}
			case syscall.SIGSTOP: // it wakes, and wants to store what it has
				first.signal(t, syscall.SIGCONT)
				first.signal(t, syscall.SIGTERM)
				_ = first.Wait() // its connections have timed out
			default:
			}
			db.Query("select takt.cancel(1)")
			db.Expect("submitted started "+fault.event+" started cancelled", kinds+id)
			db.Expect("true 0", `select concat_ws(' ', detail ->> 'from_checkpoint', (select count(*) from takt.history later where later.seq > h.seq and worker like $1))
				from takt.history h where kind = 'started' order by seq desc limit 1`, first.worker())
			verify(t, db, 1)
		})
	}
}

func TestTheDatabaseMayGoAway(t *testing.T) {
	t.Parallel()
	server, err := pgtest.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Remove() })
	db := server.Database(t, true)
	daemon, id := start(t, db.URL, "takt-daemon"), submit(db, long, ", time_limit => '4 s'")
	daemon.awaitRunning(db, id)
	dropConnections(db)
	crash(t, server)
	db.Await("select state = 'finished' from takt.solves")
	db.Expect("submitted started finished", kinds+id)
	db.Await("select optimal from takt.solves where id = " + submit(db, sample.Tardiness(1, 20, 100), ""))
	verify(t, db, 1)
}

func dropConnections(db *pgtest.Database) {
	_, _ = db.Try("select count(pg_terminate_backend(pid)) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()") // ours may be dead too
	db.Pool.Reset()
}

// crash ends the server without a checkpoint, and starts it again.
func crash(t *testing.T, server *pgtest.Server) {
	t.Helper()
	pid, err := server.PID()
	if err == nil {
		err = syscall.Kill(pid, syscall.SIGQUIT)
	}
	for now := pid; err == nil && now == pid; {
		now, _ = server.PID()
	}
	if err != nil || server.Ensure(t.Context()) != nil {
		t.Fatal("the server did not come back", err)
	}
}

func TestACancelHoldsWithoutItsNotification(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	daemon, id := start(t, db.URL, "takt-daemon"), submit(db, long, ", time_limit => null")
	daemon.awaitRunning(db, id)
	db.Query("select takt_private.stop(1, 'cancelled')") // takt.cancel, less the notification
	db.Await("select optimal from takt.solves where id = " + submit(db, sample.Tardiness(1, 20, 100), ", priority => 4"))
	db.Expect("cancelled", "select kind from takt.history where solve_id = 1 order by seq desc limit 1")
}

func TestASolveThatKeepsKillingItsWorkerFails(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	id := submit(db, long, ", time_limit => null")
	for range 5 {
		daemon := start(t, db.URL, "takt-daemon")
		daemon.awaitRunning(db, id)
		daemon.signal(t, syscall.SIGKILL)
		_ = daemon.Wait()
		// Spare the test the 8 s of silence.
		db.Query("update takt_private.solves set beat_at = beat_at - interval '8 s', queued_at = queued_at - interval '8 s'")
		db.Query("update takt_river.river_job set attempted_at = attempted_at - interval '8 s'")
		db.Await("select takt_private.reap() >= 0 and (select state <> 'running' from takt.solves)")
	}
	db.Expect("failed t t", "select concat_ws(' ', state, error like '%died 5 times%', objective is not null) from takt.solves")
	verify(t, db, 1)
}

func TestLongSolvesYieldOnlyToThoseThatWait(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	daemon, id := start(t, db.URL, "takt-daemon"), submit(db, long, ", time_limit => null")
	daemon.awaitRunning(db, id)
	lower := submit(db, sample.Tardiness(1, 20, 100), ", priority => 3")
	db.Await("select seconds > 5 from takt.solves where id = 1")
	db.Expect("submitted started", kinds+id)
	db.Await("select optimal from takt.solves where id = " + submit(db, sample.Tardiness(2, 20, 100), ""))
	daemon.awaitRunning(db, id)
	db.Expect("submitted started yielded started", kinds+id)
	db.Expect("submitted", kinds+lower)
}

func TestDaemonsShareTheWorkWithLeastRightsThroughPgBouncer(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	_, role := db.As("daemon")
	db.Query("select takt.grant_access($1::text::regrole, 'work')", role)
	url := db.Bouncer(role, "transaction")
	daemons := []*process{start(t, url, "takt-daemon", "--pgbouncer"), start(t, url, "takt-daemon", "--pgbouncer", "--workers", "2")}
	db.Await("select count(*) = 2 from takt.daemons")
	for seed := range uint64(40) {
		submit(db, sample.Tardiness(seed, 100, 100), "")
	}
	submit(db, long, ", time_limit => '100 ms'")
	db.Await("select bool_and(state = 'finished') from takt.solves")
	db.Expect("41 2 40", "select concat_ws(' ', count(*), count(distinct worker), (select count(*) from takt.solves where optimal)) from takt.history where kind = 'started'")
	client := start(t, url, "takt", "verify", "41", "--pgbouncer")
	if err := client.Wait(); err != nil {
		t.Error(err)
	}
	for _, daemon := range daemons {
		daemon.signal(t, syscall.SIGTERM)
		if log, _ := os.ReadFile(daemon.Stderr.(*os.File).Name()); daemon.Wait() != nil || bytes.Contains(log, []byte("ERROR")) {
			t.Error("a daemon met errors")
		}
	}
	db.Expect("0", "select count(*) from takt.daemons")
}

func TestARestoredDumpFinishesItsSolves(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	daemon := start(t, db.URL, "takt-daemon")
	db.Await("select optimal from takt.solves where id = " + submit(db, sample.Tardiness(1, 20, 100), ""))
	daemon.awaitRunning(db, submit(db, long, ", time_limit => '3 s'"))
	submit(db, sample.Tardiness(2, 20, 100), ", priority => 4")
	restored, dump := db.Server.Database(t, false), filepath.Join(t.TempDir(), "dump")
	for _, step := range [][]string{{"pg_dump", "--format=custom", "--file", dump, db.URL}, {"pg_restore", "--exit-on-error", "--dbname", restored.URL, dump}} {
		if err := start(t, "", db.Program(step[0]), step[1:]...).Wait(); err != nil {
			t.Fatal(step[0], err)
		}
	}
	daemon.signal(t, syscall.SIGKILL)
	start(t, restored.URL, "takt-daemon")
	submit(restored, sample.Tardiness(3, 20, 100), "")
	restored.Await("select count(*) = 4 from takt.solves where state = 'finished'")
	for id := range int64(4) {
		verify(t, restored, id+1)
	}
}

func TestCtrlCPrintsTheBestSoFar(t *testing.T) {
	t.Parallel()
	db, path := pgtest.New(t), filepath.Join(t.TempDir(), "long.json")
	if err := os.WriteFile(path, sample.JSON(long), 0o600); err != nil {
		t.Fatal(err)
	}
	command := start(t, db.URL, "takt", "solve", path, "--json")
	command.awaitRunning(db, "1")
	command.signal(t, syscall.SIGINT)
	if err := command.Wait(); err != nil || !strings.Contains(command.stdout.String(), `"state":"cancelled"`) || strings.Count(command.stdout.String(), `"job"`) != 8000 {
		t.Fatalf("%v: %.300s", err, &command.stdout)
	}
	awaitCheckpoint(db)
}

func TestADaemonWorksThoughItsPortIsTaken(t *testing.T) {
	t.Parallel()
	db, squatter := pgtest.New(t), httptest.NewServer(nil)
	defer squatter.Close()
	daemon := start(t, db.URL, "takt-daemon", "--http-addr", squatter.Listener.Addr().String())
	db.Await("select optimal from takt.solves where id = " + submit(db, sample.Tardiness(1, 20, 100), ""))
	if log, _ := os.ReadFile(daemon.Stderr.(*os.File).Name()); !bytes.Contains(log, []byte("give this one its own with --http-addr")) {
		t.Error("the log does not say what to do")
	}
}
