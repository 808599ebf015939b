package input

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/input/cell"
	"takt/internal/model"
)

func jsonText(text string) string { return string(gjson.AppendJSONString(nil, text)) }

// appendValue writes a number as a number, and anything else as text.
func appendValue(to []byte, value string) []byte {
	if cell.Digits(value) && value[0] != '0' || value != "" && strings.Trim(value, "-+.eE0123456789") == "" && len(value) < 40 && json.Valid([]byte(value)) {
		return append(to, value...)
	}
	return gjson.AppendJSONString(to, value)
}

// encode writes the tables' rows into the document. Several tables may add to one section.
func (r *reader) encode(d *document, tables []*table) error {
	d.tables = slices.DeleteFunc(tables, func(t *table) bool { return t == nil || t.len() == 0 })
	for _, section := range model.Sections {
		var out []byte
		for _, t := range d.tables {
			if t.section != section {
				continue
			}
			keys, kinds := r.keys(d, t)
			for row := 0; row < t.len() && len(out) <= model.MaxBytes; row++ {
				out = d.appendRow(append(out, ','), t, row, keys, kinds)
			}
		}
		if len(out) > model.MaxBytes {
			return errors.New("as JSON, the table is over the limit of 256 MiB")
		} else if out != nil && (section != model.Machines || d.values["machines"] == "" || !r.countsMachines()) {
			out[0] = '['
			d.set(string(section), string(append(out, ']')))
		}
	}
	return nil
}

// keys names each column in JSON; empty for one that is not written. A note must not pass for a field.
func (r *reader) keys(d *document, t *table) (keys []string, kinds []model.Kind) {
	var extras []string
	taken := map[string]bool{}
	for _, c := range t.columns {
		key, kind := c.field, r.kind(t.section, c.field)
		helper := helpers[map[bool]model.Section{true: model.Jobs, false: t.section}[isWork(t.section)]][key] != "" && key != "job"
		switch {
		case c.machine != "" || c.spent || helper && key != "centre" || key == "" && !isWork(t.section) && t.section != model.Machines:
			keys, kinds = append(keys, ""), append(kinds, "")
			continue
		case key == "" || helper:
			key, kind = cmp.Or(c.heading, c.String()), ""
			if lower := strings.ToLower(key); model.Decisive(lower, r.specs) || lower == "id" || r.spec.Has(t.section, lower) {
				key += map[bool]string{true: " (as given)", false: " (ignored)"}[c.why == rankedBy || c.quiet && r.spec.Routed() && !r.ignores(c.heading)]
			}
			for taken[key] {
				key += " " + strconv.Itoa(c.index+1)
			}
			taken[key], extras = true, append(extras, jsonText(key))
			d.vetted = d.vetted || model.Suspect(key) != ""
		}
		keys, kinds = append(keys, jsonText(key)+":"), append(kinds, kind)
	}
	if len(extras) > 1 && t.section == model.Jobs {
		d.set("columns", "["+strings.Join(extras, ",")+"]")
	}
	return keys, kinds
}

func (d *document) appendRow(out []byte, t *table, row int, keys []string, kinds []model.Kind) []byte {
	out = append(out, '{')
	for i, c := range t.columns {
		switch kind := kinds[i]; {
		case keys[i] == "":
		case kind == "":
			if c.cells[row] != "" {
				out = append(gjson.AppendJSONString(append(out, keys[i]...), c.cells[row]), ',')
			}
		case c.lists != nil:
			if len(c.lists[row]) > 0 {
				out = append(appendList(append(out, keys[i]...), c.lists[row], kind), ',')
			}
		case c.values[row] == "":
		case kind == model.Text || kind == model.Names:
			out = append(gjson.AppendJSONString(append(out, keys[i]...), c.values[row]), ',')
		case kind == model.Flag && (c.values[row] == "true" || c.values[row] == "false"):
			out = append(append(append(out, keys[i]...), c.values[row]...), ',')
		default:
			d.dated = d.dated || cell.IsDate(c.values[row])
			out = append(appendValue(append(out, keys[i]...), c.values[row]), ',')
		}
	}
	if out[len(out)-1] == ',' {
		out = out[:len(out)-1]
	}
	return append(out, '}')
}

func appendList(out []byte, list []string, kind model.Kind) []byte {
	if kind == model.Names && len(list) == 1 {
		return gjson.AppendJSONString(out, list[0])
	}
	for i, item := range list {
		switch out = append(out, "[,"[min(i, 1)]); {
		case kind == model.Names:
			out = gjson.AppendJSONString(out, item)
		case item == "":
			out = append(out, "null"...)
		default:
			out = appendValue(out, item)
		}
	}
	return append(out, ']')
}
