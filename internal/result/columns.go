package result

import (
	"slices"
	"strconv"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/model"
)

// step is a row of the schedule.
type step struct {
	model.Operation
	lane  *model.Lane
	place int // on its machine, from 1
}

func (r *Result) steps(yield func(step) bool) {
	for i := 0; r.Schedule != nil && i < len(r.Schedule.Lanes); i++ {
		lane := &r.Schedule.Lanes[i]
		for place, operation := range lane.Operations {
			if !yield(step{operation, lane, place + 1}) {
				return
			}
		}
	}
}

func (r *Result) lateness(s step) int64 {
	due, _ := r.Instance.Due(s.Job)
	return s.Finish - due
}

// column is a column of the schedule, for programs and spreadsheets. Its values are text or exact decimals.
type column struct {
	name  string
	kind  kind
	value func(step) string
}

type kind int

const (
	text kind = iota
	number
	length  // a number that is a duration
	instant // a number that is a timestamp, if the instance has dates
)

// columns are what takt has to say of each row. The user's own columns follow them: see [Result.extras].
func (r *Result) columns() []column {
	in := r.Instance
	ticks := func(name string, kind kind, scale decimal.Scale, of func(step) int64) column {
		return column{name, kind, func(s step) string { return string(scale.Of(of(s))) }}
	}
	tick := in.Tick
	if r.Schedule != nil {
		tick = r.Schedule.Tick
	}
	columns := []column{
		{"job", text, func(s step) string { return in.Jobs.ID(s.Job) }},
		{"machine", text, func(s step) string { return s.lane.Machine }},
		{"stage", number, func(s step) string { return strconv.Itoa(s.lane.Stage) }},
		ticks("start", instant, tick, func(s step) int64 { return s.Start }),
		ticks("finish", instant, tick, func(s step) int64 { return s.Finish }),
	}
	if _, ok := in.Due(0); ok {
		columns = append(columns, ticks("due", instant, tick, func(s step) int64 { return s.Finish - r.lateness(s) }),
			ticks("tardiness", length, tick, func(s step) int64 { return max(r.lateness(s), 0) }))
		if !in.Goal.Sums {
			columns = append(columns, ticks("lateness", length, tick, r.lateness))
		}
	}
	// The other inputs that the times do not show.
	for _, field := range in.Spec.Fields(model.Jobs) {
		values, kind, scale := in.Jobs.Ticks(field.Name), length, in.Tick
		if field.Kind == model.Weight {
			kind, scale = number, in.WeightTick
		} else if field.Kind.Instant() {
			kind = instant
		}
		if !slices.Contains([]string{"duration", "due"}, field.Name) && in.Spec.Park != model.MachinePerJob && in.Jobs.AnyGiven(field.Name) {
			columns = append(columns, ticks(field.Name, kind, scale, func(s step) int64 { return values[s.Job] }))
		}
	}
	for i := 0; r.Schedule != nil && i < len(r.Schedule.Columns); i++ {
		figure, kind := r.Schedule.Columns[i], number
		if figure.Timed {
			kind = length
		}
		columns = append(columns, column{figure.Name, kind, func(s step) string { return string(figure.Values[s.Job]) }})
	}
	return columns
}

// dated reports whether a column's values are shown as timestamps.
func (r *Result) dated(c column) bool { return c.kind == instant && r.Instance.Clock.Dated }

func (r *Result) at(value string) time.Time { return r.Instance.Clock.At(decimal.Decimal(value)) }

// extras are the job's values in the user's own columns, as text.
func (r *Result) extras(job int) []string {
	values := r.Instance.Jobs.ExtraValues(job)
	texts := make([]string, len(values))
	for i, value := range values {
		if texts[i] = value.Raw; value.Type == gjson.String || value.Type == gjson.Null {
			texts[i] = value.Str
		}
	}
	return texts
}

// headings are the names of the columns and of the user's own, which give way where a name is taken.
func (r *Result) headings(columns []column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	for _, name := range r.Instance.Jobs.Extras {
		if slices.Contains(names[:len(columns)], name) {
			name += " (input)"
		}
		names = append(names, name)
	}
	return names
}
