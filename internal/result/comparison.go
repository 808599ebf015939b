package result

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"takt/internal/decimal"
	"takt/internal/diff"
	"takt/internal/model"
)

// Comparison is a result set against another: an earlier row of its history, or another solve.
type Comparison struct {
	*diff.Diff
	Label string // what a sentence calls the other, such as "Solve 7"
	// Was is when each job is finished in the other, on this result's clock. It is None for a job that the other lacks,
	// and for all if the two clocks have nothing in common.
	Was []decimal.Decimal

	result, other *Result
}

// ErrNothingToCompare is the fault of a comparison in which one side has no schedule.
var ErrNothingToCompare = errors.New("both need a schedule")

// Against compares the result with another.
func (r *Result) Against(other *Result, label string) (*Comparison, error) {
	if r.Timeline() == nil || other.Timeline() == nil {
		return nil, ErrNothingToCompare
	}
	changes, err := diff.Compare(
		model.Scheduled{Instance: other.Instance, Schedule: other.Schedule},
		model.Scheduled{Instance: r.Instance, Schedule: r.Schedule})
	if err != nil {
		return nil, err
	}
	c := &Comparison{Diff: changes, Label: label, result: r, other: other}
	c.Was = make([]decimal.Decimal, r.Instance.Jobs.Len)
	ours, theirs := r.Instance.Clock, other.Instance.Clock
	if ours.Dated != theirs.Dated || (ours.Unit == "") != (theirs.Unit == "") {
		return c, nil
	}
	index, ahead := other.Instance.Jobs.Index(), theirs.Origin.Sub(ours.Origin).Seconds()
	for job := range c.Was {
		match, ok := index[r.Instance.Jobs.ID(job)]
		if ok {
			c.Was[job] = other.tick().Of(other.line.Jobs[match].Finished)
			if ahead != 0 || ours.Unit != theirs.Unit {
				seconds := c.Was[job].Float()*float64(theirs.Unit.Seconds()) + ahead
				c.Was[job] = decimal.FromFloat(seconds / float64(ours.Unit.Seconds()))
			}
		}
	}
	return c, nil
}

// Summary says how good the other was, and how much has moved since.
func (c *Comparison) Summary() string {
	text := c.Label + " had " + c.other.Amount(c.other.Objective)
	if c.other.Instance.Goal.Name != c.result.Instance.Goal.Name {
		text += " of " + c.other.Instance.Goal.Title
	}
	late, known := c.other.Late()
	if known {
		text += ", with " + Count(late, "job") + " late"
	}
	thing := either(c.result.Schedule.Len() > c.result.Instance.Jobs.Len, "operation", "job")
	return fmt.Sprintf("%s. Moved since: %s.", text, Count(len(c.Moved), thing))
}

// JobList is some jobs that have something in common.
type JobList struct {
	Title   string
	IDs     []string
	Omitted int
	Gone    bool // the result does not have them
}

// Lists are those that are not empty, each with up to so many ids. The latest jobs come first.
func (c *Comparison) Lists(most int) (lists []JobList) {
	for _, l := range []JobList{
		{Title: "Newly late", IDs: c.result.latestFirst(c.NewlyLate)},
		{Title: "No longer late", IDs: c.other.latestFirst(c.NoLongerLate)},
		{Title: "Added", IDs: c.result.latestFirst(c.Added)},
		{Title: "Removed", IDs: c.Removed, Gone: true},
	} {
		l.Omitted = max(len(l.IDs)-most, 0)
		l.IDs = l.IDs[:len(l.IDs)-l.Omitted]
		if len(l.IDs) > 0 {
			lists = append(lists, l)
		}
	}
	return lists
}

func (r *Result) latestFirst(ids []string) []string {
	if len(ids) < 2 {
		return ids
	}
	index, jobs := r.Instance.Jobs.Index(), r.Timeline().Jobs
	return slices.SortedStableFunc(slices.Values(ids), func(a, b string) int {
		return cmp.Compare(jobs[index[b]].Tardiness(), jobs[index[a]].Tardiness())
	})
}

// Sentence lists the ids, and counts those that are left out.
func (l JobList) Sentence() string {
	var names []string
	for _, id := range l.IDs {
		names = append(names, Isolated(Clip(id)))
	}
	if l.Omitted > 0 {
		names = append(names, fmt.Sprint(l.Omitted, " more"))
	}
	return l.Title + ": " + listed(names) + "."
}

// Moves is the operations that moved, up to so many: first those of the jobs that are put back most.
func (c *Comparison) Moves(most int) *Table {
	place := func(p diff.Place) string {
		if len(c.result.Schedule.Lanes) == 1 && len(c.other.Schedule.Lanes) == 1 {
			return fmt.Sprint("place ", p.Position)
		}
		return fmt.Sprintf("%s, place %d", called("machine", p.Machine), p.Position)
	}
	moved := slices.Clone(c.Moved)
	slices.SortStableFunc(moved, func(a, b diff.Move) int { return worseFirst(c.later(a.Index), c.later(b.Index)) })
	columns := []column[diff.Move]{cells("job", text, func(m diff.Move) string { return m.Job })}
	if c.result.Instance.Shop != nil {
		stepOf := func(m diff.Move) string { return cmp.Or(m.Step, fmt.Sprint(m.Stage)) }
		columns = append(columns, cells("step", text, stepOf))
	}
	move := func(m diff.Move) string { return place(m.From) + " → " + place(m.To) }
	columns = append(columns, cells("move", text, move))
	return c.result.forPeople(list(c.result, slices.Values(moved), len(moved), columns, nil), most)
}

// Company is the operations that share their load with other jobs, and then those with other people or tools, up to so many.
func (c *Comparison) Company(most int) *Table {
	type row struct {
		diff.Change
		what string
	}
	var rows []row
	for _, change := range c.Regrouped {
		rows = append(rows, row{change, "in its load"})
	}
	for _, change := range c.Reassigned {
		rows = append(rows, row{change, "people and tools"})
	}
	named := func(names []string) string { return cmp.Or(strings.Join(names, ", "), "no other") }
	return c.result.forPeople(list(c.result, slices.Values(rows), len(rows), []column[row]{
		cells("job", text, func(r row) string { return r.Job }),
		cells("step", text, func(r row) string { return cmp.Or(r.Step, fmt.Sprint(r.Stage)) }),
		cells("what", text, func(r row) string { return r.what }),
		cells("change", text, func(r row) string { return named(r.From) + " → " + named(r.To) }),
	}, nil), most)
}

// later is how much later a job is finished than in the other, in the result's unit; 0 if that is not known.
func (c *Comparison) later(job int) float64 {
	later := c.result.tick().Of(c.result.line.Jobs[job].Finished).Float() - c.Was[job].Float()
	if c.Was[job] == decimal.None || math.Abs(later) <= 2e-6 { // as much as two clocks' rounding can make
		return 0
	}
	return later
}

// worseFirst puts delays before gains, and the larger of each first.
func worseFirst(a, b float64) int {
	if a > 0 || b > 0 {
		return cmp.Compare(b, a)
	}
	return cmp.Compare(a, b)
}

// Finishes is the jobs that are finished at another time, up to so many, the worst first.
func (c *Comparison) Finishes(most int) *Table {
	type change struct {
		job   job
		later float64
	}
	r := c.result
	var changes []change
	for i := range c.Was {
		if c.later(i) != 0 {
			changes = append(changes, change{&r.line.Jobs[i], c.later(i)})
		}
	}
	slices.SortStableFunc(changes, func(a, b change) int { return worseFirst(a.later, b.later) })
	by := func(change change) string { return strings.TrimPrefix(string(decimal.FromFloat(change.later)), "-") }
	return r.forPeople(list(r, slices.Values(changes), len(changes), []column[change]{
		cells("job", text, func(change change) string { return r.Instance.Jobs.ID(change.job.Index) }),
		cells("was", instant, func(change change) string { return string(c.Was[change.job.Index]) }),
		ticks("is", instant, r.tick(), func(change change) int64 { return change.job.Finished }),
		cells("later by", length, by).where(func(change change) bool { return change.later > 0 }),
		cells("sooner by", length, by).where(func(change change) bool { return change.later < 0 }),
	}, nil), most)
}
