package parse_test

import (
	"context"
	"errors"
	"testing"

	"takt/internal/model"
	"takt/internal/model/parse"
	"takt/internal/sample"
	"takt/internal/solvers"
)

// impatient ends when it has been asked so many times.
type impatient struct {
	context.Context
	looks int
}

func (c *impatient) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestReadingCanBeStoppedAtAnyPoint(t *testing.T) {
	t.Parallel()
	body := sample.JSON(sample.Plant(1, 10))
	for looks := 0; ; looks++ {
		ctx := &impatient{t.Context(), looks}
		_, err := parse.Stored(ctx, body, solvers.Specs(), parse.Meaning{Rules: model.TodaysRules})
		switch {
		case err == nil && (ctx.looks < 0 || looks < 100):
			t.Fatalf("it went to its end, and looked only %d times", looks)
		case err == nil:
			return
		case !errors.Is(err, context.Canceled):
			t.Fatalf("stopped after %d looks: %v", looks, err)
		}
	}
}
