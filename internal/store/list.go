package store

import (
	"context"
	"slices"

	"takt/internal/model"
)

// Filter picks solves for a list. Zero values pick all.
type Filter struct {
	State         model.State
	Plan          string // submitted or published for this plan
	Search        string // part of the name or of the plan's, in any case; or the id
	Before, After int64  // ids
	Limit         int
}

// Listed is a solve in a list.
type Listed struct {
	model.Status
	Plan    *string `json:"plan"`     // that it is in force for; else that it was submitted or last published for
	InForce bool    `json:"in_force"` // one of its schedules is
}

// List is the solves that a filter picks, newest first. With After they are the next above it, and else the newest.
func (s *Store) List(ctx context.Context, filter Filter) ([]Listed, error) {
	order := "desc"
	if filter.After != 0 {
		order = "asc"
	}
	solves, err := all[Listed](ctx, s.Pool, `
		with planned as not materialized (
			select plan, solve_id, 'infinity'::timestamptz as since from takt.plan_solves
			union all select plan, solve_id, published_at from takt.publications),
		picked as (`+selectStatus+`
			where $1 in ('', state) and ($2::bigint = 0 or id < $2) and id > $3
				and ($4 = '' or id in (select solve_id from planned where plan = $4))
				and ($5 = '' or id::text = $5 or strpos(lower(name), lower($5)) > 0
					or id in (select solve_id from planned where strpos(lower(plan), lower($5)) > 0))
			order by id `+order+` limit $6)
		select s.*, coalesce(f.plan, (select plan from planned where solve_id = s.id order by since desc limit 1)),
			f.plan is not null
		from picked s left join (select solve_id, min(plan) as plan from takt.plans group by 1) f on f.solve_id = s.id
		order by s.id `+order,
		string(filter.State), filter.Before, filter.After, filter.Plan, filter.Search, filter.Limit)
	if filter.After != 0 {
		slices.Reverse(solves)
	}
	return solves, err
}

// Objective is the objective that an instance names, or "", or "cost" if it adds other costs to that.
// It unpacks the whole instance, so keep the answer.
func (s *Store) Objective(ctx context.Context, instance int64) (name string, err error) {
	err = s.Pool.QueryRow(ctx, `select coalesce((
		select case when body @? '$ ? (@.setup_cost.double() > 0 || @.jobs[*].early_weight.double() > 0
			|| @.move_cost.double() > 0 && exists(@.former[0]))' then 'cost' else body ->> 'objective' end
		from takt.instances where id = $1), '')`, instance).Scan(&name)
	return name, err
}
