package timeline

import (
	"slices"
	"sort"
	"time"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// Kind is what sort of thing has a load.
type Kind string

// The kinds.
const (
	KindMachine  Kind = "machine"
	KindGroup    Kind = "group" // of machines
	KindCrew     Kind = "crew"  // the posts of a resource that has head counts
	KindResource Kind = "resource"
	KindMaterial Kind = "material"
)

// Usage is what a machine has to do. All of it is working time.
type Usage struct {
	Machine     *Machine
	Work, Setup int64 // a load counts once
	Open        int64 // until the plan's end
	LateQueue   int64 // how long late jobs queue for it, added up
	FreeFrom    int64 // when its last operation finishes
}

// Idle is its working time that is not used. An unlimited machine has none.
func (u Usage) Idle() int64 {
	if u.Machine.Unlimited {
		return 0
	}
	return u.Open - u.Work - u.Setup
}

// Share is how much of its working time the machine works or is set up. It is 0 for one that has no limit.
func (u Usage) Share() float64 {
	if u.Machine.Unlimited {
		return 0
	}
	return float64(u.Work+u.Setup) / float64(max(u.Open, 1))
}

// Usages has an entry for each machine. O(n log n).
func (t *Timeline) Usages() []Usage {
	usages := make([]Usage, len(t.Machines))
	for i := range t.Machines {
		m, usage := &t.Machines[i], &usages[i]
		*usage = Usage{Machine: m, Open: m.Worked(t.Start, t.End), FreeFrom: m.Start}
		for k := range m.Operations {
			o := &m.Operations[k]
			if o == o.Lead() {
				usage.Work = min(usage.Work+o.Work, plant.Never)
			}
			if o.Job.Late() {
				usage.LateQueue = min(usage.LateQueue+o.Queued(), plant.Never)
			}
			usage.Setup += o.Setup
			usage.FreeFrom = max(usage.FreeFrom, o.Finish)
		}
	}
	return usages
}

// Series is the load of a machine, a group or a resource in each of some periods, in ticks. A resource works while
// it is held and on duty, and its times count its amounts: two people for an hour are two hours.
type Series struct {
	Kind         Kind
	Name         string
	Unlimited    bool
	Members      int       // of a group or a crew
	Worked, Open []float64 // setups count as work
}

// Share is how much of the open time is worked, in all the periods.
func (s *Series) Share() float64 {
	var worked, open float64
	for i := range s.Worked {
		worked += s.Worked[i]
		open += s.Open[i]
	}
	if open == 0 || s.Unlimited {
		return 0
	}
	return worked / open
}

func (s *Series) add(other *Series) {
	s.Members++
	s.Unlimited = s.Unlimited || other.Unlimited
	for i := range s.Worked {
		s.Worked[i] += other.Worked[i]
		s.Open[i] += other.Open[i]
	}
}

// Periods are the times between some rising moments, which need not be whole ticks.
type Periods []float64

func (p Periods) series(kind Kind, name string) *Series {
	return &Series{Kind: kind, Name: name, Worked: make([]float64, len(p)-1), Open: make([]float64, len(p)-1)}
}

// spread adds to each period a multiple of its time, from one moment to another, in which the calendars are open.
func (p Periods) spread(sums []float64, times float64, from, to int64, calendars ...*calendar.Calendar) {
	// Nothing changes within a tick, so the part of one that a period has counts in proportion.
	sinceWhole := func(at float64) (whole int64, open float64) {
		whole = int64(at)
		if float64(whole) > at {
			whole--
		}
		if float64(whole) == at {
			return whole, 0
		}
		return whole, (at - float64(whole)) * float64(openTime(whole, whole+1, calendars...))
	}
	first := sort.Search(len(sums), func(i int) bool { return p[i+1] > float64(from) })
	for i := first; i < len(sums) && p[i] < float64(to); i++ {
		begins, before := sinceWhole(max(p[i], float64(from)))
		ends, beyond := sinceWhole(min(p[i+1], float64(to)))
		sums[i] += times * (float64(openTime(begins, ends, calendars...)) - before + beyond)
	}
}

// Loads has a series for each group of machines, each machine, each crew and each resource, in that order.
func (t *Timeline) Loads(periods Periods) []*Series {
	var groups, machines, crews, resources []*Series
	totals := make(map[Kind]map[string]*Series)
	join := func(list *[]*Series, kind Kind, name string, member *Series) {
		if totals[kind] == nil {
			totals[kind] = make(map[string]*Series)
		}
		if totals[kind][name] == nil {
			totals[kind][name] = periods.series(kind, name)
			*list = append(*list, totals[kind][name])
		}
		totals[kind][name].add(member)
	}
	for i := range t.Machines {
		m := &t.Machines[i]
		machines = append(machines, m.load(periods))
		if m.Group != "" {
			join(&groups, KindGroup, m.Group, machines[i])
		}
	}
	for i := range t.Resources {
		r := &t.Resources[i]
		resources = append(resources, t.resourceLoad(r, periods))
		if r.Post > 0 {
			join(&crews, KindCrew, r.Crew, resources[i])
		}
	}
	return slices.Concat(groups, machines, crews, resources)
}

func (m *Machine) load(periods Periods) *Series {
	s := periods.series(KindMachine, m.Name)
	s.Unlimited = m.Unlimited
	periods.spread(s.Open, 1, m.Start, plant.Never, m.Calendar)
	for place := range m.Operations {
		o := &m.Operations[place]
		if o != o.Lead() {
			continue
		}
		periods.spread(s.Worked, 1, o.Start, o.Finish, o.Calendars(InRun)...)
		if o.Setup > 0 {
			periods.spread(s.Worked, 1, o.SetupStart, o.SetupFinish, o.Calendars(InSetup)...)
		}
	}
	return s
}

func (t *Timeline) resourceLoad(r *Resource, periods Periods) *Series {
	s := periods.series(KindResource, r.ID)
	whole := float64(t.Instance.Shop.Whole)
	periods.spread(s.Open, float64(r.Capacity)/whole, t.Start, plant.Never, r.Calendar)
	for _, hold := range r.Holds {
		periods.spread(s.Worked, float64(hold.Amount)/whole, hold.Since, hold.To, r.Calendar)
	}
	return s
}

// Whole is the plan as one period.
func (t *Timeline) Whole() Periods { return Periods{float64(t.Start), float64(max(t.End, t.Start))} }

// Weeks is the weeks from Monday that the plan touches; the first begins with the plan. If they are more than so
// many, the last period has all the rest. Without dates the plan is one period.
func (t *Timeline) Weeks(most int) Periods {
	clock := t.Instance.Clock
	if !clock.Dated {
		return t.Whole()
	}
	secondsPerTick := t.Instance.Tick.Of(1).Float() * float64(clock.Unit.Seconds())
	monday := Monday(clock, t.Instance.Tick.Of(t.Start))
	periods := Periods{float64(t.Start)}
	for len(periods) == 1 || periods[len(periods)-1] < float64(t.End) {
		monday = monday.AddDate(0, 0, 7)
		ends := float64(monday.UnixMicro()-clock.Origin.UnixMicro()) / 1e6 / secondsPerTick
		if len(periods) >= most {
			ends = max(ends, float64(t.End))
		}
		periods = append(periods, ends)
	}
	return periods
}

// Monday is the midnight with which the week of a time in the results begins.
func Monday(clock model.Clock, value decimal.Decimal) time.Time {
	at := clock.At(value)
	sinceMonday := (int(at.Weekday()) + 6) % 7
	return time.Date(at.Year(), at.Month(), at.Day()-sinceMonday, 0, 0, 0, 0, at.Location())
}
