package spelling

import (
	_ "embed"
	"slices"
	"strconv"
	"strings"
	"sync"
)

//go:embed fields.txt
var fieldsFile string

// Heading is what a column's heading says.
type Heading struct {
	Field string // empty if it names none
	Rank  int    // of the rule that gave the field: the less the better
	Exact bool   // it is one of the field's listed names
	Guess bool

	Unit    string // millisecond, second, minute, hour, day or week
	Per     int64  // the pieces that a time is for, as in min/1000; 0 if it does not say
	Least   bool   // its "min" may be a minimum as well as a minute
	Bracket string // what stands in its brackets and is not understood, or a unit of no fixed length

	Number string // as in "Machine 2"
	Label  string // what is left without the words for time: the name of a stage, perhaps
	Topic  string // what the column may mean if it is not used: "plain" for a note, and empty if nothing is known

	terms   []string
	unknown int
	words   string // without the unit
}

// Has reports whether the heading has one of these terms of words.txt.
func (h Heading) Has(terms ...string) bool { return word{terms: h.terms}.is(terms...) }

// Known reports whether every word of the heading is known.
func (h Heading) Known() bool { return h.unknown == 0 && len(h.terms) > 0 }

// Words is the heading in lower case, with single spaces, and without its unit.
func (h Heading) Words() string { return h.words }

type rule struct {
	field              string
	names              []string
	required, optional []string
	guess              bool
}

var rules = sync.OnceValue(func() map[string][]rule {
	byTable := map[string][]rule{}
	var tables []string
	for line := range lines(fieldsFile) {
		if line[0] == '[' {
			tables = strings.Fields(strings.Trim(line, "[]"))
			continue
		}
		var r rule
		if field, names, listed := strings.Cut(line, ": "); listed {
			r = rule{field: field, names: strings.Split(names, ", ")}
		} else {
			parts := strings.Fields(line)
			r = rule{field: parts[0], guess: parts[1] == "?"}
			for _, term := range parts[2:] {
				if term[0] == '+' {
					r.optional = append(r.optional, term[1:])
				} else {
					r.required = append(r.required, term)
				}
			}
		}
		for _, table := range tables {
			byTable[table] = append(byTable[table], r)
		}
	}
	return byTable
})

var units = []string{"millisecond", "second", "minute", "hour", "day", "week"}

func (r rule) fits(h Heading) bool {
	return r.names == nil && !slices.ContainsFunc(r.required, func(term string) bool { return !h.Has(term) }) &&
		!slices.ContainsFunc(h.terms, func(term string) bool {
			return !slices.Contains(r.required, term) && !slices.Contains(r.optional, term) && term != "of" && !slices.Contains(units, term)
		})
}

// Read says what a heading means in a table: jobs, operations, machines, setups, shifts, downtime or settings.
// In "tables", it reads the name of a sheet or a file.
func Read(table, heading string) Heading {
	h := analyse(heading)
	for rank, r := range rules()[table] {
		if exact := slices.Contains(r.names, h.words); exact || r.fits(h) {
			h.Field, h.Rank, h.Exact, h.Guess = r.field, rank*100+max(slices.Index(r.names, h.words), 0), exact, !exact && (r.guess || h.unknown > 0)
			if exact {
				h.Label, h.Number = "", ""
			}
			break
		}
	}
	for _, r := range rules()["unused"] {
		if h.Has(strings.Fields(r.names[0])...) {
			h.Topic = r.field
			break
		}
	}
	switch {
	case h.Has("weight") && h.Has("plain") && h.Topic == "weight", h.Has("order") && h.Has("date") && h.Topic == "": // in kilograms
		h.Topic = "plain"
	case h.Field != "" && !h.Guess && h.Has("time") && h.Topic == "plain":
		h.Topic = "duration"
	}
	return h
}

// letters are what a single letter means, where it stands as a unit.
var letters = map[string]string{"s": "second", "m": "minute", "h": "hour", "d": "day", "j": "day", "с": "second", "час": "hour", "時間": "hour"}

func analyse(heading string) (h Heading) {
	heading = strings.ToValidUTF8(heading[:min(len(heading), 200)], "")
	words := translate(split(heading))
	h.findUnit(words)
	h.findRate(words)
	var plain, label []string
	for i, w := range words {
		switch {
		case w.is(units...) && len(words) > 1, w.is("-") && i > 0 && (w.bracketed || i+1 < len(words) && words[i+1].is(units...)):
		default:
			plain = append(plain, Fold(w.text))
		}
		switch {
		case w.terms == nil && w.numeric():
			h.Number = w.folded
		case w.is("period", "shift") && !w.bracketed:
			h.Bracket = w.text
		case w.bracketed && (w.terms == nil || w.is("period", "shift")):
			h.Bracket = strings.TrimSpace(h.Bracket + " " + w.text)
			continue
		case w.terms == nil && i+1 < len(words) && words[i+1].numeric() && w.folded == "m":
			w.terms = []string{"machine"}
		case w.terms == nil && i+1 < len(words) && words[i+1].numeric() && w.folded == "p", w.folded == "p" && len(words) > 1:
			w.terms = []string{"duration"}
		case w.terms == nil:
			h.unknown++
		}
		if w.terms == nil || w.is("craft", "machine", "centre", "step", "line") {
			label = append(label, w.text)
		}
		h.terms = append(h.terms, w.terms...)
	}
	h.terms = slices.DeleteFunc(h.terms, func(term string) bool { return term == "-" })
	if h.Unit != "" {
		h.terms = append(h.terms, "time")
	}
	h.words = strings.Join(plain, " ")
	if h.Number != "" || h.unknown > 0 || h.Has("craft") {
		h.Label = asWritten(heading, label)
	}
	return h
}

// asWritten joins words as the heading does, if it has them side by side: "M1", "CNC-2".
func asWritten(heading string, words []string) string {
	for _, between := range []string{"", "-", "_"} {
		if text := strings.Join(words, between); strings.Contains(heading, text) {
			return text
		}
	}
	return strings.Join(words, " ")
}

// findUnit settles the words that are a unit only in some places: a letter, "min" and "std".
func (h *Heading) findUnit(words []word) {
	stated := func(except int) bool {
		return slices.ContainsFunc(words[:except], func(w word) bool { return w.is(units...) }) ||
			slices.ContainsFunc(words[except+1:], func(w word) bool { return w.is(units...) || w.is("min") && w.bracketed })
	}
	for i := range words {
		w, last := &words[i], i == len(words)-1
		rate := i > 0 && words[i-1].is("per") || !last && words[i+1].is("per")
		named := i > 0 && words[i-1].is("machine", "step", "line", "middle", "craft") || w.folded == "j" && !w.bracketed // Machine D, and p j
		switch {
		case w.folded == "s" && i > 0 && words[i-1].is("machine", "centre", "after", "tool", "text"): // Machine(s)
			w.terms = []string{"-"}
			continue
		case w.folded == "日" && i > 0 && !w.bracketed && !rate: // 出荷日
			w.terms = []string{"date"}
		}
		if unit := letters[w.folded]; unit != "" && i > 0 && (w.bracketed && (last || !words[i+1].numeric()) || last && !named && len(w.folded) == 1) || unit != "" && rate && len(w.folded) == 1 ||
			unit != "" && i > 0 && words[i-1].folded == "/" {
			w.terms = []string{unit}
		}
	}
	for i := range words {
		switch w := &words[i]; {
		case w.is("std") && (stated(i) || i == 0 && len(words) > 1 && !words[1].is("per") || slices.ContainsFunc(words, func(w word) bool { return w.is("min") })):
			w.terms = []string{"-"}
		case w.is("std"):
			w.terms = []string{"hour"}
		case w.is("min") && !w.bracketed && (stated(i) || i == 0 && len(words) > 1 && !words[1].is("per")):
			w.terms = []string{"minimum"}
		case w.is("min"):
			w.terms, h.Least = []string{"minute"}, !w.bracketed
		}
	}
	for _, w := range words { // the last one counts, as in "Hours (min)"
		if at := slices.IndexFunc(w.terms, func(term string) bool { return slices.Contains(units, term) }); at >= 0 {
			h.Unit = w.terms[at]
		}
	}
}

// findRate reads what follows "per": a piece, so many pieces, or a unit of time.
func (h *Heading) findRate(words []word) {
	for i := range words {
		w, rest := &words[i], words[i+1:]
		if w.is("unit") && (len(words) == 1 && strings.HasSuffix(w.folded, "s") || len(rest) > 0 && rest[0].is("time", "run", "duration", "per")) {
			w.terms = []string{"piece"} // Units, Unit time
		}
		if w.is("count") && len(rest) == 0 && strings.HasSuffix(w.folded, "of") {
			w.terms = []string{"number", "of"} // Nº OF
		}
		if !w.is("per") || len(w.terms) > 1 {
			continue
		}
		switch {
		case w.text == "A" && i > 0 && (len(rest) == 0 || rest[0].bracketed || !rest[0].is("piece", "hour")): // Kiln A
			w.terms = nil
		case len(rest) > 0 && rest[0].is(units...):
			h.terms = append(h.terms, "pace")
			for j := range words[:i] { // whatever is counted is a piece: sheets, kilograms or metres
				if words[j].is("item", "unit", "cycle") || j == i-1 && (words[j].terms == nil || words[j].is("plain", "matrix") || words[j].folded == "m") {
					words[j].terms = []string{"piece"}
				}
			}
		case len(rest) > 0 && rest[0].numeric() && w.folded != "a":
			digits := ""
			for ; len(rest) > 0 && rest[0].numeric(); rest = rest[1:] { // 1,000 is two words
				digits, rest[0].terms = digits+rest[0].folded, []string{"piece"}
			}
			if h.Per, _ = strconv.ParseInt(digits, 10, 32); len(rest) > 0 && rest[0].is("item", "unit") {
				rest[0].terms = []string{"piece"}
			}
		case len(rest) > 0 && (rest[0].is("piece", "unit") || rest[0].folded == "u" || rest[0].is("item") && (w.folded != "/" || h.Unit != "")):
			rest[0].terms = []string{"piece"}
		case len(rest) == 0 || w.folded == "/" && (h.Unit == "" || rest[0].terms != nil && !rest[0].is("plain")) || len(w.folded) < 3 && w.folded != "/":
			w.terms = []string{"-"}
		}
	}
}

// Unit reads a unit of time that stands alone, as in a row of units or beside a number.
func Unit(text string) (unit string, ok bool) {
	h := analyse("time (" + text + ")")
	return h.Unit, h.Unit != "" && h.Bracket == "" && h.Number == "" && len(h.terms) == 3
}

// Only reports whether the heading has no terms but these, and units.
func (h Heading) Only(terms ...string) bool { return rule{optional: terms}.fits(h) }
