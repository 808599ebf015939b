package input

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/model"
)

// encode writes a table's rows into the document.
func (r *reader) encode(d *document, t *table, l *locale) error {
	r.dropHeadings(t)
	for _, c := range t.columns {
		for i, kind := 0, r.kind(t.section, c.field); kind != "" && i < len(t.body); i++ {
			l.observe(t.body[i].cell(c.index), kind)
		}
		if r.Unit == "" && r.kind(t.section, c.field) != "" && r.kind(t.section, c.field) != model.Weight {
			r.Unit = string(c.unit)
		}
	}
	if err := r.dropTotals(t, l); err != nil {
		return err
	}
	serials, err := r.serials(t, l)
	if err != nil {
		return err
	}
	e := &encoder{reader: r, table: t, locale: l, serials: serials, blank: make([]bool, len(t.columns))}
	if err := e.nameColumns(d); err != nil {
		return err
	}
	for _, line := range t.body {
		if e.row(line); len(e.faults) >= model.MaxFaults {
			break
		} else if len(e.out) > model.MaxBytes {
			return errors.New("as JSON, the table is over the limit of 256 MiB")
		}
	}
	if e.faults != nil {
		return e.faults
	}
	d.set(string(t.section), "["+strings.TrimPrefix(string(e.out), ",")+"]")
	return nil
}

type encoder struct {
	*reader
	table   *table
	locale  *locale
	serials map[*column]bool
	keys    []string // by column: its field's name in JSON
	kinds   []model.Kind
	blank   []bool // by column: it has an empty cell
	out     []byte
	faults  model.Faults
}

// nameColumns refuses an extra column that looks as if it should count, unless it is ignored on purpose.
func (e *encoder) nameColumns(d *document) error {
	var extras []string
	taken := map[string]bool{}
	for _, c := range e.table.columns {
		key := c.field
		if name, _ := simplify(c.heading); key == "" {
			key = cmp.Or(c.heading, c.String())
			decisive := model.Decisive(strings.ReplaceAll(name, " ", "_"), e.specs)
			displaced := e.classify(0, c.heading, e.table.section).field != "" // by a column that fits its field better
			if decisive && !displaced && !e.ignores(c.heading) {
				return e.table.fault(0, c, "takt does not model this, and it would change the answer",
					"keep it as a note with --ignore "+model.Quote(c.heading)+", or say what it is, as in --column weight="+model.Quote(c.heading))
			}
			if lower := strings.ToLower(key); model.Decisive(lower, e.specs) || lower == "id" {
				key += " (ignored)"
			}
			for taken[key] {
				key += " " + strconv.Itoa(c.index+1)
			}
			taken[key], extras = true, append(extras, jsonText(key))
		}
		e.keys, e.kinds = append(e.keys, jsonText(key)+":"), append(e.kinds, e.kind(e.table.section, c.field))
	}
	if len(extras) > 1 && e.table.section == model.Jobs {
		d.set("columns", "["+strings.Join(extras, ",")+"]")
	}
	return nil
}

func (e *encoder) row(line row) {
	e.out = append(e.out, ",{"...)
	for i, c := range e.table.columns {
		switch cell := line.cell(i); {
		case c.machine != "":
		case cell == "" && e.kinds[i] != "" && !e.blank[i]:
			e.blank[i] = true
			e.note("%s has empty cells, first in row %d; they count as not given", c, line.number)
		case cell == "":
		case e.kinds[i] == "":
			e.out = append(gjson.AppendJSONString(append(e.out, e.keys[i]...), cell), ',')
		default:
			e.out = append(appendValue(append(e.out, e.keys[i]...), e.value(line, c)), ',')
		}
	}
	for i, c := range e.table.middles {
		if i == 0 {
			e.out = append(append(e.out, e.keys[c.index]...), '[')
		}
		if slices.Contains([]string{"", "-", "–", "—", "x", "n/a", "null"}, strings.ToLower(line.cell(c.index))) {
			e.out = append(e.out, "null"...)
		} else {
			e.out = appendValue(e.out, e.value(line, c))
		}
		if i == len(e.table.middles)-1 {
			e.out = append(e.out, ']')
		}
		e.out = append(e.out, ',')
	}
	if e.everyDue != "" && e.table.section == model.Jobs {
		e.dated = e.dated || isStamp(e.everyDue)
		e.out = append(appendValue(append(e.out, `"due":`...), e.everyDue), ',')
	}
	if e.out[len(e.out)-1] == ',' {
		e.out = e.out[:len(e.out)-1]
	}
	e.out = append(e.out, '}')
}

func (e *encoder) value(line row, c *column) string {
	kind := e.kinds[c.index]
	value, reason, hint := e.locale.read(line.cell(c.index), kind)
	if reason != "" && !slices.ContainsFunc(e.faults, func(f model.Fault) bool { return f.Reason == reason }) {
		e.faults = append(e.faults, model.Fault{Place: e.table.place(line.number, c), Value: line.cell(c.index), Reason: reason, Hint: hint})
	}
	if e.serials[c] || c.unit != "" && kind != model.Weight {
		unit, _ := model.ParseUnit(e.Unit)
		switch number, err := strconv.ParseFloat(value, 64); {
		case err != nil:
		case e.serials[c] && number >= 0 && number < 3e6:
			value = serialDate(number, false, false)
		case !e.serials[c] && c.unit != unit:
			value += string(c.unit)
		}
	}
	e.dated = e.dated || isStamp(value)
	return value
}
