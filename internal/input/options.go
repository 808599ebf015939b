package input

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
)

// Options are the flags that say how to read a file. Empty means not given. A mapping holds them under the flags' names.
type Options struct {
	Problem   string `yaml:"problem,omitempty"`
	Objective string `yaml:"objective,omitempty"`
	Due       string `yaml:"due,omitempty"`
	Start     string `yaml:"start,omitempty"`
	Unit      string `yaml:"unit,omitempty"`
	Timezone  string `yaml:"timezone,omitempty"`

	Operations string   `yaml:"operations,omitempty"` // a file
	Machines   string   `yaml:"machines,omitempty"`   // a count, or a file
	Setups     string   `yaml:"setups,omitempty"`     // a file
	Shifts     []string `yaml:"shifts,omitempty"`     // files, or like "mon-fri 06:00-22:00"
	Downtime   string   `yaml:"downtime,omitempty"`   // a file
	Holidays   []string `yaml:"holidays,omitempty"`   // lists of dates

	Where   []string `yaml:"where,omitempty"`   // heading=a,b or heading!=a,b
	Weights string   `yaml:"weights,omitempty"` // heading:value=weight,…

	Sheet    string   `yaml:"sheet,omitempty"`
	Encoding string   `yaml:"encoding,omitempty"`
	Decimal  string   `yaml:"decimal,omitempty"`
	Dates    string   `yaml:"dates,omitempty"`
	Midnight string   `yaml:"midnight,omitempty"`
	Totals   string   `yaml:"totals,omitempty"`
	Hidden   string   `yaml:"hidden,omitempty"`
	Layout   string   `yaml:"layout,omitempty"`
	Jobs     int      `yaml:"jobs,omitempty"` // in each instance of an OR-Library file
	Strict   bool     `yaml:"strict,omitempty"`
	Ignore   []string `yaml:"ignore,omitempty"` // headings, and names of sheets
	Columns  []string `yaml:"column,omitempty"` // field=heading, or table.field=heading

	Mapping string `yaml:"-"` // a file of these options, for those that are not given

	// Complete, if set, makes a whole instance of a file that holds only some jobs of a shop. It gets the file as a
	// shop's JSON, and must keep those rows first in each table, so that faults are shown in the right place.
	Complete func(body []byte) ([]byte, error) `yaml:"-"`
}

// Choices lists the values of each option that has only a few.
var Choices = map[string][]string{
	"decimal":  {"point", "comma"},
	"dates":    {"dmy", "mdy", "ymd", "serial", "unix", "numbers"},
	"midnight": {"start", "end"},
	"totals":   {"keep", "skip"},
	"hidden":   {"keep", "skip"},
	"layout":   {"flow", "parallel", "job-shop", "flexible"},
}

func (r *reader) checkOptions() error {
	for _, flag := range [][2]string{{"decimal", r.Decimal}, {"dates", r.Dates}, {"midnight", r.Midnight}, {"totals", r.Totals}, {"hidden", r.Hidden}, {"layout", r.Layout}} {
		if allowed := Choices[flag[0]]; flag[1] != "" && !slices.Contains(allowed, flag[1]) {
			return fmt.Errorf("--%s is %s; use %s", flag[0], model.Quote(flag[1]), strings.Join(allowed, " or "))
		}
	}
	for _, flag := range r.Columns {
		if wish := parseWish(flag); wish.heading == "" || !slices.ContainsFunc(model.Sections, func(s model.Section) bool { return r.grants(wish, s) }) {
			return fmt.Errorf("--column is %s; write it like duration=Hours or machines.id=Code, for one of %s", model.Quote(flag), strings.Join(r.fields(model.Jobs), ", "))
		}
	}
	return nil
}

// wish is a --column flag.
type wish struct {
	section        model.Section // empty if it names none
	field, heading string
}

func parseWish(flag string) wish {
	field, heading, _ := strings.Cut(flag, "=")
	if section, name, qualified := strings.Cut(field, "."); qualified {
		return wish{model.Section(section), name, grid.Tidy(heading)}
	}
	return wish{"", field, grid.Tidy(heading)}
}

// grants reports whether a wish can apply to a table. Unless it names one, a field of the jobs is not sought elsewhere.
func (r *reader) grants(w wish, section model.Section) bool {
	if w.section == "" && !isWork(section) && slices.Contains(r.fields(model.Jobs), w.field) {
		return false
	}
	return (w.section == "" || w.section == section) && slices.Contains(r.fields(section), w.field)
}

func (o *Options) ignores(name string) bool {
	return slices.ContainsFunc(o.Ignore, func(ignored string) bool { return strings.EqualFold(grid.Tidy(ignored), name) })
}

func (o *Options) countsMachines() bool { return cell.Digits(strings.TrimPrefix(o.Machines, "-")) }

// files are the options that name a file.
func (o *Options) files() (paths []*string) {
	paths = []*string{&o.Operations, &o.Setups, &o.Downtime}
	if !o.countsMachines() {
		paths = append(paths, &o.Machines)
	}
	for i := range o.Shifts {
		if _, short := shortShifts(o.Shifts[i]); !short {
			paths = append(paths, &o.Shifts[i])
		}
	}
	return slices.DeleteFunc(paths, func(path *string) bool { return *path == "" })
}

// Files lists the files that the options name, which no output may replace.
func (o *Options) Files() []string {
	names := []string{o.Mapping}
	for _, path := range o.files() {
		names = append(names, *path)
	}
	return names
}
