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

// Bouncer starts PgBouncer in a pool mode, session or transaction, in front of the database, and returns the URL for a role.
func (d *Database) Bouncer(role, mode string) (url string) {
	d.t.Helper()
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program = "/usr/sbin/pgbouncer"
	}
	dir, port := filepath.Join(d.Server.Dir, "postgres"), 6432+d.Server.names.Add(1) // the port only names the socket
	settings := filepath.Join(dir, d.Name+".ini")
	text := fmt.Sprintf("[databases]\n%s = host=%s user=%s\n[pgbouncer]\nunix_socket_dir = %s\nlisten_port = %d\nauth_type = any\n"+
		"pool_mode = %s\ndefault_pool_size = %d\n", d.Name, d.Pool.Config().ConnConfig.Host, role, dir, port, mode, map[string]int{"session": 20, "transaction": 4}[mode])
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
		if conn, err := net.Dial("unix", filepath.Join(dir, fmt.Sprint(".s.PGSQL.", port))); err == nil && conn.Close() == nil { //nolint:noctx // it answers at once
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	return fmt.Sprintf("postgres:///%s?host=%s&port=%d&user=%s", d.Name, dir, port, role)
}
