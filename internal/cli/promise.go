package cli

import (
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/store"
)

func promiseCommand() *cobra.Command {
	var (
		r   request
		out output
	)
	command := &cobra.Command{
		Use:   "promise ID FILE",
		Short: "Say when new orders can be finished, without making others late",
		Long: `Adds the jobs in FILE to the shop of solve ID, and finishes them as soon as it can. No job of that solve is finished after
both its due date and its planned finish. FILE has only the new jobs, with their operations or their items.
The answer is a new solve; solve ID stays as it is.`,
		Example: "  takt promise 7 enquiry.csv\n  takt promise 7 enquiry.json --time-limit 1m --json",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return errors.New("give the id of a solve, and a file of new orders")
			}
			return nil
		},
		PreRunE: func(command *cobra.Command, args []string) error {
			for _, flag := range unpromising {
				if command.Flags().Changed(flag) {
					return usagef("--%s does not go with promise, which takes the shop from the solve", flag)
				}
			}
			return out.check(command, append(r.input.Files(), args[1])...)
		},
		RunE: withDatabase(func(command *cobra.Command, db *database, args []string) error {
			point, err := db.Locate(command.Context(), args[0], store.When{})
			if err != nil {
				return err
			}
			return db.promise(command, point, args[1], &r, &out)
		}),
	}
	command.Flags().Bool("json", false, "print JSON")
	out.addFlags(command)
	r.addFlags(command)
	r.TimeLimit = 10 * time.Second
	command.Flags().Lookup("time-limit").DefValue = r.TimeLimit.String()
	command.Flags().Lookup("freeze").Usage = "leave in place what the solve began within this `time` of its own start, such as 26h"
	for _, flag := range unpromising {
		command.Flags().Lookup(flag).Hidden = true
	}
	return command
}

// unpromising are the flags of solve for what a promise takes from its solve.
var unpromising = strings.Fields("start-from plan publish note by algorithm problem objective machines setups shifts holidays " +
	"move-cost setup-cost downtime instance jobs")

func (db *database) promise(command *cobra.Command, point store.Point, path string, r *request, out *output) error {
	old, err := db.planned(command.Context(), point)
	if err != nil {
		return err
	}
	r.From, r.input.Problem = point, "shop"
	r.input.Complete = func(orders []byte) ([]byte, error) {
		return replan.Promise(model.Scheduled{Instance: old.Instance, Schedule: old.Schedule}, orders)
	}
	tasks, err := r.read(command, path)
	if err != nil {
		return err
	}
	out.tell = func(a *answer) (telling, error) { return a.Promise(old) }
	return db.solve(command, r, tasks[0], out)
}
