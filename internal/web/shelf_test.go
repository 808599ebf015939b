package web

import (
	"context"
	"errors"
	"io"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// counter makes things of 40 bytes in a second each, and numbers them.
type counter struct{ made int }

func (c *counter) make() (int, int64, error) {
	c.made++
	time.Sleep(time.Second)
	return c.made, 40, nil
}

func TestVisitorsShareWorkAndThoseWhoLeaveCauseNone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shelf, work := newShelf[int](100, func(int64) {}), &counter{}
		var visitors sync.WaitGroup
		for range 30 {
			visitors.Go(func() {
				if got, err := shelf.get(t.Context(), order{key: "page"}, work.make); got != 1 || err != nil {
					t.Error(got, err)
				}
			})
		}
		synctest.Wait()
		leaving, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		_, err := shelf.get(leaving, order{key: "other"}, work.make)
		visitors.Wait()
		if work.made != 1 || err == nil {
			t.Error(work.made, err)
		}
	})
}

func TestARunningSolveIsDrawnAQuarterOfTheTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shelf, work := newShelf[int](100, func(int64) {}), &counter{}
		for began := time.Now(); time.Since(began) < 40*time.Second; time.Sleep(10 * time.Millisecond) {
			_, _ = shelf.get(t.Context(), order{"page", time.Now().String()}, work.make)
		}
		if work.made != 10 {
			t.Error(work.made)
		}
	})
}

func TestAShelfForgetsWhatWasLeastRecentlyUsed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var reserved int64
		shelf, work := newShelf[int](100, func(bytes int64) { reserved += bytes }), &counter{}
		for i, key := range []string{"a", "b", "a", "c", "a", "b"} {
			got, _ := shelf.get(t.Context(), order{key: key}, work.make)
			if want := []int{1, 2, 1, 3, 1, 4}[i]; got != want {
				t.Errorf("step %d: got %d, want %d", i, got, want)
			}
		}
		if reserved != 80 {
			t.Error("it has reserved", reserved)
		}
		time.Sleep(keptFor + time.Second)
		synctest.Wait()
		if reserved != 0 {
			t.Error("with no visitors it keeps", reserved)
		}
	})
}

func TestAReplyCannotGrowWithoutEnd(t *testing.T) {
	endless := func(to io.Writer) (err error) {
		for block := make([]byte, 1<<20); err == nil; {
			_, err = to.Write(block)
		}
		return err
	}
	if _, err := pack(t.Context(), endless); !cannotBeShown(err) {
		t.Error(err)
	}
	left, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := pack(left, endless); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestARefusalIsSharedButAnOutageIsNot(t *testing.T) {
	for cause, want := range map[error]int{tooLarge("it is"): 1, io.EOF: 2} {
		shelf, tries := newShelf[int](100, func(int64) {}), 0
		for range 2 {
			_, err := shelf.get(t.Context(), order{key: "page"}, func() (int, int64, error) {
				tries++
				return 0, 0, cause
			})
			if !errors.Is(err, cause) {
				t.Error(err)
			}
		}
		if tries != want {
			t.Error(cause, tries)
		}
	}
}
