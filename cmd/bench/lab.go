//go:build unix

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/pgtest"
	"takt/internal/store"
)

// lab is freshly built programs, a PostgreSQL of their own, and the daemons that a measurement has started.
// It keeps the first error, after which its methods do nothing, so that a measurement reads as its steps.
type lab struct {
	options
	ctx     context.Context
	dir     string
	server  *pgtest.Server
	db      *store.Store
	url     string
	daemons []*exec.Cmd
	err     error
}

func newLab(ctx context.Context, o options) (*lab, error) {
	server, err := pgtest.Start(ctx)
	if err != nil {
		return nil, err
	}
	l := &lab{options: o, ctx: ctx, server: server, dir: filepath.Join(server.Dir, "bench")}
	if output, err := exec.CommandContext(ctx, "scripts/build", l.dir).CombinedOutput(); err != nil {
		return nil, errors.Join(fmt.Errorf("building takt, which needs the repository as the working directory: %w\n%s", err, output), l.close())
	}
	return l, nil
}

func (l *lab) close() error {
	l.clear()
	return l.server.Remove()
}

func (l *lab) ok(err error) bool {
	if l.err == nil {
		l.err = err
	}
	return l.err == nil
}

func (l *lab) clear() {
	for _, daemon := range l.daemons {
		_, _ = daemon.Process.Kill(), daemon.Wait() // it may be dead already
	}
	if l.daemons = nil; l.db != nil {
		l.db.Pool.Close()
	}
}

// reset ends the daemons, and moves to an empty database.
func (l *lab) reset() {
	l.clear()
	if name, err := l.server.Create(l.ctx, true); l.ok(err) {
		l.url = l.server.URL(name)
		l.db, err = store.Open(l.ctx, store.Options{URL: l.url})
		l.ok(err)
	}
}

func (l *lab) command(program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(l.ctx, program, args...)
	inherited := slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "TAKT_") })
	command.Env = slices.Concat(inherited, []string{"TAKT_DATABASE_URL=" + l.url, "TAKT_HTTP_ADDR=off", "TAKT_CONFIG=" + os.DevNull})
	return command
}

// startDaemon returns once the database knows of it.
func (l *lab) startDaemon(args ...string) {
	if daemon := l.command(filepath.Join(l.dir, "takt-daemon"), args...); l.err == nil && l.ok(daemon.Start()) {
		l.daemons = append(l.daemons, daemon)
		l.awaitWithin(30*time.Second, "select count(*) = $1 from takt_private.daemons", len(l.daemons))
	}
}

func (l *lab) write(body []byte) (path string) {
	path = filepath.Join(l.dir, "instance.json")
	l.ok(os.WriteFile(path, body, 0o600))
	return path
}

// outcome is a process that has ended.
type outcome struct {
	gjson.Result // what it printed, up to the schedule
	wall         time.Duration
	peak         int64 // resident bytes
}

func (o outcome) searched() time.Duration { return seconds(o.Get("seconds").Float()) }

func (l *lab) takt(args ...string) outcome {
	return l.time(l.command(filepath.Join(l.dir, "takt"), args...))
}

func (l *lab) output() string { return filepath.Join(l.dir, "output") }

func (l *lab) time(command *exec.Cmd) (o outcome) {
	file, err := os.Create(l.output())
	if !l.ok(err) {
		return o
	}
	defer file.Close()
	var complaints strings.Builder
	command.Stdout, command.Stderr = file, &complaints
	// On Linux a child starts with its parent's peak, so lower ours to what is in use.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
	began := time.Now()
	if err := command.Run(); err != nil {
		l.ok(fmt.Errorf("%s: %w\n%s", command, err, &complaints))
		return o
	}
	o.wall, o.peak = time.Since(began), peakOf(command)
	_, err = file.Seek(0, 0)
	head, _ := bufio.NewReader(file).ReadString('\n') // a last line needs no end
	o.Result = gjson.Parse(head)
	l.ok(err)
	return o
}

func peakOf(ended *exec.Cmd) int64 {
	peak := ended.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS != "darwin" {
		peak <<= 10
	}
	return peak
}

// query is the one value that a statement gives.
func query[T any](l *lab, sql string, args ...any) (value T) {
	if l.err == nil {
		l.ok(l.db.Pool.QueryRow(l.ctx, sql, args...).Scan(&value))
	}
	return value
}

func (l *lab) exec(sql string, args ...any) (took time.Duration) {
	began := time.Now()
	if l.err == nil {
		_, err := l.db.Pool.Exec(l.ctx, sql, args...)
		l.ok(err)
	}
	return time.Since(began)
}

// await asks until the answer is true, more rarely as time passes, so that asking costs the daemons little.
func (l *lab) await(sql string, args ...any) (took time.Duration) {
	return l.awaitWithin(15*time.Minute, sql, args...)
}

func (l *lab) awaitWithin(patience time.Duration, sql string, args ...any) (took time.Duration) {
	began := time.Now()
	for !query[bool](l, "select coalesce(("+sql+"), false)", args...) && l.err == nil {
		if time.Sleep(min(5*time.Millisecond+time.Since(began)/100, 250*time.Millisecond)); time.Since(began) > patience {
			l.ok(errors.New("never true: " + sql))
		}
	}
	return time.Since(began)
}

func seconds(value float64) time.Duration { return time.Duration(value * float64(time.Second)) }

// brief is a time in about two digits.
func brief(d time.Duration) string {
	switch {
	case d.Abs() < time.Millisecond:
		return "under 1 ms"
	case d.Abs() < time.Second:
		return fmt.Sprint(d.Round(time.Millisecond).Milliseconds(), " ms")
	case d < 10*time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
	return fmt.Sprintf("%.0f s", d.Seconds())
}

func megabytes(bytes int64) string { return fmt.Sprint((bytes+500_000)/1_000_000, " MB") }

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printHead(headings ...string) {
	fmt.Println()
	printRow(headings...)
	fmt.Println(strings.Repeat("|---", len(headings)) + "|")
}
