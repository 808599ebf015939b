// Package option holds the flags that say how to read a file, and takes their values apart.
package option

import (
	"slices"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
)

// Options are the flags that say how to read a file. Empty means not given. A mapping holds them under the flags'
// names.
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
	Resources  string   `yaml:"resources,omitempty"`  // a file
	Needs      string   `yaml:"needs,omitempty"`      // a file
	Stock      string   `yaml:"stock,omitempty"`      // a file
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

	Queries map[string]string `yaml:"queries,omitempty"` // SQL over the sheets and files, by the table that it gives
	Runner  grid.Runner       `yaml:"-"`                 // of the queries; nil if there is no database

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

// Wish is a --column flag.
type Wish struct {
	Section        model.Section // empty if it names none
	Field, Heading string
}

// ParseWish takes a --column flag apart.
func ParseWish(flag string) Wish {
	field, heading, _ := strings.Cut(flag, "=")
	section, name, qualified := strings.Cut(field, ".")
	if qualified {
		return Wish{model.Section(section), name, grid.Tidy(heading)}
	}
	return Wish{"", field, grid.Tidy(heading)}
}

// Ignores reports whether --ignore names a column, a sheet or a file.
func (o *Options) Ignores(name string) bool {
	return slices.ContainsFunc(o.Ignore, func(ignored string) bool {
		return strings.EqualFold(grid.Tidy(ignored), name)
	})
}

// CountsMachines reports whether --machines is a count, and not a file.
func (o *Options) CountsMachines() bool { return cell.Digits(strings.TrimPrefix(o.Machines, "-")) }

// Paths are the options that name a file.
func (o *Options) Paths() (paths []*string) {
	paths = []*string{&o.Operations, &o.Setups, &o.Downtime, &o.Resources, &o.Needs, &o.Stock}
	if !o.CountsMachines() {
		paths = append(paths, &o.Machines)
	}
	for i := range o.Shifts {
		if _, short := ShortShifts(o.Shifts[i]); !short {
			paths = append(paths, &o.Shifts[i])
		}
	}
	return slices.DeleteFunc(paths, func(path *string) bool { return *path == "" })
}

// Files lists the files that the options name, which no output may replace.
func (o *Options) Files() []string {
	names := []string{o.Mapping}
	for _, path := range o.Paths() {
		names = append(names, *path)
	}
	return names
}

// ParseWeights reads --weights. The value * stands for all others.
func ParseWeights(flag string) (heading string, weights map[string]string, ok bool) {
	first, _, _ := strings.Cut(flag, "=")
	at := strings.LastIndexByte(first, ':')
	if at < 0 {
		return "", nil, false
	}
	weights = map[string]string{}
	for pair := range strings.SplitSeq(flag[at+1:], ",") {
		value, weight, _ := strings.Cut(pair, "=")
		if number, ok := cell.Exactly(strings.TrimSpace(weight)); !ok || number.Sign() < 0 {
			return "", nil, false
		}
		weights[cell.LooseKey(value)] = strings.TrimSpace(weight)
	}
	return grid.Tidy(flag[:at]), weights, true
}
