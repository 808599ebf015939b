-- Each problem's fields, as its Go package states them. A test compares the two.

-- +goose Up
insert into takt_private.problems (name, algorithms, spec) values
('total-tardiness', '{auto,greedy}', '{"name": "total-tardiness",
  "goals": [{"name": "total-tardiness", "sums": true}],
  "top": [{"name": "start", "kind": "moment"}],
  "jobs": [{"name": "duration", "kind": "duration", "sign": "not-negative", "required": true},
    {"name": "due", "kind": "deadline", "required": true}],
  "park": "one"}'),

('max-lateness', '{auto,due-shift}', '{"name": "max-lateness",
  "goals": [{"name": "max-lateness"}],
  "top": [{"name": "start", "kind": "moment"}],
  "jobs": [{"name": "duration", "kind": "duration", "sign": "not-negative", "required": true},
    {"name": "release", "kind": "moment"},
    {"name": "due", "kind": "deadline", "or": "tail"},
    {"name": "tail", "kind": "duration"}],
  "park": "one"}'),

('common-due-date', '{auto,pdc}', '{"name": "common-due-date",
  "goals": [{"name": "total-tardiness", "sums": true}],
  "top": [{"name": "due", "kind": "deadline", "required": true},
    {"name": "start", "kind": "moment"}],
  "jobs": [{"name": "duration", "kind": "duration", "sign": "not-negative", "required": true}],
  "machines": [{"name": "start", "kind": "moment"}],
  "park": "required"}'),

('three-stage', '{auto,local-optima}', '{"name": "three-stage",
  "goals": [{"name": "makespan"}],
  "top": [{"name": "start", "kind": "origin"}],
  "jobs": [{"name": "first", "kind": "duration", "sign": "not-negative", "required": true},
    {"name": "middle", "kind": "durations", "sign": "not-negative", "required": true},
    {"name": "last", "kind": "duration", "sign": "not-negative", "either": true}],
  "machines": [{"name": "last", "kind": "duration", "sign": "not-negative", "either": true}],
  "park": "per-job", "reserved": ["first", "last"]}'),

('interval-durations', '{auto,blocks}', '{"name": "interval-durations",
  "goals": [{"name": "penalty"},
    {"name": "perimeter"},
    {"name": "expected", "sums": true}],
  "top": [{"name": "start", "kind": "origin"}],
  "jobs": [{"name": "min_duration", "kind": "duration", "sign": "positive", "required": true},
    {"name": "max_duration", "kind": "duration", "sign": "positive", "required": true, "at_least": "min_duration"},
    {"name": "weight", "kind": "weight", "sign": "positive"}],
  "park": "one"}'),

('weighted-tardiness', '{auto}', '{"name": "weighted-tardiness",
  "goals": [{"name": "weighted-tardiness", "sums": true}],
  "top": [{"name": "start", "kind": "moment"}],
  "jobs": [{"name": "duration", "kind": "duration", "sign": "not-negative", "required": true},
    {"name": "due", "kind": "deadline", "required": true},
    {"name": "release", "kind": "moment"},
    {"name": "weight", "kind": "weight", "sign": "not-negative"}],
  "machines": [{"name": "start", "kind": "moment"}],
  "park": "optional"}')
on conflict (name) do nothing; -- they outlive a step down, as instances refer to them

create function takt_private.unmodelled() returns text[] language sql immutable
  return '{after, breaks, calendar, capacity, changeover, deadline, depends_on, due_date, earliness,
    machine, precedence, precedences, predecessor, predecessors, priority, release_date, release_time,
    setup, setup_time, setup_times, setups, shifts, speed, successors, weights}'::text[];

-- +goose Down
drop function takt_private.unmodelled;
