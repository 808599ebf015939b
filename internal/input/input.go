// Package input reads instances from the files that people have: JSON, delimited text, workbooks, folders and
// benchmark files. Everything becomes JSON for the model's parser, so there is one set of rules.
//
// Each stage is a package. From the third on, they take a [table.Book] and leave it further along:
//
//	source    files and folders to grids of text (by package grid)
//	queries   a mapping's SQL over those grids, to more grids
//	reshape   grids that lie on their side, or in two matrices, to plain ones
//	roles     which table each grid is; package header finds its headings
//	columns   which field each column holds; package layout knows the ways to lay out routes
//	rows      which rows count
//	values    cells to numbers, dates and durations (by package cell)
//	join      what one table says of the rows of another
//	problem   which problem the tables are
//	arrange   tables as people keep them, to those of the model
//	cautions  what was left out, and what makes no sense as read
//	document  the JSON, and its faults in terms of sheets and rows
//
// What is special about one table is a file of package sections.
//
// What is certain is read, with a note where that took a decision. What is guessed or left out, and could change the
// answer, becomes a caution. What cannot even be guessed is refused. Each names the flag that settles it.
package input

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"takt/internal/input/benchmark"
	"takt/internal/input/grid"
	"takt/internal/input/option"
	"takt/internal/input/source"
	"takt/internal/input/table"
	"takt/internal/model"
)

// Options are the flags that say how to read a file.
type Options = option.Options

// Error is a file that cannot be used.
type Error = source.Error

// Choices lists the values of each option that has only a few.
var Choices = option.Choices

// ReadFile reads every instance in a file or a folder, or in stdin for "-". Its error is an [Error]. An instance's
// warnings include how the file was understood, where that took a decision.
func ReadFile(path string, stdin io.Reader, options Options, specs []*model.Spec) ([]*model.Instance, error) {
	instances, _, err := Inspect(path, stdin, options, specs)
	return instances, err
}

// Inspect is [ReadFile], and also reports what was understood, even of a file that cannot be used.
func Inspect(path string, stdin io.Reader, options Options, specs []*model.Spec) ([]*model.Instance, *Report, error) {
	instances, report, err := run(options, specs, func(b *table.Book) ([]*model.Instance, error) {
		if path != "-" {
			b.Stem = grid.Stem(path)
		}
		return readPath(b, path, stdin)
	})
	name := strings.ToValidUTF8(grid.Stem(path), "?")
	if path == "-" {
		path = "standard input"
		name = ""
	}
	if _, named := errors.AsType[Error](err); err != nil && !named {
		err = Error{File: path, Err: err}
	}
	for i, in := range instances {
		if in.Name == "" && len(instances) > 1 {
			in.Name = strings.TrimSpace(fmt.Sprintf("%s #%d", name, i+1))
		} else if in.Name == "" {
			in.Name = name
		}
	}
	return instances, report, err
}

// Read is [ReadFile] for a file's contents. The kind of file follows from them, not from its name.
func Read(data []byte, options Options, specs []*model.Spec) ([]*model.Instance, error) {
	instances, _, err := run(options, specs,
		func(b *table.Book) ([]*model.Instance, error) { return readBytes(b, data) })
	return instances, err
}

// run does what every reading begins and ends with: the mapping, the notes, --strict and the report.
func run(options Options, specs []*model.Spec, read func(*table.Book) ([]*model.Instance, error)) (
	[]*model.Instance, *Report, error,
) {
	b := table.NewBook(options, specs)
	if err := applyMapping(b); err != nil {
		return nil, newReport(b, options, nil), Error{File: "--mapping " + b.Mapping, Err: err}
	}
	given := b.Options
	if err := checkOptions(b); err != nil {
		return nil, newReport(b, given, nil), err
	}
	instances, err := read(b)
	if err != nil {
		return nil, newReport(b, given, nil), err
	}
	instances[0].Warnings = append(slices.Clone(b.Notes), instances[0].Warnings...)
	for _, in := range instances {
		if b.Strict && len(in.Cautions) > 0 {
			b.Cautions = in.Cautions
			refusal := strings.Join(in.Cautions, "\n") + "\nwith --strict, every caution must be settled"
			return nil, newReport(b, given, nil), errors.New(refusal)
		}
	}
	return instances, newReport(b, given, instances), nil
}

func readPath(b *table.Book, path string, stdin io.Reader) ([]*model.Instance, error) {
	if source.IsFolder(path) {
		grids, err := source.Folder(b, path)
		if err != nil {
			return nil, err
		}
		return one(fromGrids(b, grids))
	}
	data, err := source.Load(path, stdin)
	if err != nil {
		return nil, err
	}
	return readBytes(b, data)
}

func readBytes(b *table.Book, data []byte) ([]*model.Instance, error) {
	if grid.IsWorkbook(data) {
		grids, err := source.Sheets(b, data)
		if err != nil {
			return nil, err
		}
		return one(fromGrids(b, grids))
	}
	text, err := source.Decode(b, data)
	switch {
	case err != nil:
		return nil, err
	case strings.TrimSpace(text) == "":
		return nil, errors.New("the file is empty")
	case isJSON(text):
		return fromJSON(b, text)
	}
	if (b.Problem == "" || b.Problem == table.ShopProblem) && b.Columns == nil && b.Queries == nil && b.Jobs == 0 {
		if body, layout, err := benchmark.Shop(text, b.Layout); err != nil {
			return nil, err
		} else if body != "" {
			b.Note("the file was read as %s", layout)
			return fromJSON(b, body)
		}
	}
	if benchmark.IsBare(text) && b.Queries == nil {
		return fromBareNumbers(b, text)
	}
	g, err := source.Delimited(b, text, model.Jobs)
	if err != nil {
		return nil, err
	}
	return one(fromGrids(b, []*grid.Grid{g}))
}

func one(in *model.Instance, err error) ([]*model.Instance, error) { return []*model.Instance{in}, err }

func fromBareNumbers(b *table.Book, text string) (instances []*model.Instance, err error) {
	found, err := benchmark.Bare(text, benchmark.Request{Problem: b.Problem, Jobs: b.Jobs, Numbered: b.Columns != nil})
	if err != nil {
		return nil, err
	}
	b.Notes = append(b.Notes, found.Notes...)
	b.Cautions = append(b.Cautions, found.Cautions...)
	b.Totals = "keep"
	options := b.Options
	cautions := slices.Clip(b.Cautions)
	for _, g := range found.Grids {
		b.Options = options
		b.Cautions = cautions
		b.Tables = nil
		g.Bare = true
		in, err := fromGrids(b, []*grid.Grid{g})
		if err != nil {
			return nil, err
		}
		instances = append(instances, in)
	}
	return instances, nil
}
