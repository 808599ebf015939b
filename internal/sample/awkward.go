package sample

import (
	"maps"
	"slices"

	"takt/internal/model"
)

// Awkward follows any problem's fields, with ties, zeros and negatives wherever they are allowed.
func Awkward(seed uint64, spec *model.Spec, n, machines int) Row {
	d := roll(seed)
	size := []int{2, 5, 12, 40, 1_000_000}[d.IntN(5)]
	switch spec.Park {
	case model.OneMachine:
		machines = 1
	case model.MachinePerJob:
		machines = n + d.IntN(2)
	case model.MachinesRequired, model.MachinesOptional, model.MachinesNamed:
	}
	instance := Row{"problem": spec.Name, "objective": spec.Goals[d.IntN(len(spec.Goals))].Name,
		"jobs": rows(n, func(int) Row { return Row{} }), "machines": rows(machines, func(int) Row { return Row{} })}
	either := model.Section([]string{"jobs", "machines", "nowhere"}[d.IntN(3)])
	for _, section := range []model.Section{model.Top, model.Jobs, model.Machines} {
		horizon := 1 + d.IntN(size*n/machines+1)
		for _, field := range spec.Fields(section) {
			wanted := field.Required || field.Or != "" || field.Either && section == either || !field.Either && d.IntN(4) > 0
			if !wanted || field.Kind == model.Origin || field.Name == "tail" {
				continue
			}
			for _, row := range Rows(instance, section) {
				row[field.Name] = d.value(field, row, size, horizon, machines)
			}
		}
	}
	return instance
}

func (d dice) value(field model.Field, row Row, size, horizon, machines int) any {
	least := 0
	if field.Sign == model.Positive {
		least = 1
	}
	if floor, ok := row[field.AtLeast].(int); ok {
		return floor + d.IntN(size)*d.IntN(4)/3
	}
	switch {
	case field.Kind.Instant():
		return d.between(-size/3, horizon)
	case field.Kind == model.Weight:
		return d.between(least, min(size, 9))
	case field.Kind == model.Durations && d.IntN(6) > 0:
		list := make([]any, machines)
		for i := range list {
			if d.IntN(5) > 0 {
				list[i] = d.between(0, 4*size)
			}
		}
		return list
	}
	return d.between(least, size)
}

// Twist changes an instance of any problem without routes, in place, so that it is awkward in one more way.
type Twist struct {
	Name  string
	Apply func(seed uint64, spec *model.Spec, instance Row)
}

// Twists are the ways in which searches have gone wrong, or might.
var Twists = []Twist{
	{"as it is", func(uint64, *model.Spec, Row) {}},
	{"ties", ties},
	{"duplicates", duplicates},
	{"fixed and zero durations", zeros},
	{"numbers at the limit", enlarge},
}

// ties draws each of a job's fields from those of the first three jobs.
func ties(seed uint64, spec *model.Spec, instance Row) {
	d, jobs := roll(seed), Rows(instance, model.Jobs)
	for _, job := range jobs {
		for _, field := range spec.Fields(model.Jobs) {
			if value, ok := jobs[d.IntN(min(len(jobs), 3))][field.Name]; ok && job[field.Name] != nil {
				job[field.Name] = value
			}
		}
	}
	keepOrder(spec, instance)
}

// duplicates makes about half of the jobs copies of others.
func duplicates(seed uint64, _ *model.Spec, instance Row) {
	d, jobs := roll(seed), Rows(instance, model.Jobs)
	for range len(jobs) * 2 / 3 {
		jobs[d.IntN(len(jobs))] = maps.Clone(jobs[d.IntN(len(jobs))])
	}
}

// zeros makes a third of the durations the least that they may be.
func zeros(seed uint64, spec *model.Spec, instance Row) {
	d := roll(seed)
	Rewrite(spec, instance, func(field model.Field, _ Row, value int) int {
		if field.Kind.Instant() || field.Kind == model.Weight || field.Sign == model.Positive && field.AtLeast == "" || d.IntN(3) > 0 {
			return value
		}
		return 0
	})
	keepOrder(spec, instance)
}

// enlarge scales the times up to near [model.MaxTicks], and sometimes the weights. It leaves some tiny, and others a
// tick or two apart.
func enlarge(seed uint64, spec *model.Spec, instance Row) {
	d, sums := roll(seed), spec.Goals[0].Sums
	for _, goal := range spec.Goals {
		if goal.Name == instance["objective"] {
			sums = goal.Sums
		}
	}
	amounts, furthest, weight, heavier := 0, 0, len(Rows(instance, model.Jobs)), 1<<(d.IntN(2)*d.IntN(20))
	Rewrite(spec, instance, func(field model.Field, _ Row, value int) int {
		switch {
		case field.Kind == model.Weight:
			value = value*heavier + d.IntN(min(heavier, 3))
			weight += value
		case field.Kind.Instant():
			furthest = max(furthest, value+1, -value)
		default:
			amounts += value + 1
		}
		return value
	})
	factor := (model.MaxTicks - 1) / (amounts + 2*furthest + 1)
	if sums {
		factor /= weight
	}
	jitter, tiny := []int{min(factor, 3), factor}[d.IntN(2)], d.IntN(2)
	Rewrite(spec, instance, func(field model.Field, _ Row, value int) int {
		if field.Kind == model.Weight || d.IntN(4) < tiny {
			return value
		}
		return value*factor + d.IntN(jitter)
	})
	for _, job := range Rows(instance, model.Jobs) { // a swap keeps the sum within the limit
		for _, field := range spec.Fields(model.Jobs) {
			least, bounded := job[field.AtLeast].(int)
			if value, _ := job[field.Name].(int); bounded && value < least {
				job[field.Name], job[field.AtLeast] = least, value
			}
		}
	}
}

// keepOrder raises each field that has fallen below the one that it must reach.
func keepOrder(spec *model.Spec, instance Row) {
	Rewrite(spec, instance, func(field model.Field, row Row, value int) int {
		if least, ok := row[field.AtLeast].(int); ok {
			return max(value, least)
		}
		return value
	})
}

// Rewrite replaces every number of the problem's fields, in lists too.
func Rewrite(spec *model.Spec, instance Row, change func(field model.Field, row Row, value int) int) {
	for _, section := range []model.Section{model.Top, model.Jobs, model.Machines} {
		for _, row := range Rows(instance, section) {
			for _, field := range spec.Fields(section) {
				switch value := row[field.Name].(type) {
				case int:
					row[field.Name] = change(field, row, value)
				case []any:
					list := slices.Clone(value) // rows may share one
					for i, item := range list {
						if number, ok := item.(int); ok {
							list[i] = change(field, row, number)
						}
					}
					row[field.Name] = list
				}
			}
		}
	}
}
