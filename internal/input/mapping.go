package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"takt/internal/input/cell"
	"takt/internal/input/grid"
	"takt/internal/model"
)

func parseMapping(data []byte) (saved Options, _ error) {
	text, _, err := grid.Decode(data, "")
	if err != nil {
		return saved, err
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	decoder.KnownFields(true)
	if err := decoder.Decode(&saved); err != nil && !errors.Is(err, io.EOF) {
		return saved, fmt.Errorf("%s; a mapping holds flags by their names, as takt inspect --save writes them",
			strings.NewReplacer("yaml: unmarshal errors:\n  ", "", "not found in type input.Options", "is not a flag for reading files").Replace(err.Error()))
	}
	return saved, nil
}

// IsMapping reports whether a file could be given to --mapping.
func IsMapping(data []byte) bool {
	_, err := parseMapping(data)
	return err == nil
}

// applyMapping fills the options that are not given from the mapping. Its columns and ignores are added to the flags'.
func (r *reader) applyMapping() error {
	if r.Mapping == "" {
		return nil
	}
	data, err := load(r.Mapping, strings.NewReader(""))
	if err != nil {
		return err
	}
	saved, err := parseMapping(data)
	if err != nil {
		return err
	}
	for _, path := range saved.files() {
		if !filepath.IsAbs(*path) {
			*path = filepath.Join(filepath.Dir(r.Mapping), *path)
		}
	}
	if r.Start == "" && cell.LooksDated(saved.Start) {
		r.note("work begins at %s, as the mapping says (--start)", saved.Start)
	}
	r.Columns = slices.Concat(r.Columns, slices.DeleteFunc(saved.Columns, func(flag string) bool {
		old := parseWish(flag)
		return r.ignores(old.heading) || old.field == "weight" && r.Weights != "" || slices.ContainsFunc(r.Columns, func(flag string) bool {
			given := parseWish(flag)
			return (given.field == old.field || strings.EqualFold(given.heading, old.heading)) && (given.section == old.section || given.section == "" && isWork(old.section))
		})
	}))
	r.Ignore = slices.Concat(r.Ignore, saved.Ignore)
	given, fallback := reflect.ValueOf(&r.Options).Elem(), reflect.ValueOf(saved)
	for i := range given.NumField() {
		if given.Field(i).IsZero() {
			given.Field(i).Set(fallback.Field(i))
		}
	}
	return nil
}

// Mapping is the text of a file, to be saved at path, that reads the next export as this one was read. Guesses and
// what is left out stand in it as comments: only a person can settle them.
func (report *Report) Mapping(path string) ([]byte, error) {
	saved := report.options
	saved.Shifts, saved.Columns = slices.Clone(saved.Shifts), slices.Clone(saved.Columns)
	for _, file := range saved.files() {
		from, _ := filepath.Abs(filepath.Dir(path)) // if these fail, the path stays as it was given
		to, _ := filepath.Abs(*file)
		if relative, err := filepath.Rel(from, to); err == nil && !filepath.IsAbs(*file) {
			*file = relative
		}
	}
	for _, t := range report.Tables {
		for _, c := range t.Columns {
			if c.wish != "" && !slices.Contains(saved.Columns, c.wish) {
				saved.Columns = append(saved.Columns, c.wish)
			}
		}
	}
	text := bytes.NewBufferString("# How takt reads this kind of file: takt solve FILE --mapping " + model.Quote(filepath.Base(path)) +
		"\n# Each key is a flag. Flags on the command line go first.\n")
	encoder := yaml.NewEncoder(text)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(saved), encoder.Close())
	for _, caution := range report.Cautions {
		text.WriteString("# To settle: " + strings.Join(strings.Fields(caution), " ") + "\n")
	}
	return text.Bytes(), err
}
