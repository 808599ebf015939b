package input

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/model"
)

// settleRoutes decides whether a table has a row for each operation, and what orders them.
func (r *reader) settleRoutes(t *table) {
	marked := t.column("step", "machine") != nil && t.stages == nil
	if item := t.column("item"); t.section == model.Jobs && t.column("id") == nil && item != nil && t.column("step") != nil && r.table(model.Operations) == nil &&
		(item.repeats() || filled(item.cells) < t.len()) {
		item.use("id", "each item is a job")
		r.note("there are no orders, so each item of %s is one job", t.place(0, item))
	}
	if marked && (t.section == model.Operations || t.column("step") != nil || t.column("id") != nil && t.column("due") != nil && filled(t.column("due").cells) < t.len()) {
		r.fillDown(t)
	}
	id := t.column("id")
	if t.routed = t.section == model.Operations; !t.routed && id != nil && (marked || !id.Exact || t.column("position", "item") != nil) && id.repeats() {
		r.splitOrders(t, marked)
		if t.routed = marked && id.repeats() && r.table(model.Operations) == nil; !t.routed && !id.Exact && !id.named && id.repeats() && r.table(model.Operations) == nil {
			id.demote("plain", "it repeats")
			r.caution("%s has the same order in several rows, which were planned as separate jobs; if they are its operations, add a column \"step\", or else say %s",
				t.place(0, id), flag("ignore", id.heading))
		}
	}
	if step := t.column("step"); step != nil && (!t.routed || t.stages != nil) {
		step.demote(map[bool]string{false: "plain"}[step.Has("sequence") && !step.Has("step")], "each job has one row")
	} else if t.routed && t.stages == nil {
		r.readSteps(t)
	}
}

// fillDown gives a row that names no job the one above it, as reports print an order only once.
func (r *reader) fillDown(t *table) {
	keys := t.holding("id", "item")
	if t.section == model.Jobs {
		keys = t.holding("id")
	}
	for row := 1; row < t.len() && len(keys) > 0; row++ {
		if slices.ContainsFunc(keys, func(c *column) bool { return c.cells[row] != "" }) {
			continue
		}
		for _, c := range keys {
			if c.cells[row] = c.cells[row-1]; c.cells[row] != "" {
				r.note("%s: a row that is empty there belongs to the one above it", t.place(0, c))
			}
		}
	}
}

// splitOrders makes a job of each line of an order, where lines differ in their position or their item.
func (r *reader) splitOrders(t *table, marked bool) {
	id, step := t.column("id"), t.column("step")
	for _, line := range slices.Concat(t.holding("position"), t.holding("item")) {
		lineOf, lineAt, lines, differs := map[string]string{}, map[[2]string]string{}, slices.Clone(line.cells), false
		for row, order := range id.cells {
			if lines[row] == "" && row > 0 && id.cells[row-1] == order {
				lines[row] = lines[row-1]
			}
			if step != nil { // the material may change along a route, so only a step that comes again tells
				key := [2]string{order, step.cells[row]}
				differs, lineAt[key] = differs || cmp.Or(lineAt[key], lines[row]) != lines[row], lines[row]
			} else {
				differs, lineOf[order] = differs || cmp.Or(lineOf[order], lines[row]) != lines[row], lines[row]
			}
		}
		if differs && (!marked || step != nil || line.field == "item" && !line.Guess) {
			for row := range id.cells {
				id.cells[row] = strings.TrimSuffix(id.cells[row]+"/"+lines[row], "/")
			}
			r.note("an order has several lines, so each job is named by %s and %s", id, line)
			line.quiet = true
			return
		}
	}
}

var numberedStep = regexp.MustCompile(`^(\D*)(\d+)$`)

// readSteps makes the steps fit the model: OP10 is a number, and a name that comes twice in a route is two steps.
func (r *reader) readSteps(t *table) {
	step, key, machine := t.column("step"), t.column("id", "item"), t.column("machine")
	if position := t.column("position"); step == nil && position != nil && !position.quiet && position.all(cell.IsNumber) {
		position.use("step", "it numbers each job's rows")
		step = position
	}
	if machine == nil {
		for _, c := range t.columns {
			if c.Field == "step" && !c.named && !r.ignores(c.heading) && c.most(func(text string) bool { return !hasDigit(text) }) && c.repeats() {
				c.Guess = true // so that no mapping fixes it as the step alone
				machine = t.add("machine", c, func(row int) string { return c.cells[row] })
				machine.caution("%s: each kind of operation was taken to have one machine of its own, as no column names the machines; if so, say %s",
					t.place(0, c), flag("column", "machine="+c.heading))
				break
			}
		}
	}
	if step == nil && r.Layout == "parallel" {
		t.add("step", nil, constant("1"))
	} else if step == nil && t.section == model.Jobs {
		r.note("a job's rows are its operations, in the order in which they are listed; if they are alternatives, say --layout parallel")
	}
	if step == nil || key == nil {
		return
	}
	step.values = slices.Clone(step.cells)
	if step.all(cell.IsNumber) {
		step.rewrite(func(text string) (string, bool) { return strings.Replace(cell.Narrow(text), ",", ".", 1), true })
		return
	}
	if first := numberedStep.FindStringSubmatch(step.cells[0]); first != nil && step.all(func(text string) bool {
		return strings.HasPrefix(text, first[1]) && cell.Digits(text[len(first[1]):])
	}) {
		for row, text := range step.cells {
			step.values[row] = strings.TrimPrefix(text, first[1])
		}
		return
	}
	visits := map[[2]string]int{}
	for row, name := range step.cells {
		visit := [2]string{key.cells[row], name}
		if row == 0 || visit != [2]string{key.cells[row-1], step.cells[row-1]} || machine == nil || machine.cells[row] == machine.cells[row-1] {
			visits[visit]++
		}
		if visits[visit] > 1 && name != "" && !step.Exact && step.Words() != "step" {
			step.values[row] = fmt.Sprintf("%s (%d)", name, visits[visit])
		}
	}
}

// link finds the columns by which the operations belong to the jobs, by their cells where the headings do not say.
func (r *reader) link() {
	jobs, operations := r.table(model.Jobs), r.table(model.Operations)
	if jobs == nil || operations == nil {
		return
	}
	best := func(t *table, other *column) (found *column) {
		known, most := newNames(other.cells), 0
		for _, c := range t.columns {
			if count := known.overlap(c); slices.Contains([]string{"", "id", "item"}, c.field) && !r.ignores(c.heading) && (count > most || count == most && count > 0 && c.field == "item") &&
				(c.field != "" || c.Field == "item" || c.Field == "id" || !c.most(cell.IsNumber)) {
				found, most = c, count
			}
		}
		return found
	}
	id, owner := jobs.column("id"), operations.column("id")
	if owner != nil && !owner.named && !owner.Has("order", "of") && (id == nil || operations.column("item") != nil || newNames(id.cells).overlap(owner) == 0) {
		owner.demote("plain", "it names the operations")
	}
	if operations.column("id", "item") == nil && id != nil {
		if c := best(operations, id); c != nil && c.Field != "id" {
			c.use("id", "its cells name the jobs")
		}
	}
	item := operations.column("item")
	if item == nil || operations.column("id") != nil && filled(operations.column("id").cells) == operations.len() {
		return
	}
	if c, old := best(jobs, item), jobs.column("item"); c != nil && c != old && (old == nil || !old.named) {
		if old != nil {
			old.demote("plain", "")
		}
		if c.field == "id" {
			jobs.add("item", c, func(row int) string { return c.cells[row] })
		} else {
			c.use("item", "its cells name the routes")
		}
	}
}

// jobFields are those that belong to a job, even where they stand on each of its operations.
var jobFields = []string{"release", "due", "deadline", "weight", "after", "quantity", "item"}

// liftJobs moves what belongs to the jobs out of a table of operations, into the jobs' table or a new one.
func (r *reader) liftJobs(operations, jobs *table) *table {
	id := operations.column("id")
	rowsOf, firsts := map[string][]int{}, []int(nil)
	for row := 0; id != nil && row < operations.len(); row++ {
		if rowsOf[id.values[row]] == nil {
			firsts = append(firsts, row)
		}
		rowsOf[id.values[row]] = append(rowsOf[id.values[row]], row)
	}
	fresh := jobs == nil
	if fresh {
		jobs = operations.part(model.Jobs, firsts, id)
	}
	ids := jobs.column("id")
	operations.columns = slices.DeleteFunc(operations.columns, func(c *column) bool {
		if c.field == "item" && (id == nil || filled(id.values) < operations.len()) || !slices.Contains(jobFields, c.field) && (c.field != "" || !fresh || c.spent) {
			return false
		} else if ids == nil || id == nil || jobs.column(c.field) != nil && c.field != "" {
			return true
		}
		values, lists, clash := make([]string, jobs.len()), make([][]string, jobs.len()), -1
		for job, name := range ids.values {
			for _, row := range rowsOf[name] {
				if c.lists != nil {
					lists[job] = append(lists[job], c.lists[row]...)
					continue
				}
				value := c.text(row)
				if value != "" && values[job] != "" && value != values[job] && clash < 0 {
					clash = row
				}
				if values[job] == "" || value != "" && value != values[job] && c.field != "" && (c.field == "release") == before(value, values[job]) && c.field != "item" {
					values[job] = value
				}
			}
		}
		if clash >= 0 && c.field == "" {
			return false
		} else if clash >= 0 && c.field != "quantity" && c.field != "item" {
			r.caution("%s: %s differs between the operations of job %s, but takt has one for a job, and took the %s; make them alike",
				operations.place(operations.numbers[clash], c), c.field, model.Quote(id.values[clash]), map[bool]string{true: "earliest", false: "latest or largest"}[c.field == "release"])
		}
		lifted := *c
		lifted.cells, lifted.values, lifted.from = values, values, operations
		lifted.origins = make([]int, jobs.len())
		for job, name := range ids.values {
			for _, row := range slices.Backward(rowsOf[name]) {
				if c.lists != nil && c.lists[row] != nil || c.lists == nil && c.text(row) == values[job] {
					lifted.origins[job] = operations.numbers[row]
				}
			}
		}
		if c.lists != nil {
			lifted.lists = lists
		}
		jobs.columns = append(jobs.columns, &lifted)
		return true
	})
	if id != nil {
		id.field = "job"
	}
	return jobs
}

// before compares two values that are both dates or both amounts.
func before(a, b string) bool {
	if cell.IsDate(a) {
		return a < b
	}
	return amount(a) < amount(b)
}

// text is a row's value, or its cell in a note.
func (c *column) text(row int) string {
	if c.field == "" {
		return c.cells[row]
	}
	return c.values[row]
}
