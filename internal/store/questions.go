package store

import (
	"context"
	"encoding/json"
	"time"
)

// Question is what SQL has asked of a daemon, with takt.ask.
type Question struct {
	Kind      string
	Arguments string        // a JSON object
	Allowance time.Duration // how long a daemon may work on it
}

// Reply is an answer, or else an error and its SQLSTATE.
type Reply struct {
	Answer json.RawMessage `json:"answer,omitempty"`
	Error  string          `json:"error,omitempty"`
	Hint   string          `json:"hint,omitempty"`
	Code   string          `json:"code,omitempty"`
}

// TakeQuestion begins to answer a question. It is nil if the River job may not.
func (s *Store) TakeQuestion(ctx context.Context, question, job int64) (*Question, error) {
	type row struct {
		Kind, Arguments string
		Seconds         float64
	}
	rows, err := all[row](ctx, s.Pool, "select * from takt_private.take_question($1, $2)", question, job)
	if len(rows) == 0 {
		return nil, err
	}
	return &Question{Kind: rows[0].Kind, Arguments: rows[0].Arguments, Allowance: seconds(rows[0].Seconds)}, nil
}

// Reply stores the reply to a question, unless the question is no longer that River job's.
func (s *Store) Reply(ctx context.Context, question, job int64, reply Reply) error {
	encoded, err := json.Marshal(reply)
	if err == nil {
		_, err = s.Pool.Exec(ctx, "select takt_private.reply($1, $2, $3::text::jsonb)", question, job, string(encoded))
	}
	return err
}

// ReturnQuestion puts a question back in the queue, unanswered.
func (s *Store) ReturnQuestion(ctx context.Context, question, job int64) error {
	_, err := s.Pool.Exec(ctx, "select takt_private.reply($1, $2, null)", question, job)
	return err
}
