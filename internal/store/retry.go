package store

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const readOnly = "25006"

// Code is the SQLSTATE of an error from the server, or "".
func Code(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code
	}
	return ""
}

func codeIn(err error, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(Code(err), prefix) })
}

// Denied reports whether the role lacks a right.
func Denied(err error) bool { return Code(err) == "42501" }

// Misfit reports whether the program is at fault, whatever it asks about: its role lacks a right, or the schema is another's.
func Misfit(err error) bool { return codeIn(err, "42", "3F") }

// Refused reports whether the request itself is at fault: takt's own SQLSTATEs, and data that PostgreSQL cannot take.
func Refused(err error) bool { return codeIn(err, "TK", "22") }

// Away reports whether the server cannot be reached, is restarting, or takes no writes.
func Away(err error) bool {
	_, unreached := errors.AsType[*pgconn.ConnectError](err)
	_, broken := errors.AsType[net.Error](err) // a deadline is one too
	closed := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
	return unreached || broken || closed || pgconn.SafeToRetry(err) || codeIn(err, "08", "57P", readOnly, "25P03")
}

// Exhausted reports whether the server is short of disk or memory.
func Exhausted(err error) bool { return codeIn(err, "53", "58") }

// Passing reports whether to try again: the server is away or exhausted, or the statement met a conflict or a timeout.
func Passing(err error) bool {
	return Away(err) || Exhausted(err) || codeIn(err, "40", "55", "57", "25P04")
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
		cancel()
		if !Passing(err) {
			return value, err
		}
		select {
		case <-ctx.Done():
			return value, err
		case <-time.After(pause):
		}
	}
}
