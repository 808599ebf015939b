// Package input reads instances from the files that people have: JSON, delimited text, workbooks and benchmark files.
//
// Everything becomes JSON for [model.Parse], so there is one set of rules. What a file marks is detected. What it leaves
// open is not guessed: the error names the flag that settles it.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"takt/internal/model"
)

// Options are the flags that say how to read a file. Empty means not given.
type Options struct {
	Problem, Objective string
	Machines           string // a count, or a file
	Due, Start         string
	Unit, Timezone     string

	Sheet, Encoding string
	Columns         []string // field=heading
	Ignore          []string // headings
	Decimal         string   // point or comma
	Dates           string   // dmy, mdy, serial or numbers
	Totals          string   // keep or skip
	Jobs            int      // in each instance of an OR-Library file
}

// Error is a file that cannot be used.
type Error struct {
	File string
	Err  error
}

func (e Error) Error() string {
	return e.File + ": " + strings.ReplaceAll(e.Err.Error(), "\n", "\n"+e.File+": ")
}

func (e Error) Unwrap() error { return e.Err }

// reader is the work on one file.
type reader struct {
	Options
	specs []*model.Spec
	notes []string

	everyDue string // --due, for a problem that has it on each job
	dated    bool   // some cell is a date
}

func (r *reader) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); len(r.notes) < model.MaxFaults && !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

// ReadFile reads every instance in a file, or in stdin for "-". Its error is an [Error]. An instance's warnings
// include how the file was understood, where that took a decision.
func ReadFile(path string, stdin io.Reader, options Options, specs []*model.Spec) ([]*model.Instance, error) {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	data, err := load(path, stdin)
	if path == "-" {
		path, name = "standard input", ""
	}
	var instances []*model.Instance
	if err == nil {
		instances, err = Read(data, options, specs)
	}
	if _, named := errors.AsType[Error](err); err != nil && !named {
		err = Error{path, err}
	}
	for i, in := range instances {
		if in.Name == "" {
			if in.Name = strings.ToValidUTF8(name, "?"); len(instances) > 1 {
				in.Name = strings.TrimSpace(fmt.Sprintf("%s #%d", in.Name, i+1))
			}
		}
	}
	return instances, err
}

var errTooLarge = errors.New("it is over the limit of 256 MiB a file")

func load(path string, from io.Reader) ([]byte, error) {
	var data bytes.Buffer
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, errors.Unwrap(err)
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Size() > model.MaxBytes {
			return nil, errTooLarge
		} else if err == nil {
			data.Grow(int(info.Size()) + bytes.MinRead)
		}
		from = file
	}
	if _, err := data.ReadFrom(io.LimitReader(from, model.MaxBytes+1)); err != nil {
		return nil, err
	}
	if data.Len() > model.MaxBytes {
		return nil, errTooLarge
	}
	return data.Bytes(), nil
}

// Read is [ReadFile] for a file's contents. The kind of file follows from them, not from its name.
func Read(data []byte, options Options, specs []*model.Spec) (instances []*model.Instance, err error) {
	r := &reader{Options: options, specs: specs}
	if err := r.checkOptions(); err != nil {
		return nil, err
	}
	if instances, err = r.read(data); err != nil {
		return nil, err
	}
	instances[0].Warnings = append(r.notes, instances[0].Warnings...)
	return instances, nil
}

func (r *reader) read(data []byte) ([]*model.Instance, error) {
	if isWorkbook(data) {
		jobs, machines, err := r.openWorkbook(data)
		if err != nil {
			return nil, err
		}
		return one(r.fromTables(jobs, machines))
	}
	text, err := r.decode(data)
	if err != nil {
		return nil, err
	}
	switch text = unfence(text); {
	case strings.TrimSpace(text) == "":
		return nil, errors.New("the file is empty")
	case isJSON(text):
		return r.fromJSON(text)
	case isBenchmark(text):
		return r.fromBenchmark(text)
	}
	jobs, err := r.delimited(text, model.Jobs)
	if err != nil {
		return nil, err
	}
	return one(r.fromTables(jobs, nil))
}

func one(in *model.Instance, err error) ([]*model.Instance, error) { return []*model.Instance{in}, err }

func (r *reader) checkOptions() error {
	for _, flag := range []struct {
		name, value string
		allowed     []string
	}{{"decimal", r.Decimal, []string{"point", "comma"}}, {"dates", r.Dates, []string{"dmy", "mdy", "serial", "numbers"}}, {"totals", r.Totals, []string{"keep", "skip"}}} {
		if flag.value != "" && !slices.Contains(flag.allowed, flag.value) {
			return fmt.Errorf("--%s is %s; use %s", flag.name, model.Quote(flag.value), strings.Join(flag.allowed, " or "))
		}
	}
	for _, column := range r.Columns {
		if field, heading, _ := strings.Cut(column, "="); heading == "" || !slices.Contains(r.fields(model.Jobs), field) {
			return fmt.Errorf("--column is %s; write it like duration=Hours, for one of %s", model.Quote(column), strings.Join(r.fields(model.Jobs), ", "))
		}
	}
	return nil
}

// fields lists what any problem has in a section.
func (r *reader) fields(section model.Section) []string {
	names := []string{"id"}
	for _, spec := range r.specs {
		for _, field := range spec.Fields(section) {
			if !slices.Contains(names, field.Name) {
				names = append(names, field.Name)
			}
		}
	}
	return names
}

// kind is what a field's values mean; empty for an id.
func (r *reader) kind(section model.Section, name string) model.Kind {
	for _, spec := range r.specs {
		if at := slices.IndexFunc(spec.Fields(section), func(f model.Field) bool { return f.Name == name }); at >= 0 {
			return spec.Fields(section)[at].Kind
		}
	}
	return ""
}
