// Package layout knows the ways in which people lay out routes in a table. Each is a file.
package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// FindStages finds a flow shop: a column of times for each machine in turn, or numbered columns of machines and times.
func FindStages(b *table.Book, t *table.Table) {
	named := slices.DeleteFunc(t.Holding(table.WorkFields...), func(c *table.Column) bool { return !c.Named })
	several := len(named) > 1 && named[0].Holds == named[1].Holds
	plain := slices.ContainsFunc(t.Holding(table.WorkFields...), func(c *table.Column) bool {
		return c.Label == "" && !c.Has("total") || c.Named
	})
	if t.Column("first", "max_duration") != nil || t.Section == model.Jobs && b.Table(model.Operations) != nil {
		return
	} else if plain && !several {
		findChoices(b, t)
		return
	}
	machines := b.MachineNames()
	unsure := []*table.Column(nil)
	var stages []*table.Stage
	roles := map[*table.Column]string{}
	for _, c := range t.Columns {
		role := c.Holds
		name := cmp.Or(c.Label, c.Title)
		timed := c.Most(cell.IsAmount)
		switch {
		case c.Quiet || c.Title == "" || several && !c.Named && c.Holds != "setup":
			continue
		case c.Named && slices.Contains(table.WorkFields, role):
		case c.Named:
			continue
		case machines.Has(c.Title) && timed:
			role, name = "duration", c.Title
		case c.Label == "":
			continue
		case slices.Contains([]string{"machine", "centre", "step", "line"}, role):
			role = "machine"
		case role == "" && timed && (c.Topic == "" || c.Has("craft") && c.Only("craft", "machine", "centre", "line",
			"step", "time")), role == "id" && c.Number != "" && timed:
			role = "duration"
		case !slices.Contains([]string{"duration", "each", "rate", "setup", "wait"}, role):
			continue
		}
		number := -1
		if c.Number != "" && c.Only("machine", "centre", "step", "line", "task", "number", "time", "duration", "run",
			"setup", "wait", "per", "piece", "cycle") && !c.Guess {
			number = cell.Whole(c.Number)
		}
		at := slices.IndexFunc(stages, func(s *table.Stage) bool {
			return s.Number == number && (number >= 0 || strings.EqualFold(s.Name, name))
		})
		if at < 0 {
			at = len(stages)
			stages = append(stages, &table.Stage{Name: name, Number: number})
		}
		stages[at].Columns = append(stages[at].Columns, c)
		roles[c] = role
	}
	stages = slices.DeleteFunc(stages, func(s *table.Stage) bool {
		if slices.ContainsFunc(s.Columns,
			func(c *table.Column) bool { return slices.Contains(table.WorkFields, roles[c]) }) {
			return false
		}
		at := slices.IndexFunc(s.Columns, func(c *table.Column) bool {
			return roles[c] == "machine" && c.Most(cell.IsAmount)
		})
		if at >= 0 {
			roles[s.Columns[at]] = "duration"
		}
		return at < 0
	})
	for _, s := range stages {
		c := s.Columns[0]
		if !c.Named && !c.Has("craft", "machine", "step") && s.Number < 0 && !machines.Has(s.Name) && b.Layout == "" {
			unsure = append(unsure, c)
		}
	}
	if len(stages) < 2 || len(unsure) == len(stages) && t.Column("due") == nil && t.Section == model.Jobs &&
		b.Problem == "" && unsure[0].Unit == "" {
		return
	}
	if !slices.ContainsFunc(stages, func(s *table.Stage) bool { return s.Number < 0 }) {
		slices.SortStableFunc(stages, func(a, b *table.Stage) int { return a.Number - b.Number })
	}
	useStages(b, t, stages, roles, unsure)
}

func useStages(b *table.Book, t *table.Table, stages []*table.Stage, roles map[*table.Column]string,
	unsure []*table.Column) {
	var order []string
	for _, s := range stages {
		if s.Number >= 0 && cell.Digits(s.Name) {
			s.Name = "M" + s.Name
		}
		for _, alias := range []string{s.Name, fmt.Sprint("M", s.Number), fmt.Sprint("Machine ", s.Number),
			strconv.Itoa(s.Number)} {
			if name, ok := b.MachineNames().Find(alias); ok {
				s.Name = name
				break
			}
		}
		order = append(order, s.Name)
		seen := map[string]bool{}
		s.Columns = slices.DeleteFunc(s.Columns, func(c *table.Column) bool {
			if seen[roles[c]] {
				c.Demote("", "")
				c.Quiet = c.Field == "step"
				return true
			}
			seen[roles[c]], c.Staged = true, true
			c.Use(roles[c], "for the stage "+model.Quote(s.Name))
			return false
		})
	}
	for _, c := range t.Holding(table.WorkFields...) {
		if !c.Staged {
			c.Demote("", "the stages have their own times")
			c.Quiet = c.Has("total")
		}
	}
	t.Stages = stages
	switch {
	case b.Layout == "parallel":
	case len(unsure) > 0:
		b.Caution("the columns %s were taken for machines that each job visits in turn, which is a guess; "+
			"confirm it with --layout flow, or leave some out with --ignore", table.QuoteAll(table.HeadingsOf(unsure)))
	case b.Layout == "":
		b.Note("each job goes through %s in turn; if it needs only one of them, say --layout parallel",
			table.QuoteAll(order))
	}
}

// StepFields are those that hold for each stage, where they stand beside the stages' own columns.
var StepFields = []string{"setup", "wait", "pause", "base", "cavities", "load_size", "transfer_quantity", "max_wait"}

// Unstack makes a table of operations for each stage, and takes the stages' columns out of the table.
func Unstack(b *table.Book, t *table.Table) (parts []*table.Table) {
	if t.Column("id", "item") == nil || t.Section == model.Jobs && t.Column("id") == nil {
		t.Add("id", nil, func(row int) string { return strconv.Itoa(row + 1) })
	}
	works := func(s *table.Stage, row int) bool {
		value := s.Column(table.WorkFields...).Values[row]
		return value != "" && (cell.Amount(value) != 0 || b.Layout == "parallel")
	}
	shared := t.Holding(append([]string{"id", "family", "quantity"}, StepFields...)...)
	if t.Section == model.Operations {
		shared = append(shared, t.Column("item"))
	}
	for i, s := range t.Stages {
		rows := t.RowsWhere(func(row int) bool { // a job that takes no time anywhere still needs an operation
			return works(s, row) ||
				i == 0 && !slices.ContainsFunc(t.Stages, func(s *table.Stage) bool { return works(s, row) })
		})
		part := t.Part(model.Operations, rows,
			slices.Concat(s.Columns, slices.DeleteFunc(slices.Clone(shared), func(c *table.Column) bool {
				return c == nil || c.Staged || s.Column(c.Holds) != nil
			}))...)
		step := i + 1
		if b.Layout == "parallel" {
			step = 1
		}
		part.Add("step", nil, table.Constant(strconv.Itoa(step)))
		if s.Column("machine") == nil {
			part.Add("machine", s.Columns[0], table.Constant(s.Name))
		}
		parts = append(parts, part)
	}
	return parts
}
