// Package document is the last stage of reading: the tables become JSON, and the faults that the model finds in it are
// put in terms of flags, sheets and rows.
package document

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/model/parse"
)

// Document is an instance's top-level fields, each as JSON.
type Document struct {
	names  []string
	Values map[string]string
	flags  map[string]bool // the fields that flags set
	tables []*table.Table  // that its rows came from, in order

	notes []string // the headings of the work's, as JSON, in their order

	Dated  bool // some value is a date
	Vetted bool // it has notes that the model would caution about, had they not been looked at here
}

// New is a document with no problem yet.
func New() *Document {
	d := &Document{Values: map[string]string{}, flags: map[string]bool{}}
	d.Set("problem", "null")
	return d
}

// Set gives a top-level field its JSON.
func (d *Document) Set(name, value string) {
	if _, known := d.Values[name]; !known {
		d.names = append(d.names, name)
	}
	d.Values[name] = value
}

// Remove takes a top-level field out.
func (d *Document) Remove(name string) {
	delete(d.Values, name)
	d.names = slices.DeleteFunc(d.names, func(other string) bool { return other == name })
}

func (d *Document) json() []byte {
	size := 2
	for name, value := range d.Values {
		size += len(name) + len(value) + 4
	}
	body := append(make([]byte, 0, size), '{')
	for _, name := range d.names {
		body = append(append(append(gjson.AppendJSONString(body, name), ':'), d.Values[name]...), ',')
	}
	body[len(body)-1] = '}'
	return body
}

// ApplyFlags sets the fields that flags give, over any that the file has.
func ApplyFlags(b *table.Book, d *Document, file *cell.Locale) error {
	for _, flag := range [][2]string{{"problem", b.Problem}, {"objective", b.Objective}, {"unit", b.Unit},
		{"timezone", b.Timezone}} {
		if flag[1] != "" {
			d.Set(flag[0], JSONText(flag[1]))
			d.flags[flag[0]] = true
		}
	}
	for _, flag := range [][2]string{{"start", b.Start}, {"due", b.Due}} {
		name := flag[0]
		value := grid.Tidy(flag[1])
		if value == "" {
			continue
		} else if value == "now" {
			value = time.Now().Add(time.Minute - 1).Truncate(time.Minute).UTC().Format(time.RFC3339)
		}
		own := cell.NewLocale("", "") // a number on the command line is not in the file's locale
		own.Observe(value, true)
		own.Inherit(file)
		read, doubt := own.Instant(value)
		if doubt != nil {
			return model.Faults{{Place: cmp.Or(b.SetBy[name], "--"+name), Value: value, Reason: doubt.Reason,
				Hint: doubt.Hint}}
		}
		days := cell.Amount(read)
		if b.SetBy[name] != "" && cell.IsNumber(read) && days > 36526 && days < 54789 && b.Dates != "numbers" {
			read = grid.SerialDate(days, len(b.Tables) > 0 && b.Tables[0].From1904, false)
		}
		d.Set(name, string(appendValue(nil, read)))
		d.flags[name] = true
		d.Dated = d.Dated || cell.IsDate(read)
		if name == "start" {
			b.StartsAt, _ = model.ParseStamp(read, model.Moment, b.Zone()) // the model says what is wrong with it
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.Costs)) {
		value, doubt := cell.NewLocale("", "").Number(b.Costs[name])
		if doubt != nil || !cell.IsNumber(value) {
			return model.Faults{{Place: b.SetBy[name], Value: b.Costs[name], Reason: "is not a number",
				Hint: "write it like 2 or 0.5"}}
		}
		d.Set(name, string(appendValue(nil, value)))
		d.flags[name] = true
	}
	if b.CountsMachines() {
		d.Set("machines", string(appendValue(nil, b.Machines)))
		d.flags["machines"] = true
	}
	return nil
}

// Parse reads the document, and words its faults in terms of the flags and tables that it came from.
func Parse(b *table.Book, d *Document) (*model.Instance, error) {
	if len(b.Cautions) > 0 || d.Vetted {
		list, _ := json.Marshal(append([]string{}, b.Cautions...)) // they are text
		d.Set("cautions", string(list))
	}
	body := d.json()
	if b.Complete != nil {
		var err error
		if body, err = b.Complete(body); err != nil {
			return nil, err
		}
	}
	in, err := parse.Instance(body, b.Specs)
	faults, _ := errors.AsType[model.Faults](err)
	for i := range faults {
		fault := &faults[i]
		switch {
		case fault.Section == model.Top && d.flags[fault.Field]:
			fault.Place = cmp.Or(b.SetBy[fault.Field], "--"+fault.Field)
		case fault.Section == model.Top && fault.Field == "start" && len(d.tables) > 0:
			fault.Field = ""
		default:
			d.locate(fault)
		}
	}
	if faults != nil { // one cell may have become several rows
		return nil, slices.CompactFunc(faults, func(a, b model.Fault) bool { return a.Error() == b.Error() })
	}
	return in, err
}
