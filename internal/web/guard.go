package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
)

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
		return fmt.Errorf("%s can be reached from other machines, so it needs a token; "+
			"set TAKT_HTTP_TOKEN, or listen on 127.0.0.1", address)
	}
	return nil
}

func loopback(host string) bool {
	address, err := netip.ParseAddr(strings.Trim(host, "[]"))
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

func guard(next http.Handler, token string) http.Handler {
	wanted := sha256.Sum256([]byte(token))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'self'; script-src 'self'; "+
			"connect-src 'self'; img-src data:; frame-ancestors 'none'")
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
