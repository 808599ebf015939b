package advice

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"takt/internal/decimal"
	"takt/internal/diff"
	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/solvers"
	"takt/internal/store"
)

// Advice is what some changes to a solve's shop would buy.
type Advice struct {
	Solve     int64           `json:"solve"`
	Objective decimal.Decimal `json:"objective"`
	Baseline  Baseline        `json:"baseline"`
	Options   []*Option       `json:"options"` // that gain something, the best first
	NoGain    []*Option       `json:"no_gain"` // the others that were tried
}

// Baseline is the unchanged shop, searched for as long again. Gains are measured against it, so that what more search
// alone would find is not taken for advice.
type Baseline struct {
	Solve     int64           `json:"solve"`
	Objective decimal.Decimal `json:"objective"`
	Unit      model.Unit      `json:"unit,omitempty"` // of every objective and gain in the advice
}

// Option is what one change would buy.
type Option struct {
	Change    string          `json:"change"`
	Solve     int64           `json:"solve"`    // with the plan to work by
	Searched  int64           `json:"searched"` // the solve that found that plan, with all of the change to use
	Objective decimal.Decimal `json:"objective"`
	Gain      decimal.Decimal `json:"gain"`  // null, like the objective, if no plan was found
	Saved     []string        `json:"saved"` // jobs that are late in the baseline, and not here
	NewlyLate []string        `json:"newly_late"`
	Overtime  *Overtime       `json:"overtime,omitempty"` // if the change adds working time

	// Trimmed is the plan to store as Solve, if it needs less overtime than it was offered.
	Trimmed *model.Scheduled `json:"-"`

	unused bool // the plan needs nothing of the change, so any gain is the search's
}

// Overtime is the working time that a change adds, summed over machines and people.
type Overtime struct {
	OfferedHours float64           `json:"offered_hours"` // until the plan's end
	NeededHours  float64           `json:"needed_hours"`
	Needed       []replan.Overtime `json:"needed"`
	Least        bool              `json:"least"` // the plan costs more with any stretch of it dropped or shortened
}

// solved is a solve and its schedule, which is nil if it has none.
type solved struct {
	model.Status
	plan model.Scheduled
}

func read(ctx context.Context, db *store.Store, point store.Point) (s solved, err error) {
	s.Status, s.plan.Schedule, err = db.Best(ctx, point.Solve, point.When)
	if err == nil {
		s.plan.Instance, err = db.Instance(ctx, point.Solve, solvers.Specs())
	}
	return s, err
}

// Judge compares the solves of some [Trials]. Unchanged is 0 if there was no such trial. The old solve has a schedule.
func Judge(ctx context.Context, db *store.Store, point store.Point, unchanged int64, changed []int64) (*Advice, error) {
	old, err := read(ctx, db, point)
	if err != nil {
		return nil, err
	}
	baseline := old
	if unchanged != 0 {
		again, err := read(ctx, db, store.Point{Solve: unchanged})
		if err != nil {
			return nil, err
		}
		if again.plan.Schedule != nil && again.Objective.Cmp(old.Objective) <= 0 {
			baseline = again
		}
	}
	a := &Advice{Solve: old.ID, Objective: old.Objective, Options: []*Option{}, NoGain: []*Option{}}
	a.Baseline = Baseline{baseline.ID, baseline.Objective, old.plan.Instance.Clock.Unit}
	for _, id := range changed {
		tried, err := read(ctx, db, store.Point{Solve: id})
		if err != nil {
			return nil, err
		}
		option, err := weigh(ctx, baseline, tried)
		if err != nil {
			return nil, err
		}
		if option.buys() {
			a.Options = append(a.Options, option)
		} else {
			a.NoGain = append(a.NoGain, option)
		}
	}
	slices.SortStableFunc(a.Options, func(a, b *Option) int { return b.Gain.Cmp(a.Gain) })
	return a, nil
}

func weigh(ctx context.Context, baseline, tried solved) (*Option, error) {
	o := &Option{
		Solve:     tried.ID,
		Searched:  tried.ID,
		Objective: tried.Objective,
		Saved:     []string{},
		NewlyLate: []string{},
	}
	if tried.Name != nil {
		o.Change = *tried.Name
	}
	if tried.plan.Schedule == nil {
		return o, nil
	}
	plan := tried.plan
	trimmed, err := replan.Trim(ctx, baseline.plan, plan, tried.Objective)
	if err != nil {
		return nil, err
	}
	if trimmed.Offered > 0 {
		plan, o.Objective, o.Overtime = trimmed.Scheduled, trimmed.Objective, overtimeOf(trimmed)
		o.unused = trimmed.Only && len(trimmed.Needed) == 0
		if trimmed.Cut {
			o.Trimmed = &plan
		}
	}
	changes, err := diff.Compare(baseline.plan, plan)
	if err != nil {
		return nil, err
	}
	o.Objective = exactly(replan.Convert(o.Objective, plan.Instance, baseline.plan.Instance))
	o.Gain, o.Saved, o.NewlyLate = Difference(baseline.Objective, o.Objective), changes.NoLongerLate, changes.NewlyLate
	return o, nil
}

func overtimeOf(trimmed *replan.Trimmed) *Overtime {
	overtime := &Overtime{OfferedHours: trimmed.Offered.Hours(), Needed: []replan.Overtime{}, Least: trimmed.Least}
	for _, stretch := range trimmed.Needed {
		overtime.Needed = append(overtime.Needed, stretch)
		overtime.NeededHours += stretch.Length().Hours()
	}
	return overtime
}

// buys reports whether the option gains anything that is owed to its change.
func (o *Option) buys() bool {
	return o.Gain != decimal.None && o.Gain.Cmp("0") > 0 && !o.unused
}

// Given is the trimmed plan, for storing.
func (o *Option) Given() *model.Given {
	note := fmt.Sprintf("this is the plan of solve %d, with only the added shifts that it needs", o.Searched)
	return &model.Given{Schedule: o.Trimmed.Schedule, Notes: []string{note}}
}

// Difference is exactly one value less another.
func Difference(a, b decimal.Decimal) decimal.Decimal {
	return exactly(new(big.Rat).Sub(a.Rat(), b.Rat()))
}

// exactly writes a number with all its decimals, or with six if they never end.
func exactly(number *big.Rat) decimal.Decimal {
	places, ends := number.FloatPrec()
	if !ends {
		places = decimal.MaxPlaces
	}
	return decimal.Decimal(number.FloatString(places))
}
