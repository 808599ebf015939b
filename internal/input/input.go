// Package input reads instances from the files that people have: JSON, delimited text, workbooks, folders and benchmark files.
//
// It works in stages: bytes to grids (package grid), headings to fields (package spelling, and columns.go), cells to
// values (package cell, and values.go), and tables to an instance (problem.go, shop.go). Everything becomes JSON for
// [model.Parse], so there is one set of rules.
//
// What is certain is read, with a note where that took a decision. What is guessed or left out, and could change the
// answer, becomes a caution. What cannot even be guessed is refused. Each names the flag that settles it.
package input

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"takt/internal/input/benchmark"
	"takt/internal/input/grid"
	"takt/internal/model"
	"takt/internal/spelling"
)

// Error is a file that cannot be used.
type Error struct {
	File string
	Err  error
}

func (e Error) Error() string {
	return e.File + ": " + strings.ReplaceAll(e.Err.Error(), "\n", "\n"+e.File+": ")
}

func (e Error) Unwrap() error { return e.Err }

// remarks are what the user is told about a reading.
type remarks struct{ notes, cautions []string }

func (r *remarks) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); len(r.notes) < model.MaxFaults && !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

func (r *remarks) caution(format string, args ...any) {
	const most = 50
	switch caution := fmt.Sprintf(format, args...); {
	case len(r.cautions) == most:
		r.cautions = append(r.cautions, "there are more cautions than these")
	case len(r.cautions) < most && !slices.Contains(r.cautions, caution):
		r.cautions = append(r.cautions, caution)
	}
}

// reader is the work on one file, and on those that flags put beside it.
type reader struct {
	Options
	remarks
	specs []*model.Spec
	given Options // before sheets and columns add to them

	tables   []*table
	headings map[[2]string]spelling.Heading // by table and text
	setBy    map[string]string              // where a sheet gives what a flag could
	name     string                         // that a sheet gives
	spec     *model.Spec
}

// ReadFile reads every instance in a file or a folder, or in stdin for "-". Its error is an [Error]. An instance's
// warnings include how the file was understood, where that took a decision.
func ReadFile(path string, stdin io.Reader, options Options, specs []*model.Spec) ([]*model.Instance, error) {
	instances, _, err := Inspect(path, stdin, options, specs)
	return instances, err
}

// Inspect is [ReadFile], and also reports what was understood, even of a file that cannot be used.
func Inspect(path string, stdin io.Reader, options Options, specs []*model.Spec) ([]*model.Instance, *Report, error) {
	r := &reader{Options: options, specs: specs}
	instances, err := r.run(func() ([]*model.Instance, error) { return r.readPath(path, stdin) })
	name := stem(path)
	if path == "-" {
		path, name = "standard input", ""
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
	return instances, r.report(instances), err
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// Read is [ReadFile] for a file's contents. The kind of file follows from them, not from its name.
func Read(data []byte, options Options, specs []*model.Spec) ([]*model.Instance, error) {
	r := &reader{Options: options, specs: specs}
	return r.run(func() ([]*model.Instance, error) { return r.read(data) })
}

func (r *reader) run(read func() ([]*model.Instance, error)) ([]*model.Instance, error) {
	r.headings, r.setBy = map[[2]string]spelling.Heading{}, map[string]string{}
	if err := r.applyMapping(); err != nil {
		return nil, Error{"--mapping " + r.Mapping, err}
	}
	if err := r.checkOptions(); err != nil {
		return nil, err
	}
	r.given = r.Options
	instances, err := read()
	if err != nil {
		return nil, err
	}
	instances[0].Warnings = append(slices.Clone(r.notes), instances[0].Warnings...)
	for _, in := range instances {
		if r.Strict && len(in.Cautions) > 0 {
			r.cautions = in.Cautions
			return nil, errors.New(strings.Join(in.Cautions, "\n") + "\nwith --strict, every caution must be settled")
		}
	}
	return instances, nil
}

func (r *reader) readPath(path string, stdin io.Reader) ([]*model.Instance, error) {
	if isFolder(path) {
		grids, err := r.folder(path)
		if err != nil {
			return nil, err
		}
		return one(r.fromGrids(grids))
	}
	data, err := load(path, stdin)
	if err != nil {
		return nil, err
	}
	return r.read(data)
}

func (r *reader) read(data []byte) ([]*model.Instance, error) {
	if grid.IsWorkbook(data) {
		grids, err := r.sheets(data)
		if err != nil {
			return nil, err
		}
		return one(r.fromGrids(grids))
	}
	text, err := r.decode(data)
	switch {
	case err != nil:
		return nil, err
	case strings.TrimSpace(text) == "":
		return nil, errors.New("the file is empty")
	case isJSON(text):
		return r.fromJSON(text)
	}
	if (r.Problem == "" || r.Problem == shopProblem) && r.Columns == nil && r.Jobs == 0 {
		if body, layout, err := benchmark.Shop(text, r.Layout); err != nil {
			return nil, err
		} else if body != "" {
			r.note("the file was read as %s", layout)
			return r.fromJSON(body)
		}
	}
	if benchmark.IsBare(text) {
		return r.fromBareNumbers(text)
	}
	g, err := r.delimited(text, model.Jobs)
	if err != nil {
		return nil, err
	}
	return one(r.fromGrids([]*grid.Grid{g}))
}

func one(in *model.Instance, err error) ([]*model.Instance, error) { return []*model.Instance{in}, err }

func (r *reader) fromBareNumbers(text string) (instances []*model.Instance, err error) {
	found, err := benchmark.Bare(text, benchmark.Request{Problem: r.Problem, Jobs: r.Jobs, Numbered: r.Columns != nil})
	if err != nil {
		return nil, err
	}
	r.notes, r.cautions, r.Totals = append(r.notes, found.Notes...), append(r.cautions, found.Cautions...), "keep"
	options, cautions := r.Options, slices.Clip(r.cautions)
	for _, g := range found.Grids {
		r.Options, r.cautions, r.tables = options, cautions, nil
		in, err := r.fromGrids([]*grid.Grid{g})
		if err != nil {
			return nil, err
		}
		instances = append(instances, in)
	}
	return instances, nil
}

// fromGrids takes a file's or a folder's grids through the remaining stages.
func (r *reader) fromGrids(grids []*grid.Grid) (*model.Instance, error) {
	d := newDocument()
	for _, stage := range []func() error{
		func() error { return r.findTables(grids) }, r.addSideFiles, r.settleColumns, r.selectRows,
		func() error { return r.readValues(d) }, r.chooseProblem,
		func() error { return r.assemble(d) },
	} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	return r.parse(d)
}
