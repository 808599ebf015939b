#!/usr/bin/env bash
# Usage: second-release.sh DIRECTORY
# Writes second-release.sql.gz: a database as the programs of commit c2b9569 leave it. DIRECTORY holds them, as takt and
# takt-daemon (scripts/build at that commit). The upgrade tests rely on the ids of its solves.
set -euo pipefail
PATH=$(cd "$1" && pwd):$PATH
out=$(cd "$(dirname "$0")" && pwd)/second-release.sql.gz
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

# Each note has the name of a later field, and would change the plan if it were read as one. So would the family *.
cat >notes.json <<'JSON'
{"problem": "shop", "start": "2027-03-01T06:00", "timezone": "Europe/Berlin", "unit": "hour",
 "setup_cost": 100, "resources": "two turners",
 "machines": [{"id": "Lathe", "family": "*"}, {"id": "Oven", "load_limit": 100, "unlimited": true}],
 "shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00", "resource": "early shift", "count": 3}],
 "setups": [{"from": "*", "to": "brass", "duration": 3, "forbidden": true}],
 "jobs": [{"id": "A", "quantity": 10, "due": 8, "family": "steel", "Operator": "turner", "early_weight": 5},
          {"id": "B", "quantity": 10, "due": 9, "family": "brass", "Operator": "setter", "makes": "bushes"}],
 "operations": [{"job": "A", "step": 10, "machine": "Lathe", "each": 0.4, "setup": 1, "done_quantity": 10},
                {"job": "A", "step": 20, "machine": "Oven", "duration": 3, "Operator": "hardener"},
                {"job": "B", "step": 10, "machine": "Lathe", "each": 0.2, "setup": 1, "done_quantity": "half"},
                {"job": "B", "step": 20, "machine": "Oven", "duration": 3, "running_on": "Oven"}]}
JSON
sql "create function plant(orders int, start timestamp) returns jsonb language sql return takt.shop(
  jobs => format('select ''W'' || n as id, n %% 5 as item, 1 + n * n * 37 %% 23 as quantity, 1 + n %% 3 as weight,
    date ''2027-03-01'' + n * 7 %% 5 as due, n %% 4 as family, ''turner'' as \"Operator\" from generate_series(1, %s) n', orders),
  operations => 'select item, 10 * s as step, ''G'' || (item + s) % 3 as machine, 3 + (item * 7 + s * 5) % 11 as each,
    20 as setup, 1 as done_quantity from generate_series(0, 4) item, generate_series(1, 3) s',
  machines => 'select ''M'' || n as id, ''G'' || n % 3 as group, 50 as load_limit from generate_series(1, 4) n',
  shifts => 'select ''mon-fri'' as days, ''06:00'' as from, ''22:00'' as to', start => start, unit => 'minute')"
sql "select plant(40, '2027-03-01 06:00')" >monday.json
sql "select plant(44, '2027-03-01 10:00')" >later.json

takt solve notes.json >/dev/null                                                     # 1 is optimal
takt solve monday.json --work-limit 400000000 >/dev/null                             # 2 has a certificate
takt solve later.json --start-from 2 --freeze 4h --work-limit 50000000 >/dev/null    # 3 has frozen work
sql 'create table printed (solve bigint, command text, answer jsonb)'
for printed in 'best 1' 'best 2' 'best 3' 'verify 2' 'certificate 2'; do
  takt $printed $([ "${printed% *}" = certificate ] || echo --json) >printed.json
  echo "\\set answer \`cat printed.json\`
    insert into printed values (${printed#* }, '${printed% *}', :'answer')" | takt psql -- -Xq -v ON_ERROR_STOP=1
done

start_daemon
takt submit monday.json --seed 2 --time-limit 1m --priority 3                        # 4 is queued with a checkpoint
await "select objective is not null from takt.solves where id = 4"
kill -TERM $daemon && wait $daemon
takt submit later.json --start-from 2 --freeze 4h --time-limit 1m --priority 1       # 5 loses its daemon
start_daemon
await "select count(*) = 1 from takt_private.checkpoints where solve_id = 5"
kill -KILL $daemon
# So that the tests need little time.
sql "update takt_private.solves set time_limit = make_interval(secs => seconds + 0.5) where id in (4, 5)"
takt submit notes.json --seed 2                                                      # 6 never starts
sql "select id, state, stop_reason, objective, bound from takt.solves order by id"
pg_dump --no-owner --host "$TAKT_DATA_DIR/postgres/data" --username takt postgres |
  grep -v '^\\\(un\)\?restrict' | gzip -9n >"$out"
