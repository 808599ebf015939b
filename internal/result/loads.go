package result

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"takt/internal/decimal"
	"takt/internal/timeline"
)

// How many weeks a load is divided into, and how many figures that may make. The last period has all the rest.
const (
	mostWeeks       = 106
	mostWeeklyLoads = 100_000
	mostWeeksShown  = 16
)

// fraction is a share in four decimals, rounded down.
func fraction(share float64) decimal.Decimal {
	return decimal.FromFloat(math.Floor(share*1e4+1e-9) / 1e4)
}

// loadOf is empty for a machine that has no limit.
func loadOf(u timeline.Usage) string {
	return either(u.Machine.Unlimited, "", string(fraction(u.Share())))
}

// inUnits is a number of ticks that need not be whole.
func (r *Result) inUnits(ticks float64) decimal.Decimal {
	if ticks == math.Trunc(ticks) && math.Abs(ticks) < 1<<53 {
		return r.tick().Of(int64(ticks))
	}
	return decimal.FromFloat(ticks * r.tick().Of(1).Float())
}

// loads has a row for each machine, the busiest first. Its working time runs until the plan's end.
func (r *Result) loads() listing {
	type usage = timeline.Usage
	usages, tick := r.Timeline().Usages(), r.tick()
	slices.SortStableFunc(usages, func(a, b usage) int { return cmp.Compare(b.Share(), a.Share()) })
	limited := func(u usage) bool { return !u.Machine.Unlimited }
	used := func(u usage) bool { return len(u.Machine.Operations) > 0 }
	return list(r, slices.Values(usages), len(usages), []column[usage]{
		cells("machine", text, func(u usage) string { return u.Machine.Name }),
		cells("load", share, loadOf),
		cells("operations", number, func(u usage) string { return strconv.Itoa(len(u.Machine.Operations)) }),
		ticks("work", hours, tick, func(u usage) int64 { return u.Work }),
		ticks("setups", hours, tick, func(u usage) int64 { return u.Setup }).where(limited),
		ticks("idle", hours, tick, usage.Idle).where(limited),
		ticks("free from", instant, tick, func(u usage) int64 { return u.FreeFrom }).where(used),
	}, nil)
}

// resourceLoads has a row for each person, post and tool, the busiest first.
func (r *Result) resourceLoads() listing {
	type load struct {
		*timeline.Series
		holds int
	}
	line := r.Timeline()
	all := line.Loads(line.Whole())
	loads := make([]load, len(line.Resources))
	for i, series := range all[len(all)-len(loads):] {
		loads[i] = load{series, len(line.Resources[i].Holds)}
	}
	slices.SortStableFunc(loads, func(a, b load) int { return cmp.Compare(b.Share(), a.Share()) })
	return list(r, slices.Values(loads), len(loads), []column[load]{
		cells("person or tool", text, func(l load) string { return l.Name }),
		cells("load", share, func(l load) string { return string(fraction(l.Share())) }),
		cells("tasks", number, func(l load) string { return strconv.Itoa(l.holds) }),
		cells("held", hours, func(l load) string { return string(r.inUnits(l.Worked[0])) }),
		cells("on duty", hours, func(l load) string { return string(r.inUnits(l.Open[0])) }),
	}, nil)
}

// weeks divides the plan into up to so many periods, and fewer where there are very many machines and resources.
func (r *Result) weeks(most int) timeline.Periods {
	line := r.Timeline()
	return line.Weeks(min(most, mostWeeklyLoads/(len(line.Machines)+len(line.Resources)+1)))
}

// monday is the day with which a period's week begins.
func (r *Result) monday(periods timeline.Periods, week int) time.Time {
	return timeline.Monday(r.Instance.Clock, r.inUnits(periods[0])).AddDate(0, 0, 7*week)
}

// weeklyLoads has a row for each machine and resource that has a limit, and each group of several. It has a column
// for each week.
func (r *Result) weeklyLoads(most int) listing {
	type series = *timeline.Series
	weeks := r.weeks(most)
	loads := slices.DeleteFunc(r.Timeline().Loads(weeks), func(s series) bool { return s.Unlimited || s.Members == 1 })
	columns := []column[series]{cells("week of", text, func(s series) string {
		return s.Name + either(s.Members > 0, " (all)", "")
	})}
	for week := range len(weeks) - 1 {
		name := r.monday(weeks, week).Format("2 Jan")
		if r.Instance.Clock.At(r.inUnits(weeks[week+1])).After(r.monday(weeks, week+1).Add(time.Second)) {
			name += " on"
		}
		worked := cells(name, share, func(s series) string { return string(fraction(s.Worked[week] / s.Open[week])) })
		columns = append(columns, worked.where(func(s series) bool { return s.Open[week] > 0 }))
	}
	return list(r, slices.Values(loads), len(loads), columns, nil)
}

// Loads is the machines' loads for people, up to so many rows. The result must have a [Result.Timeline].
func (r *Result) Loads(most int) *Table { return r.forPeople(r.loads(), most) }

// ResourceLoads is [Result.Loads] for people and tools. It is nil if there are none.
func (r *Result) ResourceLoads(most int) *Table {
	if len(r.Timeline().Resources) == 0 {
		return nil
	}
	return r.forPeople(r.resourceLoads(), most)
}

// WeeklyLoads is [Result.Loads] week by week. It is nil if there are no dates.
func (r *Result) WeeklyLoads(most int) *Table {
	if !r.Instance.Clock.Dated {
		return nil
	}
	return r.forPeople(r.weeklyLoads(mostWeeksShown), most)
}
