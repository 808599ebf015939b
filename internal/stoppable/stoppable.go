// Package stoppable lets a caller walk away from work that is slow to notice the end of its context.
package stoppable

import "context"

// Do returns what work returns, or the error of ctx as soon as that ends. The work is then left to end by itself, so
// it must change nothing that the caller goes on to use.
func Do[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}
