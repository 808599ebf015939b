package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

func bestCommand() *cobra.Command {
	var out output
	command := onPoint(&cobra.Command{
		Use:     "best ID",
		Short:   "Print the best schedule so far, or as it stood earlier",
		Example: "  takt best 7\n  takt best plant -o plan.xlsx\n  takt best 7 --at \"2027-03-26 06:00\" --format csv\n  takt best 7 --seq 12 --json",
	}, out.writeBest)
	out.addFlags(command)
	addWhenFlags(command)
	return command
}

func reportCommand() *cobra.Command {
	out := output{format: "table"}
	command := onPoint(&cobra.Command{
		Use:     "report ID -o FILE",
		Short:   "Write a Gantt chart, the progress and the jobs as one file",
		Example: "  takt report 7 -o plan.html\n  takt report 7 -o plan.svg\n  takt report 8 --against 7 -o changes.html",
	}, out.writeBest)
	command.Flags().StringArrayVarP(&out.paths, "output", "o", nil, "the `file` to write: .html or .svg (repeatable)")
	command.Flags().StringVar(&out.against, "against", "", "show what changed since this `solve`: 7, 7@12 for a row of its history, or a plan's name")
	out.addUntilFlag(command)
	addWhenFlags(command)
	command.PreRunE = func(*cobra.Command, []string) error {
		if out.paths == nil {
			return usagef("say where to write the report, as in -o plan.html")
		}
		return nil
	}
	return command
}

func addWhenFlags(command *cobra.Command) {
	command.Flags().String("at", "", "as it stood at this `time`, such as \"2027-03-26 06:00\"")
	command.Flags().Int64("seq", 0, "as it stood at this row of takt history")
}

func readWhen(command *cobra.Command) (when store.When, _ error) {
	flags := command.Flags()
	if flags.Changed("seq") {
		seq, _ := flags.GetInt64("seq")
		when.Seq = &seq
	}
	if flags.Changed("at") {
		text, _ := flags.GetString("at")
		at, err := model.ParseStamp(text, model.Deadline, time.Local)
		if err != nil {
			return when, usagef("--at %s %w; write it like 2027-03-26 06:00, perhaps with an offset", model.Quote(text), err)
		}
		when.At = &at
	}
	if when.At != nil && when.Seq != nil {
		return when, usagef("give --at or --seq, not both")
	}
	return when, nil
}

func (o *output) writeBest(command *cobra.Command, db *database, point store.Point) error {
	if err := o.check(command); err != nil {
		return err
	}
	a, err := db.answerAt(command.Context(), point)
	if err == nil {
		err = o.audit(command.Context(), db, a)
	}
	if err == nil && o.against != "" {
		a.against, err = db.compare(command.Context(), a, o.against)
	}
	if err != nil {
		return err
	}
	return o.write(command, a)
}

func (db *database) compare(ctx context.Context, a *answer, against string) (*result.Comparison, error) {
	point, err := db.Locate(ctx, against, store.When{})
	if err != nil {
		return nil, err
	}
	other, err := db.answerAt(ctx, point)
	if err != nil {
		return nil, err
	}
	comparison, err := a.Against(other.Result, point.Title())
	if errors.Is(err, result.ErrNothingToCompare) {
		err = usagef("solves %s and %d cannot be compared: %w", point, a.ID, err)
	}
	return comparison, err
}

func (db *database) answerAt(ctx context.Context, point store.Point) (*answer, error) {
	task, err := db.task(ctx, point.Solve)
	if err != nil {
		return nil, err
	}
	return db.answer(ctx, task, point.Solve, point.When)
}
