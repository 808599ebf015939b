// Package web serves the daemon's read-only page, its health checks and its metrics.
package web

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"takt/internal/chart"
	"takt/internal/store"
)

//go:embed pages.html live.js
var files embed.FS

const shortestToken = 16

// CheckAddress refuses an address that others could reach, unless there is a token to keep them out.
func CheckAddress(address, token string) error {
	host, _, err := net.SplitHostPort(address)
	switch {
	case err != nil:
		return fmt.Errorf("the setting http_addr (TAKT_HTTP_ADDR) is %q; write it like 127.0.0.1:8377, or off", address)
	case token != "" && len(token) < shortestToken:
		return fmt.Errorf("the setting http_token (TAKT_HTTP_TOKEN) must have at least %d characters", shortestToken)
	case token == "" && !loopback(host):
		return fmt.Errorf("%s can be reached from other machines, so it needs a token; set TAKT_HTTP_TOKEN, or listen on 127.0.0.1", address)
	}
	return nil
}

func loopback(host string) bool {
	address, err := netip.ParseAddr(strings.Trim(host, "[]"))
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// Serve answers on the listener until ctx ends.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: time.Minute}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })() // nothing it serves is worth waiting for
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

type site struct {
	db             *store.Store
	log            *slog.Logger
	templates      *template.Template
	last, compared lastTask
}

// Handler is the whole site. With a token, visitors must show it; without, they must ask for a loopback host.
func Handler(db *store.Store, metrics prometheus.Gatherer, token string, log *slog.Logger) http.Handler {
	s := &site{db: db, log: log, templates: template.Must(chart.Templates().ParseFS(files, "pages.html"))}
	guarded := http.NewServeMux()
	guarded.HandleFunc("GET /{$}", s.page("list", s.list))
	guarded.HandleFunc("GET /solves/{id}", s.page("solve", s.solve))
	guarded.Handle("GET /live.js", http.FileServerFS(files))
	guarded.HandleFunc("GET /board.js", asset("text/javascript", chart.Script))
	guarded.HandleFunc("GET /style.css", asset("text/css", chart.Style))
	guarded.Handle("GET /metrics", promhttp.HandlerFor(metrics, promhttp.HandlerOpts{}))

	// The health checks tell nothing, and probes seldom carry a token.
	all := http.NewServeMux()
	all.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	all.HandleFunc("GET /readyz", s.ready)
	all.Handle("/", guard(guarded, token))
	return all
}

func asset(contentType, text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType+"; charset=utf-8")
		_, _ = io.WriteString(w, text) // a visitor may leave
	}
}

func (s *site) ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
	defer cancel()
	if s.db.Ready(ctx) != nil {
		http.Error(w, "the database does not answer or has another schema, or work is stalled; the log says which", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

func guard(next http.Handler, token string) http.Handler {
	wanted := sha256.Sum256([]byte(token))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = r.Host
		}
		_, shown, basic := r.BasicAuth()
		if !basic {
			shown = strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
		}
		switch given := sha256.Sum256([]byte(shown)); {
		case token == "" && !loopback(host): // another site's name, pointed at this machine
			http.Error(w, "this page answers to localhost only; set TAKT_HTTP_TOKEN to serve other names", http.StatusForbidden)
		case token != "" && subtle.ConstantTimeCompare(given[:], wanted[:]) != 1:
			w.Header().Set("WWW-Authenticate", `Basic realm="takt"`)
			http.Error(w, "give the token as the password, with any user name, or as a bearer token", http.StatusUnauthorized)
		default:
			next.ServeHTTP(w, r)
		}
	})
}
