package jobs

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"

	"takt/internal/questions"
	"takt/internal/store"
)

// Questions have a queue of their own, so that they never wait for a solve. takt_private.question_share counts on
// this many places.
const (
	questionQueue  = "questions"
	questionPlaces = 4
)

// questionArgs is the River job that takt_private.enqueue_question inserts.
type questionArgs struct {
	Question int64 `json:"question"`
}

func (questionArgs) Kind() string { return "question" }

type questionWorker struct {
	river.WorkerDefaults[questionArgs]
	runner *Runner
}

// Timeout is none: the question brings its own.
func (questionWorker) Timeout(*river.Job[questionArgs]) time.Duration { return -1 }

// Work never fails the job. The reaper replaces one that ends with no reply.
func (w questionWorker) Work(ctx context.Context, job *river.Job[questionArgs]) error {
	if err := w.runner.answer(ctx, job.Args.Question, job.ID); err != nil {
		w.runner.Log.Error("a question was not answered, and will be queued again",
			"question", job.Args.Question, "error", err)
	}
	return nil
}

// answer replies to a question within its allowance, or hands it back if ctx ends first.
func (r *Runner) answer(ctx context.Context, id, job int64) error {
	writes, stopWrites := outlast(ctx)
	defer stopWrites()
	r.prompts.Store(job, make(chan struct{}))
	defer r.prompts.Delete(job)

	question, err := store.Retry(writes, queryLimit, func(ctx context.Context) (*store.Question, error) {
		return r.Store.TakeQuestion(ctx, id, job)
	})
	if question == nil {
		return err
	}
	working, stopWork := context.WithTimeout(ctx, question.Allowance)
	defer stopWork()
	var reply store.Reply
	worked := make(chan struct{})
	go func() {
		defer close(worked)
		// It fails only when working has ended.
		reply, _ = store.Retry(working, question.Allowance, func(ctx context.Context) (store.Reply, error) {
			return questions.Answer(ctx, r.Store, *question)
		})
	}()
	select {
	case <-worked:
	case <-working.Done():
	}

	switch {
	case ctx.Err() != nil:
		return retry(writes, func(ctx context.Context) error { return r.Store.ReturnQuestion(ctx, id, job) })
	case working.Err() == nil:
		return r.reply(writes, id, job, reply)
	}
	err = r.reply(writes, id, job, store.Reply{
		Code:  "57014", // as for a statement's timeout
		Error: fmt.Sprintf("the question was not answered in %s, which is the limit", question.Allowance),
		Hint:  "the command line has no limit",
	})
	// Work that is slow to stop keeps its place, so that such work cannot pile up.
	select {
	case <-worked:
	case <-ctx.Done():
	}
	return err
}

// reply stores a reply, or else why the database will not take it.
func (r *Runner) reply(ctx context.Context, id, job int64, reply store.Reply) error {
	try := func(ctx context.Context) error { return r.Store.Reply(ctx, id, job, reply) }
	limited, cancel := context.WithTimeout(ctx, 2*queryLimit)
	defer cancel()
	err := retry(limited, try)
	if code := store.Code(err); code != "" && !store.Away(err) {
		reply = store.Reply{Code: code, Error: "the answer could not be stored: " + err.Error()}
		err = retry(ctx, try)
	}
	if err == nil {
		r.Metrics.countReply(reply)
	}
	return err
}
