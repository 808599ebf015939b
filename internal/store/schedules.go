package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"takt/internal/decimal"
	"takt/internal/model"
)

// ErrUnreadable marks something stored that cannot be used. To try again would not help.
var ErrUnreadable = errors.New("cannot be read")

var errDamaged = fmt.Errorf("its schedule %w", ErrUnreadable)

// timetable is a schedule as the database has it. Its operations travel beside the JSON of the rest.
type timetable struct {
	Factor   int64           `json:"factor"`
	Places   int             `json:"places"`
	Machines []string        `json:"machines"`
	Stages   []int32         `json:"stages"`
	Sizes    []int32         `json:"sizes"`
	Jobs     []int32         `json:"-"`
	Starts   []int64         `json:"-"`
	Finishes []int64         `json:"-"`
	Figures  json.RawMessage `json:"figures,omitempty"`

	// Nil where jobs have no routes.
	RouteStages []int32 `json:"-"`
	Sources     []int32 `json:"-"`
	Setups      []int64 `json:"-"`
	Waits       []int64 `json:"-"`

	// Nil where no operation has a setup.
	SetupStarts   []int64 `json:"setup_starts,omitempty"`
	SetupFinishes []int64 `json:"setup_finishes,omitempty"`

	Loads   []int32 `json:"loads,omitempty"`    // nil where no operation is in a load
	JobRows []int   `json:"job_rows,omitempty"` // nil unless finished jobs are left out

	// By use; nil where there is none.
	UseOperations []int             `json:"use_operations,omitempty"`
	UseNeeds      []int             `json:"use_needs,omitempty"`
	UseResources  []string          `json:"use_resources,omitempty"`
	UseAmounts    []decimal.Decimal `json:"use_amounts,omitempty"`
	UseParts      []string          `json:"use_parts,omitempty"`
	UseStarts     []int64           `json:"use_starts,omitempty"`
	UseFinishes   []int64           `json:"use_finishes,omitempty"`
}

func (t *timetable) addUse(use model.Use) {
	t.UseOperations = append(t.UseOperations, use.Operation)
	t.UseNeeds = append(t.UseNeeds, use.Need)
	t.UseResources = append(t.UseResources, use.Resource)
	t.UseAmounts = append(t.UseAmounts, use.Amount)
	t.UseParts = append(t.UseParts, use.During)
	t.UseStarts = append(t.UseStarts, use.From)
	t.UseFinishes = append(t.UseFinishes, use.To)
}

func (t *timetable) uses() (uses []model.Use, err error) {
	lengths := []int{
		len(t.UseOperations), len(t.UseNeeds), len(t.UseResources), len(t.UseAmounts),
		len(t.UseParts), len(t.UseStarts), len(t.UseFinishes),
	}
	if slices.Min(lengths) != slices.Max(lengths) {
		return nil, errDamaged
	}
	for i, operation := range t.UseOperations {
		if operation < 0 || operation >= len(t.Jobs) {
			return nil, errDamaged
		}
		uses = append(uses, model.Use{
			Operation: operation, Need: t.UseNeeds[i], Resource: t.UseResources[i], Amount: t.UseAmounts[i],
			During: t.UseParts[i], From: t.UseStarts[i], To: t.UseFinishes[i],
		})
	}
	return uses, nil
}

// extend appends another's operations.
func (t *timetable) extend(other *timetable) {
	t.Jobs, t.Starts, t.Finishes = append(t.Jobs, other.Jobs...), append(t.Starts, other.Starts...), append(t.Finishes, other.Finishes...)
	t.RouteStages, t.Sources = append(t.RouteStages, other.RouteStages...), append(t.Sources, other.Sources...)
	t.Setups, t.Waits = append(t.Setups, other.Setups...), append(t.Waits, other.Waits...)
}

func flatten(schedule *model.Schedule) (*timetable, error) {
	t := &timetable{Factor: schedule.Tick.Factor, Places: schedule.Tick.Places, JobRows: schedule.JobRows}
	for _, lane := range schedule.Lanes {
		t.Machines, t.Stages, t.Sizes = append(t.Machines, lane.Machine), append(t.Stages, int32(lane.Stage)), append(t.Sizes, int32(len(lane.Operations)))
		for _, operation := range lane.Operations {
			t.Jobs, t.Starts, t.Finishes = append(t.Jobs, int32(operation.Job)), append(t.Starts, operation.Start), append(t.Finishes, operation.Finish)
			if operation.Stage > 0 {
				t.RouteStages, t.Sources = append(t.RouteStages, int32(operation.Stage)), append(t.Sources, int32(operation.Row))
				t.Setups, t.Waits = append(t.Setups, operation.Setup), append(t.Waits, operation.Wait)
				t.SetupStarts = append(t.SetupStarts, operation.SetupStart)
				t.SetupFinishes = append(t.SetupFinishes, operation.SetupFinish)
				t.Loads = append(t.Loads, int32(operation.Load))
			}
		}
	}
	if slices.Equal(t.SetupStarts, t.SetupFinishes) {
		t.SetupStarts, t.SetupFinishes = nil, nil
	}
	if !slices.ContainsFunc(t.Loads, func(load int32) bool { return load != 0 }) {
		t.Loads = nil
	}
	for _, use := range schedule.Uses {
		t.addUse(use)
	}
	var err error
	if schedule.Columns != nil {
		t.Figures, err = json.Marshal(schedule.Columns)
	}
	return t, err
}

// schedule checks the row's shape as it unpacks it, so that a doctored one gives an error and no panic.
func (t *timetable) schedule(jobs int) (*model.Schedule, error) {
	schedule := &model.Schedule{Tick: decimal.Scale{Factor: t.Factor, Places: t.Places}}
	if len(t.Stages) != len(t.Machines) || len(t.Sizes) != len(t.Machines) || len(t.Starts) != len(t.Jobs) || len(t.Finishes) != len(t.Jobs) ||
		t.Factor < 1 || t.Places < 0 || t.Places > 20 || t.Figures != nil && json.Unmarshal(t.Figures, &schedule.Columns) != nil {
		return nil, errDamaged
	}
	routed := len(t.RouteStages)
	if routed != 0 && routed != len(t.Jobs) || len(t.Sources) != routed || len(t.Setups) != routed || len(t.Waits) != routed {
		return nil, errDamaged
	}
	if t.SetupStarts != nil && len(t.SetupStarts) != routed || len(t.SetupFinishes) != len(t.SetupStarts) {
		return nil, errDamaged
	}
	uses, err := t.uses()
	if err != nil || t.Loads != nil && len(t.Loads) != routed {
		return nil, errDamaged
	}
	schedule.Uses, schedule.JobRows = uses, t.JobRows
	if t.JobRows != nil {
		jobs = len(t.JobRows)
	}
	next := 0
	for i, machine := range t.Machines {
		lane := model.Lane{Machine: machine, Stage: int(t.Stages[i])}
		for end := next + int(t.Sizes[i]); next < end; next++ {
			if next >= len(t.Jobs) || t.Jobs[next] < 0 || int(t.Jobs[next]) >= jobs {
				return nil, errDamaged
			}
			operation := model.Operation{Job: int(t.Jobs[next]), Start: t.Starts[next], Finish: t.Finishes[next]}
			if routed > 0 {
				operation.Stage, operation.Row, operation.Setup, operation.Wait = int(t.RouteStages[next]), int(t.Sources[next]), t.Setups[next], t.Waits[next]
			}
			if t.SetupStarts != nil {
				operation.SetupStart, operation.SetupFinish = t.SetupStarts[next], t.SetupFinishes[next]
			}
			if t.Loads != nil {
				operation.Load = int(t.Loads[next])
			}
			lane.Operations = append(lane.Operations, operation)
		}
		schedule.Lanes = append(schedule.Lanes, lane)
	}
	for _, column := range schedule.Columns {
		if len(column.Values) != jobs {
			return nil, errDamaged
		}
	}
	return schedule, nil
}

// When picks a point in a solve's history. The zero value is now.
type When struct {
	At  *time.Time
	Seq *int64
}

const untilThen = "solve_id = $1 and at <= coalesce($2::timestamptz, 'infinity') and seq <= coalesce($3::bigint, 9223372036854775807)"

// Best is a solve's status and best schedule, as they stood together at some point. The schedule is nil if there was none.
func (s *Store) Best(ctx context.Context, id int64, when When) (status model.Status, schedule *model.Schedule, err error) {
	var rows []timetable
	err = pgx.BeginTxFunc(ctx, s.Pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, func(tx pgx.Tx) error {
		status, err = ofSolve[model.Status](ctx, tx, selectStatus+"where id = $1", id)
		if err != nil {
			return err
		}
		if when != (When{}) {
			if err := rewind(ctx, tx, &status, when); err != nil {
				return err
			}
		}
		rows, err = all[timetable](ctx, tx, "select * from takt_private.best($1, $2, $3)", id, when.At, when.Seq)
		return err
	})
	if _, unscanned := errors.AsType[pgx.ScanArgError](err); unscanned {
		err = fmt.Errorf("%w: %w", errDamaged, err)
	}
	if err == nil && len(rows) > 0 {
		schedule, err = rows[0].schedule(status.Jobs)
	}
	return status, schedule, err
}

// rewind sets the status to what the history had at that point.
func rewind(ctx context.Context, tx pgx.Tx, status *model.Status, when When) error {
	type past struct {
		Kind             model.EventKind
		At               time.Time
		Seconds          float64
		Objective, Bound decimal.Decimal
		Reason           model.StopReason
		Message          *string
	}
	rows, err := all[past](ctx, tx, `select kind, at, round(seconds::numeric, 6)::float8, coalesce(objective::text, ''), coalesce(bound::text, ''),
		coalesce(detail ->> 'stop_reason', ''), detail ->> 'message' from takt.history
		where `+untilThen+` and kind <> 'spread' order by seq desc limit 1`, status.ID, when.At, when.Seq)
	then := append(rows, past{Kind: model.EventSubmitted})[0]
	status.SetScore(then.Objective, then.Bound)
	status.State, status.StopReason, status.Seconds, status.FinishedAt, status.Error = then.Reason.State(), then.Reason, then.Seconds, nil, nil
	if then.Reason != "" {
		status.FinishedAt, status.Error = &then.At, then.Message
	} else if then.Kind.Queues() {
		status.State = model.Queued
	}
	return err
}
