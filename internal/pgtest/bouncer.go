package pgtest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"takt/internal/postgres"
)

// Program is the path of one of PostgreSQL's client programs.
func (d *Database) Program(name string) string {
	d.t.Helper()
	path, err := postgres.Client(d.t.Context(), name, d.Server.Server)
	if err != nil {
		d.t.Fatal(err)
	}
	return path
}

// Bouncer starts PgBouncer in transaction mode in front of the database, and returns the URL for a role.
func (d *Database) Bouncer(role string) (url string) {
	d.t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program = "/usr/sbin/pgbouncer"
	}
	dir := filepath.Join(d.Server.Dir, "postgres")
	settings := filepath.Join(dir, d.Name+".ini")
	text := fmt.Sprintf("[databases]\n%s = host=%s user=%s\n[pgbouncer]\nunix_socket_dir = %s\nlisten_port = 6432\nauth_type = any\n"+
		"pool_mode = transaction\ndefault_pool_size = 4\n", d.Name, d.Pool.Config().ConnConfig.Host, role, dir)
	// It will not run as root either, so it runs as the server's user, who needs a way to the socket.
	if account, err := postgres.Account(); err == nil && os.Geteuid() == 0 && os.Chmod(d.Server.Dir, 0o711) == nil { //nolint:gosec // see above
		text += "user = " + account.Username + "\n"
	}
	bouncer := exec.CommandContext(d.t.Context(), program, "--quiet", settings)
	if err := os.WriteFile(settings, []byte(text), 0o644); err != nil { //nolint:gosec // it holds no secret
		d.t.Fatal(err)
	} else if err := bouncer.Start(); err != nil {
		d.t.Fatal("this test needs PgBouncer (apt install pgbouncer): ", err)
	}
	d.t.Cleanup(func() { _ = bouncer.Wait() }) // the test's context has killed it by now
	for range 1000 {
		if conn, err := net.Dial("unix", filepath.Join(dir, ".s.PGSQL.6432")); err == nil && conn.Close() == nil { //nolint:noctx // it answers at once
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	return fmt.Sprintf("postgres:///%s?host=%s&port=6432&user=%s", d.Name, dir, role)
}
