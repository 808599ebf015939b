// Package spelling knows how people write headings and values, in a dozen languages. The spellings are data:
// words.txt turns words into terms, fields.txt turns terms into fields, and values.txt lists what cells say.
package spelling

import (
	_ "embed"
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

//go:embed words.txt
var wordsFile string

// lines yields a data file's lines, without comments.
func lines(file string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(file) {
			if line = strings.TrimSpace(line); line != "" && line[0] != '#' && !yield(line) {
				return
			}
		}
	}
}

var (
	plainLetters = strings.NewReplacer("ß", "ss", "ł", "l", "ı", "i", "œ", "oe", "’", "'", "ʼ", "'")
	umlauts      = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue")
)

// Fold takes letter case, accents and width out of a text.
func Fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(text)
	}
	return plainLetters.Replace(norm.NFC.String(strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36f {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))))
}

// word is a piece of a heading.
type word struct {
	text      string   // as written
	folded    string   // by [Fold]
	terms     []string // nil if it is not known
	bracketed bool
}

func (w word) is(terms ...string) bool {
	return slices.ContainsFunc(w.terms, func(term string) bool { return slices.Contains(terms, term) })
}

func (w word) numeric() bool { return w.folded[0] >= '0' && w.folded[0] <= '9' }

// unspaced reports whether a letter is of a script that puts no spaces between words.
func unspaced(r rune) bool {
	return r >= 0x3040 && (unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) || r == 'ー')
}

// split cuts a heading at punctuation, at changes of script, around digits, and within CamelCase.
func split(heading string) (words []word) {
	class := func(r rune) int {
		switch {
		case r >= '0' && r <= '9':
			return 1
		case unspaced(r):
			return 2
		case unicode.IsLetter(r) || unicode.IsMark(r):
			return 3
		}
		return 0
	}
	runes, depth := []rune(norm.NFKC.String(heading)), 0
	for i := 0; i < len(runes); {
		end := i + 1
		for class(runes[i]) != 0 && end < len(runes) && class(runes[end]) == class(runes[i]) && !humps(runes, end) {
			end++
		}
		switch text := string(runes[i:end]); {
		case strings.ContainsAny(text, "([【"):
			depth++
		case strings.ContainsAny(text, ")]】"):
			depth--
		case class(runes[i]) != 0 || text == "/" || text == "#":
			if folded := Fold(text); folded != "" {
				words = append(words, word{text: text, folded: folded, bracketed: depth > 0})
			}
		}
		i = end
	}
	return words
}

// humps reports whether a word begins here, as in dueDate and WONumber, but not in IDs.
func humps(runes []rune, at int) bool {
	return unicode.IsUpper(runes[at]) && (unicode.IsLower(runes[at-1]) ||
		at+1 < len(runes) && unicode.IsLower(runes[at+1]) && (runes[at+1] != 's' || at+2 < len(runes) && unicode.IsLower(runes[at+2])))
}

func joined(words []word) string {
	var text strings.Builder
	for _, w := range words {
		text.WriteString(w.folded)
	}
	return text.String()
}

// entries yields each spelling of words.txt as the key it is looked up by, with its terms. A stem's key ends in *.
func entries(yield func(key string, terms []string) bool) {
	for line := range lines(wordsFile) {
		terms, spellings, _ := strings.Cut(line, ": ")
		for spelling := range strings.SplitSeq(spellings, ", ") {
			for _, form := range []string{spelling, umlauts.Replace(spelling)} {
				key := joined(split(form))
				if strings.HasSuffix(form, "*") {
					key += "*"
				}
				if !yield(key, strings.Fields(terms)) {
					return
				}
			}
		}
	}
}

var dictionary = sync.OnceValue(func() map[string][]string { return maps.Collect(entries) })

// lookUp finds a word as it stands, without a plural's ending, or by its stem.
func lookUp(folded string, inflected bool) []string {
	known := dictionary()
	if terms := known[folded]; terms != nil {
		return terms
	}
	for stem, cut := folded, 0; cut <= 4 && stem != "" && (cut == 0 || inflected); cut++ {
		if terms := known[stem+"*"]; terms != nil {
			return terms
		}
		if ending := folded[len(stem):]; len(stem) > 2 && known[stem] != nil && (ending == "s" || len(stem) > 3 && slices.Contains([]string{"es", "n", "en", "e"}, ending)) {
			return known[stem]
		}
		_, size := utf8.DecodeLastRuneInString(stem)
		stem = stem[:len(stem)-size]
	}
	return nil
}

// translate gives words their terms: the longest phrase first, then single words, then the parts of a compound.
func translate(words []word) (translated []word) {
	for len(words) > 0 {
		size := min(len(words), 6)
		// An ending must not swallow a whole word, as the stem of "заказ" would in "заказ №".
		for size > 1 && lookUp(joined(words[:size]), len(words[size-1].folded) > 4 && lookUp(joined(words[:size-1]), true) == nil) == nil &&
			dictionary()[strings.TrimSuffix(joined(words[:size]), "s")] == nil || size > 1 && !onePhrase(words[:size]) {
			size--
		}
		w := words[0]
		for _, next := range words[1:size] {
			w.text, w.folded = w.text+" "+next.text, w.folded+next.folded
		}
		if w.terms = lookUp(w.folded, true); w.terms != nil || w.numeric() {
			translated = append(translated, w)
		} else {
			translated = append(translated, takeApart(w)...)
		}
		words = words[size:]
	}
	return translated
}

// onePhrase reports whether words may be read together. A bracket parts them, and "Part (s)" is no plural.
func onePhrase(words []word) bool {
	last := words[len(words)-1]
	return words[0].bracketed == last.bracketed && last.folded != "s"
}

// takeApart splits a compound into the fewest parts that leave the fewest letters unknown. In a script with spaces,
// every letter must be known, or else the last part must be a long word: too many short ones occur by chance.
func takeApart(w word) []word {
	type division struct {
		cost  int
		parts []word
	}
	runes := []rune(w.folded)
	dense := unspaced(runes[0])
	best := make([]*division, len(runes)+1)
	best[0] = &division{}
	for end := 1; end <= len(runes); end++ {
		for from := max(end-24, 0); from < end; from++ {
			if best[from] == nil {
				continue
			}
			part, cost, last := word{folded: string(runes[from:end]), bracketed: w.bracketed}, 1, end == len(runes)
			part.text, part.terms = part.folded, lookUp(part.folded, !dense && end-from > 3)
			switch {
			case part.terms != nil && (dense || end-from > 2 || last && part.is("number") && end-from == 2 || from == 0 && end == 2 && part.is("order", "step")):
			case part.terms == nil && (dense || from == 0 && end > 2 && len(runes)-end > 3):
				cost = 10*(end-from) + 1
			default:
				continue
			}
			if cost += best[from].cost; best[end] == nil || cost < best[end].cost {
				best[end] = &division{cost, append(slices.Clone(best[from].parts), part)}
			}
		}
	}
	if whole := best[len(runes)]; whole != nil && len(whole.parts) > 1 && (dense || whole.parts[0].terms != nil || len(whole.parts) == 2) {
		return whole.parts
	}
	return []word{w}
}

// Evidence counts the letters beyond ASCII that stand in known words. It tells a text's right decoding from wrong ones.
func Evidence(text string) (letters int) {
	for _, w := range translate(split(text)) {
		if size := utf8.RuneCountInString(w.folded); w.terms != nil && (size > 2 || size == 2 && unspaced([]rune(w.folded)[0])) {
			letters += utf8.RuneCountInString(strings.TrimFunc(w.text, func(r rune) bool { return r < utf8.RuneSelf }))
		}
	}
	return letters
}
