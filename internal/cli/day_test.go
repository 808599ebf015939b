//go:build unix

package cli_test

import (
	"testing"

	"takt/internal/pgtest"
)

func TestThePlannersDayFromSQL(t *testing.T) {
	t.Parallel()
	const shop = `'{"problem": "shop", "unit": "hour", "start": "2027-03-05T06:00",
		"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}], "jobs": [
		{"id": "A", "machine": "Lathe", "duration": 9, "due": "2027-03-07"}, {"id": "B", "machine": "Lathe", "duration": 2}]}'`
	db := pgtest.New(t)
	start(t, db.URL, "takt-daemon")
	db.Await("select count(*) = 1 from takt.daemons")
	planner, role := db.As("planner")
	db.Query("select takt.grant_access($1, 'read')", role)
	planner.Refuses("42501", "call takt.advise(1)")
	db.Query("select takt.grant_access($1, 'submit')", role)

	const outcome = "select concat_ws(' ', algorithm, stop_reason, objective) from takt.solves where id = $1::int"
	planner.Expect("1", "call takt.score("+shop+`, '[{"job": "B"}, {"job": "A"}]')`)
	planner.Expect("given exhausted 9", outcome, 1)
	planner.Refuses("TK001", "call takt.score("+shop+`, '[{"job": "B"}]')`)
	planner.Expect("2", "call takt.move(1, 'A', first => true)")
	planner.Expect("given exhausted 7", outcome, 2)
	planner.Refuses("TK001", "call takt.move(1, 'A', machine => 'Saw')")

	// Solve 1 was never searched. What a search alone gains is not put down to the Saturday.
	whatIf := planner.Query(`call takt.whatif(1, '{"shifts": [{"days": "sat", "from": "06:00", "to": "14:00"}]}')`)
	const summary = `select concat_ws(' ', o -> 'gain', o -> 'saved', o #> '{overtime,needed_hours}', s.algorithm, s.objective)
		from (select $1::text::jsonb #> $2::text::text[] as o) answer join takt.solves s on s.id = (o -> 'solve')::int`
	planner.Expect(`7 ["A"] 1 given 0`, summary, whatIf, "{}")
	planner.Expect(`7 ["A"] 1 given 0`, summary, planner.Query("call takt.advise(2)"), "{options,0}")
	planner.Refuses("TK001", `call takt.whatif(1, '{"shifts": [{"machine": "Saw", "days": "sat", "from": "06:00", "to": "14:00"}]}')`)
	planner.Refuses("TK001", `call takt.whatif(1, '{"objective": "makespan"}')`)

	// A schedule is checked by the worker, whoever gave it, and can be given only to a solve that is being submitted.
	planner.Refuses("TK004", `select takt_private.give(1, '{}', false)`)
	forged := planner.Query("select takt_private.give(takt.submit(" + shop + `), '{"factor": 1, "machines": ["Lathe"],
		"stages": [0], "sizes": [2], "jobs": [0, 1], "starts": [0, 1], "finishes": [1, 3],
		"route_stages": [1, 1], "sources": [-1, -1], "setups": [0, 0], "waits": [0, 0]}', false)`)
	planner.Await("select state = 'failed' and objective is null and error like '%wrong working time%' from takt.solves where id = " + forged)
}
