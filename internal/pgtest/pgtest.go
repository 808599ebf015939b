// Package pgtest gives tests a real PostgreSQL of their own. It never skips: without a server, tests fail.
package pgtest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"takt/internal/postgres"
	"takt/internal/store"
	"takt/migrations"
)

// Server is a private server in a temporary directory, with a migrated database to copy.
type Server struct {
	*postgres.Server
	names atomic.Int64
}

const template = "migrated"

// Start makes a server. [Server.Remove] ends it.
func Start(ctx context.Context) (*Server, error) { return StartIn(ctx, "") }

// StartIn makes a server under a directory.
func StartIn(ctx context.Context, parent string) (*Server, error) {
	dir, err := os.MkdirTemp(parent, "takt-test")
	if err != nil {
		return nil, err
	}
	private, err := postgres.Open(ctx, postgres.Options{Dir: dir, Binaries: os.Getenv("TAKT_POSTGRES_BIN")})
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	s := &Server{Server: private}
	err = errors.Join(s.Exec(ctx, "postgres", "create database "+template), s.with(ctx, template, func(db *store.Store) error {
		_, err := migrations.Up(ctx, db.Pool)
		return err
	}))
	if err != nil {
		return nil, errors.Join(err, s.Remove())
	}
	return s, nil
}

// Remove stops the server and deletes its data.
func (s *Server) Remove() error { return errors.Join(s.Close(), os.RemoveAll(s.Dir)) }

func (s *Server) with(ctx context.Context, database string, use func(*store.Store) error) error {
	db, err := store.Open(ctx, store.Options{URL: s.URL(database)})
	if err != nil {
		return err
	}
	defer db.Pool.Close()
	return use(db)
}

// Exec runs a statement as the superuser, on a connection of its own.
func (s *Server) Exec(ctx context.Context, database, sql string) error {
	return s.with(ctx, database, func(db *store.Store) error {
		_, err := db.Pool.Exec(ctx, sql)
		return err
	})
}

// Create makes a database, with takt's schema or empty, and returns its name.
func (s *Server) Create(ctx context.Context, migrated bool) (string, error) {
	name, from := fmt.Sprint("test", s.names.Add(1)), "template0"
	if migrated {
		from = template
	}
	return name, s.Exec(ctx, "postgres", "create database "+name+" template "+from)
}

var (
	shared *Server
	start  = sync.OnceValue(func() (err error) {
		shared, err = Start(context.Background())
		return err
	})
)

// Main runs a package's tests, and then removes the server that they shared.
func Main(m *testing.M) int {
	status := m.Run()
	if shared != nil {
		if err := shared.Remove(); err != nil {
			fmt.Fprintln(os.Stderr, "removing the test server:", err)
			return 1
		}
	}
	return status
}

// Shared is the package's server, started when first wanted.
func Shared(t testing.TB) *Server {
	t.Helper()
	if err := start(); err != nil {
		t.Fatal(err)
	}
	return shared
}

// Database is one test's database.
type Database struct {
	*store.Store
	Server    *Server
	Name, URL string
	t         testing.TB
}

// New is a migrated database on the shared server.
func New(t testing.TB) *Database { t.Helper(); return Shared(t).Database(t, true) }

// Database makes a database for a test.
func (s *Server) Database(t testing.TB, migrated bool) *Database {
	t.Helper()
	name, err := s.Create(t.Context(), migrated)
	if err != nil {
		t.Fatal(err)
	}
	return (&Database{Server: s, Name: name, t: t}).connect(s.URL(name))
}

// Private is the database that the programs use on a private server.
func Private(t testing.TB, server *postgres.Server) *Database {
	t.Helper()
	return (&Database{Server: &Server{Server: server}, Name: "postgres", t: t}).connect(server.URL("postgres"))
}

// Encoded makes an empty database in an encoding.
func (s *Server) Encoded(t testing.TB, encoding string) *Database {
	t.Helper()
	name := fmt.Sprint("test", s.names.Add(1))
	if err := s.Exec(t.Context(), "postgres", "create database "+name+" template template0 encoding "+encoding); err != nil {
		t.Fatal(err)
	}
	return (&Database{Server: s, Name: name, t: t}).connect(s.URL(name))
}

func (d Database) connect(url string) *Database {
	d.t.Helper()
	db, err := store.Open(d.t.Context(), store.Options{URL: url, Connections: 8})
	if err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(db.Pool.Close)
	d.Store, d.URL = db, url
	return &d
}

// As connects as a new role with no rights, and returns its name too.
func (d *Database) As(purpose string) (*Database, string) {
	d.t.Helper()
	role := d.Name + "_" + purpose
	if err := d.Server.Exec(d.t.Context(), "postgres", "create role "+role+" login"); err != nil {
		d.t.Fatal(err)
	}
	return d.Login(role), role
}

// Login connects as a role that exists.
func (d *Database) Login(role string) *Database { return d.connect(d.Server.URLAs(d.Name, role)) }

// ReadOnly begins or ends a spell without writes, as hosts do it: a setting that new connections get, and keep.
func (d *Database) ReadOnly(on bool) {
	d.t.Helper()
	sql := "alter database " + d.Name + " reset default_transaction_read_only"
	if on {
		sql = "alter database " + d.Name + " set default_transaction_read_only = on; commit;" +
			"select pg_terminate_backend(pid) from pg_stat_activity where datname = '" + d.Name + "'"
	}
	if err := d.Server.Exec(d.t.Context(), "postgres", sql); err != nil {
		d.t.Fatal(err)
	}
	d.Pool.Reset()
}

// Try runs statements, and returns the first value of the first row as text; null is "".
func (d *Database) Try(sql string, args ...any) (value string, err error) {
	rows, _ := d.Pool.Query(d.t.Context(), sql, append([]any{pgx.QueryResultFormats{pgx.TextFormatCode}}, args...)...)
	if rows.Next() {
		value = string(rows.RawValues()[0])
	}
	rows.Close()
	return value, rows.Err()
}

// Query is [Database.Try] for a statement that must succeed.
func (d *Database) Query(sql string, args ...any) string {
	d.t.Helper()
	value, err := d.Try(sql, args...)
	if err != nil {
		d.t.Fatalf("%s: %v", sql, err)
	}
	return value
}

// Run runs a script of statements that must succeed, as one transaction.
func (d *Database) Run(script string) {
	d.t.Helper()
	if _, err := d.Pool.Exec(d.t.Context(), script); err != nil {
		d.t.Fatalf("%s: %v", script, err)
	}
}

// Expect checks a query's value.
func (d *Database) Expect(want, sql string, args ...any) {
	d.t.Helper()
	if got := d.Query(sql, args...); got != want {
		d.t.Errorf("%s\n got %q\nwant %q", sql, got, want)
	}
}

// Refuses checks that a statement fails with the SQLSTATE.
func (d *Database) Refuses(code, sql string, args ...any) {
	d.t.Helper()
	if _, err := d.Try(sql, args...); store.Code(err) != code {
		d.t.Errorf("%s\n got %v\nwant SQLSTATE %s", sql, err, code)
	}
}

// Await waits until a query is true. The limit is far beyond what a busy machine needs: it is no test of speed.
func (d *Database) Await(sql string, args ...any) {
	d.t.Helper()
	for began := time.Now(); ; time.Sleep(25 * time.Millisecond) {
		value, err := d.Try(sql, args...)
		if value == "t" {
			return
		} else if time.Since(began) > 2*time.Minute || err != nil && !store.Passing(err) {
			history, _ := d.Try("select string_agg(concat_ws(' ', solve_id, seq, kind, round(seconds), detail ->> 'message'), '; ') from takt.history where kind not in ('schedule', 'bound')")
			d.t.Fatalf("never true: %s (%v)\n%s", sql, err, history)
		}
	}
}
