package migrations

import (
	"context"
	"database/sql"
	"fmt"
	"regexp"
	"strings"
)

var (
	creation     = regexp.MustCompile(`(?m)^create (function|procedure|view|aggregate|trigger) `)
	publicObject = regexp.MustCompile(`(?m)^create or replace (function|procedure|view) takt\.\w+`)
)

// restoreFirstRelease brings back the functions, views and grants of migrations 3 to 10. A database that the first
// release made gets its jobs back in schema river, so that the release's programs run on it again.
func restoreFirstRelease(ctx context.Context, tx *sql.Tx) error {
	var former bool
	if err := tx.QueryRowContext(ctx, "select former_river and to_regclass('river.river_job') is not null from takt_private.installed").Scan(&former); err != nil {
		return err
	}
	var released string
	for _, script := range scripts("*.sql") {
		if up, _, _ := strings.Cut(script.sql, "-- +goose Down"); script.name > "00003" && script.name < "00011" {
			released += creation.ReplaceAllString(up, "create or replace $1 ")
		}
	}
	released = strings.Replace(released, "on conflict (name) do nothing", replaceProblem, 1)
	released = strings.ReplaceAll(released, ", river from public", " from public") // it may be an application's
	if !former {
		released = formerRiver.ReplaceAllString(released, RiverSchema)
	}
	steps := []string{"drop function if exists takt_private.keep_to_owner cascade"} // with its triggers
	for _, script := range current() {
		for _, object := range publicObject.FindAllString(script.sql, -1) {
			if !regexp.MustCompile(regexp.QuoteMeta(object) + `\b`).MatchString(released) {
				words := strings.Fields(object)
				steps = append(steps, fmt.Sprintf("drop %s if exists %s", words[3], words[4]))
			}
		}
	}
	steps = append(steps, dropPrivate, released, "update takt_private.installed set fingerprint = ''",
		"select takt.grant_access(r.oid, l.level) from takt_private.levels l join pg_roles r on r.rolname = l.role_name")
	if former {
		steps = append(steps, "select takt_private.enqueue(id, '1 hour') from takt_private.solves where stop_reason is null order by queued_at",
			"truncate takt_river.river_job")
	}
	for _, step := range steps {
		if _, err := tx.ExecContext(ctx, step); err != nil {
			return err
		}
	}
	return nil
}
