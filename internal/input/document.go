package input

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/model"
)

// document is an instance's top-level fields, each as JSON.
type document struct {
	names  []string
	values map[string]string
	flags  map[string]bool // the fields that flags set
}

func newDocument() *document { return &document{values: map[string]string{}, flags: map[string]bool{}} }

func (d *document) set(name, value string) {
	if _, known := d.values[name]; !known {
		d.names = append(d.names, name)
	}
	d.values[name] = value
}

func (d *document) json() []byte {
	body := []byte{'{'}
	for _, name := range d.names {
		body = append(append(append(gjson.AppendJSONString(body, name), ':'), d.values[name]...), ',')
	}
	body[len(body)-1] = '}'
	return body
}

func jsonText(text string) string { return string(gjson.AppendJSONString(nil, text)) }

// appendValue writes a number as a number, and anything else as text.
func appendValue(to []byte, value string) []byte {
	if digitsOnly(value) && value[0] != '0' || value != "" && strings.Trim(value, "-+.eE0123456789") == "" && len(value) < 40 && json.Valid([]byte(value)) {
		return append(to, value...)
	}
	return gjson.AppendJSONString(to, value)
}

// applyFlags sets the fields that flags give, over any that the file has.
func (r *reader) applyFlags(d *document, l *locale) error {
	for _, flag := range [][2]string{{"problem", r.Problem}, {"objective", r.Objective}, {"unit", r.Unit}, {"timezone", r.Timezone}} {
		if flag[1] != "" {
			d.set(flag[0], jsonText(flag[1]))
			d.flags[flag[0]] = true
		}
	}
	for _, flag := range [][2]string{{"start", r.Start}, {"due", r.Due}} {
		name, value := flag[0], tidy(flag[1])
		if value == "now" {
			value = time.Now().Add(time.Minute - 1).Truncate(time.Minute).UTC().Format(time.RFC3339)
		}
		own := locale{dates: l.dates, pointIsSafe: true} // a number on the command line is not in the file's locale
		own.observe(value, model.Moment)
		read, reason, hint := own.read(value, model.Moment)
		if reason != "" {
			return model.Faults{{Place: "--" + name, Value: value, Reason: reason, Hint: hint}}
		} else if value != "" {
			d.set(name, string(appendValue(nil, read)))
			d.flags[name] = true
		}
	}
	if r.countsMachines() {
		d.set("machines", string(appendValue(nil, r.Machines)))
		d.flags["machines"] = true
	}
	return nil
}

func (r *reader) countsMachines() bool { return digitsOnly(strings.TrimPrefix(r.Machines, "-")) }

// parse reads the document, and words its faults in terms of the flags and tables that it came from.
func (r *reader) parse(d *document, tables ...*table) (*model.Instance, error) {
	in, err := model.Parse(d.json(), r.specs)
	faults, _ := errors.AsType[model.Faults](err)
	for i := range faults {
		fault := &faults[i]
		if fault.Section == model.Top && d.flags[fault.Field] {
			fault.Place = "--" + fault.Field
		}
		for _, t := range tables {
			if t != nil && t.section == fault.Section {
				t.locate(fault)
			}
		}
	}
	return in, err
}

func (t *table) locate(fault *model.Fault) {
	c, number := t.column(fault.Field), 0
	if fault.Row >= 0 && fault.Row < len(t.body) {
		line := t.body[fault.Row]
		number = line.number
		for _, other := range t.columns {
			if other.field == fault.Field && other.machine != "" && line.cell(other.index) == fault.Value {
				c = other
			}
		}
		if c != nil && c.machine == "" && fault.Value != "" {
			fault.Value = line.cell(c.index)
		}
	}
	if fault.Place = t.place(number, c); c == nil && fault.Field != "" {
		fault.Place = strings.TrimPrefix(fault.Place+", field "+model.Quote(fault.Field), ", ")
	}
	if c != nil && strings.HasSuffix(fault.Hint, "or remove it") {
		fault.Place, fault.Hint = t.place(0, c), strings.TrimSuffix(fault.Hint, "remove it")+"keep it as a note with --ignore "+model.Quote(c.heading)
	}
}

func isJSON(text string) bool {
	text = strings.TrimLeft(text[:min(len(text), 1<<20)], " \t\n")
	commented := (strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*")) && strings.Contains(text, `"jobs"`) // so that the error says so
	return commented || strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") && strings.ContainsAny((strings.TrimLeft(text[1:], " \t\n") + "]")[:1], "{[]")
}

// fromJSON reads one instance, or a list of them.
func (r *reader) fromJSON(text string) (instances []*model.Instance, err error) {
	if err := model.CheckSyntax([]byte(text)); err != nil {
		return nil, err
	}
	list := gjson.Parse(text).Array()
	for i, item := range list {
		in, err := r.fromObject(item)
		if err != nil && len(list) > 1 {
			return nil, fmt.Errorf("instance %d: %w", i+1, err)
		} else if err != nil {
			return nil, err
		}
		instances = append(instances, in)
	}
	if instances == nil {
		return nil, errors.New("the list holds no instance")
	}
	return instances, nil
}

func (r *reader) fromObject(object gjson.Result) (*model.Instance, error) {
	if !object.IsObject() || cmp.Or(r.Problem, r.Objective, r.Unit, r.Timezone, r.Start, r.Due, r.Machines) == "" {
		return model.Parse([]byte(object.Raw), r.specs)
	}
	d, l := newDocument(), r.newLocale(&grid{})
	d.set("problem", "null")
	object.ForEach(func(name, value gjson.Result) bool {
		d.set(name.Str, value.Raw)
		return true
	})
	machines, err := r.machineTable(nil)
	if err == nil && machines != nil {
		err = r.encode(d, machines, r.newLocale(machines.grid))
	}
	if err = cmp.Or(err, r.applyFlags(d, l)); err != nil {
		return nil, err
	}
	return r.parse(d, machines)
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
