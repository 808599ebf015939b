package web

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"time"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

// api serves a route to programs.
func (s *site) api(answer route) http.Handler {
	return s.serve("application/json", answer, func(to io.Writer, why refusal) error { return writeJSON(to, why) })
}

func writeJSON(to io.Writer, value any) error {
	encoded, err := json.Marshal(value)
	if err == nil {
		_, err = fmt.Fprintf(to, "%s\n", result.SafeJSON(encoded))
	}
	return err
}

func packJSON(ctx context.Context, value any) (reply, error) {
	return pack(ctx, func(to io.Writer) error { return writeJSON(to, value) })
}

// solvesJSON is that of takt list.
func (s *site) solvesJSON(r *http.Request) (reply, error) {
	const most = 1000
	limit, err := positive(r, "limit")
	if err != nil {
		return reply{}, err
	}
	if limit > most {
		return reply{}, badRequest("limit is %d, and may be at most %d; page on with before=ID", limit, most)
	}
	filter, err := readFilter(r, cmp.Or(int(limit), most))
	if err != nil {
		return reply{}, err
	}
	solves, err := s.db.List(r.Context(), filter)
	if err != nil {
		return reply{}, err
	}
	return packJSON(r.Context(), solves)
}

// plansJSON is that of takt plans.
func (s *site) plansJSON(r *http.Request) (reply, error) {
	plans, err := s.db.Plans(r.Context())
	if err != nil {
		return reply{}, err
	}
	return packJSON(r.Context(), plans)
}

// bestJSON is that of takt best, for a solve or for a plan.
func (s *site) bestJSON(r *http.Request) (reply, error) {
	ctx := r.Context()
	point, err := s.bestAsked(r)
	if err != nil {
		return reply{}, err
	}
	now, err := s.standing(ctx, point)
	if err != nil {
		return reply{}, err
	}
	return s.shared(r, order{keyOf("json", point, now.phase()), now.progress()}, func() (reply, error) {
		history, err := s.db.History(ctx, point.Solve, point.When)
		if err != nil {
			return reply{}, err
		}
		best, err := s.result(ctx, now.Status, point.When, history)
		if err != nil {
			return reply{}, err
		}
		return pack(ctx, best.WriteJSON)
	})
}

func (s *site) bestAsked(r *http.Request) (store.Point, error) {
	var at *time.Time
	if text := r.FormValue("at"); text != "" {
		stamp, err := model.ParseStamp(text, model.Deadline, time.Local)
		if err != nil {
			return store.Point{}, badRequest("at %s %s; write it like 2027-03-26T06:00Z", model.Quote(text), err)
		}
		at = &stamp
	}
	if plan := r.PathValue("plan"); plan != "" {
		return s.db.InForce(r.Context(), plan, at)
	}
	point, err := solveAsked(r)
	if err == nil && at != nil && point.When.Seq != nil {
		err = badRequest("give a time or a row of the history, not both")
	}
	point.When.At = at
	return point, err
}
