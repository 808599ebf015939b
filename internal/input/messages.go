package input

import (
	"fmt"
	"strings"

	"takt/internal/input/grid"
	"takt/internal/model"
)

func placeOf(g *grid.Grid) string {
	switch {
	case g.Sheet == "":
		return g.File
	case g.File == "":
		return "sheet " + model.Quote(g.Sheet)
	}
	return g.File + ", sheet " + model.Quote(g.Sheet)
}

func (t *table) place(number int, c *column) string {
	parts := []string{placeOf(t.Grid)}
	if number > 0 {
		parts = append(parts, fmt.Sprint("row ", number))
	}
	if c != nil && !t.typed && (c.index >= 0 || c.heading != "") {
		parts = append(parts, c.String())
	}
	return strings.TrimPrefix(strings.Join(parts, ", "), ", ")
}

func (t *table) fault(number int, c *column, reason, hint string) model.Faults {
	return model.Faults{{Place: t.place(number, c), Reason: reason, Hint: hint}}
}

func quoteAll(names []string) string {
	quoted := make([]string, min(len(names), 30))
	for i := range quoted {
		quoted[i] = model.Quote(names[i])
	}
	if len(names) > len(quoted) {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

func headingsOf(columns []*column) (headings []string) {
	for _, c := range columns {
		headings = append(headings, c.heading)
	}
	return headings
}

// flag writes advice that can be pasted into a shell.
func flag(name, value string) string {
	if quoted := model.Quote(value); !strings.ContainsAny(value, "!$`") {
		return "--" + name + " " + quoted
	} else if quoted != `"`+value+`"` || strings.Contains(value, "'") {
		return "--" + name + " …"
	}
	return "--" + name + " '" + value + "'"
}
