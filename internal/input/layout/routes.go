package layout

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// SettleRoutes decides whether a table has a row for each operation, and what orders them.
func SettleRoutes(b *table.Book, t *table.Table) {
	marked := t.Column("step", "machine") != nil && t.Stages == nil
	item := t.Column("item")
	dropRepeats(b, t)
	passOverCounter(b, t)
	if t.Section == model.Jobs && t.Column("id") == nil && item != nil && t.Column("step") != nil &&
		b.Table(model.Operations) == nil &&
		(item.Repeats() || table.Filled(item.Cells) < t.Len()) {
		item.Use("id", "each item is a job")
		b.Note("there are no orders, so each item of %s is one job", t.Place(0, item))
	}
	if marked && (t.Section == model.Operations || t.Column("step") != nil ||
		t.Column("id") != nil && t.Column("due") != nil && table.Filled(t.Column("due").Cells) < t.Len()) {
		fillDown(b, t)
	}
	id := t.Column("id")
	t.Routed = t.Section == model.Operations
	if !t.Routed && id != nil && (marked || !id.Exact || t.Column("position", "item") != nil) && id.Repeats() {
		splitOrders(b, t, marked)
		t.Routed = marked && id.Repeats() && b.Table(model.Operations) == nil
		if !t.Routed && !id.Exact && !id.Named && id.Repeats() && b.Table(model.Operations) == nil {
			id.Demote("plain", "it repeats")
			b.Caution("%s has the same order in several rows, which were planned as separate jobs; "+
				"if they are its operations, add a column \"step\", or else say %s",
				t.Place(0, id), table.Flag("ignore", id.Title))
		}
	}
	step := t.Column("step")
	if step != nil && (!t.Routed || t.Stages != nil) {
		step.Demote("", "each job has one row")
		step.Quiet = step.Quiet || !step.Has("sequence") || step.Has("step")
	} else if t.Routed && t.Stages == nil {
		readSteps(b, t)
		doubtAlternatives(b, t)
	}
}

// fillDown gives a row that names no job the one above it, as reports print an order only once.
func fillDown(b *table.Book, t *table.Table) {
	keys := t.Holding("id", "item")
	if t.Section == model.Jobs {
		keys = t.Holding("id")
	}
	for row := 1; row < t.Len() && len(keys) > 0; row++ {
		if slices.ContainsFunc(keys, func(c *table.Column) bool { return c.Cells[row] != "" }) {
			continue
		}
		for _, c := range keys {
			c.Cells[row] = c.Cells[row-1]
			if c.Cells[row] != "" {
				b.Note("%s: a row that is empty there belongs to the one above it", t.Place(0, c))
			}
		}
	}
}

// splitOrders makes a job of each line of an order, where lines differ in their position or their item.
func splitOrders(b *table.Book, t *table.Table, marked bool) {
	id := t.Column("id")
	step := t.Column("step")
	for _, line := range slices.Concat(t.Holding("position"), t.Holding("item")) {
		lineOf := map[string]string{}
		lineAt := map[[2]string]string{}
		lines := slices.Clone(line.Cells)
		differs := false
		for row, order := range id.Cells {
			if lines[row] == "" && row > 0 && id.Cells[row-1] == order {
				lines[row] = lines[row-1]
			}
			if step != nil { // the material may change along a route, so only a step that comes again tells
				key := [2]string{order, step.Cells[row]}
				differs = differs || cmp.Or(lineAt[key], lines[row]) != lines[row]
				lineAt[key] = lines[row]
			} else {
				differs = differs || cmp.Or(lineOf[order], lines[row]) != lines[row]
				lineOf[order] = lines[row]
			}
		}
		if differs && (!marked || step != nil || line.Holds == "item" && !line.Guess) {
			for row := range id.Cells {
				id.Cells[row] = strings.TrimSuffix(id.Cells[row]+"/"+lines[row], "/")
			}
			b.Note("an order has several lines, so each job is named by %s and %s", id, line)
			line.Quiet = true
			return
		}
	}
}

var numberedStep = regexp.MustCompile(`^(\D*)(\d+)$`)

// readSteps makes the steps fit the model: OP10 is a number, and a name that comes twice in a route is two steps.
func readSteps(b *table.Book, t *table.Table) {
	step := t.Column("step")
	key := t.Column("id", "item")
	machine := t.Column("machine")
	position := t.Column("position")
	if step == nil && position != nil && !position.Quiet && position.All(cell.IsNumber) {
		position.Use("step", "it numbers each job's rows")
		step = position
	}
	if machine == nil {
		for _, c := range t.Columns {
			if c.Field == "step" && !c.Named && !b.Ignores(c.Title) &&
				c.Most(func(text string) bool { return !cell.HasDigit(text) }) && c.Repeats() {
				c.Guess = true // so that no mapping fixes it as the step alone
				machine = t.Add("machine", c, func(row int) string { return c.Cells[row] })
				machine.Caution("%s: each kind of operation was taken to have one machine of its own, "+
					"as no column names the machines; if so, say %s",
					t.Place(0, c), table.Flag("column", "machine="+c.Title))
				break
			}
		}
	}
	switch {
	case step == nil && b.Layout == "parallel":
		t.Add("step", nil, table.Constant("1"))
	case step == nil && b.Layout == "" && mayBeChoices(t, key, machine):
		b.Caution("%s has no steps, so each job visits all the machines of its rows in turn; "+
			"if so, say --layout flow, and if it needs only one of them, --layout parallel", cmp.Or(t.Place(0, nil), "the table"))
	case step == nil && t.Section == model.Jobs:
		b.Note("a job's rows are its operations, in the order in which they are listed; if they are alternatives, " +
			"say --layout parallel")
	}
	if step == nil || key == nil {
		return
	}
	step.Values = slices.Clone(step.Cells)
	if step.All(cell.IsNumber) {
		step.Rewrite(func(text string) (string, bool) { return strings.Replace(cell.Narrow(text), ",", ".", 1), true })
		return
	}
	first := numberedStep.FindStringSubmatch(step.Cells[0])
	if first != nil && step.All(func(text string) bool {
		return strings.HasPrefix(text, first[1]) && cell.Digits(text[len(first[1]):])
	}) {
		for row, text := range step.Cells {
			step.Values[row] = strings.TrimPrefix(text, first[1])
		}
		return
	}
	visits := map[[2]string]int{}
	for row, name := range step.Cells {
		visit := [2]string{key.Cells[row], name}
		if row == 0 || visit != [2]string{key.Cells[row-1], step.Cells[row-1]} || machine == nil ||
			machine.Cells[row] == machine.Cells[row-1] {
			visits[visit]++
		}
		if visits[visit] > 1 && name != "" && !step.Exact && step.Words() != "step" {
			step.Values[row] = fmt.Sprintf("%s (%d)", name, visits[visit])
		}
	}
}
