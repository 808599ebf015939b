package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"takt/internal/chart"
	"takt/internal/model"
	"takt/internal/result"
)

// answer is a result, and the history that led to it.
type answer struct {
	*result.Result
	history []model.Event
}

// screenful is the most jobs that a table shows on a terminal.
const screenful = 200

// writers are the formats, by the ending of a file's name.
var writers = map[string]func(*answer, io.Writer) error{
	".txt":  func(a *answer, to io.Writer) error { return a.WriteText(to, math.MaxInt) },
	".json": (*answer).WriteJSON,
	".csv":  (*answer).WriteCSV,
	".xlsx": (*answer).WriteWorkbook,
	".html": func(a *answer, to io.Writer) error { return chart.NewReport(a.Result, a.history, nil).WriteHTML(to) },
	".svg":  func(a *answer, to io.Writer) error { return chart.NewReport(a.Result, a.history, nil).WriteSVG(to) },
}

// output is where and how a command gives its answer.
type output struct{ format, path string }

func (o *output) addFlags(command *cobra.Command) {
	command.Flags().StringVar(&o.format, "format", "table", "print a table, json or csv")
	command.Flags().StringVarP(&o.path, "output", "o", "", "write to a `file`: .xlsx, .csv, .json, .txt, or a report as .html or .svg")
	choices(command, "format", "table", "json", "csv")
}

// check finds what would stop the answer from being written, before any time is spent on it.
func (o *output) check(command *cobra.Command, inputs ...string) error {
	if wantsJSON(command) {
		o.format = "json"
	}
	if !slices.Contains([]string{"table", "json", "csv"}, o.format) {
		return usagef("--format is %s; use table, json or csv, or -o plan.xlsx for a workbook", model.Quote(o.format))
	}
	if o.path == "" {
		return nil
	}
	if writers[strings.ToLower(filepath.Ext(o.path))] == nil {
		return usagef("the name %s must end in one of %s", model.Quote(o.path), strings.Join(slices.Sorted(maps.Keys(writers)), ", "))
	}
	target, _ := os.Stat(o.path)
	for _, path := range inputs {
		if source, err := os.Stat(path); err == nil && os.SameFile(source, target) {
			return usagef("%s is the input; write the schedule to another file", o.path)
		}
	}
	file, err := o.draft()
	if err != nil {
		return usagef("%s cannot be written: %w", o.path, errors.Unwrap(err))
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

func (o *output) draft() (*os.File, error) {
	return os.OpenFile(fmt.Sprintf("%s.%d.tmp", o.path, os.Getpid()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // the umask decides
}

// save replaces the file only once the new one is whole.
func (o *output) save(a *answer) error {
	file, err := o.draft()
	if err != nil {
		return err
	}
	if err = errors.Join(writers[strings.ToLower(filepath.Ext(o.path))](a, file), file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return os.Rename(file.Name(), o.path)
}

func (o *output) write(command *cobra.Command, a *answer) error {
	out, rows := command.OutOrStdout(), math.MaxInt
	if isTerminal(out) {
		rows = screenful
	}
	if o.path != "" {
		if err := o.save(a); err != nil {
			return err
		}
		say(command, "wrote %s", o.path)
		rows = 0
	}
	switch {
	case o.format == "json":
		return a.WriteJSON(out)
	case o.format == "csv" && o.path == "":
		for _, line := range append([]string{a.Verdict()}, a.Cautions()...) {
			say(command, "%s", line)
		}
		return a.WriteCSV(out)
	}
	return a.WriteText(out, rows)
}

// finish writes the answer of a solve that the command saw to its end, and fails if the solve did.
func (o *output) finish(command *cobra.Command, a *answer) error {
	if err := o.write(command, a); err != nil || a.State != model.Failed {
		return err
	}
	return fmt.Errorf("the solve failed: %s", *a.Error)
}
