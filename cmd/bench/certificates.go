//go:build unix

package main

import (
	"fmt"
	"strconv"

	"takt/internal/result"
)

// certified solves an instance for ten seconds, and says how far its certificate goes and what checking it takes.
func (l *lab) certified(instance []byte) string {
	l.startDaemon()
	id := l.submit(instance, "time_limit => '10 s'")
	l.awaitEnd(id)
	objective := query[float64](l, "select objective::float8 from takt.solves where id = $1", id)
	size := query[int64](l, "select pg_column_size(body)::bigint from takt_private.certificates where solve_id = $1", id)
	audit := l.takt("verify", strconv.FormatInt(id, 10), "--json")
	return fmt.Sprintf("after 10 s, %s below the objective (the search's own bound: %s); %d kB stored; `verify` takes %s",
		result.Percent(1-audit.Get("certified_bound").Float()/objective), result.Percent(1-audit.Get("bound").Float()/objective), size/1000, brief(audit.wall))
}
