package grid

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	xunicode "golang.org/x/text/encoding/unicode"

	"takt/internal/model"
	"takt/internal/spelling"
)

// Decode turns a file into UTF-8 with plain line ends. named is the encoding that the user gives, if any;
// guessed is the one taken where the file marks none and is not UTF-8.
func Decode(data []byte, named string) (text, guessed string, err error) {
	from, err := encodingOf(data, named)
	if err == nil && from == nil && !utf8.Valid(data) {
		guessed = guessCodePage(data)
		if guessed == "" {
			return "", "", fmt.Errorf("line %d is not UTF-8, and the file's encoding is unclear; name it, "+
				"as in --encoding windows-1252, or save it as UTF-8",
				1+bytes.Count(data[:firstInvalid(data)], []byte("\n")))
		}
		from, err = htmlindex.Get(guessed)
	}
	if err == nil && from != nil {
		data, err = from.NewDecoder().Bytes(data)
	}
	text = strings.TrimPrefix(string(data), "\ufeff")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return unfence(strings.TrimSuffix(text, "\x1a")), guessed, err // DOS marks the end of a file so
}

// encodingOf is the encoding that the file marks or the user names, or nil.
func encodingOf(data []byte, named string) (encoding.Encoding, error) {
	head := data[:min(len(data), 4)]
	switch {
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an .xls workbook, or one with a password; save it as .xlsx or CSV, without a password")
	case bytes.HasPrefix(data, []byte("\xff\xfe")), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return xunicode.UTF16(xunicode.LittleEndian, xunicode.UseBOM), nil
	case bytes.HasPrefix(data, []byte("\xfe\xff")), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		return xunicode.UTF16(xunicode.BigEndian, xunicode.UseBOM), nil
	case named != "":
		from, err := htmlindex.Get(named)
		if err != nil {
			return nil, fmt.Errorf("--encoding is %s; use a name such as utf-8, utf-16, windows-1252, gbk or shift_jis", model.Quote(named))
		}
		return from, nil
	}
	return nil, nil //nolint:nilnil // nothing says what it is
}

func firstInvalid(data []byte) (at int) {
	for letter, size := utf8.DecodeRune(data); letter != utf8.RuneError || size > 1; letter,
		size = utf8.DecodeRune(data[at:]) {
		at += size
	}
	return at
}

// codePages are tried in turn. A text fits one if it has what is usual there, and nothing that is odd.
var codePages = []struct {
	name       string
	usual, odd *regexp.Regexp
	pairs      *regexp.Regexp // all that the bytes beyond ASCII may be, as Latin-1, where a letter takes two
}{
	// A Russian word has letters of one script, and capitals only at its start or throughout.
	{name: "windows-1251", usual: regexp.MustCompile(`\p{Cyrillic}{2}`),
		odd: regexp.MustCompile(`[а-яё][А-ЯЁҐ]|[А-ЯЁ]{2}[а-яё]|[a-z]\p{Cyrillic}|\p{Cyrillic}[a-z]|[^\x00-\x7fА-яЁёІіЇїЄєҐґЎў№«»–—…“”°\x{a0}]`)},
	{name: "windows-1250", usual: regexp.MustCompile(`[łąŁ][a-z]|[a-z]{2}[łąż][a-z]|ś[a-zć]|[a-z]ź`), odd: oddWestern},
	{name: "windows-1254", usual: regexp.MustCompile(`[ışğİŞĞ][a-zA-Z]|[a-z][ış]`), odd: oddWestern},
	{name: "shift_jis", usual: regexp.MustCompile(`[\p{Han}\p{Hiragana}\p{Katakana}]{2}`),
		pairs: regexp.MustCompile(`^(?:[\x00-\x7f]|[\x81-\x84\x87-\x9f\xe0-\xea][\x40-\xfc])*$`)},
	{name: "euc-jp", usual: regexp.MustCompile(`[\p{Hiragana}\p{Katakana}]{3}`), pairs: highPairs},
	// Korean shares its bytes with the first half of the common Chinese characters; its commonest syllables tell it.
	{name: "euc-kr",
		usual: regexp.MustCompile(`\p{Hangul}{2} \p{Hangul}{2}|[이기주정사공대시자수스품제업][가-힣]+[^가-힣](?s:.*)[이기주정사공대시자수스품제업]`),
		pairs: regexp.MustCompile(`^(?:[\x00-\x7f]|[\xa1-\xa3\xb0-\xc8][\xa1-\xfe])*$`)},
	{name: "gbk", usual: regexp.MustCompile(`\p{Han}{2}`), pairs: highPairs},
	{name: "big5", usual: regexp.MustCompile(`\p{Han}{2}`),
		pairs: regexp.MustCompile(`^(?:[\x00-\x7f]|[\xa1-\xc6][\x40-\x7e\xa1-\xfe])*$`)},
	{name: "windows-1252", usual: regexp.MustCompile(``), odd: oddWestern},
}

var (
	highPairs = regexp.MustCompile(`^(?:[\x00-\x7f]|[\xa1-\xf7][\xa1-\xfe])*$`)
	// A Western word has accents here and there, and never what UTF-8 looks like in its code page.
	oddWestern = regexp.MustCompile(`[^\x00-\x7f\x{a0}]{5}|[ÃÂĂ][^\x00-\x7f]|â€|\x{fffd}|[\x{80}-\x{9f}]`)
)

// guessCodePage takes the code page in which the first lines hold the most known words, or else the first in which
// the text looks plausible. It is empty if there is none.
func guessCodePage(data []byte) (name string) {
	from := bytes.LastIndexByte(data[:max(firstInvalid(data)-1<<15, 0)], '\n') + 1
	sample := data[from:min(len(data), from+1<<17)]
	end := bytes.LastIndexByte(sample, '\n')
	if from+len(sample) < len(data) && end > 0 {
		sample = sample[:end]
	}
	latin := make([]rune, len(sample))
	for i, b := range sample {
		latin[i] = rune(b)
	}
	most := -1
	for _, page := range codePages {
		decoder, _ := htmlindex.Get(page.name) // the names are right
		text, _ := decoder.NewDecoder().Bytes(sample)
		if bytes.ContainsRune(text, utf8.RuneError) || page.odd == oddWestern && page.odd.Match(text) {
			continue
		}
		evidence := 0
		for _, heading := range strings.FieldsFunc(string(text[:min(len(text), 600)]),
			func(r rune) bool { return strings.ContainsRune(",;|\t\r\n", r) }) {
			evidence += 2 * spelling.Evidence(heading)
		}
		if page.usual.Match(text) && (page.odd == nil || !page.odd.Match(text)) &&
			(page.pairs == nil || page.pairs.MatchString(string(latin))) {
			evidence++
		}
		if evidence > max(most, 0) {
			name, most = page.name, evidence
		}
	}
	return name
}

// unfence takes text out of the code fence that it was copied with. Line numbers stay as they were.
func unfence(text string) string {
	trimmed := strings.TrimRightFunc(text, unicode.IsSpace)
	first, rest, _ := strings.Cut(trimmed, "\n")
	if strings.HasPrefix(first, "```") && strings.HasSuffix(rest, "```") {
		return "\n" + strings.TrimSuffix(rest, "```")
	}
	return text
}
