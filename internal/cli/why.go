package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"takt/internal/store"
)

func whyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "why ID [JOB]",
		Short: "Say why a job is finished when it is, or what holds a plan up",
		Long: `Divides the time from a job's release to its finish, names the jobs, people and materials that it waits for, and says when
it would be finished with the shop to itself. Without a job, it names what holds the plan up.
ID is a solve, such as 7, a row of its history, such as 7@12, or the name of a plan.`,
		Example: "  takt why 7 WO-409\n  takt why 7@12 WO-409 --json\n  takt why 7",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) < 1 || len(args) > 2 {
				return errors.New("give the id of a solve, and perhaps one of its jobs")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: withDatabase(func(command *cobra.Command, db *database, args []string) error {
			point, err := db.Locate(command.Context(), args[0], store.When{})
			if err != nil {
				return err
			}
			a, err := db.answerAt(command.Context(), point)
			if err != nil {
				return err
			}
			for _, caution := range a.Cautions() {
				say(command, "%s", caution)
			}
			why, err := a.Explain(append(args, "")[1])
			if err != nil {
				return err
			} else if wantsJSON(command) {
				return printJSON(command, why)
			}
			return why.WriteText(command.OutOrStdout())
		}),
	}
	command.Flags().Bool("json", false, "print JSON")
	return command
}
