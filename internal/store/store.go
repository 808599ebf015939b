// Package store holds every query. It knows no problem by name.
package store

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"takt/migrations"
)

// Store is a pool of connections to takt's database.
type Store struct {
	Pool *pgxpool.Pool
}

// Options say how to connect.
type Options struct {
	URL         string
	PgBouncer   bool // in transaction mode, so nothing may outlast a transaction
	Connections int
	Revive      func(context.Context) error // is called, if set, when the server does not answer
}

// ErrBadURL leaves the URL out, as it may hold a password in a place where the parser does not expect one.
var ErrBadURL = errors.New("the database URL cannot be read; write it like postgres://user:password@host:5432/database, " +
	"with special characters in the password percent-encoded")

// Open connects to the database.
func Open(ctx context.Context, options Options) (*Store, error) {
	config, err := pgxpool.ParseConfig(options.URL)
	// A password with a bare / or @ ends up in the host or the database, which errors would then print.
	if err != nil || strings.Contains(config.ConnConfig.Host+config.ConnConfig.Database, "@") && !strings.HasPrefix(config.ConnConfig.Host, "/") {
		return nil, ErrBadURL
	}
	config.MaxConns = max(config.MaxConns, int32(options.Connections))
	conn := config.ConnConfig
	if conn.ConnectTimeout == 0 {
		conn.ConnectTimeout = 10 * time.Second
	}
	if conn.RuntimeParams["application_name"] == "" {
		conn.RuntimeParams["application_name"] = "takt"
	}
	if options.PgBouncer {
		conn.DefaultQueryExecMode = pgx.QueryExecModeExec
	} else {
		conn.RuntimeParams["idle_in_transaction_session_timeout"] = "5s" // River's transactions, should this process freeze in one
	}
	if dial := conn.DialFunc; options.Revive != nil {
		conn.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
			if socket, err := dial(ctx, network, address); err == nil || options.Revive(ctx) != nil {
				return socket, err
			}
			return dial(ctx, network, address)
		}
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, err
	}
	return &Store{Pool: pool}, nil
}

// SchemaError is a database whose schema is not the one that this program works with.
type SchemaError struct{ Version int64 }

func (e SchemaError) Error() string {
	switch {
	case e.Version == 0:
		return "takt is not installed in this database; run takt-migrate up (cmd/migrate)"
	case e.Version < migrations.Latest:
		return fmt.Sprintf("the database's schema is behind: version %d, and this program needs %d; run takt-migrate up (cmd/migrate)", e.Version, migrations.Latest)
	case e.Version == migrations.Latest:
		return "the database's functions are those of another build of takt; run this build's takt-migrate up (cmd/migrate)"
	}
	return fmt.Sprintf("the database's schema is ahead: version %d, and this program knows %d; upgrade takt", e.Version, migrations.Latest)
}

// CheckSchema returns a [SchemaError] unless the schema is this program's.
func (s *Store) CheckSchema(ctx context.Context) error {
	var version int64
	switch err := s.Pool.QueryRow(ctx, "select coalesce(max(version_id), 0) from takt_private.migrations").Scan(&version); {
	case Denied(err):
		return fmt.Errorf("this role has no access to takt; its owner can give it with takt.grant_access: %w", err)
	case err != nil && Code(err) != "42P01" && Code(err) != "3F000":
		return err
	case version != migrations.Latest:
		return SchemaError{version}
	}
	var fingerprint string
	err := s.Pool.QueryRow(ctx, "select fingerprint from takt_private.installed").Scan(&fingerprint)
	if Denied(err) || err == nil && fingerprint != migrations.Fingerprint() { // the grant comes with the functions
		return SchemaError{version}
	}
	return err
}

// Code is the SQLSTATE of an error from the server, or "".
func Code(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code
	}
	return ""
}

// Denied reports whether the role lacks a right.
func Denied(err error) bool { return Code(err) == "42501" }

// Refused reports whether the request itself is at fault: takt's own SQLSTATEs, and data that PostgreSQL cannot take.
func Refused(err error) bool {
	return strings.HasPrefix(Code(err), "TK") || strings.HasPrefix(Code(err), "22")
}

// Passing reports whether to try again: the connection failed, or the server is restarting, busy, full or a standby.
func Passing(err error) bool {
	_, unreached := errors.AsType[*pgconn.ConnectError](err)
	code := Code(err)
	return err != nil && (code == "" || unreached || code == "25006" || code == "25P03" || slices.Contains([]string{"08", "40", "53", "55", "57", "58"}, code[:2]))
}

// Retry calls step until it succeeds, or fails for a reason that will not pass, or ctx ends. Each try has a time limit,
// as a dead connection may never answer; it doubles when it is reached, as a slow one may yet.
func Retry[T any](ctx context.Context, limit time.Duration, step func(context.Context) (T, error)) (T, error) {
	for pause := 20 * time.Millisecond; ; pause = min(2*pause, 500*time.Millisecond) {
		attempt, cancel := context.WithTimeout(ctx, limit)
		value, err := step(attempt)
		if attempt.Err() != nil {
			limit *= 2
		}
		if cancel(); !Passing(err) || errors.Is(err, ErrUnreadable) {
			return value, err
		}
		select {
		case <-ctx.Done():
			return value, err
		case <-time.After(pause):
		}
	}
}

func interval(d time.Duration) *string {
	if d == 0 {
		return nil
	}
	return new(fmt.Sprintf("%d microseconds", max(d.Microseconds(), 1)))
}

func seconds(value float64) time.Duration { return time.Duration(value * float64(time.Second)) }
