// Package cli is the three programs' commands, a file for each.
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"takt/config"
	"takt/internal/input"
	"takt/internal/model"
	"takt/internal/replan/byhand"
	"takt/internal/result"
	"takt/internal/store"
	"takt/internal/version"
)

// Takt is the command line.
func Takt() *cobra.Command {
	root := &cobra.Command{
		Use:   "takt",
		Short: "Machine scheduling, with the best schedule so far and a proof of how good it is",
		Example: `  takt solve examples/orders.csv
  takt solve orders.xlsx --machines 3 --start now -o plan.xlsx
  takt submit big.json --time-limit 8h`,
	}
	config.AddFlags(root.PersistentFlags(), false)
	root.AddCommand(solveCommand(), submitCommand(), inspectCommand(), templateCommand(),
		listCommand(), statusCommand(), watchCommand(), bestCommand(), historyCommand(),
		cancelCommand(), resumeCommand(), spreadCommand(), verifyCommand(), certificateCommand(), reportCommand(), whyCommand(),
		diffCommand(), promiseCommand(), scoreCommand(), moveCommand(), whatIfCommand(), adviseCommand(),
		publishCommand(), plansCommand(), psqlCommand(), problemsCommand())
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		if command.Name() == "completion" {
			command.Example = "  source <(takt completion bash)\n  takt completion zsh > \"${fpath[1]}/_takt\""
		}
	}
	return root
}

// usageError is a mistake in what was typed.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main runs a program, and returns its exit status: 2 for bad input or usage, and 1 for any other failure.
func Main(root *cobra.Command) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once

	began := false
	root.Version, root.SilenceErrors, root.SilenceUsage = version.String(), true, true
	root.PersistentPreRun = func(*cobra.Command, []string) { began = true }
	command, err := root.ExecuteContextC(ctx)
	if child, ok := errors.AsType[*exec.ExitError](err); ok && command.Name() == "psql" {
		return max(child.ExitCode(), 1)
	} else if err == nil {
		return 0
	}
	message := err.Error()
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		message = "interrupted"
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && store.Refused(err) {
		if message = refusal.Message; refusal.Hint != "" {
			message += "; " + refusal.Hint
		}
	}
	fmt.Fprintf(root.ErrOrStderr(), "%s: %s\n", root.Name(), result.PrintableLines(message))
	if !began {
		fmt.Fprintf(root.ErrOrStderr(), "Usage: %s\nSee %s --help for examples.\n", command.UseLine(), command.CommandPath())
	}
	if !began || is[usageError](err) || is[input.Error](err) || is[model.Faults](err) || is[config.Error](err) ||
		is[byhand.Breaches](err) || store.Refused(err) || errors.Is(err, store.ErrBadURL) {
		return 2
	}
	return 1
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// say tells the user something on standard error.
func say(command *cobra.Command, format string, args ...any) {
	fmt.Fprintln(command.ErrOrStderr(), result.Printable(fmt.Sprintf(format, args...)))
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func printJSON(command *cobra.Command, value any) error {
	encoded, err := json.Marshal(value)
	if err == nil {
		_, err = fmt.Fprintf(command.OutOrStdout(), "%s\n", result.SafeJSON(encoded))
	}
	return err
}

func wantsJSON(command *cobra.Command) bool {
	wanted, _ := command.Flags().GetBool("json")
	return wanted
}

// onSolve completes a command that takes the database and a solve: its id, or the name of a plan that it is in force for.
func onSolve(command *cobra.Command, run func(command *cobra.Command, db *database, id int64) error) *cobra.Command {
	return onPoint(command, func(command *cobra.Command, db *database, point store.Point) error {
		if point.Plan == "" && point.When.Seq != nil {
			return usagef("%s takes a whole solve, such as %d, and no row of its history", command.Name(), point.Solve)
		}
		return run(command, db, point.Solve)
	})
}

// onPoint completes a command that takes the database and a schedule: 7, 7@12 or a plan's name, and any --at or --seq.
func onPoint(command *cobra.Command, run func(*cobra.Command, *database, store.Point) error) *cobra.Command {
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return errors.New("give the id of one solve, or the name of a plan; takt list and takt plans show them")
		}
		return nil
	}
	command.ValidArgsFunction = cobra.NoFileCompletions
	command.RunE = withDatabase(func(command *cobra.Command, db *database, args []string) error {
		when, err := readWhen(command)
		if err != nil {
			return err
		}
		point, err := db.Locate(command.Context(), args[0], when)
		if err != nil {
			return err
		}
		return run(command, db, point)
	})
	command.Flags().Bool("json", false, "print JSON")
	return command
}
