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
	"takt/internal/input/option"
	"takt/internal/input/queries"
	"takt/internal/input/source"
	"takt/internal/input/table"
	"takt/internal/model"
)

func parseMapping(data []byte) (saved option.Options, _ error) {
	text, _, err := grid.Decode(data, "")
	if err != nil {
		return saved, err
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	decoder.KnownFields(true)
	if err := decoder.Decode(&saved); err != nil && !errors.Is(err, io.EOF) {
		return saved, fmt.Errorf("%s; a mapping holds flags by their names, as takt inspect --save writes them",
			strings.NewReplacer("yaml: unmarshal errors:\n  ", "", "not found in type option.Options",
				"is not a flag for reading files").Replace(err.Error()))
	}
	return saved, nil
}

// IsMapping reports whether a file could be given to --mapping.
func IsMapping(data []byte) bool {
	_, err := parseMapping(data)
	return err == nil
}

// applyMapping fills the options that are not given from the mapping. Its columns and ignores are added to the flags'.
func applyMapping(b *table.Book) error {
	if b.Mapping == "" {
		return nil
	}
	data, err := source.Load(b.Mapping, strings.NewReader(""))
	if err != nil {
		return err
	}
	saved, err := parseMapping(data)
	if err != nil {
		return err
	}
	for _, path := range saved.Paths() {
		if !filepath.IsAbs(*path) {
			*path = filepath.Join(filepath.Dir(b.Mapping), *path)
		}
	}
	if b.Start == "" && cell.LooksDated(saved.Start) {
		b.Note("work begins at %s, as the mapping says (--start)", saved.Start)
	}
	b.Columns = slices.Concat(b.Columns, slices.DeleteFunc(saved.Columns, func(flag string) bool {
		old := option.ParseWish(flag)
		return b.Ignores(old.Heading) || old.Field == "weight" && b.Weights != "" ||
			slices.ContainsFunc(b.Columns, func(flag string) bool {
				given := option.ParseWish(flag)
				return (given.Field == old.Field || strings.EqualFold(given.Heading, old.Heading)) &&
					(given.Section == old.Section || given.Section == "" && table.IsWork(old.Section))
			})
	}))
	b.Ignore = slices.Concat(b.Ignore, saved.Ignore)
	given := reflect.ValueOf(&b.Options).Elem()
	fallback := reflect.ValueOf(saved)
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
	saved.Shifts = slices.Clone(saved.Shifts)
	saved.Columns = slices.Clone(saved.Columns)
	for _, file := range saved.Paths() {
		from, _ := filepath.Abs(filepath.Dir(path)) // if these fail, the path stays as it was given
		to, _ := filepath.Abs(*file)
		if relative, err := filepath.Rel(from, to); err == nil && !filepath.IsAbs(*file) {
			*file = relative
		}
	}
	for _, t := range report.Tables {
		for _, c := range t.Columns {
			if c.wish != "" && saved.Queries == nil && !slices.Contains(saved.Columns, c.wish) {
				saved.Columns = append(saved.Columns, c.wish)
			}
		}
	}
	text := bytes.NewBufferString("# How takt reads this kind of file: takt solve FILE --mapping " +
		model.Quote(filepath.Base(path)) +
		"\n# Each key is a flag. Flags on the command line go first.\n")
	encoder := yaml.NewEncoder(text)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(saved), encoder.Close())
	for _, caution := range report.Cautions {
		text.WriteString("# To settle: " + strings.Join(strings.Fields(caution), " ") + "\n")
	}
	return text.Bytes(), err
}

func checkOptions(b *table.Book) error {
	for _, flag := range [][2]string{{"decimal", b.Decimal}, {"dates", b.Dates}, {"midnight", b.Midnight},
		{"totals", b.Totals}, {"hidden", b.Hidden}, {"layout", b.Layout}} {
		allowed := option.Choices[flag[0]]
		if flag[1] != "" && !slices.Contains(allowed, flag[1]) {
			return fmt.Errorf("--%s is %s; use %s", flag[0], model.Quote(flag[1]), strings.Join(allowed, " or "))
		}
	}
	for _, flag := range b.Columns {
		wish := option.ParseWish(flag)
		if wish.Heading == "" ||
			!slices.ContainsFunc(model.Sections, func(s model.Section) bool { return b.Grants(wish, s) }) {
			return fmt.Errorf("--column is %s; write it like duration=Hours or machines.id=Code, for one of %s",
				model.Quote(flag), strings.Join(b.Fields(model.Jobs), ", "))
		}
	}
	return nil
}

// UseQueries makes [Report.Mapping] say in SQL how the columns were read, as a start for what only SQL can say.
func (report *Report) UseQueries() (err error) {
	b := report.book
	if report.options.Queries != nil {
		return nil
	}
	flags := strings.ToLower(strings.Join(append(slices.Clone(b.Where), b.Weights), "\n"))
	report.options.Queries, err = queries.Write(b, func(t *table.Table, c *table.Column) bool {
		// Some headings say more than their field's name would, and some names mean more than a heading did.
		saysMore := c.Per > 0 || c.Clock != nil || c.Bracket != "" || c.Has("remaining") ||
			strings.Contains(c.Title, ":")
		meansMore := t.Section == model.Stock || c.Holds == "deadline" ||
			slices.Contains(table.WorkFields, c.Holds) &&
				slices.ContainsFunc(t.Columns, func(other *table.Column) bool {
					return other != c && (slices.Contains(table.WorkFields, other.Field) || other.Field == "cavities")
				})
		return describe(b, t, c).wish != "" && !saysMore && !meansMore && !table.IsHelper(t.Section, c.Holds) &&
			!strings.Contains(flags, strings.ToLower(c.Title))
	})
	if err == nil && len(report.options.Queries) == 0 {
		return errors.New("there is no table with a header to write a query for")
	}
	return err
}
