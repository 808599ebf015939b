package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"takt/internal/advice"
	"takt/internal/decimal"
	"takt/internal/diff"
	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/replan/byhand"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/store"
)

func moveCommand() *cobra.Command {
	var (
		move byhand.Move
		out  output
	)
	command := &cobra.Command{
		Use:   "move ID JOB",
		Short: "Move one operation by hand, and say what that costs",
		Long: `Stores the schedule of solve ID with that move as a new solve. Nothing else changes its machine or its
order, unless the routes, a pin or a deadline force it to. Solve ID stays as it is.`,
		Example: "  takt move 7 WO-409 --step 20 --machine \"Lathe 2\" --before WO-412\n  takt move 7 WO-409 --step 10 --first",
		Args: func(_ *cobra.Command, args []string) error {
			switch {
			case len(args) != 2:
				return errors.New("give the id of a solve, and one of its jobs")
			case move.Machine == "" && move.Before == "" && !move.First && !move.Last:
				return errors.New("say where it goes: --machine, --before, --first or --last")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		PreRunE:           func(command *cobra.Command, _ []string) error { return out.check(command) },
		RunE: withDatabase(func(command *cobra.Command, db *database, args []string) error {
			point, err := db.Locate(command.Context(), args[0], store.When{})
			if err != nil {
				return err
			}
			move.Job = args[1]
			return db.move(command, point, move, &out)
		}),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(
		&move.Step,
		"step",
		"",
		"the job's `step`, or its stage if it has none (default: the only one that fits)",
	)
	flags.StringVar(&move.Machine, "machine", "", "the `machine` that it goes to (default: its own)")
	flags.StringVar(&move.Before, "before", "", "put it before this `job` on the machine")
	flags.BoolVar(&move.First, "first", false, "put it first on the machine, behind only what is running or frozen")
	flags.BoolVar(&move.Last, "last", false, "put it last on the machine")
	flags.Bool("json", false, "print JSON")
	out.addFlags(command)
	return command
}

func (db *database) move(command *cobra.Command, point store.Point, move byhand.Move, out *output) error {
	old, err := db.planned(command.Context(), point)
	if err != nil {
		return err
	}
	plan, err := replan.UnderTodaysRules(model.Scheduled{Instance: old.Instance, Schedule: old.Schedule})
	if err != nil {
		return err
	}
	given, err := move.Apply(plan)
	if err != nil {
		return err
	}
	ids, err := db.Submit(command.Context(), givenRequest(plan.Instance, given, point, *cmp.Or(old.Name, new(""))))
	if err != nil {
		return err
	}
	out.tell = func(a *answer) (telling, error) {
		changes, err := a.Against(old, point.Title())
		return &moved{a.Result, changes, advice.Difference(a.Objective, old.Objective)}, err
	}
	return db.seeThrough(command, solvers.Load(plan.Instance), ids[0], out)
}

// moved tells what a move costs.
type moved struct {
	result  *result.Result
	changes *result.Comparison
	cost    decimal.Decimal
}

func (m *moved) WriteJSON(to io.Writer) error {
	return writeHeaded(to, m.result, struct {
		Cost      decimal.Decimal `json:"cost"`
		Moved     []diff.Move     `json:"moved"`
		NewlyLate []string        `json:"newly_late"`
		Saved     []string        `json:"no_longer_late"`
	}{m.cost, m.changes.Moved, m.changes.NewlyLate, m.changes.NoLongerLate})
}

func (m *moved) WriteText(to io.Writer, most int) error {
	err := m.changes.WriteText(to, most)
	if err != nil {
		return err
	}
	outcome := "costs nothing"
	switch m.cost.Cmp("0") {
	case 1:
		outcome = "costs " + m.result.Amount(m.cost)
	case -1:
		outcome = "saves " + m.result.Amount(m.cost[1:])
	}
	_, err = fmt.Fprintf(to, "The move %s. The plan with it is solve %d.\n", outcome, m.result.ID)
	return err
}

// writeHeaded writes a result's JSON, with the fields of another object before its own.
func writeHeaded(to io.Writer, r *result.Result, fields any) error {
	head, err := json.Marshal(fields)
	if err != nil {
		return err
	}
	var rest bytes.Buffer
	err = r.WriteJSON(&rest)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(to, "%s,%s", result.SafeJSON(head[:len(head)-1]), rest.Bytes()[1:])
	return err
}
