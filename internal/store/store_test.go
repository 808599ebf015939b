package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

func TestOnlyWhatMayPassIsTriedAgain(t *testing.T) {
	t.Parallel()
	passes := map[error]bool{io.ErrUnexpectedEOF: true, context.DeadlineExceeded: true, ErrUnreadable: false, errors.New("cannot scan"): false}
	for code, want := range map[string]bool{"57P01": true, "57014": true, "25P04": true, "25006": true, "40001": true, "53100": true,
		"22003": false, "42501": false, "TK001": false, "23514": false} {
		passes[&pgconn.PgError{Code: code}] = want
	}
	for cause, want := range passes {
		tries := 0
		_, err := Retry(t.Context(), time.Minute, func(context.Context) (int, error) {
			if tries++; tries > 1 {
				return 0, nil
			}
			return 0, fmt.Errorf("a step: %w", cause)
		})
		if (err == nil) != want {
			t.Errorf("%v: %d tries", cause, tries)
		}
	}
}

func TestAFailureThatLastsIsAStall(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		var failures Failures
		var text strings.Builder
		log, step := slog.New(slog.NewTextHandler(&text, nil)), Step{Solve: 7, Name: "storing"}
		for second := range 40 {
			failures.Note(log, step, io.EOF)
			if stalls := failures.Stalls(); (len(stalls) == 1) != (second >= 3) {
				t.Fatal(second, stalls)
			}
			time.Sleep(time.Second)
		}
		failures.Note(log, step, nil)
		// The failure, the stall, one reminder and the recovery.
		if len(failures.Stalls()) > 0 || strings.Count(text.String(), "\n") != 4 {
			t.Error(text.String())
		}
	})
}
