package cli

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/spf13/cobra"

	"takt/internal/questions"
	"takt/internal/result"
	"takt/internal/store"
)

func diffCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "diff A B",
		Short: "Say what changed from one schedule to another",
		Long: `Lists the jobs that came, went, became late or no longer are, and the fewest operations whose moving explains the rest.
A and B are solves, such as 7, rows of their histories, such as 7@12, or the names of plans.`,
		Example: "  takt diff 7 8\n  takt diff 7@3 7 --json",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return errors.New("give two solves: the earlier, then the later")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: withDatabase(func(command *cobra.Command, db *database, args []string) error {
			a, err := db.Locate(command.Context(), args[0], store.When{})
			if err != nil {
				return err
			}
			b, err := db.Locate(command.Context(), args[1], store.When{})
			if err != nil {
				return err
			}
			before, err := db.planned(command.Context(), a)
			if err != nil {
				return err
			}
			after, err := db.planned(command.Context(), b)
			if err != nil {
				return err
			}
			changes, err := after.Against(before, a.Title())
			if err != nil {
				return err
			} else if wantsJSON(command) {
				return printJSON(command, changes.Diff)
			}
			return changes.WriteText(command.OutOrStdout(), changesShown(command.OutOrStdout()))
		}),
	}
	command.Flags().Bool("json", false, "print JSON")
	return command
}

// planned is a solve's result at a point at which it has a schedule.
func (db *database) planned(ctx context.Context, point store.Point) (*result.Result, error) {
	plan, status, err := questions.Planned(ctx, db.Store, point)
	return &result.Result{Status: status, Instance: plan.Instance, Schedule: plan.Schedule}, err
}

// changesShown is how many rows each list of changes may have.
func changesShown(to io.Writer) int {
	if isTerminal(to) {
		return 20
	}
	return math.MaxInt
}
