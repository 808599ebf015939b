package document

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/model/parse"
)

// JSONText is a text as JSON.
func JSONText(text string) string { return string(gjson.AppendJSONString(nil, text)) }

// appendValue writes a number as a number, and anything else as text.
func appendValue(to []byte, value string) []byte {
	if cell.Digits(value) && value[0] != '0' || value != "" && strings.Trim(value, "-+.eE0123456789") == "" &&
		len(value) < 40 && json.Valid([]byte(value)) {
		return append(to, value...)
	}
	return gjson.AppendJSONString(to, value)
}

// Encode writes the tables' rows into the document. Several tables may add to one section.
func Encode(b *table.Book, d *Document, tables []*table.Table) error {
	d.tables = slices.DeleteFunc(tables, func(t *table.Table) bool { return t == nil || t.Len() == 0 })
	for _, section := range model.Sections {
		var out []byte
		for _, t := range d.tables {
			if t.Section != section {
				continue
			}
			keys, kinds := keys(b, d, t)
			for row := 0; row < t.Len() && len(out) <= model.MaxBytes; row++ {
				out = d.appendRow(append(out, ','), t, row, keys, kinds)
			}
		}
		if len(out) > model.MaxBytes {
			return errors.New("as JSON, the table is over the limit of 256 MiB")
		} else if out != nil && (section != model.Machines || d.Values["machines"] == "" || !b.CountsMachines()) {
			out[0] = '['
			d.Set(string(section), string(append(out, ']')))
		}
	}
	return nil
}

// keys names each column in JSON; empty for one that is not written. A note must not pass for a field.
func keys(b *table.Book, d *Document, t *table.Table) (keys []string, kinds []model.Kind) {
	var extras []string
	taken := map[string]bool{}
	for _, c := range t.Columns {
		key := c.Holds
		kind := b.Kind(t.Section, c.Holds)
		helper := table.IsHelper(t.Section, key) && key != "job"
		switch {
		case c.Machine != "" || c.Spent || helper && key != "centre" || key == "" && !table.IsWork(t.Section) &&
			t.Section != model.Machines:
			keys = append(keys, "")
			kinds = append(kinds, "")
			continue
		case key == "" || helper:
			key = cmp.Or(c.Title, c.String())
			kind = ""
			lower := strings.ToLower(key)
			if parse.Decisive(lower, b.Specs) || lower == "id" || b.Spec.Has(t.Section, lower) {
				mark := " (ignored)"
				if c.Why == table.RankedBy || c.Quiet && b.Spec.Routed() && !b.Ignores(c.Title) {
					mark = " (as given)"
				}
				key += mark
			}
			for taken[key] {
				key += " " + strconv.Itoa(c.Index+1)
			}
			taken[key] = true
			extras = append(extras, JSONText(key))
			d.Vetted = d.Vetted || parse.Suspect(key) != ""
		}
		keys = append(keys, JSONText(key)+":")
		kinds = append(kinds, kind)
	}
	if len(extras) > 1 && table.IsWork(t.Section) {
		d.notes = append(d.notes, slices.DeleteFunc(extras, func(name string) bool {
			return slices.Contains(d.notes, name)
		})...)
		d.Set("columns", "["+strings.Join(d.notes, ",")+"]")
	}
	return keys, kinds
}

func (d *Document) appendRow(out []byte, t *table.Table, row int, keys []string, kinds []model.Kind) []byte {
	out = append(out, '{')
	for i, c := range t.Columns {
		kind := kinds[i]
		switch {
		case keys[i] == "":
		case kind == "":
			if c.Cells[row] != "" {
				out = append(gjson.AppendJSONString(append(out, keys[i]...), c.Cells[row]), ',')
			}
		case c.Lists != nil:
			if len(c.Lists[row]) > 0 {
				out = append(appendList(append(out, keys[i]...), c.Lists[row], kind), ',')
			}
		case c.Values[row] == "":
		case kind == model.Text || kind == model.Names:
			out = append(gjson.AppendJSONString(append(out, keys[i]...), c.Values[row]), ',')
		case kind == model.Flag && (c.Values[row] == "true" || c.Values[row] == "false"):
			out = append(append(append(out, keys[i]...), c.Values[row]...), ',')
		default:
			d.Dated = d.Dated || cell.IsDate(c.Values[row])
			out = append(appendValue(append(out, keys[i]...), c.Values[row]), ',')
		}
	}
	if out[len(out)-1] == ',' {
		out = out[:len(out)-1]
	}
	return append(out, '}')
}

func appendList(out []byte, list []string, kind model.Kind) []byte {
	if kind != model.Durations && len(list) == 1 {
		return gjson.AppendJSONString(out, list[0])
	}
	for i, item := range list {
		out = append(out, "[,"[min(i, 1)])
		switch {
		case kind == model.Names || kind == model.Text:
			out = gjson.AppendJSONString(out, item)
		case item == "":
			out = append(out, "null"...)
		default:
			out = appendValue(out, item)
		}
	}
	return append(out, ']')
}
