package replan

import (
	"math/big"
	"slices"
	"time"

	"takt/internal/calendar"
	"takt/internal/model"
)

// Overtime is a stretch of working time beyond a shop's shifts, for a machine or else a resource.
type Overtime struct {
	Machine  string    `json:"machine,omitempty"`
	Resource string    `json:"resource,omitempty"`
	From     time.Time `json:"from"`
	To       time.Time `json:"to"`

	counted bool // it is one more of a crew with head counts
	leadsIn bool // it ends where a shift begins, so it is best cut at its beginning
}

// Length is how long it lasts.
func (o Overtime) Length() time.Duration { return o.To.Sub(o.From) }

// shifts is the stretch as rows of dated shifts.
func (o Overtime) shifts() (list []object) {
	const longest = 23 * time.Hour // a row cannot say a whole day on which the clocks change
	for from := o.From; from.Before(o.To); from = from.Add(longest) {
		to := from.Add(min(longest, o.To.Sub(from)))
		row := object{
			"date": from.Format(time.DateOnly),
			"from": from.Format(time.TimeOnly),
			"to":   to.Format(time.TimeOnly),
		}
		if o.Machine != "" {
			row["machine"] = o.Machine
		} else {
			row["resource"] = o.Resource
		}
		if o.counted {
			row["count"] = 1
		}
		list = append(list, row)
	}
	return list
}

// withOvertime is the instance of a document that has these stretches beside its shifts.
func withOvertime(document object, overtime []Overtime) (*model.Instance, error) {
	shifts := slices.Clone(rows(document, model.Shifts))
	for _, stretch := range overtime {
		shifts = append(shifts, stretch.shifts()...)
	}
	if len(shifts) == 0 {
		return instanceOf(document)
	}
	return instanceOf(with(document, object{string(model.Shifts): shifts}))
}

// moment is the date of a time in a dated instance.
func moment(in *model.Instance, ticks int64) time.Time { return in.Clock.At(in.Tick.Of(ticks)) }

// ticksUntil is the first time in a dated instance that is not before a date.
func ticksUntil(in *model.Instance, at time.Time) int64 {
	ticks := resultTime(in, big.NewRat(at.UnixMicro(), 1e6))
	ticks.Quo(ticks, in.Tick.Of(1).Rat())
	return -new(big.Int).Div(new(big.Int).Neg(ticks.Num()), ticks.Denom()).Int64()
}

// openUntil is a calendar's working time from some time until a date, in microseconds since 1970. In those, instances
// with different ticks can be compared.
func openUntil(in *model.Instance, working *calendar.Calendar, from int64, until time.Time) (open []calendar.Stretch) {
	for _, s := range working.Between(from, ticksUntil(in, until)) {
		open = append(
			open,
			calendar.Stretch{
				From: moment(in, s.From).UnixMicro(),
				To:   min(moment(in, s.To).UnixMicro(), until.UnixMicro()),
			},
		)
	}
	return calendar.Union(open)
}

// worker is a machine or a resource, as far as overtime goes.
type worker struct {
	who      Overtime // without times
	start    int64
	calendar *calendar.Calendar
}

// workers lists the machines and resources of a shop by a name that they have in any other.
func workers(in *model.Instance) (names []string, byName map[string]worker) {
	byName = make(map[string]worker)
	for number, machine := range in.Shop.Machines {
		id := in.Machines.ID(number)
		names = append(names, "machine "+id)
		byName["machine "+id] = worker{Overtime{Machine: id}, machine.Start, machine.Calendar}
	}
	for _, resource := range in.Shop.Resources {
		who := Overtime{Resource: in.Table(model.Resources).ID(resource.Row), counted: resource.Post > 0}
		names = append(names, "resource "+resource.ID)
		byName["resource "+resource.ID] = worker{who, in.Top.Ticks("start")[0], resource.Calendar}
	}
	return names, byName
}

// busyTimes is when each of [workers] is at work in a plan, pauses included, in microseconds since 1970.
func busyTimes(plan model.Scheduled) map[string][]calendar.Stretch {
	in, times := plan.Instance, plan.Instance.Timetable(plan.Schedule)
	busy := make(map[string][]calendar.Stretch)
	add := func(name string, from, to int64) {
		busy[name] = append(
			busy[name],
			calendar.Stretch{From: moment(in, from).UnixMicro(), To: moment(in, to).UnixMicro()},
		)
	}
	for operation, machine := range times.Machine {
		name := "machine " + in.Machines.ID(machine)
		add(name, times.SetupStart[operation], times.SetupFinish[operation])
		add(name, times.Start[operation], times.Finish[operation])
	}
	for _, use := range plan.Schedule.Uses {
		add("resource "+use.Resource, use.From, use.To)
	}
	return busy
}
