// Package questions answers what SQL asks with takt.ask, by the code that the command line uses.
//
// To add a question, write an [answerer] and list it in [answerers]; takt.ask then takes it. For a procedure of its
// own, add one that calls takt_private.consult to migrations/current/70_questions.sql, and its right to 90_access.sql.
// An answerer only reads. One that leads to a solve returns the instance, and its procedure submits that with the
// caller's rights.
package questions

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/tidwall/gjson"

	"takt/internal/model"
	"takt/internal/store"
)

// answerer works out one kind of question. Its answer becomes JSON. It should return soon after ctx ends.
type answerer func(ctx context.Context, db *store.Store, arguments gjson.Result) (any, error)

var answerers = map[string]answerer{
	"advise":  answerAdvise,
	"judge":   answerJudge,
	"move":    answerMove,
	"score":   answerScore,
	"whatif":  answerWhatIf,
	"diff":    answerDiff,
	"promise": answerPromise,
	"replan":  answerReplan,
	"why":     answerWhy,
}

// The SQLSTATEs of replies.
const (
	badInstance = "TK001"
	badSetting  = "TK002"
	wrongState  = "TK005"
	internal    = "XX000"
)

// Answer works a question out. A question that cannot be answered gets a reply that says why. The error is only for a
// database that is away or busy, when another try may do better.
func Answer(ctx context.Context, db *store.Store, question store.Question) (reply store.Reply, _ error) {
	defer func() {
		if cause := recover(); cause != nil {
			reply = store.Reply{Code: internal, Error: fmt.Sprint("answering panicked: ", cause)}
		}
	}()
	work, known := answerers[question.Kind]
	if !known {
		kinds := slices.Sorted(maps.Keys(answerers))
		return store.Reply{Code: badSetting, Error: "question must be one of " + strings.Join(kinds, ", ")}, nil
	}
	answer, err := work(ctx, db, gjson.Parse(question.Arguments))
	if err == nil {
		reply.Answer, err = json.Marshal(answer)
	}
	if store.Passing(err) {
		return reply, err
	}
	if err != nil {
		return refusal(err), nil
	}
	return reply, nil
}

func refusal(err error) store.Reply {
	if refused, ok := errors.AsType[*pgconn.PgError](err); ok {
		return store.Reply{Code: refused.Code, Error: refused.Message, Hint: refused.Hint}
	}
	if _, ok := errors.AsType[model.Faults](err); ok {
		return store.Reply{Code: badInstance, Error: err.Error()}
	}
	return store.Reply{Code: internal, Error: err.Error()}
}
