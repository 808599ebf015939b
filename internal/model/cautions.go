package model

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"
)

// suspects are names, in lower-case letters alone, of notes that look as if they should change the answer.
// So does any other spelling of a [Decisive] name.
var suspects = []string{
	"arrival", "arrivaltime", "availablefrom", "changeovertime", "dependencies", "downtime", "duetime", "each", "earlieststart",
	"frozen", "holidays", "maintenance", "notbefore", "operations", "pause", "pinned", "processingtime", "readytime", "routing", "wait",
}

// readCautions takes those that the instance brings along. Anything but a list of texts is a note like any other.
func (p *parser) readCautions(list gjson.Result) {
	items := list.Array()
	if !list.IsArray() || slices.ContainsFunc(items, func(item gjson.Result) bool { return item.Type != gjson.String }) {
		return
	}
	p.vetted = true
	p.in.Top.Extras = slices.DeleteFunc(p.in.Top.Extras, func(name string) bool { return name == "cautions" })
	for _, item := range items {
		p.in.Cautions = append(p.in.Cautions, item.Str)
	}
}

func (p *parser) caution(format string, values ...any) {
	if text := fmt.Sprintf(format, values...); !slices.Contains(p.in.Cautions, text) {
		p.in.Cautions = append(p.in.Cautions, text)
	}
}

// cautionNotes names the notes that look as if they were meant to be heeded.
func (p *parser) cautionNotes() {
	if p.vetted {
		return
	}
	known := slices.Concat(suspects, Unmodelled)
	for _, spec := range p.specs {
		for _, field := range slices.Concat(spec.Fields(Top), spec.Fields(Jobs)) {
			if !spec.Routed() {
				known = append(known, field.Name)
			}
		}
	}
	for i, name := range known {
		known[i] = letters(name)
	}
	for _, section := range Sections {
		for _, name := range p.in.Table(section).Extras {
			misplaced := p.in.Spec.Routed() && section == Operations && name == "quantity"
			if misplaced || slices.Contains(known, letters(name)) {
				where := ""
				if section != Top {
					where = " of the " + string(section)
				}
				p.caution("the field %s%s is not used, though it looks as if it could change the answer", Quote(name), where)
			}
		}
	}
}

// letters is a name in lower case, without what may stand between its words.
func letters(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-.", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
