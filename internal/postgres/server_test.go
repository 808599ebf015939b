//go:build unix

package postgres

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"
)

// TestMain lets a test run this binary as a command that holds the server until it is killed.
func TestMain(m *testing.M) {
	if dir := os.Getenv("HOLD_SERVER"); dir != "" {
		server, err := Open(context.Background(), Options{Dir: dir})
		fmt.Println(err)
		time.Sleep(time.Minute)
		_ = server.Close()
		return
	}
	os.Exit(m.Run())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func query(t *testing.T, s *Server, sql string) (value string) {
	t.Helper()
	conn := must(pgx.Connect(t.Context(), s.URL("postgres")))
	defer conn.Close(t.Context())
	for _, result := range must(conn.PgConn().Exec(t.Context(), sql).ReadAll()) {
		if len(result.Rows) > 0 {
			value = string(result.Rows[0][0])
		}
	}
	return value
}

func TestItIsSharedSurvivesKillsAndStopsWithTheLastUser(t *testing.T) {
	options := Options{Dir: filepath.Join(t.TempDir(), "a directory, with spaces", strings.Repeat("long", 30))}
	var servers [3]*Server
	var overlapping errgroup.Group
	for i := range servers {
		overlapping.Go(func() (err error) { servers[i], err = Open(t.Context(), options); return err })
	}
	if err := overlapping.Wait(); err != nil {
		t.Fatal(err)
	}
	s := servers[0]
	if got := query(t, s, "create table kept as select 'yes'; show listen_addresses"); got != "" {
		t.Errorf("it listens on %q", got)
	}
	for _, path := range []string{s.Dir, s.data(), filepath.Join(s.data(), socketName)} {
		if mode := must(os.Stat(path)).Mode().Perm(); mode != 0o700 {
			t.Errorf("%s has the mode %v", path, mode)
		}
	}
	if servers[1].Close() != nil || servers[2].Close() != nil || !s.listening() {
		t.Fatal("it stopped while in use")
	}
	if err := syscall.Kill(must(s.PID()), syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}
	for s.listening() {
		time.Sleep(10 * time.Millisecond)
	}
	if err := s.Ensure(t.Context()); err != nil || query(t, s, "table kept") != "yes" {
		t.Fatal("after a kill:", err)
	}
	if err := s.Close(); err != nil {
		t.Fatal(err)
	} else if _, err := s.PID(); err == nil {
		t.Fatal("it outlived its last user")
	}

	user := exec.CommandContext(t.Context(), must(os.Executable()))
	user.Env = append(os.Environ(), "HOLD_SERVER="+options.Dir)
	said := must(user.StdoutPipe())
	var outcome string
	if err := user.Start(); err != nil || must(fmt.Fscanln(said, &outcome)) != 1 || outcome != "<nil>" {
		t.Fatal(err, outcome)
	}
	_, _ = user.Process.Kill(), user.Wait()
	for began := time.Now(); time.Since(began) < time.Minute; time.Sleep(10 * time.Millisecond) {
		if _, err := s.PID(); err != nil {
			return
		}
	}
	t.Fatal("it outlived a last user that was killed")
}

// failing stands in for a download that cannot be had.
var failing = embedded.ProviderFunc(func(context.Context, embedded.BinaryRequest) (*embedded.Installation, error) {
	return nil, os.ErrDeadlineExceeded
})

func TestDataItCannotUseIsLeftAlone(t *testing.T) {
	for file, want := range map[string]string{"PG_VERSION": "PostgreSQL 99, which made the data", "notes.txt": "left as it is"} {
		dir := t.TempDir()
		path := filepath.Join(dir, "postgres", "data", file)
		if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte("99\n"), 0o600) != nil {
			t.Fatal("cannot write", path)
		}
		if _, err := Open(t.Context(), Options{Dir: dir, Fetch: failing}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", file, err)
		}
		if len(must(os.ReadDir(filepath.Dir(path)))) != 1 || string(must(os.ReadFile(path))) != "99\n" {
			t.Errorf("%s: the data was changed", file)
		}
	}
}

func TestWithNothingInstalledItFetchesOrSaysWhatToInstall(t *testing.T) {
	installed, places := Installed(t.Context(), ""), usualPlaces
	t.Setenv("PATH", "")
	usualPlaces = nil
	t.Cleanup(func() { usualPlaces = places })

	// A mirror that serves anything but the pinned archive is refused.
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "not PostgreSQL") }))
	defer mirror.Close()
	_, err := Open(t.Context(), Options{Dir: t.TempDir(), Fetch: embedded.DownloadProvider{BaseURL: mirror.URL, CacheDir: t.TempDir()}})
	if err == nil || !strings.Contains(err.Error(), "apt install postgresql") || !strings.Contains(err.Error(), "SHA-256 mismatch") {
		t.Error(err)
	}
	s := must(Open(t.Context(), Options{Dir: t.TempDir(), Fetch: embedded.LocalProvider(filepath.Dir(installed))}))
	if got := query(t, s, "select 'up'"); got != "up" || s.Close() != nil {
		t.Error("the fetched server does not work")
	}
}
