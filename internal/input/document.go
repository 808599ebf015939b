package input

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
)

// document is an instance's top-level fields, each as JSON.
type document struct {
	names  []string
	values map[string]string
	flags  map[string]bool // the fields that flags set
	tables []*table        // that its rows came from, in order

	start  time.Time // zero unless a flag gives a date
	dated  bool      // some value is a date
	vetted bool      // it has notes that the model would caution about, had they not been looked at here
}

func newDocument() *document {
	d := &document{values: map[string]string{}, flags: map[string]bool{}}
	d.set("problem", "null")
	return d
}

func (d *document) set(name, value string) {
	if _, known := d.values[name]; !known {
		d.names = append(d.names, name)
	}
	d.values[name] = value
}

func (d *document) remove(name string) {
	delete(d.values, name)
	d.names = slices.DeleteFunc(d.names, func(other string) bool { return other == name })
}

func (d *document) json() []byte {
	size := 2
	for name, value := range d.values {
		size += len(name) + len(value) + 4
	}
	body := append(make([]byte, 0, size), '{')
	for _, name := range d.names {
		body = append(append(append(gjson.AppendJSONString(body, name), ':'), d.values[name]...), ',')
	}
	body[len(body)-1] = '}'
	return body
}

// applyFlags sets the fields that flags give, over any that the file has.
func (r *reader) applyFlags(d *document, file *cell.Locale) error {
	for _, flag := range [][2]string{{"problem", r.Problem}, {"objective", r.Objective}, {"unit", r.Unit}, {"timezone", r.Timezone}} {
		if flag[1] != "" {
			d.set(flag[0], jsonText(flag[1]))
			d.flags[flag[0]] = true
		}
	}
	for _, flag := range [][2]string{{"start", r.Start}, {"due", r.Due}} {
		name, value := flag[0], grid.Tidy(flag[1])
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
			return model.Faults{{Place: cmp.Or(r.setBy[name], "--"+name), Value: value, Reason: doubt.Reason, Hint: doubt.Hint}}
		}
		if days := amount(read); r.setBy[name] != "" && cell.IsNumber(read) && days > 36526 && days < 54789 && r.Dates != "numbers" {
			read = grid.SerialDate(days, len(r.tables) > 0 && r.tables[0].From1904, false)
		}
		d.set(name, string(appendValue(nil, read)))
		if d.flags[name], d.dated = true, d.dated || cell.IsDate(read); name == "start" {
			d.start, _ = model.ParseStamp(read, model.Moment, r.zone()) // the model says what is wrong with it
		}
	}
	if r.countsMachines() {
		d.set("machines", string(appendValue(nil, r.Machines)))
		d.flags["machines"] = true
	}
	return nil
}

func (r *reader) zone() *time.Location {
	if zone, ok := model.ParseZone(cmp.Or(r.Timezone, localZone())); ok {
		return zone
	}
	return time.UTC
}

// parse reads the document, and words its faults in terms of the flags and tables that it came from.
func (r *reader) parse(d *document) (*model.Instance, error) {
	if len(r.cautions) > 0 || d.vetted {
		list, _ := json.Marshal(append([]string{}, r.cautions...)) // they are text
		d.set("cautions", string(list))
	}
	body := d.json()
	if r.Complete != nil {
		var err error
		if body, err = r.Complete(body); err != nil {
			return nil, err
		}
	}
	in, err := model.Parse(body, r.specs)
	faults, _ := errors.AsType[model.Faults](err)
	for i := range faults {
		if fault := &faults[i]; fault.Section == model.Top && d.flags[fault.Field] {
			fault.Place = cmp.Or(r.setBy[fault.Field], "--"+fault.Field)
		} else if fault.Section == model.Top && fault.Field == "start" && len(d.tables) > 0 {
			fault.Field = ""
		} else {
			d.locate(fault)
		}
	}
	if faults != nil { // one cell may have become several rows
		return nil, slices.CompactFunc(faults, func(a, b model.Fault) bool { return a.Error() == b.Error() })
	}
	return in, err
}

// source finds the table that a row of a section came from, and its place there.
func (d *document) source(section model.Section, row int) (*table, int) {
	for _, t := range d.tables {
		if t.section == section && row < t.len() {
			return t, row
		} else if t.section == section {
			row -= t.len()
		}
	}
	return nil, 0
}

var otherRow = regexp.MustCompile(`\b(?:of|from) (?:row|job|machine) \d+`)

func (d *document) locate(fault *model.Fault) {
	section := fault.Section
	if section == model.Top { // a table that the problem does not have
		section = model.Section(fault.Field)
	}
	t, row := d.source(section, max(fault.Row, 0))
	if t == nil {
		return
	} else if fault.Section == model.Top {
		fault.Place = cmp.Or(t.place(0, nil), string(section))
		return
	}
	c, number := t.column(fault.Field), 0
	if fault.Field == "" {
		c = nil
	} else if c == nil && fault.Field == "duration" {
		c = t.column("each")
	}
	if fault.Row >= 0 {
		number = t.numbers[row]
		for _, other := range t.columns {
			if other.field == fault.Field && other.machine != "" && other.values[row] == fault.Value {
				c = other
			}
		}
		if c != nil && c.lists == nil && fault.Value != "" {
			fault.Value = cmp.Or(c.cells[row], fault.Value)
		}
		if c != nil && c.from != nil {
			t, number = c.from, cmp.Or(c.origins[row], number)
		}
	}
	if fault.Place = t.place(number, c); c == nil && fault.Field != "" {
		fault.Place = strings.TrimPrefix(fault.Place+", field "+model.Quote(fault.Field), ", ")
	}
	fault.Reason = otherRow.ReplaceAllStringFunc(fault.Reason, func(text string) string {
		words := strings.Fields(text)
		if other, row := d.source(section, max(atoi(words[2])-1, 0)); other != nil && other.Grid == t.Grid {
			return words[0] + " row " + strconv.Itoa(other.numbers[row])
		} else if other != nil {
			return words[0] + " " + other.place(other.numbers[row], nil)
		}
		return text
	})
	if c != nil && strings.HasSuffix(fault.Hint, "or remove it") && strings.Contains(fault.Reason, "does not model") {
		fault.Place, fault.Hint = t.place(0, c), strings.TrimSuffix(fault.Hint, "remove it")+"keep it as a note with "+flag("ignore", c.heading)
	} else if fault.Field == "id" && section == model.Jobs && strings.Contains(fault.Reason, "is also the id") {
		fault.Hint = fmt.Sprintf("%s, or add a column \"step\" or \"machine\" if these rows are one job's operations", fault.Hint)
	}
}

// localZone is the name of this machine's time zone, or UTC.
func localZone() string {
	link, _ := os.Readlink("/etc/localtime")
	if variable, set := os.LookupEnv("TZ"); set {
		link = strings.TrimPrefix(variable, ":")
	}
	if _, name, found := strings.Cut(link, "zoneinfo/"); found {
		link = name
	}
	if _, ok := model.ParseZone(link); !ok || slices.Contains([]string{"Etc/UTC", "Etc/GMT"}, link) {
		return "UTC"
	}
	return link
}
