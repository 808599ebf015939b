// Package store holds every query. It knows no problem by name.
package store

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"takt/migrations"
)

// Store is a pool of connections to takt's database.
type Store struct {
	Pool     *pgxpool.Pool
	Failures Failures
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
	}
	config.PingTimeout = 2 * time.Second // an outage may have left idle connections dead
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error { return prepare(ctx, conn, options.PgBouncer) }
	// A connection stays read-only after its database has stopped being so, or leads to what is now a standby.
	keepOpen := conn.OnPgError
	conn.OnPgError = func(conn *pgconn.PgConn, err *pgconn.PgError) bool {
		return err.Code != readOnly && keepOpen(conn, err)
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

// prepare overrides the defaults that would change what queries mean. PgBouncer refuses most settings at start-up, and
// in transaction mode keeps only the first three apart for each client. The owner's timeouts stay as they are.
func prepare(ctx context.Context, conn *pgx.Conn, shared bool) error {
	settings := "set datestyle = 'ISO, MDY'; set standard_conforming_strings = on;"
	if conn.PgConn().ParameterStatus("server_encoding") == "UTF8" { // in any other, the first release stored UTF-8 unconverted
		settings += "set client_encoding = 'UTF8';"
	}
	if !shared { // the timeout is for a process that freezes in a transaction, and so holds its locks
		settings += "set default_transaction_isolation = 'read committed'; set idle_in_transaction_session_timeout = '5s'"
	}
	_, err := conn.Exec(ctx, settings)
	return err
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

// Level is what takt.grant_access has given a role.
type Level struct{ Role, Levels string }

// Levels lists the roles that have any. It takes the owner's rights.
func (s *Store) Levels(ctx context.Context) ([]Level, error) {
	return all[Level](ctx, s.Pool, "select role_name::text, string_agg(level, ', ' order by level) from takt_private.levels group by 1 order by 1")
}

// write runs a user's request in a transaction that waits for others, where a stricter default isolation would fail it.
func (s *Store) write(ctx context.Context, request func(pgx.Tx) error) error {
	return pgx.BeginTxFunc(ctx, s.Pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, request)
}

func interval(d time.Duration) *string {
	if d == 0 {
		return nil
	}
	return new(fmt.Sprintf("%d microseconds", max(d.Microseconds(), 1)))
}

func seconds(value float64) time.Duration { return time.Duration(value * float64(time.Second)) }
