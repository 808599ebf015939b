package parse

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/model"
)

// input is one field's cells, as written.
type input struct {
	model.Field
	section model.Section
	column  *model.Cells
	cells   []cell   // by row; nil until a row gives a number
	lists   [][]cell // by row, for Durations
}

// cell is a value as written. A span or a stamp is counted in microseconds until the unit is settled.
type cell struct {
	digits int64
	places int8
	form   form
}

type form int8

const (
	absent form = iota
	plain
	span
	stamp
	listed // the value is in input.lists
	faulty // already reported
)

// cell is the row's number, as written.
func (in *input) cell(row int) cell {
	if in.cells == nil {
		return cell{}
	}
	return in.cells[row]
}

// numbers is each row's number, or nil if no row has one.
func (in *input) numbers() []decimal.Number {
	if in.cells == nil {
		return nil
	}
	numbers := make([]decimal.Number, len(in.cells))
	for row, c := range in.cells {
		numbers[row] = decimal.Number{Digits: c.digits, Places: int(c.places)}
	}
	return numbers
}

// each visits the input's numbers, those in lists too.
func (in *input) each(visit func(row int, c *cell)) {
	for row := range in.cells {
		if c := &in.cells[row]; c.form == listed {
			for i := range in.lists[row] {
				if in.lists[row][i].form != absent {
					visit(row, &in.lists[row][i])
				}
			}
		} else if c.form != absent {
			visit(row, c)
		}
	}
}

func (p *parser) input(section model.Section, name string) *input {
	for _, in := range p.inputs {
		if in.section == section && in.Name == name {
			return in
		}
	}
	return nil
}

func (p *parser) readRows(section model.Section, rows []string) {
	table := p.in.Table(section)
	if table.Rows = rows; rows != nil {
		table.Len = len(rows)
	}
	inputs := make(map[string]*input)
	table.Fields = make(map[string]*model.Cells)
	for _, field := range p.in.Spec.Fields(section) {
		table.Fields[field.Name] = &model.Cells{}
		inputs[field.Name] = &input{Field: field, section: section, column: table.Fields[field.Name]}
		p.inputs = append(p.inputs, inputs[field.Name])
	}
	others := make(map[string]bool)
	for row, raw := range rows {
		object := gjson.Parse(raw)
		if !object.IsObject() {
			p.Fail(model.Fault{Section: section, Row: row, Value: model.Written(object), Reason: "is not an object", Hint: `write {"field": value, …}`})
			continue
		}
		object.ForEach(func(key, value gjson.Result) bool {
			switch in := inputs[key.Str]; {
			case value.Type == gjson.Null:
			case in != nil:
				p.readField(in, row, value)
			case section.Identified() && key.Str == "id":
				p.readID(section, row, value)
			case section == model.Top && p.frames(key.Str):
			case !others[key.Str]:
				others[key.Str] = true
				p.readOther(section, row, key.Str)
			}
			return !p.Full()
		})
	}
	for _, field := range p.in.Spec.Fields(section) {
		if field.SameDay != "" {
			p.fillSameDay(inputs[field.Name], inputs[field.SameDay])
		}
	}
}

// frames reports whether a top-level name is that of a table, or of a field that every problem has.
func (p *parser) frames(name string) bool {
	return slices.Contains(frame, name) || model.Section(name) != model.Top && p.in.Spec.Tables[model.Section(name)] != nil
}

func (p *parser) fillSameDay(in, other *input) {
	table := p.in.Table(in.section)
	for row, c := range other.cells {
		if c.form == stamp && !table.Given(in.Name, row) {
			day := strings.Trim(table.Value(other.Name, row).Str, " ")[:len(time.DateOnly)]
			p.readField(in, row, gjson.Result{Type: gjson.String, Str: day})
		}
	}
}

func (p *parser) readID(section model.Section, row int, value gjson.Result) {
	table := p.in.Table(section)
	if table.IDs == nil {
		table.IDs = make([]string, table.Len)
	}
	if table.IDs[row], _ = asText(value); table.IDs[row] == "" {
		p.Fail(model.Fault{Section: section, Row: row, Field: "id", Value: value.Raw, Reason: "is not an id", Hint: "use text or a plain number"})
	}
}

// readOther keeps a field that the problem does not have, unless it looks as if it should change the answer.
func (p *parser) readOther(section model.Section, row int, name string) {
	table, fault := p.in.Table(section), model.Fault{Section: section, Row: row, Field: name}
	switch lower := strings.ToLower(name); {
	case p.in.Spec.Has(section, lower) || section == model.Top && p.frames(lower) || section.Identified() && lower == "id":
		fault.Reason, fault.Hint = "field names are in lower case", "write "+model.Quote(lower)
		if p.mayBeNote(section, lower) {
			p.misfits[column{section, name}] = fault.Reason + "; if it is that field, " + fault.Hint
			table.Extras = append(table.Extras, name)
			return
		}
	case Decisive(lower, p.specs):
		fault.Reason = p.in.Spec.Name + " does not model it here, and it would change the answer"
		fault.Hint = p.takenBy(func(other *model.Spec) bool {
			return other.Has(section, lower) || section == model.Top && other.Tables[model.Section(lower)] != nil
		})
		if home := slices.IndexFunc(model.Sections, func(s model.Section) bool { return p.in.Spec.Has(s, lower) }); home > 0 && p.in.Spec.Routed() {
			fault.Hint = "give it in " + string(model.Sections[home]) + ", or rename it to keep it as a note"
		}
		if like := strings.Replace(Suspect(lower), "deadline", "due", 1); like != lower && p.in.Spec.Has(section, like) {
			fault.Hint = "if it is the field " + model.Quote(like) + ", rename it " + like + "; otherwise " + fault.Hint
		}
	default:
		table.Extras = append(table.Extras, name)
		return
	}
	p.Fail(fault)
}

// Decisive reports whether a field of this lower-case name would change the answer, and so cannot be kept as a note.
// A shop's own words do not count: "item" and "group" are common notes in the other problems.
func Decisive(name string, specs []*model.Spec) bool {
	return name == "machines" || slices.Contains(model.Unmodelled, name) || slices.ContainsFunc(specs, func(spec *model.Spec) bool {
		return !spec.Routed() && (spec.Has(model.Top, name) || spec.Has(model.Jobs, name) || spec.Has(model.Machines, name))
	})
}

func (p *parser) readField(in *input, row int, value gjson.Result) {
	rows, text := p.in.Table(in.section).Len, in.Kind == model.Text || in.Kind == model.Names
	if text && value.Raw == `""` {
		return
	}
	if in.column.Given == nil {
		if in.column.Given = make([]bool, rows); text {
			in.column.Texts = make([]string, rows)
		} else {
			in.cells = make([]cell, rows)
		}
	}
	twice := in.column.Given[row]
	switch in.column.Given[row] = true; {
	case twice:
		p.FailCell(in.section, row, in.Name, "is given twice", "remove one")
	case text:
		p.readText(in, row, value)
	case in.Kind == model.Durations && value.IsArray():
		if in.lists == nil {
			in.lists = make([][]cell, len(in.cells))
		}
		in.cells[row].form = listed
		value.ForEach(func(_, item gjson.Result) bool {
			in.lists[row] = append(in.lists[row], p.readCell(in, row, item))
			return len(in.lists[row]) <= model.MaxMachines
		})
	default:
		in.cells[row] = p.readCell(in, row, value)
	}
}

func (p *parser) readCell(in *input, row int, value gjson.Result) cell {
	if value.Type == gjson.Null {
		return cell{}
	}
	text := strings.Trim(model.Written(value), " ")
	c, reason, hint := p.interpret(in.Kind, text)
	switch {
	case reason != "":
		p.failKind(model.Fault{Section: in.section, Row: row, Field: in.Name, Value: text, Reason: reason, Hint: hint})
		return cell{form: faulty}
	case in.Kind == model.Origin && c.form != stamp && c.digits != 0:
		reason, hint = "is not a date", p.in.Spec.Name+" starts at time 0; give the date of that moment, or remove it"
	case in.Sign == model.NotNegative && c.digits < 0:
		reason, hint = "is negative", "use 0 or more"
	case in.Sign == model.Positive && c.digits <= 0:
		reason, hint = "is not above 0", "use 0.000001 or more"
	default:
		return c
	}
	p.Fail(model.Fault{Section: in.section, Row: row, Field: in.Name, Value: text, Reason: reason, Hint: hint})
	return cell{form: faulty}
}

func (p *parser) interpret(kind model.Kind, text string) (c cell, reason, hint string) {
	if word, ok := words[kind]; ok {
		if c.digits, ok = word.parse(text); !ok {
			return c, word.reason, word.hint
		}
		return cell{digits: c.digits, form: plain}, "", ""
	}
	number, rounded, err := decimal.Parse(text)
	switch {
	case err == nil:
		if rounded {
			p.rounded++
		}
		return cell{number.Digits, int8(number.Places), plain}, "", ""
	case errors.Is(err, decimal.ErrRange):
		return c, "is over the limit of 63 bits", "use a larger unit, or fewer decimals"
	case !kind.Time():
		return c, "is not a number", "write it like 2 or 0.5"
	}
	if kind.Instant() {
		at, err := model.ParseStamp(text, kind, p.zone)
		switch {
		case err == nil:
			p.years[at.Year()] = true
			return cell{digits: at.UnixMicro(), form: stamp}, "", ""
		case errors.Is(err, model.ErrNoDay):
			return c, err.Error(), "write year-month-day"
		case !errors.Is(err, model.ErrNotStamp):
			return c, err.Error(), "add its offset from UTC, such as +01:00"
		}
	}
	if micros, ok := model.ParseSpan(text); ok {
		return cell{digits: micros, form: span}, "", ""
	}
	if kind.Instant() {
		return c, "is not a number or a date", "write it like 12.5, 2027-03-01 or 2027-03-01T14:30"
	}
	return c, "is not a number or a duration", "write it like 12.5, 1h30m or 01:30"
}

// impliedMachines is the length of the first list of times by machine, or else the number of jobs.
func (p *parser) impliedMachines() int {
	for _, in := range p.inputs {
		for row, c := range in.cells {
			if c.form == listed {
				return max(len(in.lists[row]), 1)
			}
		}
	}
	return p.in.Jobs.Len
}
