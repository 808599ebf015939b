// Package web serves the daemon's read-only pages, their JSON, its health checks and its metrics.
//
// Visitors must never cost a solve its daemon. So the pages have database connections of their own, all costly work
// goes through a [shelf], and a solve that is too large is not read at all.
package web

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"takt/internal/chart"
	"takt/internal/solvers"
	"takt/internal/store"
)

var (
	//go:embed templates/*.html
	templates embed.FS
	//go:embed static/site.css
	siteStyle string
	//go:embed static/patch.js
	patchScript string
	//go:embed static/live.js
	liveScript string
)

const (
	connections  = 4   // one for each shelf that reads, and two for quick queries
	mostVisitors = 512 // requests that are being answered, or wait for a shelf
)

// Serve answers on the listener until ctx ends.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: 10 * time.Second, WriteTimeout: 2 * patience, IdleTimeout: time.Minute,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })() // nothing it serves is worth waiting for
	err := server.Serve(listener)
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

type site struct {
	db        *store.Store
	log       *slog.Logger
	templates *template.Template
	visitors  chan struct{}

	replies    *shelf[reply]         // the pages and the JSON that show a schedule
	tasks      *shelf[*solvers.Task] // the instances that those are made from
	floors     *shelf[*floor]        // apart from the replies, so that a tablet never waits behind a planner's chart
	objectives objectives
}

// Options are what the site needs of its daemon. Only Token may be left out.
type Options struct {
	Token   string // visitors must show it; without one, they must ask for a loopback host
	Metrics prometheus.Gatherer
	Log     *slog.Logger
	Reserve func(bytes int64) // is told of memory that the site takes, or as a negative number, gives back
}

// Handler is the whole site, until ctx ends.
func Handler(ctx context.Context, db *store.Store, options Options) (http.Handler, error) {
	apart, err := db.Apart(ctx, connections)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, apart.Pool.Close)
	functions := template.FuncMap{"zoned": zoned, "planPath": planPath}
	s := &site{
		db: apart, log: options.Log, visitors: make(chan struct{}, mostVisitors),
		templates: template.Must(chart.Templates().Funcs(functions).ParseFS(templates, "templates/*.html")),
		replies:   newShelf[reply](32<<20, options.Reserve),
		tasks:     newShelf[*solvers.Task](128<<20, options.Reserve),
		floors:    newShelf[*floor](64<<20, options.Reserve),
	}
	guarded := http.NewServeMux()
	guarded.Handle("GET /{$}", s.page(s.list))
	guarded.Handle("GET /solves/{id}", s.page(s.solve))
	guarded.Handle("GET /plans", s.page(s.plans))
	guarded.Handle("GET /plans/{plan}", s.page(s.plan))
	guarded.Handle("GET /plans/{plan}/machines/{id...}", s.page(s.workList(machines)))
	guarded.Handle("GET /plans/{plan}/resources/{id...}", s.page(s.workList(resources)))
	guarded.Handle("GET /", s.page(noSuchRoute))
	guarded.Handle("GET /api/solves", s.api(s.solvesJSON))
	guarded.Handle("GET /api/solves/{id}", s.api(s.bestJSON))
	guarded.Handle("GET /api/plans", s.api(s.plansJSON))
	guarded.Handle("GET /api/plans/{plan}", s.api(s.bestJSON))
	guarded.Handle("GET /api/", s.api(noSuchRoute))
	guarded.Handle("GET /live.js", asset("text/javascript", `"use strict";`+"\n"+patchScript+liveScript))
	guarded.Handle("GET /board.js", asset("text/javascript", chart.Script))
	guarded.Handle("GET /style.css", asset("text/css", chart.Style+siteStyle))
	guarded.Handle("GET /metrics", promhttp.HandlerFor(options.Metrics, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))

	// The health checks tell nothing, and probes seldom carry a token.
	all := http.NewServeMux()
	all.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	all.Handle("GET /readyz", ready(db))
	all.Handle("/", guard(guarded, options.Token))
	return all, nil
}

func asset(contentType, text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType+"; charset=utf-8")
		_, _ = io.WriteString(w, text) // a visitor may leave
	}
}

func ready(db *store.Store) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
		defer cancel()
		if db.Ready(ctx) != nil {
			const why = "the database does not answer or has another schema, or work is stalled; the log says which"
			http.Error(w, why, http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	}
}

// zoned shows a time in the daemon's zone, and names that.
func zoned(at time.Time) string { return at.Local().Format(time.DateTime + " MST") }

func planPath(name string) string { return "/plans/" + url.PathEscape(name) }
