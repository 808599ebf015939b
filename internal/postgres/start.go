package postgres

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// start launches the server, after making its data if there is none. The channel closes if it exits.
func (s *Server) start(ctx context.Context) (exited <-chan struct{}, err error) {
	major, err := os.ReadFile(filepath.Join(s.data(), "PG_VERSION"))
	_, dataErr := os.Lstat(s.data())
	fresh := errors.Is(dataErr, fs.ErrNotExist)
	if err != nil && !fresh {
		return nil, fmt.Errorf("%s cannot be read as PostgreSQL data, and is left as it is; restore it, or move it away: %w", s.data(), err)
	}
	binaries, err := s.binaries(ctx, strings.TrimSpace(string(major)))
	if err != nil {
		return nil, err
	}
	if fresh {
		if err := s.initialise(binaries); err != nil {
			return nil, err
		}
	}
	done := make(chan struct{})
	// The socket's directory is relative to the data, so that no path is too long for it.
	server, err := s.launch(filepath.Join(binaries, "postgres"), "data", "-h", "", "-k", ".", "-p", "5432", "-c", "unix_socket_permissions=0700",
		"-c", "log_min_error_statement=panic", "-c", "log_checkpoints=off")
	if err != nil {
		return nil, err
	}
	go func() {
		_ = server.Wait() // the log says why
		close(done)
	}()
	return done, s.startKeeper()
}

// initialise makes the data under another name, so that what is called data is always whole.
func (s *Server) initialise(binaries string) error {
	s.Say("creating a private database in " + s.Dir)
	const unfinished = "data.unfinished"
	if err := errors.Join(makeHome(s.home()), os.RemoveAll(filepath.Join(s.home(), unfinished))); err != nil {
		return err
	}
	initdb, err := s.launch(filepath.Join(binaries, "initdb"), unfinished, "--username", superuser, "--auth", "trust", "--encoding", "UTF8", "--locale", "C")
	if err != nil {
		return err
	}
	if err := initdb.Wait(); err != nil {
		return fmt.Errorf("creating the private database: %w%s", err, s.logTail())
	}
	return os.Rename(filepath.Join(s.home(), unfinished), s.data())
}

// launch starts a PostgreSQL program on a directory in home, apart from this process's terminal.
func (s *Server) launch(program, directory string, args ...string) (*exec.Cmd, error) {
	if info, err := os.Stat(s.log()); err == nil && info.Size() > 1<<20 {
		_ = os.Rename(s.log(), s.log()+".old") // a log that cannot be rotated still works
	}
	log, err := os.OpenFile(s.log(), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	home, err := os.Open(s.home())
	if err != nil {
		return nil, err
	}
	defer home.Close()
	command := exec.Command(program) //nolint:noctx // it must outlive this command
	command.Dir, command.Stdout, command.Stderr = "/", log, log
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "LC_ALL=C"}
	if zone, ok := os.LookupEnv("TZ"); ok {
		command.Env = append(command.Env, "TZ="+zone)
	}
	path, err := detachAsOwner(command, home)
	if err != nil {
		return nil, err
	}
	command.Args = append(append(command.Args, "-D", filepath.Join(path, directory)), args...)
	return command, command.Start()
}

// keeperVariable makes any program that imports this package the keeper of the server in the directory it names.
const keeperVariable = "_TAKT_KEEP_POSTGRES"

// startKeeper runs this program again, to stop the server even if its last user is killed and cannot.
func (s *Server) startKeeper() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	keeper := exec.Command(self) //nolint:noctx // it must outlive this command
	keeper.Args[0], keeper.Dir, keeper.Env = "takt-postgres-keeper", "/", []string{keeperVariable + "=" + s.Dir}
	detach(keeper)
	if keeper.Start() == nil { // without a keeper, the next command to finish stops the server
		go keeper.Wait() //nolint:errcheck // it only reaps
	}
	return nil
}

func init() {
	if dir := os.Getenv(keeperVariable); dir != "" {
		keep(dir)
		os.Exit(0)
	}
}

// keep looks in every second until the server is gone. A user's lock comes free when the user ends, however it ends.
func keep(dir string) {
	s, err := newServer(Options{Dir: dir}, flock.SetFlag(os.O_RDONLY)) // it makes no file, as the directory may be being removed
	if err != nil {
		return
	}
	for time.Sleep(time.Second); s.listening() && s.stopIfUnused() == nil; {
		time.Sleep(time.Second)
	}
	_ = s.removeLink() // there is nobody to tell
}

// Account is the unprivileged user that runs the server for root.
func Account() (*user.User, error) {
	for _, name := range []string{"postgres", "nobody"} {
		if account, err := user.Lookup(name); err == nil {
			return account, nil
		}
	}
	return nil, errors.New("PostgreSQL will not run as root, and there is no user postgres or nobody; run takt as another user")
}
