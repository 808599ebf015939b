package replan

import (
	"context"
	"reflect"
	"slices"
	"time"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/replan/byhand"
)

// Trimmed is a plan for a shop with more shifts, in a shop that has only as much of them as the plan needs.
type Trimmed struct {
	model.Scheduled
	Objective decimal.Decimal
	Needed    []Overtime    // by their beginnings
	Offered   time.Duration // by the shifts that were added, to all machines and people, until the plan's end
	Only      bool          // the shifts are all that was added
	Cut       bool          // the instance is not the one that was tried
	Least     bool          // each stretch was tried without, and shorter
}

// Trim finds how much of the shifts that an instance has beyond base's its plan needs. Stretches of overtime are
// dropped, and then cut by the half hour, for as long as that costs nothing with the machines and orders of either
// plan. The result is empty if no working time was added.
func Trim(ctx context.Context, base, tried model.Scheduled, objective decimal.Decimal) (*Trimmed, error) {
	document, only, err := withoutAddedShifts(base.Instance, tried.Instance)
	if document == nil {
		return &Trimmed{}, err
	}
	without, err := instanceOf(document)
	if err != nil {
		return &Trimmed{}, nil //nolint:nilerr // the shop cannot do without the new shifts, so they are not overtime
	}
	offered, used := overtimeOf(tried, without)
	if offered == 0 {
		return &Trimmed{}, nil
	}
	inShop, err := InShop(base)
	if err != nil {
		return nil, err
	}
	// Each trial reads an instance and times a plan.
	trials := min(max(40_000/tried.Instance.Operations(), 12), 200)
	t := &trimmer{
		ctx:      ctx,
		document: document,
		plans:    []*byhand.Retimer{byhand.NewRetimer(inShop), byhand.NewRetimer(tried)},
		trials:   trials,
	}
	t.Trimmed = Trimmed{Scheduled: tried, Objective: objective, Needed: used, Offered: offered, Only: only}
	if t.accept(nil) || t.accept(used) {
		t.drop(0, len(t.Needed))
		for i := range t.Needed {
			t.shorten(i)
		}
		t.Least = t.trials > 0
	}
	return &t.Trimmed, ctx.Err()
}

// withoutAddedShifts is the JSON of an instance without the shifts that it has behind those of base, and whether
// those are all that it adds. The JSON is nil if it has no such shifts.
func withoutAddedShifts(base, in *model.Instance) (document object, only bool, _ error) {
	theirs, err := asShop(base)
	if err != nil {
		return nil, false, err
	}
	document, err = asShop(in)
	own, shifts := rows(theirs, model.Shifts), rows(document, model.Shifts)
	if err != nil || len(own) == 0 || len(shifts) <= len(own) || !reflect.DeepEqual(own, shifts[:len(own)]) {
		return nil, false, err
	}
	document[string(model.Shifts)] = own
	only = !slices.ContainsFunc(Addable(), func(section model.Section) bool {
		return !reflect.DeepEqual(rows(theirs, section), rows(document, section))
	})
	return document, only, nil
}

// overtimeOf is how much more working time a plan's shop has than another, until the plan's end, and the stretches of
// it in which there is work. It is 0 if any machine or resource has lost time.
func overtimeOf(tried model.Scheduled, without *model.Instance) (offered time.Duration, used []Overtime) {
	in := tried.Instance
	times := in.Timetable(tried.Schedule)
	end, zone := moment(in, slices.Max(times.Finish)), in.Clock.Origin.Location()
	names, ours := workers(in)
	_, theirs := workers(without)
	for name := range theirs {
		if _, still := ours[name]; !still { // it has become a crew with head counts
			return 0, nil
		}
	}
	busy := busyTimes(tried)
	for _, name := range names {
		// A day more, so that the last stretch is whole.
		open := openUntil(in, ours[name].calendar, ours[name].start, end.AddDate(0, 0, 1))
		var before []calendar.Stretch
		if former, ok := theirs[name]; ok {
			before = openUntil(without, former.calendar, former.start, end.AddDate(0, 0, 1))
		}
		if len(calendar.Without(before, open)) > 0 {
			return 0, nil
		}
		for _, s := range calendar.Without(open, before) {
			if s.From >= end.UnixMicro() {
				break
			}
			stretch := ours[name].who
			stretch.From, stretch.To = time.UnixMicro(s.From).In(zone), time.UnixMicro(s.To).In(zone)
			stretch.leadsIn = slices.ContainsFunc(before, func(b calendar.Stretch) bool { return b.From == s.To })
			offered += stretch.Length()
			if slices.ContainsFunc(
				busy[name],
				func(b calendar.Stretch) bool { return max(b.From, s.From) < min(b.To, s.To) },
			) {
				used = append(used, stretch)
			}
		}
	}
	slices.SortStableFunc(used, func(a, b Overtime) int { return a.From.Compare(b.From) })
	return offered, used
}

type trimmer struct {
	Trimmed // the best so far

	ctx      context.Context //nolint:containedctx // it lives for one call
	document object          // with no overtime
	plans    []*byhand.Retimer
	trials   int // left
}

// accept takes some overtime in place of what is needed so far, if the plan then costs no more.
func (t *trimmer) accept(overtime []Overtime) bool {
	if t.trials <= 0 || t.ctx.Err() != nil {
		return false
	}
	t.trials--
	in, err := withOvertime(t.document, overtime)
	if err != nil {
		return false
	}
	for _, plan := range t.plans {
		schedule, objective := plan.In(in)
		if schedule != nil && Convert(objective, in, t.Instance).Cmp(t.Objective.Rat()) <= 0 {
			t.Scheduled, t.Objective = model.Scheduled{Instance: in, Schedule: schedule}, objective
			t.Needed, t.Cut = overtime, true
			return true
		}
	}
	return false
}

// drop tries to do without a run of the stretches; failing that, without each half of it, the later first.
func (t *trimmer) drop(from, to int) {
	if from == to || t.accept(slices.Concat(t.Needed[:from], t.Needed[to:])) || to-from == 1 {
		return
	}
	middle := (from + to) / 2
	t.drop(middle, to)
	t.drop(from, middle)
}

// shorten cuts a stretch to the fewest half hours that will do, by bisection.
func (t *trimmer) shorten(i int) {
	const step = 30 * time.Minute
	whole := t.Needed[i]
	tooFew, enough := 0, int((whole.Length()+step-1)/step)
	for enough-tooFew > 1 {
		steps := (tooFew + enough) / 2
		shorter := slices.Clone(t.Needed)
		if whole.leadsIn {
			shorter[i].From = whole.To.Add(-time.Duration(steps) * step)
		} else {
			shorter[i].To = whole.From.Add(time.Duration(steps) * step)
		}
		if t.accept(shorter) {
			enough = steps
		} else {
			tooFew = steps
		}
	}
}
