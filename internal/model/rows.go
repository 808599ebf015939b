package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
)

// input is one field's cells, as written.
type input struct {
	Field
	section Section
	cells   []cell   // by row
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

func (p *parser) input(section Section, name string) *input {
	for _, in := range p.inputs {
		if in.section == section && in.Name == name {
			return in
		}
	}
	return nil
}

// failCell reports a field of a row, with its value as written.
func (p *parser) failCell(in *input, row int, reason, hint string) {
	fault := Fault{Section: in.section, Row: row, Field: in.Name, Reason: reason, Hint: hint}
	if rows := p.in.table(in.section).rows; rows != nil && len(p.faults) < MaxFaults {
		fault.Value = written(gjson.Get(rows[row], in.Name))
	}
	p.fail(fault)
}

func (p *parser) readRows(section Section, rows []string) {
	table := p.in.table(section)
	if table.rows = rows; rows != nil {
		table.Len = len(rows)
	}
	inputs := make(map[string]*input)
	for _, field := range p.in.Spec.Fields(section) {
		inputs[field.Name] = &input{Field: field, section: section, cells: make([]cell, table.Len)}
		p.inputs = append(p.inputs, inputs[field.Name])
	}
	others := make(map[string]bool)
	for row, raw := range rows {
		object := gjson.Parse(raw)
		if !object.IsObject() {
			p.fail(Fault{Section: section, Row: row, Value: written(object), Reason: "is not an object", Hint: `write {"field": value, …}`})
			continue
		}
		object.ForEach(func(key, value gjson.Result) bool {
			switch in := inputs[key.Str]; {
			case value.Type == gjson.Null:
			case in != nil:
				p.readField(in, row, value)
			case section != Top && key.Str == "id":
				p.readID(section, row, value)
			case section == Top && slices.Contains(frame, key.Str):
			case !others[key.Str]:
				others[key.Str] = true
				p.readOther(section, row, key.Str)
			}
			return len(p.faults) < MaxFaults
		})
	}
}

func (p *parser) readID(section Section, row int, value gjson.Result) {
	table := p.in.table(section)
	if table.ids == nil {
		table.ids = make([]string, table.Len)
	}
	if value.Type == gjson.String && value.Str != "" {
		table.ids[row] = value.Str
		return
	}
	switch number, rounded, err := decimal.Parse(value.Raw); {
	case value.Type == gjson.Number && !strings.ContainsAny(value.Raw, "eE"):
		table.ids[row] = value.Raw
	case value.Type == gjson.Number && err == nil && !rounded:
		table.ids[row] = string(number.Decimal()) // as jsonb would have it
	default:
		p.fail(Fault{Section: section, Row: row, Field: "id", Value: value.Raw, Reason: "is not an id", Hint: "use text or a plain number"})
	}
}

// readOther keeps a field that the problem does not have, unless it looks as if it should change the answer.
func (p *parser) readOther(section Section, row int, name string) {
	fault := Fault{Section: section, Row: row, Field: name}
	switch lower := strings.ToLower(name); {
	case p.in.Spec.Has(section, lower) || section == Top && slices.Contains(frame, lower) || section != Top && lower == "id":
		fault.Reason, fault.Hint = "field names are in lower case", "write "+Quote(lower)
	case Decisive(lower, p.specs):
		fault.Reason = p.in.Spec.Name + " does not model it here, and it would change the answer"
		fault.Hint = p.takenBy(func(other *Spec) bool { return other.Has(section, lower) })
	default:
		table := p.in.table(section)
		table.Extras = append(table.Extras, name)
		return
	}
	p.fail(fault)
}

// Decisive reports whether a field of this lower-case name would change the answer, and so cannot be kept as a note.
func Decisive(name string, specs []*Spec) bool {
	return name == "machines" || slices.Contains(Unmodelled, name) || slices.ContainsFunc(specs, func(spec *Spec) bool {
		return spec.Has(Top, name) || spec.Has(Jobs, name) || spec.Has(Machines, name)
	})
}

func (p *parser) readField(in *input, row int, value gjson.Result) {
	switch {
	case in.cells[row].form != absent:
		p.failCell(in, row, "is given twice", "remove one")
	case in.Kind == Durations && value.IsArray():
		if in.lists == nil {
			in.lists = make([][]cell, len(in.cells))
		}
		in.cells[row].form = listed
		value.ForEach(func(_, item gjson.Result) bool {
			in.lists[row] = append(in.lists[row], p.readCell(in, row, item))
			return len(in.lists[row]) <= MaxMachines
		})
	default:
		in.cells[row] = p.readCell(in, row, value)
	}
}

func (p *parser) readCell(in *input, row int, value gjson.Result) cell {
	if value.Type == gjson.Null {
		return cell{}
	}
	text := strings.Trim(written(value), " ")
	c, reason, hint := p.interpret(in.Kind, text)
	switch {
	case reason != "":
	case in.Kind == Origin && c.form != stamp && c.digits != 0:
		reason, hint = "is not a date", p.in.Spec.Name+" starts at time 0; give the date of that moment, or remove it"
	case in.Sign == NotNegative && c.digits < 0:
		reason, hint = "is negative", "use 0 or more"
	case in.Sign == Positive && c.digits <= 0:
		reason, hint = "is not above 0", "use 0.000001 or more"
	default:
		return c
	}
	p.fail(Fault{Section: in.section, Row: row, Field: in.Name, Value: text, Reason: reason, Hint: hint})
	return cell{form: faulty}
}

func (p *parser) interpret(kind Kind, text string) (c cell, reason, hint string) {
	number, rounded, err := decimal.Parse(text)
	switch {
	case err == nil:
		if rounded {
			p.rounded++
		}
		return cell{number.Digits, int8(number.Places), plain}, "", ""
	case errors.Is(err, decimal.ErrRange):
		return c, "is over the limit of 63 bits", "use a larger unit, or fewer decimals"
	case kind == Weight:
		return c, "is not a number", "write it like 2 or 0.5"
	}
	if kind.Instant() {
		at, err := ParseStamp(text, kind, p.zone)
		switch {
		case err == nil:
			return cell{digits: at.UnixMicro(), form: stamp}, "", ""
		case errors.Is(err, ErrNoDay):
			return c, err.Error(), "write year-month-day"
		case !errors.Is(err, ErrNotStamp):
			return c, err.Error(), "add its offset from UTC, such as +01:00"
		}
	}
	if micros, ok := ParseSpan(text); ok {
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

// checkRows checks what holds between cells: presence, the length of lists and the uniqueness of ids.
func (p *parser) checkRows() {
	for _, in := range p.inputs {
		if in.lists != nil && (p.in.Machines.Len > MaxMachines || p.in.Jobs.Len*p.in.Machines.Len > MaxCells) {
			p.fail(Fault{Section: Jobs, Row: -1, Field: in.Name, Reason: "is over the limit of 2000 × 2000 times, or of 10000 machines"})
			return
		}
		p.checkPresence(in)
	}
	p.checkIDs(Jobs, nil)
	p.checkIDs(Machines, p.in.Spec.Reserved)
}

func (p *parser) checkPresence(in *input) {
	given := func(c cell) bool { return c.form != absent }
	other, everywhere := p.input(in.section, in.Or), in.Either && slices.ContainsFunc(in.cells, given)
	if everywhere && in.section == Machines && slices.ContainsFunc(p.input(Jobs, in.Name).cells, given) {
		p.fail(Fault{Section: Machines, Row: -1, Field: in.Name, Reason: "stands on both jobs and machines", Hint: "keep one of them"})
		return
	}
	for row, c := range in.cells {
		switch {
		case other != nil && given(c) && given(other.cells[row]):
			p.failCell(in, row, "stands beside "+Quote(in.Or), "keep one of them")
		case other != nil && !given(c) && !given(other.cells[row]):
			p.failCell(in, row, "is missing", "give it, or "+Quote(in.Or))
		case in.Required && !given(c):
			p.failCell(in, row, "is missing", "give "+in.Help)
		case everywhere && !given(c):
			p.failCell(in, row, "is missing", "give it on all "+string(in.section)+", or on none")
		case c.form == listed && len(in.lists[row]) != p.in.Machines.Len:
			p.failCell(in, row, fmt.Sprintf("lists %d times for %d machines", len(in.lists[row]), p.in.Machines.Len),
				"give one for each, and null where the job cannot run")
		}
	}
}

func (p *parser) checkIDs(section Section, reserved []string) {
	table := p.in.table(section)
	if table.ids == nil {
		return
	}
	seen := make(map[string]int, table.Len)
	for row := range table.Len {
		id := table.ID(row)
		if first, taken := seen[id]; taken {
			p.fail(Fault{Section: section, Row: row, Field: "id", Value: id,
				Reason: fmt.Sprintf("is also the id of %s %d", strings.TrimSuffix(string(section), "s"), first+1), Hint: "give each its own"})
			continue
		}
		if seen[id] = row; slices.Contains(reserved, id) {
			p.fail(Fault{Section: section, Row: row, Field: "id", Value: id, Reason: "is the name of a stage", Hint: "choose another"})
		}
	}
}
