package result

import (
	"iter"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
)

// listing is a table before it is given a format. Its cells are text or exact decimals, and empty where there is
// nothing to say.
type listing struct {
	headings []heading
	rows     iter.Seq[[]string] // each is the caller's to keep
	len      int
	late     []bool // by row: its job is late; nil where that says nothing
}

type heading struct {
	name   string
	kind   kind
	sparse bool // JSON leaves it out of a row that has no value
}

type kind int

const (
	text kind = iota
	own       // one of the user's columns: text, or a number if it looks like one
	number
	share   // a fraction
	length  // a duration on the clock
	hours   // working time, which people do not count in days of 24 hours
	instant // a timestamp, if the instance has dates
	dueDate // an instant by which something should be done
)

// column gives the cell of each row of type T.
type column[T any] struct {
	heading
	value func(T) string
}

func cells[T any](name string, k kind, value func(T) string) column[T] {
	return column[T]{heading{name: name, kind: k}, value}
}

func ticks[T any](name string, k kind, scale decimal.Scale, of func(T) int64) column[T] {
	return cells(name, k, func(row T) string { return string(scale.Of(of(row))) })
}

// where leaves the cell empty in other rows.
func (c column[T]) where(applies func(T) bool) column[T] {
	return column[T]{heading{c.name, c.kind, true}, func(row T) string {
		if applies(row) {
			return c.value(row)
		}
		return ""
	}}
}

// optional keeps the columns that have a cell in some row.
func optional[T any](rows []T, columns ...column[T]) []column[T] {
	return optionalIn(slices.Values(rows), columns...)
}

func optionalIn[T any](rows iter.Seq[T], columns ...column[T]) []column[T] {
	return slices.DeleteFunc(columns, func(c column[T]) bool {
		for row := range rows {
			if c.value(row) != "" {
				return false
			}
		}
		return true
	})
}

// through makes columns of one kind of row serve another that leads to it.
func through[From, To any](columns []column[To], follow func(From) To) (adapted []column[From]) {
	for _, c := range columns {
		adapted = append(adapted, column[From]{c.heading, func(row From) string { return c.value(follow(row)) }})
	}
	return adapted
}

func headings[T any](columns []column[T]) (list []heading) {
	for _, c := range columns {
		list = append(list, c.heading)
	}
	return list
}

func names(headings []heading) (list []string) {
	for _, h := range headings {
		list = append(list, h.name)
	}
	return list
}

// list has a row for each of n items. If they belong to jobs, the user's own columns follow.
func list[T any](r *Result, items iter.Seq[T], n int, columns []column[T], jobOf func(T) int) listing {
	l := listing{headings: headings(columns), len: n}
	if jobOf != nil {
		l.headings = withExtras(r, l.headings)
	}
	width := len(l.headings)
	l.rows = func(yield func([]string) bool) {
		for item := range items {
			row := make([]string, len(columns), width)
			for i, c := range columns {
				row[i] = c.value(item)
			}
			if jobOf != nil {
				row = append(row, r.extras(jobOf(item))...)
			}
			if !yield(row) {
				return
			}
		}
	}
	return l
}

// withExtras adds the user's own columns, which give way where a name is taken.
func withExtras(r *Result, headings []heading) []heading {
	for _, name := range r.Instance.Jobs.Extras {
		headings = append(headings, heading{name: name, kind: own})
	}
	taken := make(map[string]bool)
	for _, h := range headings {
		taken[h.name] = taken[h.name] || h.kind != own
	}
	for i, h := range headings {
		if h.kind == own && taken[h.name] {
			headings[i].name += " (input)"
		}
	}
	return headings
}

// extras are the job's values in the user's own columns, as text.
func (r *Result) extras(job int) []string {
	values := r.Instance.Jobs.ExtraValues(job)
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = asWritten(value)
	}
	return texts
}

func asWritten(value gjson.Result) string {
	if value.Type == gjson.String || value.Type == gjson.Null {
		return value.Str
	}
	return value.Raw
}

// dated reports whether values of a kind are shown as timestamps.
func (r *Result) dated(k kind) bool { return (k == instant || k == dueDate) && r.Instance.Clock.Dated }

// numeric reports whether values of a kind are set to the right.
func (r *Result) numeric(k kind) bool { return k != text && k != own && !r.dated(k) }

func (r *Result) at(value string) time.Time { return r.Instance.Clock.At(decimal.Decimal(value)) }
