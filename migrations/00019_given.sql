-- Schedules that come with a solve, from a planner's hand. current/72_by_hand.sql has the rules.

-- +goose Up
create table takt_private.given_schedules (
  solve_id bigint primary key references takt_private.solves on delete cascade,
  body     jsonb not null -- a timetable and notes; the worker checks it, and only then does it enter the history
);

-- +goose Down
-- +goose StatementBegin
do $$
begin
  if exists (select from takt_private.given_schedules g join takt_private.solves s on s.id = g.solve_id
      where s.objective is null and s.stop_reason is null) then
    raise exception 'earlier versions cannot run a solve that was given a schedule; let it finish, or cancel it first';
  end if;
end $$;
-- +goose StatementEnd
drop routine if exists takt.score, takt.move, takt.whatif, takt.advise;
drop table takt_private.given_schedules;
update takt_private.installed set fingerprint = '';
