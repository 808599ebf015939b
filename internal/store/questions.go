package store

import (
	"context"
	"encoding/json"
)

// Question is what SQL has asked of a daemon, with takt.ask.
type Question struct {
	ID        int64
	Kind      string
	Arguments string // a JSON object
}

// Reply is an answer, or else an error and its SQLSTATE.
type Reply struct {
	Answer any    `json:"answer,omitempty"`
	Error  string `json:"error,omitempty"`
	Code   string `json:"code,omitempty"`
}

// TakeQuestion takes the oldest question that no daemon has; nil if there is none.
func (s *Store) TakeQuestion(ctx context.Context) (*Question, error) {
	questions, err := all[Question](ctx, s.Pool, "select * from takt_private.take_question()")
	if len(questions) == 0 {
		return nil, err
	}
	return &questions[0], nil
}

// Reply stores the reply to a question.
func (s *Store) Reply(ctx context.Context, question int64, reply Reply) error {
	encoded, err := json.Marshal(reply)
	if err == nil {
		_, err = s.Pool.Exec(ctx, "select takt_private.reply($1, $2::text::jsonb)", question, string(encoded))
	}
	return err
}
