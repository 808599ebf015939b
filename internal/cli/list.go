package cli

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

func listCommand() *cobra.Command {
	var (
		filter store.Filter
		states = []string{string(model.Queued), string(model.Running), string(model.Finished), string(model.Cancelled), string(model.Failed)}
	)
	command := &cobra.Command{
		Use:     "list",
		Short:   "List solves, newest first",
		Example: "  takt list\n  takt list --state running --json\n  takt list --plan plant",
		Args:    cobra.NoArgs,
		RunE: withDatabase(func(command *cobra.Command, db *database, _ []string) error {
			if filter.State != "" && !slices.Contains(states, string(filter.State)) || filter.Limit < 1 {
				return usagef("--state must be one of %v, and --limit above 0", states)
			}
			solves, err := db.List(command.Context(), filter)
			if err != nil {
				return err
			}
			if len(solves) == filter.Limit {
				say(command, "these are the newest %d; --limit shows more", filter.Limit)
			}
			if wantsJSON(command) {
				return printJSON(command, solves)
			}
			table := result.Table{Headings: []string{"id", "name", "problem", "jobs", "state", "objective", "gap", "searched", "submitted", "plan"},
				Right: []bool{0: true, 3: true, 5: true, 6: true, 7: true, 9: false}}
			for _, s := range solves {
				table.Rows = append(table.Rows, []string{strconv.FormatInt(s.ID, 10), *cmp.Or(s.Name, new("")), s.Problem, strconv.Itoa(s.Jobs),
					stateText(s.Status), string(s.Objective), gapText(s.Status), result.Seconds(s.Seconds), result.Stamp(s.SubmittedAt),
					planText(s)})
			}
			return table.Write(command.OutOrStdout())
		}),
	}
	command.Flags().Bool("json", false, "print JSON")
	command.Flags().StringVar((*string)(&filter.State), "state", "", "only solves in this `state`: queued, running, finished, cancelled or failed")
	command.Flags().StringVar(&filter.Plan, "plan", "", "only solves submitted or published for the plan of this `name`")
	command.Flags().StringVar(&filter.Search, "search", "", "only solves with this `text` in their name or their plan's")
	command.Flags().IntVar(&filter.Limit, "limit", 1000, "show at most so many")
	choices(command, "state", states...)
	return command
}

func planText(s store.Listed) string {
	if s.InForce {
		return *s.Plan + ", in force"
	}
	return cell(s.Plan)
}

func stateText(s model.Status) string {
	if s.State == model.Finished {
		return "finished: " + string(s.StopReason)
	}
	return string(s.State)
}
