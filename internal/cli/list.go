package cli

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/result"
)

func listCommand() *cobra.Command {
	var (
		state  string
		most   int
		states = []string{string(model.Queued), string(model.Running), string(model.Finished), string(model.Cancelled), string(model.Failed)}
	)
	command := &cobra.Command{
		Use:     "list",
		Short:   "List solves, newest first",
		Example: "  takt list\n  takt list --state running --json",
		Args:    cobra.NoArgs,
		RunE: withDatabase(func(command *cobra.Command, db *database, _ []string) error {
			if state != "" && !slices.Contains(states, state) || most < 1 {
				return usagef("--state must be one of %v, and --limit above 0", states)
			}
			solves, err := db.List(command.Context(), model.State(state), 0, most)
			if err != nil {
				return err
			}
			if len(solves) == most {
				say(command, "these are the newest %d; --limit shows more", most)
			}
			if wantsJSON(command) {
				return printJSON(command, solves)
			}
			table := result.Table{Headings: []string{"id", "name", "problem", "jobs", "state", "objective", "gap", "searched", "submitted"},
				Right: []bool{0: true, 3: true, 5: true, 6: true, 7: true, 8: false}}
			for _, s := range solves {
				table.Rows = append(table.Rows, []string{strconv.FormatInt(s.ID, 10), *cmp.Or(s.Name, new("")), s.Problem, strconv.Itoa(s.Jobs),
					stateText(s), string(s.Objective), gapText(s), result.Seconds(s.Seconds), result.Stamp(s.SubmittedAt)})
			}
			return table.Write(command.OutOrStdout())
		}),
	}
	command.Flags().Bool("json", false, "print JSON")
	command.Flags().StringVar(&state, "state", "", "only solves in this `state`: queued, running, finished, cancelled or failed")
	command.Flags().IntVar(&most, "limit", 1000, "show at most so many")
	choices(command, "state", states...)
	return command
}

func stateText(s model.Status) string {
	if s.State == model.Finished {
		return "finished: " + string(s.StopReason)
	}
	return string(s.State)
}
