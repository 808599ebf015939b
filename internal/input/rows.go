package input

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

// selectRows leaves out the rows that the user does not want, and what depends on them.
func (r *reader) selectRows() error {
	jobs, operations := r.table(model.Jobs), r.table(model.Operations)
	r.unifyIDs(jobs, operations)
	var before []map[string]bool
	if r.Where != nil || r.Hidden == "skip" {
		before = []map[string]bool{idsOf(jobs), idsOf(operations)}
	}
	for _, t := range r.tables {
		if r.Hidden == "skip" && len(t.hidden) > 0 {
			r.note("%s: hidden rows left out: %d", placeOf(t.Grid), t.filter(func(row int) bool { return !t.hidden[t.numbers[row]] }))
		}
	}
	for _, condition := range r.Where {
		if err := r.applyWhere(condition); err != nil {
			return err
		}
	}
	gone := map[string]bool{}
	for i, t := range []*table{jobs, operations} {
		if before != nil {
			left := idsOf(t)
			maps.DeleteFunc(before[i], func(id string, _ bool) bool { return left[id] })
			maps.Copy(gone, before[i])
		}
	}
	for _, t := range []*table{jobs, operations} {
		if id := t.column("id"); id != nil && len(gone) > 0 {
			t.filter(func(row int) bool { return !gone[id.cells[row]] })
		}
		if t != nil && t.len() == 0 {
			return t.fault(0, nil, "no row is left", "loosen --where, or say --hidden keep")
		}
	}
	for _, t := range []*table{jobs, operations} {
		r.readAfter(t, gone)
	}
	return r.applyWeights()
}

func idsOf(t *table) map[string]bool {
	ids := map[string]bool{}
	if c := t.column("id"); c != nil {
		for _, id := range c.cells {
			ids[id] = true
		}
	}
	delete(ids, "")
	return ids
}

// cautionHidden speaks of the hidden rows that --where has left.
func (r *reader) cautionHidden(t *table) {
	if hidden := t.rowsWhere(func(row int) bool { return t.hidden[t.numbers[row]] }); len(hidden) > 0 && r.Hidden == "" {
		r.caution("%s: rows that are hidden, by a filter or by hand, were used like the others (%d, from row %d); say --hidden skip or --hidden keep",
			placeOf(t.Grid), len(hidden), t.numbers[hidden[0]])
	}
}

// findColumn takes a heading as it is written, or else nearly so.
func (t *table) findColumn(heading string) *column {
	if c := t.headed(heading); c != nil {
		return c
	}
	if at := slices.IndexFunc(t.columns, func(c *column) bool { return c.heading != "" && looseKey(c.heading) == looseKey(heading) }); at >= 0 {
		return t.columns[at]
	}
	return nil
}

// applyWhere filters each table that has the column. Where several have it, one that holds none of the values is left
// alone: the status of a machine is not that of an order.
func (r *reader) applyWhere(condition string) error {
	heading, list, found := strings.Cut(condition, "=")
	heading, negated := strings.CutSuffix(heading, "!")
	if !found || strings.TrimSpace(heading) == "" {
		return fmt.Errorf("--where is %s; write it like Status=Open,Released or 'Status!=Done'", model.Quote(condition))
	}
	wanted := map[string]bool{looseKey(list): true}
	for value := range strings.SplitSeq(list, ",") {
		wanted[looseKey(value)] = true
	}
	listed := func(text string) bool { return wanted[looseKey(text)] }
	tables := slices.DeleteFunc(slices.Clone(r.tables), func(t *table) bool { return t.findColumn(heading) == nil })
	if len(tables) == 0 {
		return fmt.Errorf("--where names %s, which is not a column; the headings are %s", model.Quote(heading), r.tables[0].headings())
	}
	if matching := slices.DeleteFunc(slices.Clone(tables), func(t *table) bool { return !slices.ContainsFunc(t.findColumn(heading).cells, listed) }); len(matching) > 0 {
		tables = matching
	} else if tables = tables[:1]; !negated {
		return tables[0].fault(0, tables[0].findColumn(heading), "no row has "+model.Quote(list)+", which --where asks for", "the values are "+quoteAll(tables[0].findColumn(heading).distinct(30)))
	}
	for _, t := range tables {
		c := t.findColumn(heading)
		t.spreadOverJob(c)
		if c.quiet = true; c.field == "" {
			c.why = "--where"
		}
		r.note("%s: rows left out by --where: %d", t.place(0, c), t.filter(func(row int) bool { return listed(c.cells[row]) != negated }))
	}
	return nil
}

// spreadOverJob copies a cell down a job's rows, in a column that is filled only in each job's first row.
func (t *table) spreadOverJob(c *column) {
	id := t.column("id")
	due := t.column("due")
	goesOn := func(row int) bool { return row > 0 && id.cells[row] == id.cells[row-1] }
	if !t.routed || id == nil || len(t.rowsWhere(func(row int) bool { return goesOn(row) && c.cells[row] != "" })) > 0 ||
		due == nil || len(t.rowsWhere(func(row int) bool { return goesOn(row) && due.cells[row] != "" })) > 0 {
		return
	}
	for _, row := range t.rowsWhere(goesOn) {
		c.cells[row] = c.cells[row-1]
	}
}

// parseWeights reads --weights. The value * stands for all others.
func parseWeights(flag string) (heading string, weights map[string]string, ok bool) {
	first, _, _ := strings.Cut(flag, "=")
	at := strings.LastIndexByte(first, ':')
	if at < 0 {
		return "", nil, false
	}
	weights = map[string]string{}
	for pair := range strings.SplitSeq(flag[at+1:], ",") {
		value, weight, _ := strings.Cut(pair, "=")
		if number, ok := cell.Exactly(strings.TrimSpace(weight)); !ok || number.Sign() < 0 {
			return "", nil, false
		}
		weights[looseKey(value)] = strings.TrimSpace(weight)
	}
	return grid.Tidy(flag[:at]), weights, true
}

func (r *reader) applyWeights() error {
	if r.Weights == "" {
		return nil
	}
	heading, weights, ok := parseWeights(r.Weights)
	if !ok {
		return fmt.Errorf("--weights is %s; write it like Priority:1=5,2=2,3=1, with a weight of 0 or more for each value", model.Quote(r.Weights))
	}
	for _, t := range r.tablesOf(model.Jobs, model.Operations) {
		c := t.findColumn(heading)
		if c == nil {
			continue
		}
		for _, other := range slices.Concat(t.holding("weight"), r.table(model.Jobs).holding("weight")) {
			other.demote("plain", "--weights gives the weights")
		}
		c.demote("plain", rankedBy)
		var faults model.Faults
		t.add("weight", c, func(row int) string {
			weight, listed := weights[looseKey(c.cells[row])]
			if !listed && c.cells[row] != "" {
				if weight, listed = weights["*"]; !listed && !isBlank(c.cells[row]) && faults == nil {
					faults = model.Faults{{Place: t.place(t.numbers[row], c), Value: c.cells[row], Reason: "has no weight in --weights",
						Hint: "add it, or *=1 for all others; the values are " + quoteAll(c.distinct(30))}}
				}
			}
			return weight
		}).faults = faults
		return nil
	}
	return fmt.Errorf("--weights names %s, which is not a column; the headings are %s", model.Quote(heading), r.tables[0].headings())
}

// rankedBy is why a column is a note, if the weights are made of it.
const rankedBy = "--weights makes the weights of it"

// readAfter splits the lists of jobs that others come after, and drops those that were left out.
func (r *reader) readAfter(t *table, gone map[string]bool) {
	c := t.column("after")
	if c == nil {
		return
	}
	known := newNames(slices.Collect(maps.Keys(gone)))
	if id := r.table(model.Jobs).column("id"); id != nil {
		known.add(id.cells...)
	}
	found, steps := false, newNames(nil)
	if step := t.column("step"); step != nil {
		steps.add(step.cells...)
	}
	c.lists = make([][]string, t.len())
	ownSteps := t.routed
	for row, text := range c.cells {
		for _, name := range known.split(text, true) {
			id, ok := known.find(name)
			_, isStep := steps.find(name)
			if found, ownSteps = found || ok, ownSteps && (isStep || name == "0"); gone[id] {
				r.note("jobs that were left out count as finished, for those that come after them")
			} else if ok || name != "0" && !spelling.Says("no", name) {
				c.lists[row] = append(c.lists[row], id)
			}
		}
	}
	if !c.named && (ownSteps || !found && c.heading != "after" && len(known.exact) > 0) {
		c.demote("limit", "it does not name jobs")
	}
}
