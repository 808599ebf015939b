package result

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"takt/internal/timeline"
)

// MachineName is a machine's id, and says that it is a machine's if that is not plain.
func MachineName(machine *timeline.Machine) string { return titled("machine", machine.Name) }

// titled is an id, with the kind of thing before it if it is only a small number.
func titled(thing, id string) string {
	if len(id) <= 3 && strings.Trim(id, "0123456789") == "" {
		return thing + " " + id
	}
	return Clip(id)
}

// called is how a sentence names something.
func called(thing, id string) string { return Isolated(titled(thing, id)) }

func (r *Result) jobName(j job) string { return called("job", r.Instance.Jobs.ID(j.Index)) }

// The marks between which text has a direction of its own, and leaves the order of what is around it alone.
const (
	beginIsolate = "\u2068"
	endIsolate   = "\u2069"
)

// Isolated keeps a name that is written from right to left from taking the numbers and names beside it along.
func Isolated(name string) string {
	rightToLeft := func(r rune) bool {
		return r >= 0x590 && unicode.In(r, unicode.Hebrew, unicode.Arabic, unicode.Syriac, unicode.Thaana, unicode.Nko)
	}
	if !strings.ContainsFunc(name, rightToLeft) {
		return name
	}
	return beginIsolate + Printable(name) + endIsolate
}

// Labels shortens names to a width in letters, so that those that differ still do. A name loses its middle, or
// where that is what tells it apart, the beginning that it shares. As a last resort it gets its number in the list.
func Labels(names []string, width int) []string {
	labels := make([]string, len(names))
	alike := make(map[string][]int)
	for i, name := range names {
		labels[i] = withoutMiddle(name, width)
		alike[labels[i]] = append(alike[labels[i]], i)
	}
	for _, group := range alike {
		if len(group) == 1 {
			continue
		}
		shared := []rune(names[group[0]])
		for _, i := range group {
			for !strings.HasPrefix(names[i], string(shared)) {
				shared = shared[:len(shared)-1]
			}
		}
		kept := min(len(shared), width/3) // of the beginning, as the reader knows the name by it
		for _, i := range group {
			rest := []rune(names[i])[max(len(shared)-width/4, kept):]
			labels[i] = runewidth.Truncate(string(shared[:kept])+"…"+string(rest), width, "…")
		}
	}
	seen := make(map[string]bool, len(labels))
	for i, label := range labels {
		if seen[label] {
			number := fmt.Sprint(" #", i+1)
			labels[i] = runewidth.Truncate(label, width-len(number), "…") + number
		}
		seen[label] = true
	}
	return labels
}

func withoutMiddle(name string, width int) string {
	whole := runewidth.StringWidth(name)
	if whole <= width {
		return name
	}
	tail := (width - 1) / 2
	return runewidth.Truncate(name, width-tail, "…") + runewidth.TruncateLeft(name, whole-tail, "")
}
