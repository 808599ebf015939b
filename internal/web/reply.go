package web

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgconn"

	"takt/internal/model"
	"takt/internal/store"
	"takt/internal/version"
)

const (
	patience     = time.Minute // for a request, its wait for a shelf included
	largestReply = 128 << 20   // bytes, before compression
	longestQuery = 2000        // bytes
)

// reply is a page or some JSON. It is kept compressed, and any number of visitors are sent the same bytes.
type reply struct {
	zipped []byte
	tag    string // its ETag
}

// route answers a request. It may leave out the bytes of a reply whose tag the visitor has.
type route func(*http.Request) (reply, error)

// refusal is an error whose words are for the visitor.
type refusal struct {
	status  int
	Message string `json:"error"`
	Code    string `json:"code,omitempty"` // the SQLSTATE that SQL gives for the same
}

func (r refusal) Error() string { return r.Message }

func notFound(format string, args ...any) error {
	return refusal{http.StatusNotFound, fmt.Sprintf(format, args...), store.NoSuchSolve}
}

func badRequest(format string, args ...any) error {
	return refusal{http.StatusBadRequest, fmt.Sprintf(format, args...), "TK002"}
}

func noSuchRoute(r *http.Request) (reply, error) {
	return reply{}, notFound("there is nothing at %s", model.Quote(r.URL.Path))
}

// page serves a route to people. A refusal is a page too, which goes on asking: a plan may yet be published.
func (s *site) page(answer route) http.Handler {
	return s.serve("text/html", answer, func(to io.Writer, why refusal) error {
		return s.templates.ExecuteTemplate(to, "refusal", struct{ Title, Message string }{
			Title: http.StatusText(why.status), Message: sentence(why.Message),
		})
	})
}

func (s *site) serve(contentType string, answer route, explain func(io.Writer, refusal) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", contentType+"; charset=utf-8")
		var made reply
		var err error
		select {
		case s.visitors <- struct{}{}:
			defer func() { <-s.visitors }()
			made, err = ask(answer, r)
		default:
			err = refusal{status: http.StatusServiceUnavailable, Message: "the daemon has too many visitors"}
		}
		switch {
		case r.Context().Err() != nil: // the visitor has left
		case err != nil:
			why := s.refuse(err)
			w.WriteHeader(why.status)
			_ = explain(w, why) // a visitor may leave
		default:
			made.send(w, r)
		}
	}
}

func ask(answer route, r *http.Request) (reply, error) {
	if len(r.URL.RawQuery) > longestQuery {
		return reply{}, badRequest("the address has more than %d bytes after its ?", longestQuery)
	}
	if !utf8.ValidString(r.URL.Path) {
		return noSuchRoute(r)
	}
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	return answer(r.WithContext(ctx))
}

// refuse words an error for the visitor. What is not about their request stays in the log.
func (s *site) refuse(err error) refusal {
	if why, ok := errors.AsType[refusal](err); ok {
		return why
	}
	if why, ok := errors.AsType[*pgconn.PgError](err); ok && store.Refused(err) {
		message := strings.TrimSuffix(why.Message+"; "+why.Hint, "; ")
		if why.Code == store.NoSuchSolve {
			return refusal{http.StatusNotFound, message, why.Code}
		}
		return refusal{http.StatusBadRequest, message, why.Code}
	}
	if cannotBeShown(err) {
		return refusal{status: http.StatusUnprocessableEntity, Message: "the solve cannot be shown, as " + err.Error()}
	}
	s.log.Warn("a page could not be made", "error", err)
	return refusal{
		status:  http.StatusServiceUnavailable,
		Message: "the daemon cannot read the database, or is too busy; its log says which",
	}
}

func (made reply) send(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("ETag", made.tag)
	w.Header().Set("Vary", "Accept-Encoding")
	switch {
	case visitorHas(r, made.tag):
		w.WriteHeader(http.StatusNotModified)
	case strings.Contains(r.Header.Get("Accept-Encoding"), "gzip"):
		w.Header().Set("Content-Encoding", "gzip")
		_, _ = w.Write(made.zipped) // a visitor may leave
	default:
		plain, _ := gzip.NewReader(bytes.NewReader(made.zipped)) // pack wrote it
		_, _ = io.CopyN(w, plain, largestReply)
	}
}

func visitorHas(r *http.Request, tag string) bool { return r.Header.Get("If-None-Match") == tag }

func tagOf(text []byte) string { return fmt.Sprintf(`W/"%.12x"`, sha256.Sum256(text)) }

// pack makes a reply of what is written. It stops the writer when ctx ends, or the reply grows too large.
func pack(ctx context.Context, write func(io.Writer) error) (reply, error) {
	var zipped bytes.Buffer
	zipper, _ := gzip.NewWriterLevel(&zipped, gzip.BestSpeed) // the level is a valid one
	written := 0
	buffer := bufio.NewWriter(writerFunc(func(part []byte) (int, error) {
		written += len(part)
		if written > largestReply {
			return 0, tooLarge("it would take more than %d MiB to write out", largestReply>>20)
		}
		_, err := zipper.Write(part)
		return len(part), cmp.Or(ctx.Err(), err)
	}))
	err := cmp.Or(write(buffer), buffer.Flush(), zipper.Close())
	if err != nil {
		return reply{}, err
	}
	return reply{zipped: zipped.Bytes(), tag: tagOf(zipped.Bytes())}, nil
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(part []byte) (int, error) { return f(part) }

func (s *site) render(ctx context.Context, name string, view any) (reply, error) {
	return pack(ctx, func(to io.Writer) error { return s.templates.ExecuteTemplate(to, name, view) })
}

// shared is a costly reply, from the shelf. Its tag follows from the order, so a poll that finds no news costs nothing.
func (s *site) shared(r *http.Request, wanted order, maker func() (reply, error)) (reply, error) {
	tag := tagOf(fmt.Append(nil, version.String(), wanted))
	if visitorHas(r, tag) {
		return reply{tag: tag}, nil
	}
	return s.replies.get(r.Context(), wanted, func() (reply, int64, error) {
		made, err := maker()
		made.tag = tag
		return made, int64(cap(made.zipped) + len(wanted.key)), err
	})
}

// sentence gives an error's words a capital and a full stop.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(string(first)) + strings.TrimSuffix(text[size:], ".") + "."
}
