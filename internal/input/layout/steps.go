package layout

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// What the rows of one job are to each other: steps, alternatives, or one step several times over.

// dropRepeats keeps one row of an operation that an export lists once for each of its components.
func dropRepeats(b *table.Book, t *table.Table) {
	key := t.Column("id", "item")
	components := slices.DeleteFunc(slices.Clone(t.Columns), func(c *table.Column) bool {
		return c.Named || !c.Has("component", "bom", "material", "tool")
	})
	if key == nil || t.Column("step") == nil && !slices.ContainsFunc(components, isComponent) {
		return
	}
	deciding := slices.DeleteFunc(slices.Clone(t.Columns), func(c *table.Column) bool {
		return c.Holds == "" || c != key && slices.Contains(components, c) && c.Holds != "family" &&
			(c.Holds != "item" || t.Column("id") != nil && c.Guess)
	})
	seen := map[string]int{}
	repeats := map[int]int{}
	var differs *table.Column
	for row := range t.Len() {
		var cells strings.Builder
		for _, c := range deciding {
			cells.WriteString(c.Cells[row] + "\x00")
		}
		first, again := seen[cells.String()]
		if !again || key.Cells[row] == "" {
			seen[cells.String()] = row
			continue
		}
		at := slices.IndexFunc(components, func(c *table.Column) bool { return c.Cells[row] != c.Cells[first] })
		if at >= 0 {
			repeats[t.Numbers[row]] = t.Numbers[first]
			differs = components[at]
		}
	}
	if differs == nil {
		return
	}
	t.Whole = t.Part(t.Section, t.AllRows(), t.Columns...)
	t.RepeatOf = repeats
	t.Filter(func(row int) bool { return repeats[t.Numbers[row]] == 0 })
	b.Note("%s: rows that repeat an operation for another value here, and were counted once: %d",
		t.Place(0, differs), len(repeats))
}

func isComponent(c *table.Column) bool { return c.Has("component", "bom") }

// passOverCounter notices an id that only counts the rows, beside items whose rows are the steps of their routes.
func passOverCounter(b *table.Book, t *table.Table) {
	id := t.Column("id")
	item := t.Column("item")
	step := cmp.Or(t.Column("step"), t.Column("machine"))
	if t.Section != model.Jobs || b.Table(model.Operations) != nil || id == nil || item == nil || step == nil ||
		id.Named || id.Repeats() || !item.Repeats() {
		return
	}
	seen := map[[2]string]bool{}
	stepsRepeat := false
	runs := 0 // rows that go on with the item above, at another step
	for row, name := range item.Cells {
		stepsRepeat = stepsRepeat || seen[[2]string{name, step.Cells[row]}]
		seen[[2]string{name, step.Cells[row]}] = true
		if row > 0 && name == item.Cells[row-1] && step.Cells[row] != step.Cells[row-1] {
			runs++
		}
	}
	counts := !id.Has("order", "of", "lot")
	switch {
	case counts && step.Holds == "step" && !stepsRepeat:
		id.Demote("plain", "it only counts the rows")
		item.Guess = true // so that no mapping settles it
		b.Caution("%s was taken to count the rows, so each item of %s is one job, with its steps in %s; "+
			"if so, say %s. If each row is a job of its own, say %s", t.Place(0, id), item, step,
			table.Flag("ignore", id.Title), table.Flag("column", "id="+id.Title))
	case 3*runs >= t.Len() && (counts || step.Holds == "step" && !stepsRepeat):
		id.Caution("%s makes a job of each row, though %s and %s look like the steps of routes; if so, say %s. "+
			"If they are routes, name the column of orders with --column id=HEADING",
			t.Place(0, id), item, step, table.Flag("column", "id="+id.Title))
	}
}

// mayBeChoices reports whether rows without steps could as well be the machines to choose from as a route.
func mayBeChoices(t *table.Table, key, machine *table.Column) bool {
	if key == nil || machine == nil || !key.Repeats() {
		return false
	}
	routes := map[string][]string{}
	scattered := false
	owners := t.Owners()
	for row, name := range owners {
		scattered = scattered || routes[name] != nil && owners[row-1] != name
		routes[name] = append(routes[name], machine.Cells[row])
	}
	follows := map[[2]string]bool{}
	oneKind := true
	for _, route := range routes {
		for i := 1; i < len(route); i++ {
			follows[[2]string{route[i-1], route[i]}] = true
			if follows[[2]string{route[i], route[i-1]}] {
				return false // only routes differ in their order
			}
			oneKind = oneKind && kindOf(route[i]) == kindOf(route[i-1])
		}
	}
	names := machine.Distinct(100)
	crafts := slices.ContainsFunc(names, func(name string) bool { return spelling.Read("", name).Has("craft") })
	telling := len(names) > 1 && len(kindOf(names[0])) > 1 && !spelling.Read("", names[0]).Only("machine")
	byItem := key.Holds == "item"
	return oneKind && (telling || byItem || scattered) || !oneKind && !crafts && (byItem || scattered)
}

// kindOf is a machine's name without its number or letter: Oven 2, Line B.
func kindOf(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) > 1 && len(words[len(words)-1]) == 1 {
		words = words[:len(words)-1]
	}
	return strings.Join(words, " ")
}

// doubtAlternatives cautions about rows of one step that have nothing in common in their names. Only one of them will
// be planned, though they may be different work that is done side by side.
func doubtAlternatives(b *table.Book, t *table.Table) {
	step := t.Column("step")
	if step == nil || t.Column("id", "item") == nil || b.Layout == "parallel" {
		return
	}
	names := slices.DeleteFunc(b.NotesOf(t), func(c *table.Column) bool {
		return !c.Has("step", "task", "run", "craft") && !c.Only("text", "name") || !c.Known() || c.Most(cell.IsData)
	})
	if len(names) == 0 {
		return
	}
	owners := t.Owners()
	first := map[[2]string]int{}
	for row, number := range step.Cells {
		place := [2]string{owners[row], number}
		other, again := first[place]
		if !again || number == "" {
			first[place] = row
			continue
		}
		for _, c := range names {
			if !shareWord(c.Cells[row], c.Cells[other]) {
				b.Caution("%s: %s has the same step as %s in row %d, so they are alternatives, "+
					"and only one of them is planned; if both must be done, "+
					"give them different steps, and otherwise say %s",
					t.Place(t.Numbers[row], c), model.Quote(c.Cells[row]), model.Quote(c.Cells[other]),
					t.Numbers[other], table.Flag("ignore", c.Title))
				return
			}
		}
	}
}

func shareWord(x, y string) bool {
	words := func(text string) []string {
		return strings.FieldsFunc(spelling.Fold(text), func(r rune) bool { return !unicode.IsLetter(r) })
	}
	others := words(y)
	return x == y || len(words(x)) == 0 || len(others) == 0 ||
		slices.ContainsFunc(words(x), func(word string) bool { return slices.Contains(others, word) })
}
