package migrations_test

import (
	"testing"

	"takt/internal/pgtest"
)

const denied = "42501"

func grant(db *pgtest.Database, purpose, level string) (*pgtest.Database, string) {
	as, name := db.As(purpose)
	db.Query("select takt.grant_access($1::text::regrole, $2)", name, level)
	return as, name
}

// onlyReads checks what the level read means, in a database that holds solve 1.
func onlyReads(reader *pgtest.Database) {
	reader.Expect("1", "select count(*) from takt.solves where id = 1")
	for _, forbidden := range []string{submitTwo, "select takt.cancel(1)", "select takt.resume(1, '1 s')", "select takt_private.claim(1, 1, 'w', '{}')",
		"select takt_private.take(1, 'w')", "select takt_private.beat(1, 1, 1, 1)", "select takt_private.reap()", "select takt_private.announce('w', '', 1)",
		"select takt_private.report(1, 1, '{}', null, null, null, null)", "select takt_private.abandon(1, 1, 'w', '')", "select takt_private.publish_stalls('w', '[]')",
		"select takt_private.record(1, 'note')", "select takt_private.stop(1, 'cancelled')", "select takt.purge(now())",
		"select takt.grant_access(current_user::regrole, 'work')", "update takt_private.solves set objective = 0",
		"do $$ begin set local takt.purging = 'on'; delete from takt.history; end $$",
		"do $$ begin set local takt.purging = 'on'; delete from takt_private.solves; end $$"} {
		reader.Refuses(denied, forbidden)
	}
}

func defaultPrivileges(role string) (script string) {
	for _, objects := range []string{"tables", "sequences", "routines", "schemas"} {
		script += "alter default privileges grant all on " + objects + " to " + role + ";"
	}
	return script
}

func TestALevelMeansTheSameUnderDefaultPrivileges(t *testing.T) {
	t.Parallel()
	db := pgtest.Shared(t).Database(t, false)
	reader, name := db.As("reader")
	db.Run(defaultPrivileges(name))
	up(t, db)
	db.Query(submitTwo)
	db.Query("select takt.grant_access($1::text::regrole, 'read')", name)
	onlyReads(reader)
	db.Query("update takt_private.installed set fingerprint = ''")
	up(t, db)
	onlyReads(reader)
	reader.Refuses(denied, "delete from takt_river.river_job")
}

func TestALevelMeansTheSameAfterARestore(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(submitTwo)
	_, reader := grant(db, "reader", "read")
	_, submitter := grant(db, "submitter", "submit")

	bare := db.Server.Database(t, false)
	bare.Restore(db.Dump("--no-acl"))
	// Such a role can enter every schema, though nothing has been granted yet.
	analyst, name := bare.As("analyst")
	bare.Query("grant pg_read_all_data to " + name)
	onlyReads(analyst)
	bare.Query("select takt.grant_access($1::text::regrole, 'read')", reader)
	onlyReads(bare.Login(reader))
	bare.Login(submitter).Query(submitTwo)

	generous := db.Server.Database(t, false)
	generous.Run(defaultPrivileges(reader))
	generous.Restore(db.Dump())
	onlyReads(generous.Login(reader))
	generous.Login(submitter).Query(submitTwo)
	up(t, generous)
	generous.Login(reader).Refuses(denied, "delete from takt_river.river_job")
}

func TestReadLowersALevelAndTheOthersAddUp(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	role, name := grant(db, "role", "submit")
	db.Query("select takt.grant_access($1::text::regrole, 'work')", name)
	role.Query(submitTwo)
	role.Query("select takt_private.reap()")
	db.Query("select takt.grant_access($1::text::regrole, 'read')", name)
	onlyReads(role)
}

func TestALevelFollowsARenamedRoleAndNotItsName(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	_, renamed := grant(db, "renamed", "work")
	_, dropped := grant(db, "dropped", "submit")
	db.Run("alter role " + renamed + " rename to " + renamed + "2; drop owned by " + dropped + "; drop role " + dropped + "; create role " + dropped + " login;" +
		"update takt_private.installed set fingerprint = ''")
	up(t, db)
	db.Login(renamed + "2").Query("select takt_private.reap()")
	db.Login(dropped).Refuses(denied, submitTwo)
}

func TestEveryDefinerThatWritesChecksTheLevel(t *testing.T) {
	t.Parallel()
	pgtest.New(t).Expect("", `select string_agg(proname, ', ') from pg_proc where pronamespace in ('takt'::regnamespace, 'takt_private'::regnamespace)
		and prosecdef and provolatile = 'v' and prosrc !~ 'takt_private\.(require_level|lock_own)\('`)
}
