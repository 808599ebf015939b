package web

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/store"
)

const pageSize = 100

var states = []model.State{model.Queued, model.Running, model.Finished, model.Cancelled, model.Failed}

type listView struct {
	store.Load
	Filter       store.Filter
	States       []model.State
	Solves       []listedSolve
	Newer, Older string // addresses; empty where there is no such page
}

type listedSolve struct {
	store.Listed
	Word   string // for its state
	Amount string // its objective, with the unit
}

// readFilter reads the query of the list and of its JSON.
func readFilter(r *http.Request, limit int) (store.Filter, error) {
	filter := store.Filter{
		State: model.State(r.FormValue("state")), Plan: r.FormValue("plan"),
		Search: strings.TrimSpace(r.FormValue("search")), Limit: limit,
	}
	if filter.State != "" && !slices.Contains(states, filter.State) {
		return filter, badRequest("state is %s; use one of %v", model.Quote(string(filter.State)), states)
	}
	var err error
	filter.Before, err = positive(r, "before")
	if err == nil {
		filter.After, err = positive(r, "after")
	}
	return filter, err
}

// positive reads a number in the query. It is 0 if the query has none.
func positive(r *http.Request, name string) (int64, error) {
	text := r.FormValue(name)
	if text == "" {
		return 0, nil
	}
	value, err := strconv.ParseInt(text, 10, 64)
	if err != nil || value < 1 {
		return 0, badRequest("%s is %s; give a whole number above 0", name, model.Quote(text))
	}
	return value, nil
}

func (s *site) list(r *http.Request) (reply, error) {
	ctx := r.Context()
	filter, err := readFilter(r, pageSize)
	if err != nil {
		return reply{}, err
	}
	solves, err := s.db.List(ctx, filter)
	if err != nil {
		return reply{}, err
	}
	view := listView{Filter: filter, States: states}
	view.Load, err = s.db.Load(ctx)
	if err == nil && len(solves) > 0 {
		view.Newer, err = s.neighbour(ctx, filter, 0, solves[0].ID)
	}
	if err == nil && len(solves) > 0 {
		view.Older, err = s.neighbour(ctx, filter, solves[len(solves)-1].ID, 0)
	}
	if err != nil {
		return reply{}, err
	}
	// Units that take longer to find come with a later poll.
	lookUntil := time.Now().Add(time.Second)
	for _, solve := range solves {
		amount := string(solve.Objective)
		if amount != "" && solve.Unit != nil && s.objectives.timed(ctx, s.db, solve.Status, lookUntil) {
			amount += " " + *solve.Unit
			if solve.Objective != "1" {
				amount += "s"
			}
		}
		view.Solves = append(view.Solves, listedSolve{solve, stateWord(solve.Status), amount})
	}
	return s.render(ctx, "list", view)
}

// neighbour is the address of the page before or after an id, or "" if it would be empty.
func (s *site) neighbour(ctx context.Context, filter store.Filter, before, after int64) (string, error) {
	filter.Before, filter.After, filter.Limit = before, after, 1
	solves, err := s.db.List(ctx, filter)
	if len(solves) == 0 {
		return "", err
	}
	query := url.Values{}
	for name, value := range map[string]string{
		"search": filter.Search, "plan": filter.Plan, "state": string(filter.State),
	} {
		if value != "" {
			query.Set(name, value)
		}
	}
	if before != 0 {
		query.Set("before", strconv.FormatInt(before, 10))
	} else {
		query.Set("after", strconv.FormatInt(after, 10))
	}
	return "/?" + query.Encode(), nil
}

// objectives remembers the objective that each instance names, as the database must unpack the instance to tell.
type objectives struct {
	mu    sync.Mutex
	named map[int64]string
}

// timed reports whether a solve's objective is known to be a length of time. It asks the database only until a time.
func (o *objectives) timed(ctx context.Context, db *store.Store, solve model.Status, until time.Time) bool {
	specs := solvers.Specs()
	at := slices.IndexFunc(specs, func(spec *model.Spec) bool { return spec.Name == solve.Problem })
	if at < 0 {
		return false
	}
	goals := specs[at].Goals
	untimed := slices.DeleteFunc(slices.Clone(goals), func(goal model.Goal) bool { return goal.Timed })
	if len(untimed) == 0 || len(untimed) == len(goals) {
		return len(untimed) == 0
	}
	name, known := o.name(ctx, db, solve.InstanceID, until)
	if name == "" {
		return known && goals[0].Timed
	}
	return slices.ContainsFunc(goals, func(goal model.Goal) bool { return goal.Name == name && goal.Timed })
}

func (o *objectives) name(ctx context.Context, db *store.Store, instance int64, until time.Time) (string, bool) {
	const most = 10_000
	o.mu.Lock()
	defer o.mu.Unlock()
	name, known := o.named[instance]
	if known || time.Now().After(until) {
		return name, known
	}
	name, err := db.Objective(ctx, instance)
	if err != nil {
		return "", false
	}
	if o.named == nil || len(o.named) == most {
		o.named = map[int64]string{}
	}
	o.named[instance] = name
	return name, true
}
