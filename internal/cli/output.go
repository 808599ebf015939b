package cli

import (
	"context"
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

	"takt/internal/audit"
	"takt/internal/chart"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/result"
)

// answer is a result, and the history that led to it.
type answer struct {
	*result.Result
	history []model.Event
	against *result.Comparison // for a report
	told    telling            // nil where the result is the whole answer
}

// telling is an answer that is more than a result: a promise, or what a move costs.
type telling interface {
	WriteJSON(to io.Writer) error
	WriteText(to io.Writer, mostRows int) error
}

// whole is all that the command has to say.
func (a *answer) whole() telling {
	if a.told != nil {
		return a.told
	}
	return a.Result
}

// screenful is the most jobs that a table shows on a terminal.
const screenful = 200

// writers are the formats, by the ending of a file's name.
var writers = map[string]func(*answer, io.Writer) error{
	".txt":  func(a *answer, to io.Writer) error { return a.whole().WriteText(to, math.MaxInt) },
	".json": func(a *answer, to io.Writer) error { return a.whole().WriteJSON(to) },
	".csv":  (*answer).WriteCSV,
	".xlsx": (*answer).WriteWorkbook,
	".html": func(a *answer, to io.Writer) error {
		return chart.NewReport(a.Result, a.history, a.against).WriteHTML(to)
	},
	".svg": func(a *answer, to io.Writer) error {
		return chart.NewReport(a.Result, a.history, a.against).WriteSVG(to)
	},
}

// output is where and how a command gives its answer.
type output struct {
	format  string
	paths   []string
	verify  bool
	against string
	until   string

	tell func(*answer) (telling, error) // set where an answer with a schedule is more than its result
}

func (o *output) addFlags(command *cobra.Command) {
	command.Flags().StringVar(&o.format, "format", "table", "print a table, json or csv")
	command.Flags().StringArrayVarP(&o.paths, "output", "o", nil, "write to a `file`: .xlsx, .csv, .json, .txt, or a report as .html or .svg (repeatable)")
	command.Flags().BoolVar(&o.verify, "verify", false, "first check the stored solve, as takt verify does")
	choices(command, "format", "table", "json", "csv")
	o.addUntilFlag(command)
}

func (o *output) addUntilFlag(command *cobra.Command) {
	command.Flags().StringVar(&o.until, "until", "", "list only the work that begins by this `time`: a day, such as 2027-03-02, or a length, such as 8h")
}

// cutoff is where the lists of an instance's result end; None if they are whole.
func (o *output) cutoff(in *model.Instance) (decimal.Decimal, error) {
	if o.until == "" {
		return decimal.None, nil
	}
	return result.ParseUntil(in, o.until)
}

// check finds what would stop the answer from being written, before any time is spent on it.
func (o *output) check(command *cobra.Command, inputs ...string) error {
	if wantsJSON(command) {
		o.format = "json"
	}
	if !slices.Contains([]string{"table", "json", "csv"}, o.format) {
		return usagef("--format is %s; use table, json or csv, or -o plan.xlsx for a workbook", model.Quote(o.format))
	}
	if noDB, _ := command.Flags().GetBool("no-db"); noDB && o.verify {
		return usagef("--verify checks a stored solve, so it does not go with --no-db")
	}
	for _, path := range o.paths {
		if err := checkTarget(path, inputs); err != nil {
			return err
		}
	}
	return nil
}

func checkTarget(path string, inputs []string) error {
	if writers[strings.ToLower(filepath.Ext(path))] == nil {
		return usagef("the name %s must end in one of %s", model.Quote(path), strings.Join(slices.Sorted(maps.Keys(writers)), ", "))
	}
	target, _ := os.Stat(path)
	for _, input := range inputs {
		if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
			return usagef("%s is the input; write the schedule to another file", path)
		}
	}
	file, err := draft(path)
	if err != nil {
		return usagef("%s cannot be written: %w", path, errors.Unwrap(err))
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

func draft(path string) (*os.File, error) {
	return os.OpenFile(fmt.Sprintf("%s.%d.tmp", path, os.Getpid()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // the umask decides
}

func (a *answer) save(path string) error {
	return replaceFile(path, func(to io.Writer) error { return writers[strings.ToLower(filepath.Ext(path))](a, to) })
}

// replaceFile replaces the file only once the new one is whole.
func replaceFile(path string, write func(io.Writer) error) error {
	file, err := draft(path)
	if err != nil {
		return err
	}
	if err = errors.Join(write(file), file.Close()); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return os.Rename(file.Name(), path)
}

// audit checks the stored solve if that was asked for. Only a sound one is called verified.
func (o *output) audit(ctx context.Context, db *database, a *answer) error {
	if !o.verify {
		return nil
	}
	report, err := audit.Verify(ctx, db.Store, a.ID)
	if err != nil {
		return err
	} else if !report.OK {
		return fmt.Errorf("solve %d does not check out; takt verify %[1]d says why", a.ID)
	}
	a.Verified = fmt.Sprintf("Stored as solve %d, and verified: %s worked out again, and %s of history checked.",
		a.ID, result.Count(report.Schedules, "schedule"), result.Count(report.Events, "event"))
	return nil
}

func (o *output) write(command *cobra.Command, a *answer) (err error) {
	a.Until, err = o.cutoff(a.Instance)
	if err != nil {
		return err
	}
	out, rows := command.OutOrStdout(), math.MaxInt
	if isTerminal(out) {
		if rows = screenful; a.Instance.Shop != nil {
			rows /= 5 // it has three tables
		}
	}
	if o.tell != nil && a.Schedule != nil {
		told, err := o.tell(a)
		if err != nil {
			return err
		}
		a.told = told
	}
	for _, path := range o.paths {
		if err := a.save(path); err != nil {
			return err
		}
		say(command, "wrote %s", path)
		rows = 0
	}
	switch {
	case o.format == "json":
		return a.whole().WriteJSON(out)
	case a.told != nil && o.format != "csv":
		return a.told.WriteText(out, changesShown(out))
	case o.format == "csv" && o.paths == nil:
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
