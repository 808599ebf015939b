// Package postgres runs a private PostgreSQL in a directory, for people who have none.
//
// The server listens only on a socket inside that directory, which only its owner can enter. Every process that uses it
// holds a shared lock, so overlapping commands share it, and whoever can take that lock alone may stop it.
// Data that exists is never deleted or made again.
package postgres

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
	"github.com/gofrs/flock"
	"github.com/jackc/pgx/v5/pgconn"
)

// Options say where the server and its binaries are.
type Options struct {
	Dir      string
	Binaries string                    // empty: look in the usual places
	Download embedded.DownloadProvider // of pinned binaries, if none are installed
	Say      func(string)              // is told of steps that take a while
}

// Server is one process's hold on the private server.
type Server struct {
	Options
	users   *flock.Flock
	control *flock.Flock
	socket  string // the directory of the socket, by a path short enough to dial
	link    string // a temporary directory for that, if needed
	mu      sync.Mutex
}

const (
	superuser  = "takt"
	socketName = ".s.PGSQL.5432"
	startLimit = 2 * time.Minute // recovery after a crash may take a while
)

// The directory holds two lock files and home, which belongs to the user that the server runs as.
func (s *Server) home() string { return filepath.Join(s.Dir, "postgres") }
func (s *Server) data() string { return filepath.Join(s.home(), "data") }
func (s *Server) log() string  { return filepath.Join(s.Dir, "postgres.log") }

// forgetOtherServers takes libpq's variables out of this process, and so out of the psql that it may start. They are
// meant for another server, and a URL cannot override them all. Those that only say how to show things stay.
func forgetOtherServers() {
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if strings.HasPrefix(name, "PG") && !slices.Contains([]string{"PGTZ", "PGDATESTYLE", "PGCLIENTENCODING", "PGAPPNAME", "PG_COLOR"}, name) {
			_ = os.Unsetenv(name) // it is set, so its name is valid
		}
	}
}

// Open starts the server, or joins it if it is running.
func Open(ctx context.Context, options Options) (*Server, error) {
	forgetOtherServers()
	s, err := newServer(options)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(supported(), os.MkdirAll(s.Dir, 0o700)); err != nil {
		return nil, fmt.Errorf("the private database cannot be kept in %s (set TAKT_DATA_DIR or TAKT_DATABASE_URL): %w", s.Dir, err)
	}
	err = s.controlled(func() error { return s.users.RLock() })
	if err == nil {
		err = s.Ensure(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func newServer(options Options, locks ...flock.Option) (*Server, error) {
	dir, err := filepath.Abs(options.Dir)
	options.Dir = dir
	if options.Say == nil {
		options.Say = func(string) {}
	}
	s := &Server{Options: options, users: flock.New(filepath.Join(dir, "users.lock"), locks...), control: flock.New(filepath.Join(dir, "control.lock"), locks...)}
	// A socket's path has about 100 bytes, and a comma in it would read as a list of hosts.
	s.socket = s.data()
	if err == nil && (len(s.socket)+len(socketName) >= 100 || strings.Contains(s.socket, ",")) {
		s.link, err = os.MkdirTemp("/tmp", "takt")
		if err == nil {
			s.socket = filepath.Join(s.link, "s")
			err = os.Symlink(s.data(), s.socket)
		}
	}
	return s, err
}

// URL connects to a database on the server.
func (s *Server) URL(database string) string { return s.URLAs(database, superuser) }

// URLAs connects as another role. Whoever can reach the socket is trusted.
func (s *Server) URLAs(database, role string) string {
	return "postgres:///" + database + "?host=" + strings.ReplaceAll(url.QueryEscape(s.socket), "+", "%20") + "&port=5432&user=" + role + "&sslmode=disable"
}

// controlled runs step while no other process starts, joins or stops the server.
func (s *Server) controlled(step func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.control.Lock(); err != nil {
		return err
	}
	return errors.Join(step(), s.control.Unlock())
}

func (s *Server) listening() bool {
	conn, err := net.DialTimeout("unix", filepath.Join(s.socket, socketName), time.Second) //nolint:noctx // a command that is being cancelled must still tell whether the server runs
	return err == nil && conn.Close() == nil
}

// ready reports whether the server is up. One that turns this client down is, and waiting would not change its answer.
func (s *Server) ready(ctx context.Context) bool {
	conn, err := pgconn.Connect(ctx, s.URL("postgres"))
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return !strings.HasPrefix(refusal.Code, "57") // starting up, or shutting down
	}
	return err == nil && conn.Close(ctx) == nil
}

// Ensure starts the server unless it is running, and waits until it takes connections.
func (s *Server) Ensure(ctx context.Context) error {
	return s.controlled(func() error {
		ctx, cancel := context.WithTimeout(ctx, startLimit)
		defer cancel()
		var exited <-chan struct{}
		for failures := 0; !s.ready(ctx); time.Sleep(5 * time.Millisecond) {
			select {
			case <-ctx.Done():
				return fmt.Errorf("the private database did not start: %w%s", ctx.Err(), s.logTail())
			case <-exited: // the children of a killed server block a new one for a moment
				failures, exited = failures+1, nil
				if failures == 20 {
					return fmt.Errorf("the private database will not start; its data is untouched%s", s.logTail())
				}
				time.Sleep(200 * time.Millisecond)
			default:
			}
			if exited == nil && !s.listening() {
				var err error
				exited, err = s.start(ctx)
				if err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func (s *Server) logTail() string {
	log, _ := os.ReadFile(s.log())
	lines := strings.Split(strings.TrimSpace(string(log)), "\n")
	return "\n" + s.log() + " ends:\n" + strings.Join(lines[max(len(lines)-3, 0):], "\n")
}

// PID is the server's process id.
func (s *Server) PID() (int, error) {
	text, err := os.ReadFile(filepath.Join(s.data(), "postmaster.pid"))
	if err != nil {
		return 0, err
	}
	first, _, _ := strings.Cut(string(text), "\n")
	return strconv.Atoi(first)
}

// Close lets go of the server, and stops it if nobody else holds it.
func (s *Server) Close() error {
	return errors.Join(s.users.Unlock(), s.stopIfUnused(), s.removeLink())
}

func (s *Server) stopIfUnused() error {
	return s.controlled(func() error {
		if alone, err := s.users.TryLock(); !alone {
			return err
		}
		return errors.Join(s.stop(), s.users.Unlock())
	})
}

func (s *Server) removeLink() error { return os.RemoveAll(s.link) }

// stop signals the server only if its socket answers, since the id in a stale file may be another process's by now.
func (s *Server) stop() error {
	if !s.listening() {
		return nil
	}
	pid, err := s.PID()
	if err != nil {
		return err
	}
	process, err := os.FindProcess(pid)
	if err != nil {
		return err
	}
	if err := process.Signal(os.Interrupt); err != nil {
		return err
	}
	for began := time.Now(); time.Since(began) < startLimit; time.Sleep(5 * time.Millisecond) {
		if now, _ := s.PID(); now != pid {
			return nil
		}
	}
	return fmt.Errorf("the private database (process %d) is still stopping", pid)
}
