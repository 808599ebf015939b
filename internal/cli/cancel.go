package cli

import "github.com/spf13/cobra"

func cancelCommand() *cobra.Command {
	return onSolve(&cobra.Command{
		Use:     "cancel ID",
		Short:   "Stop a solve, and keep its best schedule",
		Example: "  takt cancel 7",
	}, func(command *cobra.Command, db *database, id int64) error {
		stopped, err := db.Cancel(command.Context(), id)
		if err != nil {
			return err
		}
		if !stopped {
			say(command, "solve %d had stopped already", id)
		}
		return printStatus(command, db, id)
	})
}
