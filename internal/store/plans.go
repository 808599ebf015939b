package store

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"takt/internal/decimal"
	"takt/internal/model"
)

// Publication is a row of takt.publications. For a plan that has none, all but Plan is null.
type Publication struct {
	Plan        string          `json:"plan"`
	Solve       *int64          `json:"solve_id"`
	Seq         *int64          `json:"seq"`
	PublishedAt *time.Time      `json:"published_at"`
	PublishedBy *string         `json:"published_by"`
	Author      *string         `json:"author"`
	Note        *string         `json:"note"`
	Objective   decimal.Decimal `json:"objective"`
	Jobs        *int            `json:"jobs"`
	Late        *int            `json:"late"`
	Number      *int64          `json:"number"`
}

// Publisher is the author that was given, with the role that vouches for it.
func (p Publication) Publisher() string {
	switch {
	case p.PublishedBy == nil:
		return ""
	case p.Author == nil:
		return *p.PublishedBy
	}
	return fmt.Sprintf("%s (%s)", *p.Author, *p.PublishedBy)
}

// Plan is a row of takt.plans: the publication in force, and how the plan's newest solve stands.
type Plan struct {
	Publication
	NewestSolve      *int64            `json:"newest_solve_id"`
	NewestState      *model.State      `json:"newest_state"`
	NewestStopReason *model.StopReason `json:"newest_stop_reason"`
	Owner            string            `json:"owner"`
	Members          []string          `json:"members"`
	NewestFinishedAt *time.Time        `json:"newest_finished_at"`
}

const (
	publicationColumns = `plan, solve_id, seq, published_at, published_by, author, note, coalesce(objective::text, ''),
		jobs, late, number`
	selectPlans = "select " + publicationColumns +
		", newest_solve_id, newest_state, newest_stop_reason, owner, members, newest_finished_at from takt.plans "
)

// Plans lists every plan, by name.
func (s *Store) Plans(ctx context.Context) ([]Plan, error) {
	return all[Plan](ctx, s.Pool, selectPlans+"order by plan")
}

// Plan reads one plan.
func (s *Store) Plan(ctx context.Context, name string) (Plan, error) {
	plans, err := all[Plan](ctx, s.Pool, selectPlans+"where plan = $1", name)
	if err != nil {
		return Plan{}, err
	}
	if len(plans) == 0 {
		return Plan{}, &pgconn.PgError{Code: NoSuchSolve, Message: "there is no plan " + model.Quote(name),
			Hint: "takt plans shows the plans"}
	}
	return plans[0], nil
}

// Publications lists a plan's newest publications, the one in force first.
func (s *Store) Publications(ctx context.Context, plan string, limit int) ([]Publication, error) {
	return all[Publication](ctx, s.Pool,
		"select "+publicationColumns+" from takt.publications where plan = $1 order by number desc limit $2", plan, limit)
}

// Signature says who publishes a schedule, and why. Either may be empty.
type Signature struct{ Author, Note string }

// Publish puts the schedule at a point in force for a plan.
func (s *Store) Publish(ctx context.Context, plan string, point Point, signed Signature) (Publication, error) {
	var added []Publication
	err := s.write(ctx, func(tx pgx.Tx) error {
		var number int64
		err := tx.QueryRow(ctx, "select takt.publish($1, $2, $3, nullif($4, ''), nullif($5, ''))",
			plan, point.Solve, point.When.Seq, signed.Note, signed.Author).Scan(&number)
		if err != nil {
			return err
		}
		added, err = all[Publication](ctx, tx,
			"select "+publicationColumns+" from takt.publications where plan = $1 and number = $2", plan, number)
		return err
	})
	if err != nil {
		return Publication{}, err
	}
	return added[0], nil
}

// InForce is the point of a plan's schedule: the one in force now, or for a time, the one that was then.
func (s *Store) InForce(ctx context.Context, plan string, at *time.Time) (Point, error) {
	var solve, seq int64
	err := s.Pool.QueryRow(ctx, "select solve_id, seq from takt_private.publication_at($1, $2)", plan, at).Scan(&solve, &seq)
	if err != nil {
		return Point{}, err
	}
	return s.Published(ctx, plan, solve, seq)
}

// Published is the point from which to show a published schedule. Of the rows of the history during which that was the
// best, it takes the one at which the solve stopped, or else the last: that has the best bound.
func (s *Store) Published(ctx context.Context, plan string, solve, seq int64) (Point, error) {
	point := Point{Solve: solve, Plan: plan}
	err := s.Pool.QueryRow(ctx, `select coalesce(max(seq) filter (where detail ->> 'stop_reason' is not null), max(seq), $2)
		from takt.history where solve_id = $1 and seq >= $2 and seq < all (
			select seq from takt.history where solve_id = $1 and kind = 'schedule' and seq > $2)`,
		solve, seq).Scan(&point.When.Seq)
	return point, err
}

// StartingPoint is the row of another solve's history that a solve starts from. Without one, it takes the other's best.
func (s *Store) StartingPoint(ctx context.Context, id int64) (When, error) {
	row, err := ofSolve[struct{ Seq *int64 }](ctx, s.Pool,
		"select (detail ->> 'start_seq')::bigint from takt.history where solve_id = $1 and seq = 1", id)
	return When{Seq: row.Seq}, err
}
