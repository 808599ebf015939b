package table

import (
	"regexp"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/model"
)

// Names are the ids of jobs, machines, items or families, which people do not always type alike.
type Names struct {
	Exact map[string]bool
	loose map[string]string // empty where two names share a key
}

// NewNames is a set of these names.
func NewNames(list []string) *Names {
	n := &Names{map[string]bool{}, map[string]string{}}
	n.Add(list...)
	return n
}

// Add takes in more names.
func (n *Names) Add(list ...string) {
	for _, name := range list {
		if name == "" || n.Exact[name] {
			continue
		}
		key := cell.LooseKey(name)
		if _, taken := n.loose[key]; taken {
			n.loose[key] = ""
		} else {
			n.loose[key] = name
		}
		n.Exact[name] = true
	}
}

// AddListed takes in all that a column's cells list.
func (n *Names) AddListed(c *Column) *Names {
	for _, text := range c.Distinct(model.MaxMachines) {
		n.Add(NewNames(nil).Split(text, false)...)
	}
	return n
}

// Find gives the name that is meant, or else the text as it is.
func (n *Names) Find(text string) (name string, ok bool) {
	if n.Exact[text] || text == "" {
		return text, text != ""
	} else if name = n.loose[cell.LooseKey(text)]; name != "" {
		return name, true
	}
	return text, false
}

// Has reports whether a text means one of the names.
func (n *Names) Has(text string) bool {
	_, ok := n.Find(text)
	return ok
}

// Overlap counts the different cells of a column that are among the names.
func (n *Names) Overlap(c *Column) int {
	return len(slices.DeleteFunc(c.Distinct(1000), func(text string) bool { return !n.Has(text) }))
}

var (
	// Separator matches what stands between the names of a list.
	Separator = regexp.MustCompile(`\s*[,;|\n、，；]\s*|\s+(?:or|oder|ou|lub|veya|или|або|/)\s+`)
	serialID  = regexp.MustCompile(`^\pL*[-_]?\d+$`)
)

var seriesPart = regexp.MustCompile(`(\pL*[-_]?)\d+\s*`)

// SplitSeries reads ids that differ only in their numbers, and have nothing but spaces between them: "4 5", "M1 M2",
// "M1M2". For anything else it is nil.
func SplitSeries(text string) (list []string) {
	parts := seriesPart.FindAllStringSubmatch(text, -1)
	length := 0
	for _, part := range parts {
		if part[1] != parts[0][1] {
			return nil
		}
		length += len(part[0])
		list = append(list, strings.TrimSpace(part[0]))
	}
	if len(list) < 2 || length != len(text) {
		return nil
	}
	return list
}

// Lists reports whether every cell of a column that is not blank lists only these names.
func (n *Names) Lists(c *Column) bool {
	return !c.Empty() && !slices.ContainsFunc(c.Distinct(1000), func(text string) bool {
		return slices.ContainsFunc(n.Split(text, false), func(name string) bool { return !n.Has(name) })
	})
}

// Mentioned counts the different cells of a column that list one of the names.
func (n *Names) Mentioned(c *Column) int {
	return len(slices.DeleteFunc(c.Distinct(1000), func(text string) bool {
		return !slices.ContainsFunc(n.Split(text, false), n.Has)
	}))
}

// Split reads a cell that lists names. A slash or a space parts them only if the parts are known, or look like ids.
func (n *Names) Split(text string, atSpaces bool) (list []string) {
	if !n.Exact[text] && cell.IsBlank(text) {
		return nil
	} else if n.Has(text) {
		return []string{text}
	}
	if len(text) > 1 && slices.Contains([]string{"[]", "{}", "()"}, text[:1]+text[len(text)-1:]) {
		text = strings.NewReplacer(`' '`, ",", `" "`, ",").Replace(text[1 : len(text)-1])
	}
	series := SplitSeries(text)
	if series != nil {
		return series
	}
	letters := strings.Split(text, "")
	if len(text) < 27 && !cell.HasDigit(text) &&
		!slices.ContainsFunc(letters, func(l string) bool { return !n.Exact[l] }) {
		return letters // ABC, where A, B and C are known
	}
	for _, part := range Separator.Split(text, -1) {
		part = strings.Trim(part, ` '"`)
		pieces := strings.FieldsFunc(part, func(r rune) bool { return r == '/' || r == '+' && atSpaces || r == ' ' })
		if !strings.Contains(part, "/") ||
			slices.ContainsFunc(pieces, func(p string) bool { return !n.Has(p) && !serialID.MatchString(p) }) {
			slashed := strings.Split(part, "/")
			if len(slashed) > 1 && slices.ContainsFunc(slashed, n.Has) {
				pieces = slashed
			} else if slices.ContainsFunc(pieces, func(p string) bool { return !n.Has(p) }) {
				pieces = []string{part}
			}
		}
		if n.Has(part) {
			pieces = []string{part}
		}
		list = append(list, slices.DeleteFunc(pieces, func(p string) bool { return p == "" })...)
	}
	return list
}

// Respell gives a cell the spelling that the names have. With open names, which no table declares, a new one is added.
func (b *Book) Respell(n *Names, open bool, t *Table, row int, c *Column, text string) string {
	name, ok := n.Find(text)
	switch {
	case !ok && open, ok && open && name != text && cell.Digits(text) && t.Sheet == "": // 01 and 1 may well differ
		n.Add(text)
		return text
	case name != text && open:
		b.Caution("%s: %s was taken to be %s; spell them alike, or make them differ by more",
			t.Place(t.Numbers[row], c), model.Quote(text), model.Quote(name))
	case name != text:
		b.Note("%s: %s was taken to be %s", t.Place(0, c), model.Quote(text), model.Quote(name))
	}
	return name
}

// RespellColumn is [Book.Respell] for each cell of a column, which may be nil.
func (b *Book) RespellColumn(n *Names, open bool, t *Table, c *Column) {
	if c == nil {
		return
	}
	for row, text := range c.Cells {
		if !n.Exact[text] && text != "" {
			c.Cells[row] = b.Respell(n, open, t, row, c, text)
			if c.Values != nil {
				c.Values[row] = c.Cells[row]
			}
		}
	}
}
