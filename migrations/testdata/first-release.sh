#!/usr/bin/env bash
# Usage: first-release.sh DIRECTORY
# Writes first-release.sql.gz: a database as the programs of commit 1f5816d leave it. DIRECTORY holds them, as takt and
# takt-daemon (scripts/build at that commit). The upgrade tests rely on the ids of its solves.
set -euo pipefail
PATH=$(cd "$1" && pwd):$PATH
out=$(cd "$(dirname "$0")" && pwd)/first-release.sql.gz
work=$(mktemp -d)
daemon=
release="select pg_terminate_backend(pid) from pg_stat_activity where query like 'select pg_sleep%'"
trap 'sql "$release" || true; kill $daemon 2>/dev/null || true; wait; sleep 2; rm -rf "$work"' EXIT
cd "$work"
unset TAKT_DATABASE_URL
export TAKT_DATA_DIR=$work/data TAKT_HTTP_ADDR=off TAKT_MEMORY_LIMIT=1MiB TAKT_CONFIG=/dev/null TZ=UTC GOMAXPROCS=1

sql() { takt psql -- -XAtq -v ON_ERROR_STOP=1 -c "$1"; }
await() { for _ in $(seq 600); do [ "$(sql "$1")" = t ] && return; sleep 0.5; done; return 1; }
start_daemon() { takt-daemon 2>>log & daemon=$!; }

takt list
takt psql -- -c 'select pg_sleep(900)' >/dev/null 2>&1 & # keeps the private server up
# The private server's user is named takt, so what it creates lands in schema takt.
sql "create role planner login; create role viewer login; create role worker login;
  select takt.grant_access('planner', 'submit'), takt.grant_access('viewer', 'read'), takt.grant_access('worker', 'work');
  create table orders (id text, duration interval, due timestamptz, quantity int, family text, item text);
  insert into orders values ('Müller', '10 h', '2027-03-01 16:00Z', 40, 'steel', 'shaft'),
    ('A-2', '6 h', '2027-03-01 17:00Z', 5, 'brass', 'bush'), ('A-3', '5 h', '2027-03-01 17:00Z', 12, 'steel', 'pin');
  create view plan as select s.id as solve, s.state, o.* from takt.solves s, takt.schedule(s.id) o;
  create function plan_orders() returns bigint language sql security definer
    return takt.submit(takt.instance('total-tardiness', 'select * from takt.orders', start => timestamptz '2027-03-01 06:00Z'), time_limit => '10 s');
  grant select on plan to viewer; grant insert on orders to planner;
  create function hard(problem text, jobs int, machines text, columns text) returns jsonb language sql
    return takt.instance(problem, format('select 1 + n * n * 37 %% 97 as duration, %s from generate_series(1, %s) n', columns, jobs), machines)"

start_daemon
submit() { sql "set role planner; set search_path = takt; select takt.submit($1)"; }
long="hard('weighted-tardiness', 120, '3', '1 + n * 7 % 9 as weight, n * 53 % 700 as due, n * 31 % 400 as release')"
sql 'select plan_orders()' # 1
submit "takt.instance('interval-durations', 'select * from unnest(array[7, 9, 6, 6, 1, 2, 10, 9, 10, 9, 10, 10, 9],
  array[14, 10, 13, 20, 16, 17, 12, 12, 10, 12, 10, 10, 11]) j(min_duration, max_duration)')" # 2 is called optimal, and is not
submit "hard('max-lateness', 12, null, 'n * 53 % 300 as due, n * 31 % 200 as release, n as quantity')" # 3
submit "hard('common-due-date', 9, '2', '''red'' as family') || '{\"due\": 100}'" # 4
submit "takt.instance('three-stage', 'select n as first, array[9 - n, 4 + n, 7] as middle, 2 as last, n as item from generate_series(1, 3) n')" # 5
await "select bool_and(optimal) from takt.solves"
submit "$long, key => 'cancelled'" # 6
await "select objective is not null from takt.solves where id = 6"
sql 'select takt.cancel(6)'
submit "$long, seed => 2, time_limit => '7 s', priority => 3" # 7 goes back to the queue with a checkpoint
await "select objective is not null from takt.solves where id = 7"
kill -TERM $daemon && wait $daemon
sql "update takt_private.solves set time_limit = make_interval(secs => seconds + 0.5) where id = 7" # so that the tests need little time
submit "hard('total-tardiness', 3000, null, '20000 + n * 7919 % 30000 as due'), time_limit => null, priority => 1" # 8 loses its daemon
start_daemon
await "select count(*) = 1 from takt_private.checkpoints where solve_id = 8"
kill -KILL $daemon
sql "update takt_private.solves set time_limit = make_interval(secs => seconds + 0.5) where id = 8"
sql 'select plan_orders()' # 9 never starts
sql "select id, state, stop_reason, objective, bound from takt.solves order by id"
pg_dump --no-owner --host "$TAKT_DATA_DIR/postgres/data" --username takt postgres | grep -v '^\\\(un\)\?restrict' | gzip -9n >"$out"
