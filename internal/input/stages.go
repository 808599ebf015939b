package input

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/model"
	"takt/internal/spelling"
)

// stage is the columns for one step of a route that runs across a table: a time, and perhaps a setup and a machine.
type stage struct {
	name    string
	number  int
	columns []*column
}

func (s *stage) column(fields ...string) *column {
	return (&table{columns: s.columns}).column(fields...)
}

func (r *reader) machineNames() *names {
	known := newNames(nil)
	for _, c := range r.table(model.Machines).holding("id", "group") {
		known.add(c.cells...)
	}
	return known
}

var workFields = []string{"duration", "each", "rate"}

// findStages finds a flow shop: a column of times for each machine in turn, or numbered columns of machines and times.
func (r *reader) findStages(t *table) {
	named := slices.DeleteFunc(t.holding(workFields...), func(c *column) bool { return !c.named })
	several := len(named) > 1 && named[0].field == named[1].field
	plain := slices.ContainsFunc(t.holding(workFields...), func(c *column) bool { return c.Label == "" && !c.Has("total") || c.named })
	if t.column("first", "max_duration") != nil || t.section == model.Jobs && r.table(model.Operations) != nil {
		return
	} else if plain && !several {
		r.findChoices(t)
		return
	}
	machines, unsure := r.machineNames(), []*column(nil)
	var stages []*stage
	roles := map[*column]string{}
	for _, c := range t.columns {
		role, name := c.field, cmp.Or(c.Label, c.heading)
		switch timed := c.most(isAmount); {
		case c.quiet || c.heading == "" || several && !c.named && c.field != "setup":
			continue
		case c.named && slices.Contains(workFields, role):
		case c.named:
			continue
		case machines.has(c.heading) && timed:
			role, name = "duration", c.heading
		case c.Label == "":
			continue
		case slices.Contains([]string{"machine", "centre", "step", "line"}, role):
			role = "machine"
		case role == "" && timed && (c.Topic == "" || c.Has("craft") && c.Only("craft", "machine", "centre", "line", "step", "time")), role == "id" && c.Number != "" && timed:
			role = "duration"
		case !slices.Contains([]string{"duration", "each", "rate", "setup", "wait"}, role):
			continue
		}
		number := -1
		if c.Number != "" && c.Only("machine", "centre", "step", "line", "task", "number", "time", "duration", "run", "setup", "wait", "per", "piece", "cycle") && !c.Guess {
			number = atoi(c.Number)
		}
		at := slices.IndexFunc(stages, func(s *stage) bool { return s.number == number && (number >= 0 || strings.EqualFold(s.name, name)) })
		if at < 0 {
			at, stages = len(stages), append(stages, &stage{name: name, number: number})
		}
		stages[at].columns, roles[c] = append(stages[at].columns, c), role
	}
	stages = slices.DeleteFunc(stages, func(s *stage) bool {
		if slices.ContainsFunc(s.columns, func(c *column) bool { return slices.Contains(workFields, roles[c]) }) {
			return false
		}
		at := slices.IndexFunc(s.columns, func(c *column) bool { return roles[c] == "machine" && c.most(isAmount) })
		if at >= 0 {
			roles[s.columns[at]] = "duration"
		}
		return at < 0
	})
	for _, s := range stages {
		if c := s.columns[0]; !c.named && !c.Has("craft", "machine", "step") && s.number < 0 && !machines.has(s.name) && r.Layout == "" {
			unsure = append(unsure, c)
		}
	}
	if len(stages) < 2 || len(unsure) == len(stages) && t.column("due") == nil && t.section == model.Jobs && r.Problem == "" && unsure[0].Unit == "" {
		return
	}
	if !slices.ContainsFunc(stages, func(s *stage) bool { return s.number < 0 }) {
		slices.SortStableFunc(stages, func(a, b *stage) int { return a.number - b.number })
	}
	r.useStages(t, stages, roles, unsure)
}

func (r *reader) useStages(t *table, stages []*stage, roles map[*column]string, unsure []*column) {
	var order []string
	for _, s := range stages {
		if s.number >= 0 && cell.Digits(s.name) {
			s.name = "M" + s.name
		}
		for _, alias := range []string{s.name, fmt.Sprint("M", s.number), fmt.Sprint("Machine ", s.number), strconv.Itoa(s.number)} {
			if name, ok := r.machineNames().find(alias); ok {
				s.name = name
				break
			}
		}
		order = append(order, s.name)
		seen := map[string]bool{}
		s.columns = slices.DeleteFunc(s.columns, func(c *column) bool {
			if seen[roles[c]] {
				c.demote(map[bool]string{true: "plain"}[c.Field == "step"], "")
				return true
			}
			seen[roles[c]], c.staged = true, true
			c.use(roles[c], "for the stage "+model.Quote(s.name))
			return false
		})
	}
	for _, c := range t.holding(workFields...) {
		if !c.staged {
			c.demote(map[bool]string{true: "plain"}[c.Has("total")], "the stages have their own times")
		}
	}
	t.stages = stages
	switch {
	case r.Layout == "parallel":
	case len(unsure) > 0:
		r.caution("the columns %s were taken for machines that each job visits in turn, which is a guess; confirm it with --layout flow, or leave some out with --ignore", quoteAll(headingsOf(unsure)))
	case r.Layout == "":
		r.note("each job goes through %s in turn; if it needs only one of them, say --layout parallel", quoteAll(order))
	}
}

// findChoices reads numbered columns of machines beside one time: they name the alternatives, or tick them.
func (r *reader) findChoices(t *table) {
	machines := r.machineNames()
	for _, c := range t.columns {
		if c.named || c.quiet || c.field != "" && c.field != "machine" || !machines.has(c.heading) && (c.field != "machine" || c.Number == "") {
			continue
		}
		if c.all(func(text string) bool { _, ok := cell.Flag(text); return ok }) {
			for row, text := range c.cells {
				c.cells[row] = map[bool]string{true: c.heading}[spelling.Says("yes", text)]
			}
			c.use("alternative", "it ticks the jobs that the machine can run")
		} else if c.field == "machine" && !c.most(isAmount) {
			c.use("alternative", "one of the machines that can run it")
			c.caution("the numbered columns of machines were read as alternatives, as there is only one column of times; for a route, give each its own time")
		}
	}
}

// unstack makes a table of operations for each stage, and takes the stages' columns out of the table.
func (r *reader) unstack(t *table) (parts []*table) {
	if t.column("id", "item") == nil || t.section == model.Jobs && t.column("id") == nil {
		t.add("id", nil, func(row int) string { return strconv.Itoa(row + 1) })
	}
	works := func(s *stage, row int) bool {
		value := s.column(workFields...).values[row]
		return value != "" && (amount(value) != 0 || r.Layout == "parallel")
	}
	shared := t.holding("id", "setup", "wait", "pause", "family", "quantity", "base")
	if t.section == model.Operations {
		shared = append(shared, t.column("item"))
	}
	for i, s := range t.stages {
		rows := t.rowsWhere(func(row int) bool { // a job that takes no time anywhere still needs an operation
			return works(s, row) || i == 0 && !slices.ContainsFunc(t.stages, func(s *stage) bool { return works(s, row) })
		})
		part := t.part(model.Operations, rows, slices.Concat(s.columns, slices.DeleteFunc(slices.Clone(shared), func(c *column) bool {
			return c == nil || c.staged || s.column(c.field) != nil
		}))...)
		part.add("step", nil, constant(strconv.Itoa(map[bool]int{false: i}[r.Layout == "parallel"]+1)))
		if s.column("machine") == nil {
			part.add("machine", s.columns[0], constant(s.name))
		}
		parts = append(parts, part)
	}
	return parts
}

var (
	bracketed     = regexp.MustCompile(`^(.*?)[(\[]([^)\]]*)[)\]]$`)
	middleHeading = regexp.MustCompile(`(?i)^middle[\s_:.(-]+(.+?)\)?$|^((?:m|machine)[\s_]?\d+)$`)
)

// findMiddles marks a three-stage table's columns of times by machine: those named for a machine, or else those between
// first and last.
func (r *reader) findMiddles(t *table) {
	first, last, middles := t.column("first"), t.column("last"), t.holding("middle")
	if len(middles) > 1 && middles[0].named {
		for _, c := range middles {
			c.machine = c.heading
		}
	}
	if first == nil || len(middles) > 0 {
		return
	}
	machines := r.machineNames()
	for _, between := range []bool{false, true} {
		for _, c := range t.columns {
			name, unit := c.heading, ""
			if parts := bracketed.FindStringSubmatch(name); parts != nil && r.isUnit(parts[2]) {
				name, unit = strings.TrimSpace(parts[1]), c.Unit
			} else if c.why == "by its heading and its unit" {
				unit = c.Unit
			}
			switch parts := middleHeading.FindStringSubmatch(name); {
			case c.Exact || c.named || c.heading == "" || r.ignores(c.heading):
				continue
			case machines.has(name):
			case parts != nil:
				name = parts[1] + parts[2]
			case between && last != nil && (c.index-first.index)*(c.index-last.index) < 0:
				r.note("the columns between first and last were read as middle machines (--column middle=HEADING, --ignore)")
			default:
				continue
			}
			c.use("middle", "the times on the machine "+model.Quote(name))
			c.machine, c.Unit, c.Bracket = name, unit, ""
		}
		if t.column("middle") != nil {
			return
		}
	}
}

// alignMiddles pairs each column of middle times with a machine: by name, or by position if the machines have no ids.
// It joins them into one column of lists, and returns the machines: with no table of them, the columns name them.
func (r *reader) alignMiddles(jobs, machines *table) (*table, error) {
	middles := slices.DeleteFunc(slices.Clone(jobs.columns), func(c *column) bool { return c.machine == "" })
	if len(middles) == 0 {
		return machines, nil
	}
	if machines == nil {
		// By name, so that moving a column does not change which of two equal schedules is found.
		slices.SortStableFunc(middles, func(a, b *column) int {
			return cmp.Or(len(a.machine)-len(b.machine), strings.Compare(strings.ToLower(a.machine), strings.ToLower(b.machine)))
		})
		machines = &table{Grid: jobs.Grid, section: model.Machines, numbers: make([]int, len(middles))}
		machines.add("id", nil, func(row int) string { return middles[row].machine })
	}
	var ids []string
	if id := machines.column("id"); id != nil {
		ids = id.cells
	}
	order := make([]int, len(middles))
	for i, c := range middles {
		at := slices.IndexFunc(ids, func(id string) bool { return looseKey(id) == looseKey(c.machine) })
		if machines.len() != len(middles) || at < 0 && ids != nil {
			return nil, jobs.fault(0, c, fmt.Sprintf("the %d columns of middle times do not match the %d machines %s", len(middles), machines.len(), quoteAll(ids)),
				"give each machine one column, headed by its id")
		} else if order[i] = at; ids == nil || ids[i] == c.machine {
			order[i] = i
		}
	}
	machines.keep(order)
	joined := jobs.add("middle", nil, constant(""))
	joined.lists = make([][]string, jobs.len())
	for row := range joined.lists {
		for _, c := range middles {
			joined.lists[row] = append(joined.lists[row], c.values[row])
		}
	}
	return machines, nil
}
