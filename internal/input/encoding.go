package input

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	xunicode "golang.org/x/text/encoding/unicode"

	"takt/internal/model"
)

// decode turns a file into UTF-8 with plain line ends.
func (r *reader) decode(data []byte) (string, error) {
	from, err := r.encodingOf(data)
	if err == nil && from != nil {
		data, err = from.NewDecoder().Bytes(data)
	}
	text := strings.TrimPrefix(string(data), "\ufeff")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return strings.TrimSuffix(text, "\x1a"), err // DOS marks the end of a file so
}

// encodingOf is nil for UTF-8.
func (r *reader) encodingOf(data []byte) (encoding.Encoding, error) {
	head := data[:min(len(data), 4)]
	switch {
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an .xls workbook, or one with a password; save it as .xlsx or CSV, without a password")
	case bytes.HasPrefix(data, []byte("\xff\xfe")), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return xunicode.UTF16(xunicode.LittleEndian, xunicode.UseBOM), nil
	case bytes.HasPrefix(data, []byte("\xfe\xff")), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		return xunicode.UTF16(xunicode.BigEndian, xunicode.UseBOM), nil
	case r.Encoding != "":
		named, err := htmlindex.Get(r.Encoding)
		if err != nil {
			return nil, fmt.Errorf("--encoding is %s; use a name such as utf-8, utf-16, windows-1252 or windows-1251", model.Quote(r.Encoding))
		}
		return named, nil
	case utf8.Valid(data):
		return nil, nil //nolint:nilnil // there is nothing to decode
	}
	page, name := guessCodePage(data)
	if page == nil {
		return nil, fmt.Errorf("line %d is not UTF-8, and the file's encoding is unclear; name it, as in --encoding windows-1252, or save it as UTF-8",
			1+bytes.Count(data[:firstInvalid(data)], []byte("\n")))
	}
	r.note("the file is not UTF-8, and was read as %s (--encoding)", name)
	return page, nil
}

func firstInvalid(data []byte) (at int) {
	for letter, size := utf8.DecodeRune(data); letter != utf8.RuneError || size > 1; letter, size = utf8.DecodeRune(data[at:]) {
		at += size
	}
	return at
}

var (
	// A Russian word has letters of one script, and capitals only at its start or throughout.
	oddRussian  = regexp.MustCompile(`[а-яё][А-ЯЁ]|[А-ЯЁ]{2}[а-яё]|[a-z]\p{Cyrillic}|\p{Cyrillic}[a-z]|[^\x00-\x7fА-яЁёІіЇїЄєҐґЎў№«»–—…“”°\x{a0}]`)
	russianWord = regexp.MustCompile(`\p{Cyrillic}{2}`)
	// A Western one has accents here and there, and never what UTF-8 looks like in this code page.
	oddWestern = regexp.MustCompile(`[^\x00-\x7f\x{a0}]{4}|[ÃÂ][^\x00-\x7f]|â€|\x{fffd}|[\x{80}-\x{9f}]`)
)

// guessCodePage tells Windows-1251 from 1252 by which gives plausible words. It is nil if neither does.
func guessCodePage(data []byte) (page encoding.Encoding, name string) {
	from := max(firstInvalid(data)-1<<16, 0)
	sample := data[from:min(len(data), from+1<<20)]
	if text, _ := charmap.Windows1251.NewDecoder().Bytes(sample); russianWord.Match(text) && !oddRussian.Match(text) {
		return charmap.Windows1251, "windows-1251"
	}
	if text, _ := charmap.Windows1252.NewDecoder().Bytes(sample); !oddWestern.Match(text) {
		return charmap.Windows1252, "windows-1252"
	}
	return nil, ""
}

// unfence takes text out of the code fence that it was copied with. Line numbers stay as they were.
func unfence(text string) string {
	trimmed := strings.TrimRightFunc(text, unicode.IsSpace)
	if first, rest, _ := strings.Cut(trimmed, "\n"); strings.HasPrefix(first, "```") && strings.HasSuffix(rest, "```") {
		return "\n" + strings.TrimSuffix(rest, "```")
	}
	return text
}
