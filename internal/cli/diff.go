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
	var a, b store.Point
	command := &cobra.Command{
		Use:   "diff A B",
		Short: "Say what changed from one schedule to another",
		Long: `Lists the jobs that came, went, became late or no longer are, and the fewest operations whose moving explains the rest.
A and B are solves, such as 7, or rows of their histories, such as 7@12.`,
		Example: "  takt diff 7 8\n  takt diff 7@3 7 --json",
		Args: func(_ *cobra.Command, args []string) (err error) {
			if len(args) != 2 {
				return errors.New("give two solves: the earlier, then the later")
			} else if a, err = store.ParsePoint(args[0]); err == nil {
				b, err = store.ParsePoint(args[1])
			}
			return err
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: withDatabase(func(command *cobra.Command, db *database, _ []string) error {
			before, err := db.planned(command.Context(), a)
			if err != nil {
				return err
			}
			after, err := db.planned(command.Context(), b)
			if err != nil {
				return err
			}
			changes, err := after.Against(before, "Solve "+a.String())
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
