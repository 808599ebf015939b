package input

import (
	"regexp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

// names are the ids of jobs, machines, items or families, which people do not always type alike.
type names struct {
	exact map[string]bool
	loose map[string]string // empty where two names share a key
}

func newNames(list []string) *names {
	n := &names{map[string]bool{}, map[string]string{}}
	n.add(list...)
	return n
}

// looseKey is a name without its case, its width, its spaces, a full stop at its end, and the zeros before a number.
func looseKey(name string) string {
	key := strings.TrimSuffix(strings.ReplaceAll(strings.ToLower(cell.Narrow(grid.Tidy(name))), " ", ""), ".")
	if whole := strings.TrimSuffix(key, ".0"); cell.Digits(whole) {
		return "0" + strings.TrimLeft(whole, "0")
	}
	return key
}

func (n *names) add(list ...string) {
	for _, name := range list {
		if name == "" || n.exact[name] {
			continue
		}
		key := looseKey(name)
		if _, taken := n.loose[key]; taken {
			n.loose[key] = ""
		} else {
			n.loose[key] = name
		}
		n.exact[name] = true
	}
}

// find gives the name that is meant, or else the text as it is.
func (n *names) find(text string) (name string, ok bool) {
	if n.exact[text] || text == "" {
		return text, text != ""
	} else if name = n.loose[looseKey(text)]; name != "" {
		return name, true
	}
	return text, false
}

func (n *names) has(text string) bool {
	_, ok := n.find(text)
	return ok
}

// overlap counts the different cells of a column that are among the names.
func (n *names) overlap(c *column) int {
	return len(slices.DeleteFunc(c.distinct(1000), func(text string) bool { return !n.has(text) }))
}

var (
	separator = regexp.MustCompile(`\s*[,;|\n、，；]\s*|\s+(?:or|oder|ou|lub|veya|или|або|/)\s+`)
	serialID  = regexp.MustCompile(`^\pL*[-_]?\d+$`)
)

// split reads a cell that lists names. A slash or a space parts them only if the parts are known, or look like ids.
func (n *names) split(text string, atSpaces bool) (list []string) {
	if !n.exact[text] && isBlank(text) {
		return nil
	} else if n.has(text) {
		return []string{text}
	}
	if len(text) > 1 && slices.Contains([]string{"[]", "{}", "()"}, text[:1]+text[len(text)-1:]) {
		text = text[1 : len(text)-1]
	}
	for _, part := range separator.Split(text, -1) {
		part = strings.Trim(part, ` '"`)
		pieces := strings.FieldsFunc(part, func(r rune) bool { return r == '/' || r == '+' && atSpaces || r == ' ' })
		if !strings.Contains(part, "/") || slices.ContainsFunc(pieces, func(p string) bool { return !n.has(p) && !serialID.MatchString(p) }) {
			if slashed := strings.Split(part, "/"); len(slashed) > 1 && slices.ContainsFunc(slashed, n.has) {
				pieces = slashed
			} else if slices.ContainsFunc(pieces, func(p string) bool { return !n.has(p) }) {
				pieces = []string{part}
			}
		}
		if n.has(part) {
			pieces = []string{part}
		}
		list = append(list, slices.DeleteFunc(pieces, func(p string) bool { return p == "" })...)
	}
	return list
}

// respell gives a cell the spelling that the names have. With open names, which no table declares, a new one is added.
func (r *reader) respell(n *names, open bool, t *table, row int, c *column, text string) string {
	name, ok := n.find(text)
	switch {
	case !ok && open, ok && open && name != text && cell.Digits(text) && t.Sheet == "": // 01 and 1 may well differ
		n.add(text)
		return text
	case name != text && open:
		r.caution("%s: %s was taken to be %s; spell them alike, or make them differ by more", t.place(t.numbers[row], c), model.Quote(text), model.Quote(name))
	case name != text:
		r.note("%s: %s was taken to be %s", t.place(0, c), model.Quote(text), model.Quote(name))
	}
	return name
}

func (r *reader) respellColumn(n *names, open bool, t *table, c *column) {
	if c == nil {
		return
	}
	for row, text := range c.cells {
		if !n.exact[text] && text != "" {
			if c.cells[row] = r.respell(n, open, t, row, c, text); c.values != nil {
				c.values[row] = c.cells[row]
			}
		}
	}
}

// unifyIDs makes the operations name their jobs and items as the jobs do.
func (r *reader) unifyIDs(jobs, operations *table) {
	if jobs != nil && jobs.routed {
		r.respellColumn(newNames(nil), true, jobs, jobs.column("id"))
	}
	if id := jobs.column("id"); id != nil && operations != nil {
		r.respellColumn(newNames(id.cells), false, operations, operations.column("id"))
	}
	if item := operations.column("item"); item != nil {
		items := newNames(nil)
		r.respellColumn(items, true, operations, item)
		r.respellColumn(items, false, jobs, jobs.column("item"))
	}
}

// readMachines splits each cell that names machines, and returns the names in use.
func (r *reader) readMachines(tables []*table, machines *table) (used []string) {
	known := newNames(nil)
	for _, c := range machines.holding("id", "group") {
		known.add(c.values...)
	}
	single := known
	if machines == nil {
		single = newNames(nil)
		for _, t := range tables {
			for _, c := range t.holding("machine", "alternative") {
				single.add(slices.DeleteFunc(c.distinct(t.len()), func(text string) bool {
					return isBlank(text) || strings.ContainsAny(text, "/[{") || separator.MatchString(text)
				})...)
			}
		}
	}
	seen := map[string]bool{}
	for _, t := range tables {
		for _, c := range t.holding("machine", "alternative") {
			read := map[string][]string{}
			c.lists = make([][]string, t.len())
			for row, text := range c.cells {
				list, done := read[text]
				if !done && (!spelling.Says("all", text) || machines != nil && known.exact[text]) {
					list = single.split(text, false)
					if machines == nil && len(list) > 1 && slices.ContainsFunc(list, func(name string) bool { return !single.has(name) && !hasDigit(name) && len(name) > 1 }) {
						r.caution("%s: %s was read as a choice of %d machines; confirm it with a table of machines (--machines FILE)", t.place(t.numbers[row], c), model.Quote(text), len(list))
					}
					for i, name := range list {
						if list[i] = r.respell(known, machines == nil, t, row, c, name); !seen[list[i]] {
							seen[list[i]], used = true, append(used, list[i])
						}
					}
				}
				read[text], c.lists[row] = list, slices.Clip(list)
			}
		}
	}
	return used
}
