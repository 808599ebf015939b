package migrations

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5"

	"takt/internal/model"
	"takt/internal/solvers"
)

// script is SQL to apply, and the name by which to speak of it.
type script struct{ name, sql string }

// scripts reads the files that match, in the order of their names.
func scripts(pattern string) (list []script) {
	names, _ := fs.Glob(files, pattern) // the patterns are constants
	for _, name := range names {
		text, _ := files.ReadFile(name)                                                   // it is embedded
		list = append(list, script{name, strings.ReplaceAll(string(text), "\r\n", "\n")}) // whatever the checkout's line ends
	}
	return list
}

// current is today's problems, functions and views.
var current = sync.OnceValue(func() []script { return append([]script{problems()}, scripts("current/*.sql")...) })

// problems tells SQL what the Go packages state. The row of a problem that is gone stays, as instances refer to it.
func problems() script {
	var sql strings.Builder
	for _, problem := range solvers.Problems {
		spec, err := json.Marshal(problem.Spec)
		if err != nil {
			panic(err) // a spec is plain data
		}
		fmt.Fprintf(&sql, "insert into takt_private.problems values ($$%s$$, $${%s}$$, $$%s$$) %s;\n",
			problem.Spec.Name, strings.Join(problem.Algorithms(), ","), spec, replaceProblem)
	}
	fmt.Fprintf(&sql, "create or replace function takt_private.unmodelled() returns text[] language sql immutable return $${%s}$$::text[];",
		strings.Join(model.Unmodelled, ","))
	return script{"the problems' fields", sql.String()}
}

const replaceProblem = "on conflict (name) do update set algorithms = excluded.algorithms, spec = excluded.spec"

// Fingerprint changes whenever a problem's fields, a function or a view does.
var Fingerprint = sync.OnceValue(func() string { return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, current()))) })

// dropPrivate drops the private routines that nothing else rests on, so that their arguments and results are free to
// change and none is left behind. Public ones are only ever replaced, which keeps users' views and grants.
const dropPrivate = `do $$
	declare
		unused text;
	begin
		loop
			select string_agg(p.oid::regprocedure::text, ', ') into unused from pg_proc p where p.pronamespace = 'takt_private'::regnamespace
				and not exists (select from pg_depend d where d.refclassid = 'pg_proc'::regclass and d.refobjid = p.oid);
			exit when unused is null;
			execute 'drop routine ' || unused;
		end loop;
	end $$`

// applyCurrent applies [current] if the database has another text, or in any case, and settles the grants.
func applyCurrent(ctx context.Context, tx pgx.Tx, inAnyCase bool) (applied []string, err error) {
	var earlier string
	var changed bool
	if err := tx.QueryRow(ctx, `select fingerprint <> $1, array(select oid from pg_proc where pronamespace = 'takt'::regnamespace)::text
		from takt_private.installed`, Fingerprint()).Scan(&changed, &earlier); err != nil {
		return nil, err
	}
	if changed || inAnyCase {
		// A function's text may then name what a later file makes, unless its body is a bare "return".
		if _, err := tx.Exec(ctx, "set local check_function_bodies = off;"+dropPrivate); err != nil {
			return nil, err
		}
		for _, script := range current() {
			if _, err := tx.Exec(ctx, script.sql); err != nil {
				return nil, fmt.Errorf("applying %s: %w", script.name, err)
			}
			applied = append(applied, script.name)
		}
		if _, err := tx.Exec(ctx, "update takt_private.installed set fingerprint = $1", Fingerprint()); err != nil {
			return nil, err
		}
	}
	_, err = tx.Exec(ctx, "select takt_private.settle_access($1::text::oid[])", earlier)
	return applied, err
}
