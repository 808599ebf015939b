//go:build unix

package postgres

import (
	"context"
	"encoding/json"
	"errors"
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
	for name, value := range map[string]string{"PGOPTIONS": "-c role=elsewhere", "PGSERVICE": "elsewhere", "PGTARGETSESSIONATTRS": "standby"} {
		t.Setenv(name, value) // meant for another server
	}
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

func TestDataItCannotUseIsLeftAlone(t *testing.T) {
	for file, want := range map[string]string{"PG_VERSION": "PostgreSQL 99, which made the data", "notes.txt": "left as it is"} {
		dir := t.TempDir()
		path := filepath.Join(dir, "postgres", "data", file)
		if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte("99\n"), 0o600) != nil {
			t.Fatal("cannot write", path)
		}
		if _, err := Open(t.Context(), Options{Dir: dir, Download: embedded.DownloadProvider{CacheDir: t.TempDir(), Offline: true}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", file, err)
		}
		if len(must(os.ReadDir(filepath.Dir(path)))) != 1 || string(must(os.ReadFile(path))) != "99\n" {
			t.Errorf("%s: the data was changed", file)
		}
	}
}

func TestWithNothingInstalledItFetchesOrSaysWhatToInstall(t *testing.T) {
	installed, places := Installed(t.Context(), ""), usualPlaces
	library := strings.TrimSpace(string(must(exec.CommandContext(t.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "github.com/fergusstrange/embedded-postgres/v2").Output())))
	t.Setenv("PATH", "")
	usualPlaces = nil
	t.Cleanup(func() { usualPlaces = places })

	// A mirror that serves anything but the pinned archive is refused.
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "not PostgreSQL") }))
	defer mirror.Close()
	parent := must(os.MkdirTemp("", "takt-cache")) //nolint:usetesting // the server's user must be able to enter it
	t.Cleanup(func() { _ = os.RemoveAll(parent) })
	cache := filepath.Join(parent, "cache")
	options := Options{Dir: t.TempDir(), Download: embedded.DownloadProvider{BaseURL: mirror.URL, CacheDir: cache}}
	_, err := Open(t.Context(), options)
	if err == nil || !strings.Contains(err.Error(), "apt install postgresql") || !strings.Contains(err.Error(), "SHA-256 mismatch") {
		t.Fatal(err)
	}

	// The pinned archive is not to be had offline. So finish the library's work as it would have: an entry that only
	// its owner can enter, marked with the pinned hash, here around the installed server.
	entry := strings.TrimSuffix(must(filepath.Glob(filepath.Join(cache, "*.lock")))[0], ".lock")
	name := filepath.Base(entry[:strings.LastIndex(entry, "-")])
	var manifest map[string]struct{ SHA256 string }
	if err := errors.Join(json.Unmarshal(must(os.ReadFile(filepath.Join(library, "internal", "binaries", "manifest.json"))), &manifest),
		os.Chmod(parent, 0o755), os.MkdirAll(filepath.Join(entry, name), 0o700), os.Symlink(installed, filepath.Join(entry, name, "bin")), //nolint:gosec // the server's user must enter it
		os.WriteFile(filepath.Join(entry, ".complete"), []byte(manifest[name+".tar.gz"].SHA256), 0o600)); err != nil {
		t.Fatal(err)
	}
	s := must(Open(t.Context(), options))
	if got := query(t, s, "select 'up'"); got != "up" || s.Close() != nil {
		t.Error("the fetched server does not work")
	}
}
