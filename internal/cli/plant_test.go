//go:build unix

package cli_test

import (
	"syscall"
	"testing"

	"takt/internal/pgtest"
	"takt/internal/sample"
)

// plantTables copies a sample plant into tables of the kind that an ERP has.
const plantTables = `
	create table public.orders as select * from jsonb_populate_recordset(null::orders_row, (select plant -> 'jobs' from sample));
	create table public.routes as select * from jsonb_populate_recordset(null::routes_row, (select plant -> 'operations' from sample));
	create table public.machines as select m ->> 'id' as id, m ->> 'group' as "group" from sample, jsonb_array_elements(plant -> 'machines') m;
	create table public.shifts as select 'mon-fri' as days, time '06:00' as "from", time '22:00' as "to";
	create table public.holidays as select date '2027-03-29' as day;
	grant select on all tables in schema public to public`

func TestAPlantFromTablesSurvivesItsDaemon(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query("create table public.sample as select $1::text::jsonb as plant", string(sample.JSON(sample.Plant(1, 150))))
	db.Run(`create type orders_row as (id text, item int, quantity numeric, weight int, due date, after text);
		create type routes_row as (item int, step int, machine text, each numeric, setup int, wait int, family int);` + plantTables)
	planner, role := db.As("planner")
	db.Query("select takt.grant_access($1, 'submit')", role)
	id := planner.Query(`select takt.submit(takt.shop('select *, 1 as "releaseDate" from orders', 'table routes', 'table machines', shifts => 'table shifts',
		setups => $$select 'Paint' as machine, 0 as "from", 1 as "to", interval '25 minutes' as duration$$, downtime => 'select day as "from" from holidays',
		start => timestamp '2027-03-26 06:00', unit => 'minute', timezone => 'Europe/Berlin'), time_limit => null)`)

	first := start(t, db.URL, "takt-daemon")
	first.awaitRunning(db, id)
	awaitCheckpoint(db)
	first.signal(t, syscall.SIGKILL)
	before := db.Query("select objective from takt.solves")
	start(t, db.URL, "takt-daemon").awaitRunning(db, id)
	db.Query("select takt.cancel(1)")
	db.Expect("true", "select detail ->> 'from_checkpoint' from takt.history where kind = 'started' order by seq desc limit 1")
	db.Expect("t", "select objective <= $1::text::numeric and bound <= objective from takt.solves", before)
	verify(t, db, 1)

	planner.Expect("t", `select sum(tardiness * (job_fields -> 'weight')::int) = (select objective from takt.solves) and count(tardiness) = 150
		and count(*) = (select count(*) from orders join routes using (item)) from takt.operations(1)`)
	planner.Expect("0", `select count(*) from takt.operations(1) where step <> fields ->> 'step' or machine not like (fields ->> 'machine') || '%'
		or wait <> (fields -> 'wait')::int or (start_at at time zone 'Europe/Berlin')::date between '2027-03-27' and '2027-03-29'
		or (start_at at time zone 'Europe/Berlin')::time not between '06:00' and '21:59'`)
	planner.Expect("t", "select bool_or(setup = 25) from takt.operations(1) where machine = 'Paint 1'")
	planner.Expect("0", `select count(*) from (select job, machine, stage, start, finish_at, tardiness, job_fields from takt.operations(1)
		except select job, machine, stage, start, finish_at, tardiness, fields from takt.schedule(1)) d`)
	planner.Expect("t", `select string_agg(c, '') like '%releaseDate%' from takt.cautions(1) c`)
}

func TestShopsFromSQLFailAtOnceOrComeBackAsRows(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query(`select takt.submit(takt.shop('select * from (values (1, 2, 2), (2, 2, 1)) j(id, duration, after)'))`)
	db.Query(`select takt.submit(takt.shop(operations => $$select * from (values ('Z', 20, 'M', 1.5, 4), ('A', null, 'N', 1, 0), ('Z', 10, 'N', 2, 0))
		o(job, step, machine, duration, wait)$$) || '{"cautions": ["guessed"]}', work_limit => 1000000)`)
	db.Query(`select takt.submit(takt.shop($$select 'J' as id, 7 as step, 1 as due, 2 as duration, 3 as wait, 4 as setup$$), work_limit => 1000000)`)
	db.Expect("guessed", "select takt.cautions(2)")
	start(t, db.URL, "takt-daemon")
	db.Await("select bool_and(stop_reason is not null) from takt.solves")
	db.Expect(`job 1 ("1"), field "after": makes a cycle, in which each job waits for the next: "1", "2", "1"; remove one of these links`,
		"select replace(error, 'its instance cannot be read: ', '') from takt.solves where id = 1 and state = 'failed'")
	const rows = "select string_agg(concat_ws(' ', job, step, stage, machine, setup, start, finish, wait, tardiness), ', ') from takt.operations($1::int)"
	db.Expect("Z 20 2 M 0 2 3.5 4, Z 10 1 N 0 0 2 0, A 1 N 0 2 3 0", rows, 2)
	db.Expect("J 7 1 1 4 4 6 3 8", rows, 3)
	verify(t, db, 2)
}
