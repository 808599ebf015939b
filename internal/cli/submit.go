package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"takt/internal/solvers"
	"takt/internal/store"
)

func submitCommand() *cobra.Command {
	var r request
	command := &cobra.Command{
		Use:   "submit FILE...",
		Short: "Queue instances for a daemon, and print their solves' ids",
		Long:  "Queues every instance in the files, or none if one is bad, and prints each solve's id on a line.",
		Example: `  takt submit week-12.xlsx --time-limit 8h --priority 3
  takt submit wt40.txt --time-limit 5s
  takt submit edited.csv --start-from 7 --key monday`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			var all []*solvers.Task
			var faults []error
			for _, path := range args {
				tasks, err := r.read(command, path)
				all, faults = append(all, tasks...), append(faults, err)
			}
			if err := errors.Join(faults...); err != nil {
				return err
			}
			if len(all) > 1 && r.Plan != "" {
				return usagef("--plan takes one instance, as each would cancel the one before; these are %d", len(all))
			}
			return withDatabase(func(command *cobra.Command, db *database, _ []string) error {
				if err := db.findStart(command, &r); err != nil {
					return err
				}
				requests := make([]store.Request, len(all))
				for i, task := range all {
					_, request, err := r.prepare(command, db, task)
					if err != nil {
						return err
					}
					if len(all) > 1 && r.Key != "" {
						request.Key = fmt.Sprintf("%s/%d", r.Key, i+1)
					}
					requests[i] = request
				}
				ids, err := db.Submit(command.Context(), requests...)
				if err != nil {
					return err
				}
				defer db.hintIfIdle(command, ids[0])
				if wantsJSON(command) {
					return printJSON(command, ids)
				}
				for _, id := range ids {
					fmt.Fprintln(command.OutOrStdout(), id)
				}
				return nil
			})(command, args)
		},
	}
	command.Flags().Bool("json", false, "print the ids as a JSON array")
	r.addFlags(command)
	return command
}
